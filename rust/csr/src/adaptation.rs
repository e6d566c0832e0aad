//! The two metrics, and the ways into and out of the state DSR (3).

use manet_core::{Address, Time};
use manet_dsr::Arrival;

use crate::cluster::{Cluster, Turn};
use crate::wire::Message;
use crate::{State, Status};

#[derive(Debug, Default)]
pub(crate) struct Metrics {
    /// The route errors of the last whole period.
    pub mobility: u64,
    /// The neighbours in the cache, as last counted.
    pub density: u8,
    errors_before: u64,
    next: Option<Time>,
    /// Whether the last look found the node unfit, and `ConfirmUnfit` let it stay.
    was_unfit: bool,
    csr_errors: u8,
    failed_elections: u8,
    /// The node stays in DSR until then.
    holdoff: Time,
}

impl Metrics {
    pub fn deadline(&self) -> Option<Time> {
        self.next
    }

    /// Forgets the failures so far.
    pub fn forgive(&mut self) {
        self.csr_errors = 0;
        self.failed_elections = 0;
    }
}

impl Cluster {
    pub(crate) fn start_metrics(&mut self, now: Time) {
        let first = now + self.rng.jitter(self.config.metric_interval);
        self.metrics.next.get_or_insert(first);
    }

    pub(crate) fn count_neighbours(&mut self, turn: &Turn<'_>) -> u8 {
        let interfaces = turn.dsr.interfaces().iter();
        let neighbours = interfaces.flat_map(|each| turn.dsr.neighbours_of(turn.now, each.address));
        self.metrics.density = u8::try_from(neighbours.count()).unwrap_or(u8::MAX);
        self.metrics.density
    }

    pub(crate) fn tend_metrics(&mut self, turn: &mut Turn<'_>) {
        if !turn.is_due(self.metrics.next) {
            return;
        }
        let errors = turn.dsr.route_errors();
        self.metrics.mobility = errors - std::mem::replace(&mut self.metrics.errors_before, errors);
        self.metrics.next = Some(turn.now + self.config.metric_interval);
        let fit = self.is_fit(turn);
        if self.state == State::Dsr {
            if self.metrics.mobility <= self.config.mobility_low.into()
                && self.metrics.density >= self.config.density_high
            {
                self.join_if_fit(turn);
            }
        } else if fit {
            self.metrics.was_unfit = false;
        } else if self.config.tuned(self.config.confirm_unfit) && !self.metrics.was_unfit {
            // One burst of errors is not to undo a hierarchy.
            self.metrics.was_unfit = true;
        } else {
            self.return_to_dsr(turn);
        }
    }

    fn is_fit(&mut self, turn: &Turn<'_>) -> bool {
        self.count_neighbours(turn) >= self.config.density_low
            && self.metrics.mobility <= self.config.mobility_high.into()
            && !self.rank.id.is_unspecified()
    }

    /// From DSR to DSR+, unless mobility is above M2 or density below D1.
    pub(crate) fn join_if_fit(&mut self, turn: &mut Turn<'_>) {
        if self.state == State::Dsr && self.metrics.holdoff <= turn.now && self.is_fit(turn) {
            self.set_state(turn, State::DsrPlus);
            self.follow_heads(turn);
        }
    }

    /// A server that gives up its role says ABORT.
    pub(crate) fn return_to_dsr(&mut self, turn: &mut Turn<'_>) {
        if self.status == Status::Server {
            turn.flood(u8::MAX, Message::Abort(self.rank.id));
            self.known_server = None;
            self.metrics.holdoff = turn.now + self.config.retry_holdoff;
        }
        self.set_status(turn, Status::Undefined);
        self.set_state(turn, State::Dsr);
        self.cells.get_status = None;
        self.metrics.was_unfit = false;
        self.metrics.forgive();
    }

    fn give_up(&mut self, turn: &mut Turn<'_>) {
        self.return_to_dsr(turn);
        self.metrics.holdoff = turn.now + self.config.retry_holdoff;
    }

    /// Counts a failed registration or election. False if it was one too many.
    pub(crate) fn survives_error(&mut self, turn: &mut Turn<'_>, in_election: bool) -> bool {
        self.metrics.csr_errors += 1;
        self.metrics.failed_elections += u8::from(in_election);
        let most = self.config.max_errors;
        let survives = self.metrics.csr_errors <= most && self.metrics.failed_elections < most;
        if !survives {
            self.give_up(turn);
        }
        survives
    }

    /// An ABORT goes as far as its server's hierarchy does.
    pub(crate) fn receive_abort(
        &mut self,
        turn: &mut Turn<'_>,
        arrival: &Arrival,
        server: Address,
    ) {
        let follows_another = self
            .live_server(turn.now)
            .is_some_and(|known| known != server);
        if self.status != Status::Server && !follows_another {
            self.known_server = None;
            self.cells.forget_heads();
            // Everyone is told, so the cell need not be closed.
            self.cells.fall_silent();
            self.give_up(turn);
            turn.pass_on(arrival, self.flood_jitter);
        }
    }
}
