//! What every protocol must come through. Each crate's tests run these with its own settings.
//!
//! `SEEDS=N` in the environment runs N seeds of each trial in place of the few that CI runs.

use std::fmt::Debug;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use manet_core::{Machine, Protocol, Rng};

use crate::together::Together;
use crate::{Fate, Flow, Graph, Medium, Network, Traffic, configure};

/// By this many seconds, any protocol has settled in a small network.
const SETTLED: f64 = 30.0;
/// A flow must run again this many seconds after its path is back, or the last bad message.
const RECOVERY: f64 = 20.0;

/// The seeds of a trial that has `usual` of them in CI.
pub fn seeds(usual: u64) -> Range<u64> {
    0..std::env::var("SEEDS").map_or(usual, |text| text.parse().expect("SEEDS is a number"))
}

/// A method that fails by a panic, with its name.
pub type Trial<S> = (&'static str, fn(&S));

/// A protocol in one of its ways of working.
pub struct Subject<P: Protocol> {
    /// Every node's configuration.
    pub config: P::Config,
    /// The type-of-service byte of every flow.
    pub tos: u8,
}

impl<P: Protocol> Subject<P> {
    /// The protocol with `config`, and unmarked flows.
    pub fn new(config: P::Config) -> Self {
        Self { config, tos: 0 }
    }

    /// The same, with `settings` such as `"Profile=Tuned Scope=2"`.
    pub fn with(settings: &str) -> Self {
        Self::new(configure(settings))
    }

    /// The same, with flows that have this type-of-service byte.
    pub fn with_tos(self, tos: u8) -> Self {
        Self { tos, ..self }
    }

    /// Runs every trial.
    ///
    /// # Panics
    /// Once all have run, if any has failed. The message names each of those, with its fault.
    pub fn passes_all(&self) {
        self.pass(&Self::trials());
    }

    /// Runs the trials whose flows have set ends. In the other, any node may have to relay.
    pub fn passes_with_set_relays(&self) {
        self.pass(&Self::trials()[1..]);
    }

    /// Those of [`passes_all`](Self::passes_all).
    pub fn trials() -> [Trial<Self>; 9] {
        macro_rules! named {
            ($($trial:ident),+) => { [$((stringify!($trial), Self::$trial)),+] };
        }
        named![
            delivers_flows_that_start_together,
            delivers_a_first_burst,
            survives_the_loss_of_a_relay,
            leaves_a_dead_relay_without_feedback,
            recovers_from_outages,
            avoids_a_one_way_link,
            repeats_exactly,
            accounts_for_every_packet_under_churn,
            recovers_from_damaged_messages
        ]
    }

    /// Runs a trial, and says why it failed, if it did.
    pub fn fault(&self, trial: fn(&Self)) -> Option<String> {
        let panic = catch_unwind(AssertUnwindSafe(|| trial(self))).err()?;
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Some(text.unwrap_or("a panic").to_owned())
    }

    fn pass(&self, trials: &[Trial<Self>]) {
        let fault =
            |&(name, trial): &Trial<Self>| Some(format!("\n- {name}: {}", self.fault(trial)?));
        let faults: Vec<_> = trials.iter().filter_map(fault).collect();
        assert!(
            faults.is_empty(),
            "{} fails {} of {} trials. Each is a method of Subject, to run it alone:{}",
            P::NAME,
            faults.len(),
            trials.len(),
            faults.concat()
        );
    }

    fn network(&self, graph: &Graph, medium: Medium, seed: u64) -> Network<P> {
        Network::new(graph, medium, seed, |_| self.config.clone())
    }

    fn flow(&self, network: &mut Network<P>, from: usize, to: usize, seconds: f64) -> Flow {
        let traffic = Traffic::packets((seconds * 10.0) as usize).with_tos(self.tos);
        network.flow(from, to, traffic)
    }

    /// Keeps flows going for [`RECOVERY`] seconds, and expects them to lose nothing after that.
    fn expect_recovery(&self, network: &mut Network<P>, pairs: &[(usize, usize)], what: &str) {
        let start = |&(from, to): &(usize, usize)| self.flow(network, from, to, RECOVERY + 2.0);
        let flows: Vec<_> = pairs.iter().map(start).collect();
        network.run_secs(RECOVERY + 5.0);
        for flow in &flows {
            let late = &network.trips(flow)[(RECOVERY * 10.0) as usize..];
            let lost = late.iter().find(|trip| !trip.delivered());
            assert!(lost.is_none(), "{what}: {lost:?}");
        }
    }

    /// Twenty packets sent at once, before any route exists, all arrive.
    pub fn delivers_a_first_burst(&self) {
        for seed in seeds(5) {
            let mut network = self.network(&Graph::chain(4), Medium::default(), seed);
            let burst = Traffic::packets(20).every(Duration::ZERO);
            let flow = network.flow(0, 3, burst.with_tos(self.tos));
            network.run_secs(SETTLED);
            let lost = network.lost(&flow);
            assert!(
                lost == 0,
                "a row of 4 nodes, seed {seed}: {lost} of the first 20 packets lost"
            );
        }
    }

    /// In drawn still, connected networks on a shared channel, light flows that start at the same
    /// instant lose at most 1% in all, and none of them loses half.
    pub fn delivers_flows_that_start_together(&self) {
        const PACKETS: usize = 80;
        let traffic = Traffic::packets(PACKETS).every(Duration::from_millis(250));
        let (mut sent, mut lost) = (0, 0);
        for seed in seeds(30) {
            let case = Together::draw(seed);
            let mut network = self.network(&case.graph, Medium::default(), seed);
            network.stop_recording();
            network.share_channel(case.bits_per_second);
            network.run_secs(SETTLED);
            let start = |&(from, to): &_| network.flow(from, to, traffic.with_tos(self.tos));
            let flows: Vec<_> = case.flows.iter().map(start).collect();
            network.run_secs(SETTLED);
            let losses: Vec<_> = flows.iter().map(|flow| network.lost(flow)).collect();
            assert!(
                losses.iter().all(|&each| each < PACKETS / 2),
                "flows that start together, seed {seed}: {losses:?} of {PACKETS} lost in the flows {:?} over the links {:?}",
                case.flows,
                Vec::from_iter(case.graph.links())
            );
            sent += PACKETS * flows.len();
            lost += losses.iter().sum::<usize>();
        }
        assert!(
            100 * lost <= sent,
            "flows that start together: {lost} of {sent} lost"
        );
    }

    /// When the relay in use leaves a diamond, the flow loses at most 2 s of traffic.
    pub fn survives_the_loss_of_a_relay(&self) {
        self.expect_detour(Medium::default(), 2);
    }

    /// The same on links that report no failure costs at most 5 s.
    pub fn leaves_a_dead_relay_without_feedback(&self) {
        self.expect_detour(Medium::without_feedback(), 5);
    }

    fn expect_detour(&self, medium: Medium, seconds: usize) {
        for seed in seeds(10) {
            let mut network = self.network(&Graph::diamond(), medium, seed);
            network.run_secs(SETTLED);
            let flow = self.flow(&mut network, 0, 3, 15.0);
            network.run_secs(4.95);
            let relay = network.trips(&flow)[49].path.get(1).copied();
            network
                .isolate(relay.expect("in a diamond of 4 nodes, a packet has not left its source"));
            network.run_secs(15.0);
            let lost = network.lost(&flow);
            assert!(lost <= 10 * seconds, "diamond, seed {seed}: {lost} lost");
        }
    }

    /// A flow runs again after a cut link, a downed interface, or a restart of any node.
    pub fn recovers_from_outages(&self) {
        for seed in seeds(4) {
            let medium = [Medium::default(), Medium::without_feedback()][seed as usize % 2];
            for (outage, node) in (0..3).flat_map(|outage| (0..4).map(move |node| (outage, node))) {
                let mut network = self.network(&Graph::chain(4), medium, seed);
                network.run_secs(SETTLED);
                self.flow(&mut network, 0, 3, 20.0);
                network.run_secs(5.0);
                match outage {
                    0 => network.isolate(node),
                    1 => {
                        network.isolate(node);
                        network.set_interface(node, false);
                    }
                    _ => {}
                }
                network.run_secs(15.0);
                network.rewire(&Graph::chain(4));
                match outage {
                    0 => {}
                    1 => network.set_interface(node, true),
                    _ => network.restart(node),
                }
                let what = format!("outage {outage} of node {node}, seed {seed}");
                self.expect_recovery(&mut network, &[(0, 3)], &what);
            }
        }
    }

    /// A one-way short cut beside a chain costs less than half of a flow.
    pub fn avoids_a_one_way_link(&self) {
        for seed in seeds(4) {
            for (from, to) in [(0, 3), (3, 0)] {
                let mut network = self.network(&Graph::chain(4), Medium::default(), seed);
                network.link_one_way(from, to);
                network.run_secs(SETTLED);
                let flow = self.flow(&mut network, 0, 3, 40.0);
                network.run_secs(45.0);
                let lost = network.lost(&flow);
                assert!(lost < 200, "{from} to {to}, seed {seed}: {lost} lost");
            }
        }
    }

    /// When `attribute` is set while the nodes run, messages of one `kind` follow that interval.
    pub fn follows_an_interval(&self, attribute: &str, kind: &str) {
        let mut network = self.network(&Graph::chain(2), Medium::default(), 1);
        for (interval, expected) in [("200ms", 200), ("4s", 10)] {
            network.run_secs(5.0);
            for node in 0..2 {
                let done = network.command(node, attribute, interval);
                assert_eq!(done, Ok(String::new()), "{attribute}");
            }
            network.run_secs(5.0);
            network.clear_records();
            network.run_secs(20.0);
            let sent = network.sent(kind).len();
            assert!(
                sent.abs_diff(expected) <= 1 + expected / 10,
                "{interval}: {sent}"
            );
        }
    }

    /// A lossy network with flows, in which links come and go for a minute.
    fn churn(&self, seed: u64) -> Network<P> {
        let mut rng = Rng::new(seed);
        let graph = Graph::random(15, 6.0, &mut rng);
        let mut network = self.network(&graph, Medium::lossy(0.1), seed);
        for _ in 0..60 {
            let (from, to) = two_nodes(&network, &mut rng);
            self.flow(&mut network, from, to, 2.0);
            toggle_a_link(&mut network, &graph, &mut rng);
            network.run_secs(1.0);
        }
        network
    }

    /// One seed gives one run.
    pub fn repeats_exactly(&self) {
        let summary = |seed| {
            let network = self.churn(seed);
            let snapshot = network.router(0).snapshot(network.now());
            format!("{snapshot} {:?}", network.all_trips())
        };
        assert!(summary(1) == summary(1), "one seed gave two runs");
        assert!(summary(1) != summary(2), "two seeds gave one run");
    }

    /// Once traffic stops, every packet ends, and none has circled until its TTL ran out.
    pub fn accounts_for_every_packet_under_churn(&self) {
        for seed in seeds(5) {
            let mut network = self.churn(seed);
            network.run_secs(120.0);
            for trip in network.all_trips() {
                assert!(trip.fate != Fate::Pending, "seed {seed}: {trip:?}");
                assert!(trip.path.len() < 50, "seed {seed}: {trip:?}");
            }
        }
    }

    /// Repeated, damaged and forged messages cause no panic, and flows run again after them.
    pub fn recovers_from_damaged_messages(&self) {
        const PAIRS: [(usize, usize); 2] = [(0, 5), (5, 1)];
        for seed in seeds(10) {
            let mut rng = Rng::new(seed);
            let graph = Graph::grid(3, 2);
            let mut network = self.network(&graph, Medium::default(), seed);
            network.run_secs(SETTLED);
            for (from, to) in PAIRS {
                self.flow(&mut network, from, to, 20.0);
            }
            // A break adds the messages of repair to those that can be damaged.
            for link_is_up in [true, false, true] {
                network.rewire(&graph);
                if !link_is_up {
                    network.cut(2, 5);
                    network.cut(1, 4);
                }
                network.run_secs(3.0);
            }
            let genuine = network.transmissions().to_vec();
            network.stop_recording();
            for _ in 0..1000 {
                let model = &genuine[rng.below(genuine.len() as u64) as usize];
                let message = match rng.chance(0.1) {
                    true => model.message.clone(),
                    false => model.damaged(&mut rng),
                };
                // Now and then under another's name, or that of a node that does not exist.
                let from = match rng.chance(0.2) {
                    true => rng.below(9) as usize,
                    false => model.from,
                };
                network.inject(from, rng.below(6) as usize, &message);
                network.run_secs(0.01);
            }
            self.expect_recovery(&mut network, &PAIRS, &format!("damage, seed {seed}"));
        }
    }
}

impl<P: Protocol + Debug> Subject<P> {
    /// A day of calls, breaks, losses and restarts ends with flat memory and right routes. A day is
    /// enough for a number of 16 bits to wrap around, if it rises each second.
    pub fn lasts_a_day(&self) {
        const HOURS: usize = 24;
        let mut rng = Rng::new(1);
        let graph = Graph::grid(3, 2);
        let mut network = self.network(&graph, Medium::lossy(0.05), 1);
        network.stop_recording();
        // The debug text has every table and queue in it, so its length follows their sizes.
        let mut sizes = [0; HOURS];
        for size in &mut sizes {
            for _ in 0..360 {
                let (from, to) = two_nodes(&network, &mut rng);
                self.flow(&mut network, from, to, 0.5);
                network.rewire(&graph);
                toggle_a_link(&mut network, &graph, &mut rng);
                network.run_secs(10.0);
            }
            let states = (0..graph.size()).map(|node| format!("{:?}", network.router(node)));
            *size = states.map(|text| text.len()).sum();
            network.restart(0);
        }
        let mean = |hours: &[usize]| hours.iter().sum::<usize>() / hours.len();
        assert!(
            mean(&sizes[HOURS - 6..]) < mean(&sizes[1..7]) * 5 / 4,
            "{sizes:?}"
        );

        network.rewire(&graph);
        network.set_medium(Medium::default());
        let pairs = (0..6).flat_map(|from| (1..6).map(move |step| (from, (from + step) % 6)));
        self.expect_recovery(&mut network, &pairs.collect::<Vec<_>>(), "after a day");
    }
}

/// Two different nodes.
pub fn two_nodes<P: Protocol>(network: &Network<P>, rng: &mut Rng) -> (usize, usize) {
    let size = network.size() as u64;
    let first = rng.below(size);
    let second = (first + 1 + rng.below(size - 1)) % size;
    (first as usize, second as usize)
}

/// Cuts one of the links of `graph`, or restores it if it is cut.
pub fn toggle_a_link<P: Protocol>(network: &mut Network<P>, graph: &Graph, rng: &mut Rng) {
    let links: Vec<_> = graph.links().collect();
    let (a, b) = links[rng.below(links.len() as u64) as usize];
    match network.graph().has_link(a, b) {
        true => network.cut(a, b),
        false => network.link(a, b),
    }
}
