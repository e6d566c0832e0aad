//! From values to places along an axis, and its ticks.

use super::font;

/// Swept values that span less than this factor stay on a linear axis.
const LEAST_LOG_SPAN: f64 = 30.0;
/// And so do those whose closest ticks would not move this much further apart.
const LEAST_LOG_GAIN: f64 = 1.25;
const LABEL_GAP: f64 = 5.0;

pub struct Scale {
    pub range: [f64; 2],
    pub pixels: [f64; 2],
    pub logarithmic: bool,
    /// A label is empty where there is no room for it.
    pub ticks: Vec<(f64, String)>,
}

pub fn extent(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let [low, high] = values.fold([f64::MAX, f64::MIN], |[low, high], value| {
        [low.min(value), high.max(value)]
    });
    if low <= high { [low, high] } else { [0.0, 1.0] }
}

fn with_minus(number: String) -> String {
    number.replace('-', "−")
}

impl Scale {
    pub fn linear(range: [f64; 2], pixels: [f64; 2], ticks: Vec<(f64, String)>) -> Self {
        Self {
            range,
            pixels,
            logarithmic: false,
            ticks,
        }
    }

    /// Widens a range to round numbers.
    pub fn round([low, high]: [f64; 2], pixels: [f64; 2]) -> Self {
        let size = low.abs().max(high.abs());
        let high = if high - low > 1e-9 * size {
            high
        } else {
            low + (0.1 * size).max(1.0)
        };
        let rough = (high - low) / 6.0;
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .iter()
            .map(|factor| factor * power)
            .find(|step| *step >= rough)
            .unwrap_or(10.0 * power);
        let (first, last) = (
            (low / step + 1e-9).floor() as i64,
            (high / step - 1e-9).ceil() as i64,
        );
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |tick: i64| match tick as f64 * step {
            at if (1e-5..1e6).contains(&step) || tick == 0 => format!("{at:.decimals$}"),
            at => format!("{:e}", at as f32),
        };
        let ticks = (first..=last).map(|tick| (tick as f64 * step, with_minus(label(tick))));
        Self::linear(
            [first as f64 * step, last as f64 * step],
            pixels,
            ticks.collect(),
        )
    }

    /// With a tick at each of two or more rising values. It is logarithmic if that spreads them
    /// more evenly.
    pub fn swept(values: &[f64], pixels: [f64; 2]) -> Self {
        let [low, high] = extent(values.iter().copied());
        let mut scale = Self::linear([low, high], pixels, Vec::new());
        let least_gap = |scale: &Self| {
            extent(
                values
                    .windows(2)
                    .map(|pair| scale.at(pair[1]) - scale.at(pair[0])),
            )[0]
        };
        if low > 0.0 && high / low >= LEAST_LOG_SPAN {
            let linear_gap = least_gap(&scale);
            scale.logarithmic = true;
            scale.logarithmic = least_gap(&scale) > LEAST_LOG_GAIN * linear_gap;
        }
        let mut free_from = f64::MIN;
        for &value in values {
            let mut label = with_minus(value.to_string());
            let half_width = (font::width(&label) + LABEL_GAP) / 2.0;
            if scale.at(value) - half_width >= free_from {
                free_from = scale.at(value) + half_width;
            } else {
                label.clear();
            }
            scale.ticks.push((value, label));
        }
        scale
    }

    pub fn at(&self, value: f64) -> f64 {
        let [low, high] = self.range;
        let [value, low, high] = [value.clamp(low, high), low, high]
            .map(|each| if self.logarithmic { each.ln() } else { each });
        self.pixels[0] + (value - low) / (high - low) * (self.pixels[1] - self.pixels[0])
    }
}
