//! Draws a whole network with its traffic, and writes it as manet-compare reads it.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use rand::Rng;
use rand::seq::SliceRandom;

use crate::shape::{self, Place};
use manet_drawn::radio::Radio;
use manet_drawn::simulator::Reach;
use manet_drawn::{pick, simulator};

/// The share of the time for which an easy network's data may keep the air busy.
const LIGHT_LOAD: f64 = 0.1;
/// How long proactive protocols get to find their routes, in s.
const WARM_UP: f64 = 15.;
const TRAFFIC: f64 = 8.;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Still, connected and lightly loaded.
    Easy,
    /// The same, but some nodes hear each other's broadcasts and cannot exchange data.
    GrayZone,
    /// The same, but the rate manager begins at rates that long links do not carry.
    FastStart,
    /// Moving, and perhaps split, fading, of unequal powers or overloaded.
    Hard,
}

#[derive(Clone)]
struct Flow {
    ends: (usize, usize),
    start: f64,
    rate: f64,
    payload: u32,
    tcp: bool,
}

#[derive(Clone)]
pub struct Network {
    pub kind: Kind,
    flags: Vec<String>,
    /// Each node's places at the start and at the end of the traffic.
    tracks: Vec<[Place; 2]>,
    flows: Vec<Flow>,
    start: f64,
}

impl Network {
    /// Asks `program` how far the radio reaches.
    pub fn draw(rng: &mut impl Rng, program: &Path) -> Result<Self> {
        let radio = Radio::draw(rng);
        let Reach {
            reach_m: reach,
            link_dbm,
        } = simulator::reach(program, &radio.flags)?;
        let nodes = rng.random_range(3..=10);
        let places = shape::draw(rng, nodes, reach);
        let in_gray_zone = |distance| (0.99 * reach..1.01 * radio.range).contains(&distance);
        let is_gray = reach < 0.99 * radio.range && shape::distances(&places).any(in_gray_zone);
        let mut network = Self {
            kind: if is_gray { Kind::GrayZone } else { Kind::Easy },
            flows: draw_flows(rng, &places, reach, &radio),
            flags: radio.flags,
            tracks: places.iter().map(|&place| [place; 2]).collect(),
            start: WARM_UP,
        };
        (network.flags).push(format!("--run={}", rng.random_range(1..1000)));
        if is_gray && rng.random_bool(0.75) {
            network.kind = Kind::Easy;
            let closed = format!("--ns3::ThresholdPreambleDetectionModel::MinimumRssi={link_dbm}");
            network.flags.push(closed);
        }
        if radio.starts_too_fast {
            network.kind = Kind::FastStart;
        }
        if rng.random_bool(0.15) {
            network.harden(rng, reach);
        }
        Ok(network)
    }

    fn harden(&mut self, rng: &mut impl Rng, reach: f64) {
        self.kind = Kind::Hard;
        for [_, (x, y)] in &mut self.tracks {
            *x += reach * rng.random_range(-1.0..1.0);
            *y += reach * rng.random_range(-1.0..1.0);
        }
        for flag in ["--fading=nakagami", "--powerSpread=6", "--arp=air"] {
            if rng.random_bool(0.3) {
                self.flags.push(flag.into());
            }
        }
        if rng.random_bool(0.2) {
            self.flows[0].rate = 150.;
        }
    }

    /// The same network, with other numbers for its nodes.
    pub fn renumbered(&self, rng: &mut impl Rng) -> Self {
        let mut numbers: Vec<usize> = (0..self.tracks.len()).collect();
        numbers.shuffle(rng);
        let mut twin = self.clone();
        for (old, &new) in numbers.iter().enumerate() {
            twin.tracks[new] = self.tracks[old];
        }
        for flow in &mut twin.flows {
            flow.ends = (numbers[flow.ends.0], numbers[flow.ends.1]);
        }
        twin
    }

    /// The same network, in which everything happens later.
    pub fn shifted(&self, rng: &mut impl Rng) -> Self {
        let start = self.start + f64::from(rng.random_range(1..20_000)) / 1000.;
        Self {
            start,
            ..self.clone()
        }
    }

    /// Writes its files into a folder, and returns the flags that run it.
    pub fn write(&self, folder: &Path) -> Result<Vec<String>> {
        let (start, stop) = (self.start, self.start + TRAFFIC);
        let (mut movement, mut flows) = (String::new(), String::new());
        for (node, [from, to]) in self.tracks.iter().enumerate() {
            for (time, (x, y)) in [(0., from), (start, from), (stop, to)] {
                writeln!(movement, "{node} {time:.3} {x:.3} {y:.3}")?;
            }
        }
        for flow in &self.flows {
            let ((source, destination), begin) = (flow.ends, start + flow.start);
            let (rate, payload) = (flow.rate, flow.payload);
            let transport = if flow.tcp { " tcp" } else { "" };
            writeln!(
                flows,
                "{source} {destination} {begin:.3} {stop:.3} {rate} {payload}{transport}"
            )?;
        }
        std::fs::create_dir_all(folder)?;
        let mut flags = self.flags.clone();
        flags.push(format!("--nodes={}", self.tracks.len()));
        flags.extend([format!("--start={start:.3}"), format!("--stop={stop:.3}")]);
        for (name, text) in [("movement", movement), ("flow", flows)] {
            let path = folder.join(format!("{name}.txt"));
            std::fs::write(&path, text)?;
            flags.push(format!("--{name}File={}", path.display()));
        }
        Ok(flags)
    }
}

/// The flags of the same links, with carrier sense that reaches every node. A disc has no such thing.
pub fn without_hidden_senders(flags: &[String]) -> Option<Vec<String>> {
    let range = flags
        .iter()
        .find_map(|flag| flag.strip_prefix("--range="))?;
    let sense = format!("--senseRange={}", 10. * range.parse::<f64>().ok()?);
    let uncut = flags
        .iter()
        .map(|flag| flag.replace("Friis,Range", "Friis"));
    (!flags.iter().any(|flag| flag == "--loss=Range")).then(|| uncut.chain([sense]).collect())
}

/// Flows that share a sink or a source, that cross, or that join any pairs.
fn draw_flows(rng: &mut impl Rng, places: &[Place], reach: f64, radio: &Radio) -> Vec<Flow> {
    let nodes = places.len();
    let hub = rng.random_range(0..nodes);
    let pattern = pick(rng, &["sink", "sink", "source", "crossing", "pairs"]);
    let mut pairs: Vec<(usize, usize)> = (1..nodes)
        .map(|step| match pattern {
            "sink" => ((hub + step) % nodes, hub),
            "source" => (hub, (hub + step) % nodes),
            _ => (step, (step + rng.random_range(1..nodes)) % nodes),
        })
        .collect();
    pairs.shuffle(rng);
    if pattern == "crossing" {
        pairs = pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect();
    }
    pairs.truncate(rng.random_range(2..=6));

    let together = rng.random_bool(0.6);
    let tcp_share = pick(rng, &[0., 0., 0., 0.5, 1.]);
    // The largest is fragmented.
    let payload = pick(rng, &[16, 64, 64, 512, 1000, 1400, 3000]);
    // A frame's payload and headers, and about a millisecond for contention and answers.
    let on_air = f64::from(payload + 100) * 8. / (radio.slowest * 1e6) + 1e-3;
    let diameter = shape::distances(places).fold(0., f64::max);
    let hops = (diameter / (0.55 * reach)).ceil().clamp(1., nodes as f64);
    let most = LIGHT_LOAD / (on_air * hops * pairs.len() as f64);
    let rate = (pick(rng, &[2., 4., 10_f64]).min(most) * 100.).round() / 100.;
    let flow = |ends| Flow {
        ends,
        start: if together { 0. } else { rng.random() },
        rate,
        payload,
        tcp: rng.random_bool(tcp_share),
    };
    pairs.into_iter().map(flow).collect()
}
