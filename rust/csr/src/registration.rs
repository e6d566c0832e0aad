//! Which server a node follows, and how a head registers with it (3).

use std::time::Duration;

use manet_core::{Address, Time};
use manet_dsr::wire::DsrOption;
use manet_dsr::{Arrival, Evidence};

use crate::context::Context;
use crate::role::State;
use crate::wire::{MAX_ADDRESSES, Message, Rank};

const REGISTRATION_TRIES: u8 = 3;
/// The most neighbours reported for one interface, so that a registration fits in one frame.
const MAX_MEMBERS: usize = 4 * (MAX_ADDRESSES - 1);

#[derive(Clone, Copy, Debug)]
struct KnownServer {
    rank: Rank,
    /// When it last flooded.
    flooded: Time,
    expiry: Time,
}

/// What a head does when its timer runs out.
#[derive(Clone, Copy, Debug)]
enum Step {
    /// Asks to be registered, after this many tries.
    Register(u8),
    /// Enters CSR, as the server is operational by now.
    Activate,
    /// Renews its registration after a Topology Discovery.
    Refresh,
    /// Sees whether the server has been heard from.
    Watch,
}

/// What changes a head's state.
pub(crate) enum Outcome {
    /// It is registered, and the server is operational.
    Operational,
    /// No try was answered.
    Failed,
    /// The server has been silent for too long.
    ServerLost,
}

#[derive(Debug, Default)]
pub(crate) struct Registration {
    server: Option<KnownServer>,
    /// Only in a head.
    next: Option<(Time, Step)>,
}

impl Registration {
    pub fn deadline(&self) -> Option<Time> {
        self.next.map(|(due, _)| due)
    }

    /// The server last heard of, however long ago.
    pub fn last_server(&self) -> Option<Address> {
        self.server.map(|known| known.rank.id)
    }

    /// When that one last flooded.
    pub fn last_flood(&self) -> Option<Time> {
        self.server.map(|known| known.flooded)
    }

    pub fn live_server(&self, now: Time) -> Option<Address> {
        self.server
            .filter(|known| known.expiry > now)
            .map(|known| known.rank.id)
    }

    pub fn forget_server(&mut self) {
        self.server = None;
    }

    pub fn heard_from_server(&mut self, cx: &Context<'_>) {
        if let Some(known) = &mut self.server {
            known.expiry = cx.now + cx.config.registration_lifetime();
        }
    }

    /// Follows a server that has just flooded, which may be this node.
    pub fn follow(&mut self, cx: &Context<'_>, rank: Rank) {
        self.server = Some(KnownServer {
            rank,
            flooded: cx.now,
            expiry: cx.now + cx.config.registration_lifetime(),
        });
    }

    /// A node follows the server that flooded last, unless a better one did so just before. True
    /// if it follows this one.
    pub fn receive_topology(
        &mut self,
        cx: &mut Context<'_>,
        arrival: &Arrival,
        rank: Rank,
    ) -> bool {
        let outranks = |known: KnownServer| {
            known.rank > rank && known.flooded + cx.config.setup_period > cx.now
        };
        if cx.owns(rank.id) || self.server.is_some_and(outranks) {
            return false;
        }
        self.follow(cx, rank);
        // A server with several interfaces may have flooded from another address.
        cx.learn(&[arrival.source, rank.id], Evidence::Crossed);
        cx.pass_on(arrival);
        true
    }

    /// Registers now.
    pub fn start(&mut self, cx: &mut Context<'_>, head: Address) {
        self.register(cx, head, 0);
    }

    /// Registers once a Topology Discovery has passed, and has shown the head its neighbours.
    pub fn start_after_flood(&mut self, cx: &mut Context<'_>, state: State) {
        let half = cx.config.setup_period / 2;
        let step = match state {
            State::Csr => Step::Refresh,
            State::Dsr | State::DsrPlus => Step::Register(0),
        };
        self.next = Some((cx.now + half + cx.rng.jitter(half), step));
    }

    pub fn stop(&mut self) {
        self.next = None;
    }

    pub fn wake(&mut self, cx: &mut Context<'_>, head: Address) -> Option<Outcome> {
        let (_, step) = self.next.take_if(|(due, _)| *due <= cx.now)?;
        match step {
            Step::Register(tries) if tries < REGISTRATION_TRIES => {
                self.register(cx, head, tries);
                None
            }
            Step::Register(_) => Some(Outcome::Failed),
            Step::Activate => Some(Outcome::Operational),
            Step::Refresh => {
                self.send_registration(cx, head, false);
                self.watch_server(cx.now)
            }
            Step::Watch => self.watch_server(cx.now),
        }
    }

    /// Sets the timer to when the server counts as lost, unless it does already.
    pub fn watch_server(&mut self, now: Time) -> Option<Outcome> {
        let live = self.server.filter(|known| known.expiry > now);
        self.next = live.map(|known| (known.expiry, Step::Watch));
        live.is_none().then_some(Outcome::ServerLost)
    }

    /// A Registration Reply says how long it is until the server is operational.
    pub fn receive_reply(
        &mut self,
        cx: &mut Context<'_>,
        head: Address,
        wait_ms: u16,
    ) -> Option<Outcome> {
        // Before the first try, a reply is a late one from the former server.
        let Some((_, Step::Register(1..))) = self.next else {
            return None;
        };
        self.heard_from_server(cx);
        let wait = Duration::from_millis(wait_ms.into()).min(2 * cx.config.setup_period);
        self.next = Some((cx.now + wait, Step::Activate));
        self.wake(cx, head)
    }

    /// False if there is no path to the server. The neighbours are then asked for one.
    pub fn send_to_server(&self, cx: &mut Context<'_>, options: Vec<DsrOption>) -> bool {
        let Some(server) = self.live_server(cx.now) else {
            return false;
        };
        let sent = cx.dsr.send_to(cx.now, server, options, cx.out);
        if !sent {
            let errors = cx.dsr.errors_to_spread(cx.now);
            cx.dsr.request(server, 1, &errors, cx.out);
        }
        sent
    }

    fn register(&mut self, cx: &mut Context<'_>, head: Address, tries: u8) {
        self.send_registration(cx, head, true);
        let due = cx.now + cx.config.setup_period / 2;
        self.next = Some((due, Step::Register(tries + 1)));
    }

    fn send_registration(&self, cx: &mut Context<'_>, head: Address, wants_reply: bool) {
        let mut options = vec![Message::Registration { head, wants_reply }.into()];
        for interface in cx.dsr.interfaces().iter() {
            let members = cx.dsr.neighbours_of(cx.now, interface.address);
            let members: Vec<Address> = members.take(MAX_MEMBERS).collect();
            let lists = members.chunks(MAX_ADDRESSES - 1);
            options.extend(
                lists.map(|list| Message::Members([&[interface.address], list].concat()).into()),
            );
        }
        self.send_to_server(cx, options);
    }
}
