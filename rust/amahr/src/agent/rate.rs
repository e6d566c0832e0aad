//! How often something happens.

/// A running mean of events in a second.
#[derive(Debug, Default)]
pub struct Rate {
    count: u32,
    per_second: f64,
}

impl Rate {
    pub fn add(&mut self, events: u32) {
        self.count = self.count.saturating_add(events);
    }

    pub fn per_second(&self) -> f64 {
        self.per_second
    }

    /// Ends a period of `elapsed` seconds. `smoothing` is the mean's time constant.
    pub fn measure(&mut self, elapsed: f64, smoothing: f64) {
        let events = f64::from(std::mem::take(&mut self.count));
        self.per_second = (self.per_second * smoothing + events) / (smoothing + elapsed);
    }
}
