//! Dropping at the source what a full queue would drop later, after it has taken air time.

use std::time::Duration;

use manet_core::{Actions, Address, Header, Neighbour, Outgoing, Packet, Protocol, Time};
use serde::Serialize;

use crate::Augur;
use crate::cost::HOP;
use crate::wire::Body;

/// A sign of congestion cuts a source's share by this part, at most once in `GAP`.
const CUT: f64 = 0.55;
const GAP: Duration = Duration::from_millis(500);
const LEAST_SHARE: f64 = 0.05;
/// What a share regains in a second, times the square of its route's cost in hops.
const EASING: f64 = 0.5;
const MOST_HOPS: f64 = 5.0;
/// A route up to this cost is one link.
const ONE_LINK: u16 = HOP * 7 / 4;

/// The share of its packets for one destination that a source lets into the network.
#[derive(Debug, Default, Serialize)]
pub struct Throttle {
    /// The share that is dropped, as of `eased`.
    cut: f64,
    eased: Time,
    tightened: Option<Time>,
    /// When this node last dropped one.
    overflowed: Option<Time>,
    /// The packets that are still to be dropped.
    owed: f64,
}

impl Throttle {
    /// A long route takes more air time for a packet, so it yields to short ones.
    fn ease(&mut self, now: Time, cost: Option<u16>) {
        let hops = (f64::from(cost.unwrap_or(HOP)) / f64::from(HOP)).clamp(1.0, MOST_HOPS);
        let regained = EASING / hops.powi(2) * now.since(self.eased).as_secs_f64();
        (self.cut, self.eased) = ((self.cut - regained).max(0.0), now);
    }

    /// Takes in a sign of congestion, unless it is too soon after the last to be news.
    fn tighten(&mut self, now: Time, cost: Option<u16>) -> bool {
        let is_news = self.tightened.is_none_or(|at| at + GAP <= now);
        if is_news {
            self.ease(now, cost);
            let share = (1.0 - self.cut) * (1.0 - CUT);
            (self.cut, self.tightened) = (1.0 - share.max(LEAST_SHARE), Some(now));
        }
        is_news
    }

    fn admits(&mut self, now: Time, cost: Option<u16>) -> bool {
        self.ease(now, cost);
        self.owed += self.cut;
        let drops = self.owed >= 1.0;
        self.owed = self.owed.fract();
        !drops
    }
}

impl Augur {
    pub(crate) fn admits(&mut self, now: Time, packet: &Packet) -> bool {
        let header = packet.header;
        // TCP slows down by itself.
        let is_exempt = !packet.is_local() || header.is_tcp() || header.precedence() != 0;
        let known = self.uses.get_mut(&header.destination);
        is_exempt || known.is_none_or(|known| known.throttle.admits(now, known.advertised))
    }

    /// One packet that this node's queue has lost may be bad luck. Two are congestion.
    pub(crate) fn note_overflow(&mut self, now: Time, header: &Header, out: &mut Actions) {
        let destination = header.destination;
        // What a source drops before its only link has taken no air time.
        let known = (self.uses.get_mut(&destination)).filter(|it| {
            !header.is_tcp() && (it.upstream.is_some() || it.advertised > Some(ONE_LINK))
        });
        let before = known.and_then(|known| known.throttle.overflowed.replace(now));
        if before.is_some_and(|at| at < now && at + 2 * GAP > now) {
            self.push_back(now, destination, out);
        }
    }

    fn push_back(&mut self, now: Time, destination: Address, out: &mut Actions) {
        if let Some(known) = self.uses.get_mut(&destination)
            && self.config.pushback
            && known.throttle.tighten(now, known.advertised)
            && let Some(to) = known.upstream
        {
            let message = self.message(to.interface, Body::Pushback(destination));
            out.send(Outgoing::unicast(to, &message));
        }
    }

    pub(crate) fn receive_pushback(
        &mut self,
        now: Time,
        from: Neighbour,
        destination: Address,
        out: &mut Actions,
    ) {
        if self.next_hop(now, destination) == Some(from) {
            self.push_back(now, destination, out);
        }
    }
}
