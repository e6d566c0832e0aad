//! The attacker in the in-memory network.

use black_hole::{BlackHole, Config};
use manet_aodv::Aodv;
use manet_core::{DropCause, Protocol, Wrapped};
use manet_testnet::trials::{Subject, seeds};
use manet_testnet::{Fate, Graph, Medium, Network, Traffic};

const PACKETS: usize = 400;
const ATTACKER: usize = 4;

fn config(drop_share: f64, attract_routes: bool) -> Config {
    Config {
        drop_share,
        attract_routes,
        ..Config::default()
    }
}

/// The packets that arrive, and that the attacker drops. The flow's shortest path is 0-1-2-3, and
/// the attacker is on the longer 0-4-5-6-3.
fn attack(attacker: &Config, seed: u64) -> (usize, usize) {
    let links = [(0, 1), (1, 2), (2, 3), (0, 4), (4, 5), (5, 6), (6, 3)];
    let config_of = |node| match node {
        ATTACKER => attacker.clone(),
        _ => config(0.0, false),
    };
    let mut network: Network<Wrapped<BlackHole>> =
        Network::new(&Graph::new(7, links), Medium::default(), seed, config_of);
    network.run_secs(5.0);
    let flow = network.flow(0, 3, Traffic::packets(PACKETS));
    network.run_secs(50.0);
    let dropped = Fate::Dropped(ATTACKER, DropCause::Deliberate);
    let trips = network.trips(&flow).iter();
    (
        PACKETS - network.lost(&flow),
        trips.filter(|trip| trip.fate == dropped).count(),
    )
}

#[test]
fn it_draws_a_flow_off_its_path_and_drops_the_share() {
    for seed in seeds(5) {
        assert_eq!(attack(&config(1.0, true), seed), (0, PACKETS));
        assert_eq!(attack(&config(0.0, true), seed), (PACKETS, 0));
        let (delivered, dropped) = attack(&config(0.25, true), seed);
        assert!((70..130).contains(&dropped), "seed {seed}: {dropped}");
        assert_eq!(delivered + dropped, PACKETS);
    }
}

#[test]
fn without_forged_replies_the_flow_passes_it_by() {
    assert_eq!(attack(&config(1.0, false), 1), (PACKETS, 0));
}

#[test]
fn a_harmless_one_sends_exactly_what_aodv_does() {
    fn fingerprint<P: Protocol>(config: &P::Config) -> String {
        let mut network = Network::<P>::uniform(&Graph::grid(3, 3), 1, config);
        network.flow(0, 8, Traffic::packets(50));
        network.run_secs(10.0);
        network.fingerprint()
    }
    let plain = fingerprint::<Aodv>(&manet_aodv::Config::default());
    assert_eq!(
        fingerprint::<Wrapped<BlackHole>>(&config(0.0, false)),
        plain
    );
    assert_ne!(fingerprint::<Wrapped<BlackHole>>(&config(0.0, true)), plain);
}

#[test]
fn a_harmless_one_passes_the_trials() {
    Subject::<Wrapped<BlackHole>>::new(config(0.0, false)).passes_all();
}
