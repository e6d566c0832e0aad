//! Tuned: noticing a channel that fades. One frame's power then says little, and a trend drawn from
//! a few would call nearly every link weak.

/// A rise and a fall of this much, one after the other, are a reversal, in dB. Movement makes few.
const REVERSAL: f64 = 1.5;
/// The channel fades if more than this share of the frames end a reversal.
const FADING_SHARE: f64 = 0.1;
const SHARE_GAIN: f64 = 1.0 / 64.0;
const MEAN_GAIN: f64 = 0.15;
/// A link is weak if its mean is less than this above the least that is received, in dB. Frames
/// below that are not heard, so the mean is too high.
const LEAST_MARGIN: f64 = 2.0;
const HYSTERESIS: f64 = 1.0;

/// The powers that one neighbour's frames had.
#[derive(Debug)]
pub struct Powers {
    latest_dbm: f64,
    latest_step: f64,
    mean_dbm: f64,
}

impl Powers {
    pub fn new(power_dbm: f64) -> Self {
        Self {
            latest_dbm: power_dbm,
            latest_step: 0.0,
            mean_dbm: power_dbm,
        }
    }

    pub fn is_weak(&self, was_weak: bool, floor_dbm: f64) -> bool {
        self.mean_dbm - floor_dbm < LEAST_MARGIN + if was_weak { HYSTERESIS } else { 0.0 }
    }
}

/// What all of a node's links say of the channel.
#[derive(Debug, Default)]
pub struct Channel {
    reversal_share: f64,
}

impl Channel {
    pub fn sample(&mut self, link: &mut Powers, power_dbm: f64) {
        let step = power_dbm - link.latest_dbm;
        let is_reversal =
            step * link.latest_step < 0.0 && step.abs().min(link.latest_step.abs()) > REVERSAL;
        self.reversal_share +=
            SHARE_GAIN * (f64::from(u8::from(is_reversal)) - self.reversal_share);
        link.mean_dbm += MEAN_GAIN * (power_dbm - link.mean_dbm);
        (link.latest_dbm, link.latest_step) = (power_dbm, step);
    }

    pub fn fades(&self) -> bool {
        self.reversal_share > FADING_SHARE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hear(power_dbm: impl Fn(f64) -> f64) -> (Channel, Powers) {
        let (mut channel, mut link) = (Channel::default(), Powers::new(power_dbm(0.0)));
        for second in 1..40 {
            channel.sample(&mut link, power_dbm(second.into()));
        }
        (channel, link)
    }

    #[test]
    fn a_fast_pass_is_no_fading() {
        let (channel, _) = hear(|time| -30.0 - 20.0 * (5.0 + 20.0 * (time - 20.0).abs()).log10());
        assert!(!channel.fades());
    }

    #[test]
    fn a_fading_link_is_weak_by_its_mean() {
        for (mean_dbm, is_weak) in [(-77.0, false), (-80.5, true)] {
            let (channel, link) = hear(|time| mean_dbm + 3.0 * (2.0 * time).sin());
            assert!(channel.fades());
            assert_eq!(link.is_weak(false, -82.0), is_weak);
        }
    }
}
