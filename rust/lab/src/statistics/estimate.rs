//! Means with 95% confidence intervals. `docs/statistics.md` has the method and its coverage.

use super::distributions::{f_tail, t_95, t_tails};
use super::limits::Limits;
use crate::study::Study;

/// The first runs' variance is given up if later runs exceed it so far that it had this chance.
const REFUTED: f64 = 0.01;
/// Runs that differ by less than this share of their value differ by rounding.
const ALIKE: f64 = 1e-12;

/// A variance, with its degrees of freedom.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Spread {
    variance: f64,
    freedom: usize,
}

impl Spread {
    fn of(values: &[f64]) -> Option<Self> {
        let freedom = values.len().checked_sub(1).filter(|it| *it > 0)?;
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let is_alike = |value: &f64| (value - values[0]).abs() <= ALIKE * value.abs();
        let variance = match values.iter().all(is_alike) {
            true => 0.0,
            false => values.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / freedom as f64,
        };
        Some(Self { variance, freedom })
    }

    /// The first runs', as Stein's interval needs. One that the later runs refute would claim a
    /// precision that they deny, so it gives way to a wider one, which can only add coverage.
    fn in_stages(first: Self, all: Self) -> Self {
        let squares = |spread: Self| spread.variance * spread.freedom as f64;
        let later = all.freedom - first.freedom;
        let ratio = (squares(all) - squares(first)) / later as f64 / first.variance;
        let is_wider = all.margin(1) > first.margin(1);
        match is_wider && f_tail(ratio, [later, first.freedom]) < REFUTED {
            true => all,
            false => first,
        }
    }

    fn error(self, runs: usize) -> f64 {
        (self.variance / runs as f64).sqrt()
    }

    fn margin(self, runs: usize) -> f64 {
        t_95(self.freedom) * self.error(runs)
    }
}

/// What some runs say of a figure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// How many there were.
    pub runs: usize,
    /// How many there should have been.
    pub planned: usize,
    /// Their arithmetic mean.
    pub mean: f64,
    /// Of a difference in a table of pairs, its p-value after Holm's correction.
    pub p_holm: Option<f64>,
    /// Whether `p_holm` says what is noise.
    pub(crate) is_corrected: bool,
    /// One run has none.
    spread: Option<Spread>,
    /// The lowest and the highest value.
    extent: [f64; 2],
    limits: Limits,
}

impl Estimate {
    /// Of a number of runs that was fixed beforehand. Nothing, of no values.
    pub fn of(values: &[f64]) -> Option<Self> {
        Self::in_stages(values, values.len())
    }

    /// Of runs whose number followed from the variances in the `first` so many.
    pub fn in_stages(values: &[f64], first: usize) -> Option<Self> {
        let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick);
        let spread = Spread::of(values).map(|all| {
            Spread::of(&values[..first]).map_or(all, |first| Spread::in_stages(first, all))
        });
        Some(Self {
            extent: [extreme(f64::min)?, extreme(f64::max)?],
            runs: values.len(),
            planned: values.len(),
            mean: values.iter().sum::<f64>() / values.len() as f64,
            p_holm: None,
            is_corrected: false,
            spread,
            limits: Limits::NONE,
        })
    }

    /// Of values with their run numbers, of which those of the first stage come first.
    pub fn in_study(study: &Study, values: impl IntoIterator<Item = (u32, f64)>) -> Option<Self> {
        let (numbers, values): (Vec<_>, Vec<_>) = values.into_iter().unzip();
        let last = study.runs.iter().max();
        Self::in_stages(&values, numbers.partition_point(|run| Some(run) <= last))
    }

    /// With an interval that keeps to the figure's limits.
    pub fn within(self, limits: Limits) -> Self {
        let limits = limits.admitting(self.extent);
        Self { limits, ..self }
    }

    /// For runs that tell nothing of chance.
    pub(super) fn drop_interval(&mut self) {
        self.spread = None;
    }

    /// Half the width of Student's interval, before limits bend or cut it.
    pub fn margin(&self) -> Option<f64> {
        Some(self.spread?.margin(self.runs))
    }

    /// Stein's rule: how many runs bring the margin of these first ones down to `within`.
    pub fn runs_for(&self, within: f64) -> Option<usize> {
        Some((self.spread?.margin(1) / within).powi(2).ceil() as usize)
    }

    /// The ends of the interval.
    pub fn interval(&self) -> Option<[f64; 2]> {
        Some(self.limits.interval(self.mean, self.margin()?))
    }

    /// For a difference: the two-sided p-value of the t-test against 0.
    pub fn p(&self) -> Option<f64> {
        let spread = self.spread?;
        Some(match self.mean {
            0.0 => 1.0,
            mean => t_tails(mean / spread.error(self.runs), spread.freedom),
        })
    }

    /// For a difference: whether chance may explain it. One run cannot tell.
    pub fn within_noise(&self) -> Option<bool> {
        match self.is_corrected {
            true => self.p_holm.map(|p| p >= 0.05),
            false => self.margin().map(|margin| self.mean.abs() <= margin),
        }
    }

    /// What follows the mean in print: ` ± 2.1`, or ` [61.3, 65.5]` where limits shape the interval.
    /// `number` is told whether it prints an end, which may need a sign.
    pub fn interval_text(&self, number: impl Fn(f64, bool) -> String) -> String {
        let (Some(margin), Some([low, high])) = (self.margin(), self.interval()) else {
            return String::new();
        };
        if margin == 0.0 {
            // An interval of no width would claim that no other run can differ.
            " [all equal]".to_owned()
        } else if [low, high] == [self.mean - margin, self.mean + margin] {
            format!(" ± {}", number(margin, false))
        } else {
            format!(" [{}, {}]", number(low, true), number(high, true))
        }
    }

    /// Such as `63.4 [61.3, 65.5]`.
    pub fn text(&self) -> String {
        self.format("")
    }

    /// The mean alone, with the digits that it has in [`Estimate::text`].
    pub fn mean_text(&self) -> String {
        let text = self.text();
        text.split(' ').next().unwrap_or_default().to_owned()
    }

    /// Such as `+3.4 ± 2.1`.
    pub fn signed_text(&self) -> String {
        self.format("+")
    }

    fn format(&self, plus: &str) -> String {
        let decimals = match self.mean.abs().max(self.margin().unwrap_or(0.0)) {
            200.0.. => 0,
            10.0.. => 1,
            0.1.. | 0.0 => 2,
            // A script may give seconds where we give milliseconds, or a bit error rate.
            size @ 1e-12..1e-4 => 1 + (-size.log10()).ceil() as usize,
            _ => 4,
        };
        // An interval should not be rounded to a point.
        let width = self.interval().map_or(0.0, |[low, high]| high - low);
        let shows_width = |decimals: &usize| width * 10_f64.powi(*decimals as i32) >= 1.0;
        let decimals = (decimals..decimals + 3)
            .find(shows_width)
            .unwrap_or(decimals);
        let number = |value: f64, is_signed: bool| {
            let sign = if is_signed && value > 0.0 { plus } else { "" };
            format!("{sign}{value:.decimals$}")
        };
        number(self.mean, true) + &self.interval_text(number)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn of(values: &[f64], limits: Limits) -> Estimate {
        Estimate::of(values).unwrap().within(limits)
    }

    #[track_caller]
    fn assert_interval(estimate: Estimate, expected: [f64; 2]) {
        let ours = estimate.interval().unwrap();
        let is_near = (0..2).all(|end| (ours[end] - expected[end]).abs() < 1e-7);
        assert!(is_near, "{ours:?} for {expected:?}");
    }

    #[test]
    fn without_limits_it_is_scipys() {
        // scipy.stats.ttest_rel([50, 70, 90], [45, 66, 84]): pvalue and confidence_interval()
        let difference = of(&[5.0, 4.0, 6.0], Limits::SHARE.minus(Limits::SHARE));
        assert_interval(difference, [2.51586228824967, 7.48413771175033]);
        assert!((difference.p().unwrap() - 0.013072457560346515).abs() < 1e-12);
    }

    /// With `h = t.ppf(0.975, len(x) - 1) * sem(x)` and `z = norm.ppf(0.975)` from scipy.stats.
    #[test]
    fn within_limits_it_is_statsmodels_score_interval() {
        // p = mean(x) / 100; n = p * (1 - p) * (100 * z / h)**2
        // 100 * proportion_confint(p * n, n, method="wilson")
        let share = |values: &[f64]| of(values, Limits::SHARE);
        assert_interval(share(&[100.0, 99.6, 98.6]), [93.810743244, 99.944804454]);
        assert_interval(share(&[50.0, 70.0, 90.0]), [23.817865371, 94.569412459]);
        assert_interval(share(&[89.0, 91.0]), [70.728566653, 97.103323841]);
        // e = mean(x) * (z / h)**2; confint_poisson(mean(x) * e, e, method="score")
        let delay = |values: &[f64]| of(values, Limits::POSITIVE);
        assert_interval(delay(&[6.1, 7.6, 81.7]), [2.386569078, 423.721236114]);
        assert_interval(delay(&[0., 0., 0., 0., 3.]), [0.062470522, 5.762717931]);
        assert_interval(delay(&[10.0, 14.0]), [1.896755281, 75.919124318]);
    }

    #[test]
    fn in_stages_it_is_steins_unless_the_later_runs_refute_the_first() {
        // scipy.stats.t.interval(0.95, 3, mean(x), std(x[:4], ddof=1) / sqrt(7))
        let calm = Estimate::in_stages(&[2., 4., 9., 5., 3., 8., 6.], 4).unwrap();
        assert_interval(calm, [1.744614936397534, 8.826813635031037]);
        // scipy.stats.ttest_1samp(x, 0).confidence_interval()
        let wild = Estimate::in_stages(&[2., 4., 9., 5., 3., 80., -60.], 4).unwrap();
        assert_interval(wild, [-31.369219966909395, 43.65493425262368]);
        let late = [1.0, 1.0, 1.0, 2.0];
        assert_eq!(Estimate::in_stages(&late, 3), Estimate::of(&late));
        // (t.ppf(0.975, 3) * std(x, ddof=1) / 2)**2 is 21.9.
        assert_eq!(of(&[2., 4., 9., 5.], Limits::NONE).runs_for(2.0), Some(22));
    }

    #[test]
    fn each_form_is_printed() {
        let (share, points) = (Limits::SHARE, Limits::SHARE.minus(Limits::SHARE));
        for (ours, expected) in [
            (of(&[2.0, 4.0, 9.0], Limits::NONE).text(), "5.00 ± 8.96"),
            (of(&[100.0, 99.6, 98.6], share).text(), "99.4 [93.8, 99.9]"),
            (of(&[50.0, 50.002], share).text(), "50.00 [49.99, 50.01]"),
            (of(&[100.0; 5], share).text(), "100.0 [all equal]"),
            (of(&[0.1; 3], share).text(), "0.10 [all equal]"),
            (of(&[0.0; 2], share).text(), "0.00 [all equal]"),
            (of(&[3.12e-6], share).text(), "0.0000031"),
            (of(&[5., 4., 6.], points).signed_text(), "+5.00 ± 2.48"),
            (
                of(&[55., 65.], points).signed_text(),
                "+60.0 [-3.5, +100.0]",
            ),
        ] {
            assert_eq!(ours, expected);
        }
        assert_eq!(Estimate::of(&[]), None);
    }

    #[test]
    fn a_limit_that_a_run_is_beyond_is_none() {
        let values = [99.0, 104.0, 100.0];
        assert_eq!(of(&values, Limits::SHARE), of(&values, Limits::POSITIVE));
    }

    #[test]
    fn any_interval_holds_its_mean_and_nothing_impossible() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..5000 {
            let mut value = || match random.random_range(0..4) {
                0 => 0.0,
                1 => 100.0,
                2 => 100.0 - 100.0 * random.random::<f64>().powi(20),
                _ => 100.0 * random.random::<f64>().powi(20),
            };
            let values = [(); 6].map(|()| value());
            let values = &values[..random.random_range(2..=6)];
            let points = Limits::SHARE.minus(Limits::SHARE);
            for limits in [Limits::SHARE, Limits::POSITIVE, points] {
                let estimate = of(values, limits);
                let ([low, high], [least, most]) = (estimate.interval().unwrap(), limits.ends);
                let order = [least, low, estimate.mean, high, most];
                assert!(order.is_sorted() && high.is_finite(), "{values:?}");
            }
            // A loss and its delivery say the same.
            let lost: Vec<_> = values.iter().map(|value| 100.0 - value).collect();
            let [low, high] = of(values, Limits::SHARE).interval().unwrap();
            assert_interval(of(&lost, Limits::SHARE), [100.0 - high, 100.0 - low]);
            let difference = of(values, points);
            assert_eq!(difference.within_noise(), difference.p().map(|p| p >= 0.05));
        }
    }
}
