//! RREQ_RATELIMIT and RERR_RATELIMIT (6.3, 6.11).

use std::collections::VecDeque;
use std::time::Duration;

use manet_core::Time;

const WINDOW: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub struct RateLimit {
    pub per_second: usize,
    latest: VecDeque<Time>,
}

impl RateLimit {
    pub fn new(per_second: u16) -> Self {
        Self {
            per_second: per_second.into(),
            latest: VecDeque::new(),
        }
    }

    /// Takes a turn, or says when the next one comes.
    pub fn take(&mut self, now: Time) -> Result<(), Time> {
        while self.latest.len() >= self.per_second {
            match self.latest.front() {
                Some(&oldest) if oldest + WINDOW > now => return Err(oldest + WINDOW),
                _ => self.latest.pop_front(),
            };
        }
        self.latest.push_back(now);
        Ok(())
    }
}
