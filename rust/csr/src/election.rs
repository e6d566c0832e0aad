//! Choosing one server: the election (3.2), and the contest when two servers meet (3).

use manet_core::{Address, Time};
use manet_dsr::{Arrival, Evidence};

use crate::cluster::{Cluster, Turn};
use crate::registration::Errand;
use crate::wire::{Message, Rank};
use crate::{State, Status};

const ELECTION_HOPS: u8 = 3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct KnownServer {
    pub rank: Rank,
    /// When it last flooded.
    pub flooded: Time,
    pub expiry: Time,
}

impl Cluster {
    pub(crate) fn live_server(&self, now: Time) -> Option<Address> {
        self.known_server
            .filter(|known| known.expiry > now)
            .map(|known| known.rank.id)
    }

    fn best_candidate(&self, now: Time) -> Option<Rank> {
        self.candidate
            .filter(|(_, until)| *until > now)
            .map(|(rank, _)| rank)
    }

    fn note_candidate(&mut self, now: Time, rank: Rank) {
        self.candidate = Some((rank, now + 2 * self.config.setup_period));
    }

    /// A head stands, unless a better one already has.
    pub(crate) fn stand(&mut self, turn: &mut Turn<'_>) {
        if self
            .best_candidate(turn.now)
            .is_none_or(|best| best <= self.rank)
        {
            self.note_candidate(turn.now, self.rank);
            turn.flood(ELECTION_HOPS, Message::Election(self.rank));
        }
        self.plan(turn.now + self.config.setup_period, Errand::Count);
    }

    pub(crate) fn count_votes(&mut self, turn: &mut Turn<'_>) {
        if self.best_candidate(turn.now) == Some(self.rank) {
            self.become_server(turn);
        } else {
            self.plan(turn.now + 2 * self.config.setup_period, Errand::AwaitServer);
        }
    }

    /// Only the best candidate so far is passed on, and a better head without a server answers it.
    pub(crate) fn receive_election(&mut self, turn: &mut Turn<'_>, arrival: &Arrival, rank: Rank) {
        if self
            .best_candidate(turn.now)
            .is_some_and(|best| best > rank)
        {
            return;
        }
        self.note_candidate(turn.now, rank);
        if matches!(self.errand, Some((_, Errand::Stand))) && self.rank > rank {
            self.stand(turn);
        } else {
            turn.pass_on(arrival, self.flood_jitter);
        }
    }

    /// A node follows the server that flooded last, unless a better one did so just before.
    pub(crate) fn receive_topology(&mut self, turn: &mut Turn<'_>, arrival: &Arrival, rank: Rank) {
        let now = turn.now;
        let contested = |known: KnownServer| {
            known.rank > rank && known.flooded + self.config.setup_period > now
        };
        if self.status == Status::Server && self.rank > rank {
            return self.assert_role(now);
        } else if turn.owns(rank.id) || self.known_server.is_some_and(contested) {
            return;
        }
        let is_new = self.live_server(now) != Some(rank.id);
        self.known_server = Some(KnownServer {
            rank,
            flooded: now,
            expiry: now + self.config.registration_lifetime(),
        });
        // A server with several interfaces may have flooded from another address.
        let way = [arrival.source, rank.id];
        turn.dsr.learn(
            now,
            &way,
            Evidence::Crossed,
            self.config.least_link_lifetime(),
        );
        turn.pass_on(arrival, self.flood_jitter);

        if self.status.is_head() {
            self.set_status(turn, Status::ClusterHead);
            if is_new {
                self.set_state(turn, State::DsrPlus);
            }
            // By then the flood has passed, and has shown the head its neighbours.
            let half = self.config.setup_period / 2;
            let due = now + half + self.rng.jitter(half);
            self.plan(
                due,
                if self.state == State::Csr {
                    Errand::Refresh
                } else {
                    Errand::Register(0)
                },
            );
        }
    }
}
