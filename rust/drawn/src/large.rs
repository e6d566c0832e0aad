//! Draws a large network that moves or is loaded, as the flags of manet-compare.

use std::path::Path;

use anyhow::Result;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sha2::{Digest, Sha256};

use crate::radio::Radio;
use crate::{pick, simulator};

/// How long proactive protocols get to find their routes, in s.
const WARM_UP: f64 = 20.;
/// How long traffic lasts, in s. Where it fills the air, a run costs much more.
const TRAFFIC: f64 = 30.;
const FULL_TRAFFIC: f64 = 15.;
/// In ranges a second.
const FAST: f64 = 0.05;
/// In Mb/s. To fill the air of a faster radio takes too many packets.
const FASTEST_FULL: f64 = 24.;
const FADINGS: &[&str] = &[
    "Nakagami[m0=3|m1=3|m2=3]",
    "Nakagami[m0=1|m1=1|m2=1]",
    "Random[Variable=ns3::NormalRandomVariable[Variance=16]]",
];

/// What is hardest about a network. Each is of the last kind that fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// No node moves.
    Still,
    /// Nodes move, and none is fast.
    Moving,
    /// Some cross a twentieth of the range in a second.
    Fast,
    /// Each frame's power is random.
    Fading,
    /// UDP is meant to offer more than the air carries.
    Full,
    /// TCP takes all that it can.
    Bulk,
}

impl Kind {
    /// Each with its name.
    pub const ALL: [(Self, &str); 6] = [
        (Self::Still, "Still"),
        (Self::Moving, "Moving"),
        (Self::Fast, "Fast"),
        (Self::Fading, "Fading"),
        (Self::Full, "Full"),
        (Self::Bulk, "Bulk"),
    ];

    /// Such as `Fading`.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// One network of the league.
pub struct Network {
    /// What is hardest about it.
    pub kind: Kind,
    /// For manet-compare, each with its value.
    pub flags: Vec<String>,
}

/// Uniform on a logarithmic scale.
fn between(rng: &mut impl Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(rng.random())
}

/// The rate at which data will mostly go, in Mb/s.
fn usual_rate(radio: &Radio) -> f64 {
    let number = |name: &str| {
        let mut values = radio.flags.iter().flat_map(|flag| flag.strip_prefix(name));
        values.find_map(|value| value.parse::<f64>().ok())
    };
    let by_mcs = [1., 2., 3., 4., 6., 8., 9., 10., 12., 13., 15., 17.]
        [number("--mcs=").unwrap_or(0.) as usize];
    let is_managed = radio.flags.iter().any(|flag| flag.starts_with("--manager"));
    // At the length of a usual link, a manager is a few steps above its slowest rate.
    let by_manager = if is_managed { 3. } else { 1. };
    radio.slowest * by_mcs * by_manager * number("--channelWidth=").unwrap_or(20.) / 20.
}

impl Network {
    /// The same seed and number always give the same network. It asks `program` how far the radio reaches.
    pub fn draw(seed: &str, number: usize, program: &Path) -> Result<Self> {
        let rng = &mut ChaCha8Rng::from_seed(Sha256::digest(format!("{seed} {number}")).into());
        let load = pick(
            rng,
            &[
                None,
                None,
                None,
                None,
                None,
                None,
                None,
                Some(Kind::Full),
                Some(Kind::Full),
                Some(Kind::Bulk),
            ],
        );
        let mut radio = Radio::draw(rng);
        while load.is_some() && usual_rate(&radio) > FASTEST_FULL {
            radio = Radio::draw(rng);
        }
        let ends = simulator::reach(program, &radio.flags)?;
        let mut network = Self {
            kind: Kind::Still,
            flags: radio.flags.clone(),
        };
        network.set("run", rng.random_range(1..1000));
        if ends.reach_m < 0.99 * radio.range && rng.random_bool(0.75) {
            // That closes the gray zone.
            network.set(
                "ns3::ThresholdPreambleDetectionModel::MinimumRssi",
                ends.link_dbm,
            );
        }
        let nodes = between(rng, 20., if load.is_some() { 80. } else { 200. }).round();
        let size = network.draw_world(rng, nodes, ends.reach_m);
        network.draw_channel(rng);
        network.draw_traffic(rng, load, usual_rate(&radio), size);
        Ok(network)
    }

    fn set(&mut self, name: &str, value: impl ToString) {
        self.flags.push(format!("--{name}={}", value.to_string()));
    }

    fn set_near(&mut self, name: &str, value: f64) {
        self.set(name, (value * 1000.).round() / 1000.);
    }

    /// Returns the area's sides, in ranges.
    fn draw_world(&mut self, rng: &mut impl Rng, nodes: f64, reach: f64) -> (f64, f64) {
        let movement = pick(
            rng,
            &[
                "still", "still", "still", "waypoint", "waypoint", "waypoint", "waypoint",
                "smooth", "groups", "road",
            ],
        );
        let neighbours = between(rng, 10., 25.).min(nodes * 0.6);
        let area = nodes * std::f64::consts::PI / neighbours;
        let width = match movement {
            "road" => (2. * nodes / neighbours).min(15.),
            _ => (area * between(rng, 1., 4.)).sqrt(),
        };
        let height = if movement == "road" {
            0.1
        } else {
            area / width
        };
        self.set("nodes", nodes);
        self.set_near("width", width * reach);
        // manet-compare takes no narrower road.
        self.set_near("height", (height * reach).max(1.));
        if movement == "still" {
            self.set("mobility", "static");
            return (width, height);
        }
        let speed = between(rng, if movement == "road" { FAST } else { 0.008 }, 0.16);
        self.kind = if speed < FAST {
            Kind::Moving
        } else {
            Kind::Fast
        };
        self.set_near("minSpeed", speed * reach * pick(rng, &[0.1, 0.6]));
        self.set_near("maxSpeed", speed * reach);
        match movement {
            "smooth" => {
                let model = "ns3::GaussMarkovMobilityModel";
                self.set("mobility", "GaussMarkov");
                self.set(&format!("{model}::Alpha"), 0.85);
                self.set(
                    &format!("{model}::NormalDirection"),
                    "ns3::NormalRandomVariable[Variance=0.2|Bound=0.4]",
                );
            }
            "road" => self.set("pause", 0),
            _ => self.set("pause", pick(rng, &[0, 5, 30])),
        }
        if movement == "groups" {
            let radius = (0.3 * height).min(0.5) * reach;
            self.set("groups", (nodes / 4.).round());
            self.set_near("groupRadius", radius);
            self.set_near("wanderRadius", radius / 4.);
            self.set_near("wanderSpeed", speed * reach / 5.);
        }
        (width, height)
    }

    fn draw_channel(&mut self, rng: &mut impl Rng) {
        let is_loss = |flag: &&mut String| flag.starts_with("--loss=");
        // A disc has no signal to fade.
        let loss = (self.flags.iter_mut().find(is_loss)).filter(|flag| *flag != "--loss=Range");
        if let Some(loss) = loss {
            if rng.random_bool(0.3) {
                *loss = format!("{loss},{}", pick(rng, FADINGS));
                self.kind = Kind::Fading;
            }
            if rng.random_bool(0.1) {
                self.set("powerSpread", 4);
            }
        }
    }

    fn draw_traffic(
        &mut self,
        rng: &mut impl Rng,
        load: Option<Kind>,
        rate: f64,
        (width, height): (f64, f64),
    ) {
        self.set("start", WARM_UP);
        self.set("stop", WARM_UP + load.map_or(TRAFFIC, |_| FULL_TRAFFIC));
        self.kind = load.unwrap_or(self.kind);
        if load == Some(Kind::Bulk) {
            self.set("bulk", true);
            return self.set("flows", rng.random_range(2..=6));
        }
        let pattern = match load {
            Some(_) => pick(rng, &["pairs", "pairs", "sink"]),
            None => pick(
                rng,
                &["pairs", "pairs", "pairs", "sink", "calls", "bursts", "tcp"],
            ),
        };
        let flows = rng.random_range(5..=20);
        let payload = pick(
            rng,
            if load.is_some() {
                &[512, 1000, 1400]
            } else {
                &[64, 64, 512, 1400]
            },
        );
        // A frame's payload and headers, and some time for contention and answers.
        let on_air =
            f64::from(payload + 100) * 8. / (rate * 1e6) + if rate < 6. { 1e-3 } else { 3e-4 };
        let hops = (0.55 * width.hypot(height)).max(1.);
        let at_once = if pattern == "sink" {
            1.
        } else {
            (width * height / 6.).max(1.)
        };
        // What a flow could send if the air were always busy.
        let most = at_once / (on_air * hops * f64::from(flows));
        self.set("flows", flows);
        self.set("payload", payload);
        let packet_rate = match load {
            Some(_) => most * between(rng, 1., 2.5),
            None => pick(rng, &[2., 4., 10_f64]).min(0.12 * most),
        };
        self.set_near("packetRate", packet_rate);
        match pattern {
            "sink" => self.set("sink", true),
            "calls" => self.set("flowDuration", pick(rng, &[2, 5])),
            "bursts" => self.set("offTime", 2),
            "tcp" => self.set("transport", "tcp"),
            _ => {}
        }
    }
}
