//! Draws a radio from all that manet-compare offers.

use rand::Rng;

use crate::pick;

/// The flags of a radio, and what the traffic must know of it.
pub struct Radio {
    /// For manet-compare.
    pub flags: Vec<String>,
    /// How far a broadcast is heard, in m. Data at a fast rate may end sooner.
    pub range: f64,
    /// The lowest rate at which data may go, in Mb/s.
    pub slowest: f64,
    /// Whether its rate manager needs more lost frames to slow down than routing will bear.
    pub starts_too_fast: bool,
}

const OFDM: &[f64] = &[6., 9., 12., 18., 24., 36., 48., 54.];
const LEGACY_MANAGERS: &[&str] = &[
    "Ideal", "Minstrel", "Aarf", "Arf", "Aarfcd", "Cara", "Rraa", "Onoe", "Amrr",
];
const HT_MANAGERS: &[&str] = &["Ideal", "MinstrelHt", "ThompsonSampling"];
const LOSSES: &[&str] = &[
    "TwoRayGround",
    "Friis",
    "LogDistance",
    "ThreeLogDistance",
    "Range",
    "Friis,Range",
];

impl Radio {
    /// Of any standard, width, rate, range and loss model.
    pub fn draw(rng: &mut impl Rng) -> Self {
        let standard = pick(rng, &["b", "b", "a", "g", "p", "n", "ac", "ax"]);
        // Uniform on a logarithmic scale, from 50 m to 5 km.
        let range = (50. * 100_f64.powf(rng.random())).round();
        let mut flags = vec![
            format!("--standard={standard}"),
            format!("--range={range}"),
            format!("--loss={}", pick(rng, LOSSES)),
        ];
        let (rates, widths, top_mcs): (&[f64], &[u32], u32) = match standard {
            "b" => (&[1., 2., 5.5, 11.], &[], 0),
            "p" => (&[3., 4.5, 6., 9., 12., 18., 24., 27.], &[], 0),
            "n" => (&[6.5], &[20, 40], 7),
            "ac" => (&[6.5], &[20, 40, 80, 160], 8),
            "ax" => (&[6.5], &[20, 40, 80, 160], 11),
            _ => (OFDM, &[], 0),
        };
        let mut slowest = rates[0];
        if !widths.is_empty() {
            flags.push(format!("--channelWidth={}", pick(rng, widths)));
        }
        let mut manager = "";
        if rng.random_bool(0.35) {
            let managers = [HT_MANAGERS, LEGACY_MANAGERS][usize::from(widths.is_empty())];
            manager = pick(rng, managers);
            flags.push(format!("--manager={manager}"));
        } else if rng.random_bool(0.5) && widths.is_empty() {
            slowest = pick(rng, rates);
            flags.push(format!("--rate={slowest}"));
        } else if rng.random_bool(0.5) && !widths.is_empty() {
            flags.push(format!("--mcs={}", rng.random_range(0..=top_mcs)));
        }
        // manet-compare refuses that pair.
        if rng.random_bool(0.3) && (standard, manager) != ("p", "Ideal") {
            flags.push("--rts".into());
        }
        Self {
            flags,
            range,
            slowest,
            starts_too_fast: ["Rraa", "ThompsonSampling"].contains(&manager),
        }
    }
}
