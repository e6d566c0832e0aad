//! Where a neighbour is heading, as its signal shows.
//!
//! A signal is turned into a length, as a share of the radio's range, because that changes evenly
//! while nodes move. A Kalman filter follows each length and its speed.

use crate::Time;

/// Lengths are those under a path loss exponent of 3, between free space and two-ray ground.
const DB_PER_DECADE: f64 = 30.0;
/// A link's speed lasts about this many seconds.
const STEADY_TIME: f64 = 5.0;
/// What is assumed of the speed until it has been measured, and the least ever, in ranges a second.
const FIRST_SPEED: f64 = 0.02;
const LEAST_SPEED: f64 = 0.0005;
const LEAST_ERROR: f64 = 0.001;
/// Three frames tell of fading if they come within this many seconds.
const FADING_SPAN: f64 = 4.0;
/// Movement bends a signal by less than this, in dB.
const BEND: f64 = 0.5;
/// In dB. What deep fading has beyond this, it has in fades and not in peaks.
const MOST_BIAS: f64 = 2.5;
/// A link has moved only by as much as its length has changed beyond so many standard errors.
const LEAST_SIGNIFICANCE: f64 = 2.5;

/// The length of a link whose signal is `margin_db` above the least that is received.
pub(super) fn length(margin_db: f64) -> f64 {
    10f64.powf(-margin_db.clamp(-30.0, 90.0) / DB_PER_DECADE)
}

/// A mean of the first few samples, and then of the latest.
#[derive(Debug)]
struct RunningMean {
    value: f64,
    weight: f64,
}

impl RunningMean {
    fn add(&mut self, sample: f64) {
        self.weight = (self.weight + 1.0).min(16.0);
        self.value += (sample - self.value) / self.weight;
    }
}

/// What all of a node's links say of the movement and the fading around it.
#[derive(Debug)]
pub struct Environment {
    speed: RunningMean,
    fading_db: RunningMean,
    pub(super) is_blind: bool,
}

impl Default for Environment {
    fn default() -> Self {
        let guess = |value, weight| RunningMean { value, weight };
        Self {
            speed: guess(FIRST_SPEED, 0.25),
            fading_db: guess(0.0, 0.5),
            is_blind: false,
        }
    }
}

impl Environment {
    /// How fast a link's length usually changes, in ranges a second.
    pub fn speed(&self) -> f64 {
        self.speed.value.max(LEAST_SPEED)
    }

    /// Whether signals tell nothing of distance, since they lose nothing on their way.
    pub fn is_blind(&self) -> bool {
        self.is_blind
    }

    /// Where signals show no movement, a break does.
    pub(super) fn note_unforeseen_break(&mut self) {
        self.speed.value = self.speed.value.max(FIRST_SPEED);
    }

    /// How far one frame's signal strays from its link's mean, in dB.
    pub fn fading_db(&self) -> f64 {
        (self.fading_db.value - BEND).max(0.0)
    }

    /// Whether fades are deep enough to lose frames on a link that is in reach.
    pub(crate) fn fades(&self) -> bool {
        self.fading_db() > 1.0
    }

    /// Under fading, how far the frames that arrive over a poor link lie above its mean, in dB.
    pub fn bias_db(&self) -> f64 {
        self.fading_db().min(MOST_BIAS)
    }

    /// What a frame's margin says of its link's mean. Under fading, only the strongest frames of a link
    /// near or beyond the range arrive, so a small margin stands for a smaller one.
    fn likely_margin(&self, margin_db: f64) -> f64 {
        let bias_db = self.bias_db();
        match bias_db > 0.0 {
            true => margin_db - 2.0 * bias_db * (-margin_db.max(0.0) / (1.3 * bias_db)).exp(),
            false => margin_db,
        }
    }

    /// The fading as a variance of `length`.
    pub(super) fn fading_variance(&self, length: f64) -> f64 {
        (length * self.fading_db() * std::f64::consts::LN_10 / DB_PER_DECADE).powi(2)
    }
}

/// A length with its variance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    pub length: f64,
    pub variance: f64,
}

#[derive(Clone, Copy, Debug)]
struct State {
    at: Time,
    length: f64,
    speed: f64,
    length_variance: f64,
    covariance: f64,
    speed_variance: f64,
}

impl State {
    fn advanced(self, to: Time, usual_speed: f64) -> Self {
        let span = to.since(self.at).as_secs_f64();
        let change = usual_speed.max(self.speed.abs()).powi(2) * (span / STEADY_TIME).min(1.0);
        Self {
            at: to,
            length: self.length + self.speed * span,
            speed: self.speed,
            length_variance: self.length_variance
                + span * (2.0 * self.covariance + span * (self.speed_variance + change / 3.0)),
            covariance: self.covariance + span * (self.speed_variance + change / 2.0),
            speed_variance: self.speed_variance + change,
        }
    }

    fn corrected(self, length: f64, error_variance: f64) -> Self {
        let total = self.length_variance + error_variance;
        let (surprise, kept) = (length - self.length, error_variance / total);
        Self {
            at: self.at,
            length: length - kept * surprise,
            speed: (self.speed + self.covariance / total * surprise).clamp(-1.0, 1.0),
            length_variance: self.length_variance * kept,
            covariance: self.covariance * kept,
            speed_variance: (self.speed_variance - self.covariance.powi(2) / total).max(0.0),
        }
    }
}

/// One link's length over time.
#[derive(Debug)]
pub struct Forecast {
    state: State,
    /// The state from which the usual speed is next measured.
    reference: State,
    /// The latest two margins, the older first.
    margins: [(Time, f64); 2],
    /// The least power at which data arrives, from which the margins count.
    floor_dbm: f64,
}

impl Forecast {
    pub(super) fn new(
        now: Time,
        power_dbm: f64,
        floor_dbm: f64,
        environment: &Environment,
    ) -> Self {
        let margin_db = power_dbm - floor_dbm;
        // Far neighbours outnumber near ones, so a first frame is more often above its mean than not.
        let length = length(environment.likely_margin(margin_db) - environment.bias_db());
        let state = State {
            at: now,
            length,
            speed: 0.0,
            length_variance: environment.fading_variance(length) + LEAST_ERROR.powi(2),
            covariance: 0.0,
            speed_variance: environment.speed().powi(2),
        };
        Self {
            state,
            reference: state,
            margins: [(now, margin_db); 2],
            floor_dbm,
        }
    }

    pub(super) fn sample(
        &mut self,
        now: Time,
        power_dbm: f64,
        floor_dbm: f64,
        environment: &mut Environment,
    ) {
        let margin_db = power_dbm - floor_dbm;
        // The router and the protocol may both tell of one frame.
        if self.margins[1] == (now, margin_db) {
            return;
        }
        self.floor_dbm = floor_dbm;
        self.measure_fading(now, margin_db, environment);
        let expected = self.state.advanced(now, environment.speed());
        let length = length(environment.likely_margin(margin_db));
        let typical = (expected.length.clamp(0.0, 1.0) + length) / 2.0;
        let error = environment.fading_variance(typical) + LEAST_ERROR.powi(2);
        self.state = expected.corrected(length, error);
        self.measure_speed(environment);
    }

    /// Under fading, a frame that failed on every try counts as `weight` samples beyond the range.
    pub(super) fn note_loss(&mut self, now: Time, weight: f64, environment: &Environment) {
        if environment.fades() && weight > f64::EPSILON {
            let expected = self.state.advanced(now, environment.speed());
            let beyond = length(-2.0 * environment.bias_db());
            self.state = expected.corrected(beyond, environment.fading_variance(1.0) / weight);
        }
    }

    /// Fading is how far a frame lies off the line between the one before and the one after.
    fn measure_fading(&mut self, now: Time, margin_db: f64, environment: &mut Environment) {
        let [(start, first), (middle, second)] = self.margins;
        self.margins = [(middle, second), (now, margin_db)];
        let span = now.since(start).as_secs_f64();
        // A near neighbour's signal bends sharply as it passes.
        let is_short = span <= FADING_SPAN * length(margin_db.max(first)).min(1.0);
        if start < middle && is_short {
            let share = middle.since(start).as_secs_f64() / span;
            let on_line = first + (margin_db - first) * share;
            environment.fading_db.add((second - on_line).abs());
        }
    }

    fn measure_speed(&mut self, environment: &mut Environment) {
        let (before, after) = (self.reference, self.state);
        let span = after.at.since(before.at).as_secs_f64();
        if span >= 1.0 + 2.0 * environment.fading_db() {
            let error = (before.length_variance + after.length_variance).sqrt();
            let moved = (after.length - before.length).abs() - LEAST_SIGNIFICANCE * error;
            environment.speed.add(moved.max(0.0) / span);
            self.reference = after;
        }
    }

    /// How fast the link grows, in ranges a second.
    pub fn speed(&self) -> f64 {
        self.state.speed
    }

    /// The least power to expect up to `until`, in dBm.
    pub fn worst_dbm(&self, until: Time) -> f64 {
        self.floor_dbm + self.least_margin_db(until)
    }

    pub(super) fn least_margin_db(&self, until: Time) -> f64 {
        let length = self
            .state
            .advanced(until, 0.0)
            .length
            .max(self.state.length);
        -DB_PER_DECADE * length.max(LEAST_ERROR).log10()
    }

    /// The greatest length to expect up to `until`.
    pub(super) fn longest(&self, until: Time, environment: &Environment) -> Estimate {
        let later = self.state.advanced(until, environment.speed());
        Estimate {
            length: later.length.max(self.state.length),
            variance: later.length_variance,
        }
    }
}
