//! How a head gets a server and keeps it (3).

use std::time::Duration;

use manet_core::{Address, Time};
use manet_dsr::wire::DsrOption;

use crate::cluster::{Cluster, Turn};
use crate::wire::{MAX_ADDRESSES, Message};
use crate::{State, Status};

const REGISTRATION_TRIES: u8 = 3;
/// The most neighbours reported for one interface, so that a registration fits in one frame.
const MAX_MEMBERS: usize = 4 * (MAX_ADDRESSES - 1);

/// What a head does when its timer runs out.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Errand {
    /// Asks to be registered, after this many tries.
    Register(u8),
    /// Enters CSR, as the server is operational by now.
    Activate,
    /// Renews its registration after a Topology Discovery.
    Refresh,
    /// Sees whether the server has been heard from.
    Watch,
    /// Stands for server.
    Stand,
    /// Sees whether it has won.
    Count,
    /// Takes the election as failed, since no winner has made itself known.
    AwaitServer,
}

impl Cluster {
    pub(crate) fn plan(&mut self, due: Time, errand: Errand) {
        self.errand = Some((due, errand));
    }

    /// A head in DSR+ registers with the server that it knows, or else starts an election, once
    /// the cells around have had time to form.
    pub(crate) fn find_server(&mut self, turn: &mut Turn<'_>) {
        self.set_state(turn, State::DsrPlus);
        let period = self.config.setup_period;
        match self
            .live_server(turn.now)
            .filter(|&server| !turn.owns(server))
        {
            Some(_) => self.register(turn, 0),
            None => {
                let due = turn.now + period + self.rng.jitter(period);
                self.plan(due, Errand::Stand);
            }
        }
    }

    pub(crate) fn tend_errand(&mut self, turn: &mut Turn<'_>) {
        let Some((_, errand)) = self.errand.take_if(|(due, _)| *due <= turn.now) else {
            return;
        };
        match errand {
            Errand::Register(tries) if tries < REGISTRATION_TRIES => self.register(turn, tries),
            Errand::Register(_) | Errand::AwaitServer => {
                self.known_server = None;
                if self.survives_error(turn, matches!(errand, Errand::AwaitServer)) {
                    self.find_server(turn);
                }
            }
            Errand::Activate => {
                self.set_state(turn, State::Csr);
                self.watch_server(turn);
            }
            Errand::Refresh => {
                self.send_registration(turn, false);
                self.watch_server(turn);
            }
            Errand::Watch => self.watch_server(turn),
            Errand::Stand => self.stand(turn),
            Errand::Count => self.count_votes(turn),
        }
    }

    fn watch_server(&mut self, turn: &mut Turn<'_>) {
        match self.known_server.filter(|known| known.expiry > turn.now) {
            Some(known) => self.plan(known.expiry, Errand::Watch),
            None => self.find_server(turn),
        }
    }

    fn register(&mut self, turn: &mut Turn<'_>, tries: u8) {
        self.send_registration(turn, true);
        self.plan(
            turn.now + self.config.setup_period / 2,
            Errand::Register(tries + 1),
        );
    }

    fn send_registration(&mut self, turn: &mut Turn<'_>, wants_reply: bool) {
        let head = self.rank.id;
        let mut options = vec![Message::Registration { head, wants_reply }.into()];
        for interface in turn.dsr.interfaces().iter() {
            let members = turn.dsr.neighbours_of(turn.now, interface.address);
            let members: Vec<Address> = members.take(MAX_MEMBERS).collect();
            let lists = members.chunks(MAX_ADDRESSES - 1);
            options.extend(
                lists.map(|list| Message::Members([&[interface.address], list].concat()).into()),
            );
        }
        self.send_to_server(turn, options);
    }

    /// False if there is no path to the server. The neighbours are then asked for one.
    pub(crate) fn send_to_server(&mut self, turn: &mut Turn<'_>, options: Vec<DsrOption>) -> bool {
        let Some(server) = self.live_server(turn.now) else {
            return false;
        };
        let sent = turn.dsr.send_to(turn.now, server, options, turn.out);
        if !sent {
            let errors = turn.dsr.errors_to_spread(turn.now);
            turn.dsr.request(server, 1, &errors, turn.out);
        }
        sent
    }

    pub(crate) fn receive_registered(&mut self, turn: &mut Turn<'_>, wait_ms: u16) {
        if self.status == Status::ClusterHead
            && matches!(self.errand, Some((_, Errand::Register(_))))
        {
            self.heard_from_server(turn.now);
            let wait = Duration::from_millis(wait_ms.into()).min(2 * self.config.setup_period);
            self.plan(turn.now + wait, Errand::Activate);
            self.tend_errand(turn);
        }
    }

    pub(crate) fn heard_from_server(&mut self, now: Time) {
        if let Some(known) = &mut self.known_server {
            known.expiry = now + self.config.registration_lifetime();
        }
    }
}
