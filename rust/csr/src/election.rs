//! The election of a server among the heads (3.2).

use manet_core::Time;
use manet_dsr::Arrival;

use crate::context::Context;
use crate::wire::{Message, Rank};

const ELECTION_HOPS: u8 = 3;

/// What a head does when its timer runs out.
#[derive(Clone, Copy, Debug)]
enum Step {
    /// Stands for server.
    Stand,
    /// Sees whether it has won.
    Decide,
    /// Takes the election as failed, since no winner has made itself known.
    GiveUp,
}

/// How an election ends, unless a server floods first.
pub(crate) enum Outcome {
    Won,
    Failed,
}

#[derive(Debug, Default)]
pub(crate) struct Election {
    /// The best candidate of the election under way, and when that is over.
    candidate: Option<(Rank, Time)>,
    /// Only in a head that takes part.
    next: Option<(Time, Step)>,
}

impl Election {
    pub fn deadline(&self) -> Option<Time> {
        self.next.map(|(due, _)| due)
    }

    /// A head will stand once the cells around have had time to form.
    pub fn start(&mut self, cx: &mut Context<'_>) {
        let period = cx.config.setup_period;
        self.next = Some((cx.now + period + cx.rng.jitter(period), Step::Stand));
    }

    pub fn stop(&mut self) {
        self.next = None;
    }

    pub fn wake(&mut self, cx: &mut Context<'_>, own: Rank) -> Option<Outcome> {
        let (_, step) = self.next.take_if(|(due, _)| *due <= cx.now)?;
        match step {
            Step::Stand => self.stand(cx, own),
            Step::Decide if self.best_candidate(cx.now) == Some(own) => return Some(Outcome::Won),
            Step::Decide => self.next = Some((cx.now + 2 * cx.config.setup_period, Step::GiveUp)),
            Step::GiveUp => return Some(Outcome::Failed),
        }
        None
    }

    /// Only the best candidate so far is passed on, and a better head without a server answers it.
    pub fn receive(&mut self, cx: &mut Context<'_>, own: Rank, arrival: &Arrival, rank: Rank) {
        if self.best_candidate(cx.now).is_some_and(|best| best > rank) {
            return;
        }
        self.note_candidate(cx, rank);
        if matches!(self.next, Some((_, Step::Stand))) && own > rank {
            self.stand(cx, own);
        } else {
            cx.pass_on(arrival);
        }
    }

    /// A head stands, unless a better one already has.
    fn stand(&mut self, cx: &mut Context<'_>, own: Rank) {
        if self.best_candidate(cx.now).is_none_or(|best| best <= own) {
            self.note_candidate(cx, own);
            cx.flood(ELECTION_HOPS, Message::Election(own));
        }
        self.next = Some((cx.now + cx.config.setup_period, Step::Decide));
    }

    fn best_candidate(&self, now: Time) -> Option<Rank> {
        self.candidate
            .filter(|(_, until)| *until > now)
            .map(|(rank, _)| rank)
    }

    fn note_candidate(&mut self, cx: &Context<'_>, rank: Rank) {
        self.candidate = Some((rank, cx.now + 2 * cx.config.setup_period));
    }
}
