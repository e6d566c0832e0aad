//! Every connected graph of up to five nodes, every assignment of modes, and every single switch.
//!
//! Without `EXHAUSTIVE=1` in the environment, graphs of four and five nodes get a seeded sample.

use manet_amahr::Mode;
use manet_core::Rng;
use manet_testnet::{Graph, Traffic};

use crate::{Role, check_tables, settled};

/// A scope that covers any of these graphs, and one that does not.
const SCOPES: [u8; 2] = [4, 2];

/// Every connected graph with every choice of node 0, once, however the others are numbered.
fn shapes(size: usize) -> Vec<Graph> {
    let numberings: Vec<Vec<usize>> = (0..size.pow(size as u32))
        .map(|code| {
            (0..size)
                .map(|node| code / size.pow(node as u32) % size)
                .collect()
        })
        .filter(|new: &Vec<_>| new[0] == 0 && (0..size).all(|node| new.contains(&node)))
        .collect();
    let is_first_of_its_shape = |graph: &Graph| {
        numberings.iter().all(|new| {
            let other = Graph::new(size, graph.links().map(|(a, b)| (new[a], new[b])));
            graph.links().le(other.links())
        })
    };
    Graph::all_connected(size)
        .filter(is_first_of_its_shape)
        .collect()
}

/// A change of node 0's mode, scope or both.
#[derive(Debug)]
struct Case<'a> {
    graph: &'a Graph,
    roles: Vec<Role>,
    after: Role,
}

fn cases(graph: &Graph) -> impl Iterator<Item = Case<'_>> {
    let size = graph.size() as u32;
    let changes = move |(modes, scope): (usize, u8)| {
        let role = |node| Role::new(Mode::ALL[modes / 3usize.pow(node) % 3], scope);
        let roles: Vec<_> = (0..size).map(role).collect();
        let before = roles[0];
        let options = Mode::ALL.map(|mode| SCOPES.map(|scope| Role::new(mode, scope)));
        (options.into_iter().flatten())
            // In MODE 1, the scope means nothing.
            .filter(move |new| *new != before && (new.mode.is_proactive() || new.scope == scope))
            .map(move |after| Case {
                graph,
                roles: roles.clone(),
                after,
            })
    };
    (0..3usize.pow(size))
        .flat_map(|modes| SCOPES.map(|scope| (modes, scope)))
        .flat_map(changes)
}

/// Flows run between all pairs, from before the switch until a route that data does not refresh
/// would have expired.
fn run(case: &Case<'_>, seed: u64) {
    let mut network = settled(case.graph, &case.roles, seed, |_| {});
    network.stop_recording();
    let size = case.graph.size();
    for (from, to) in (0..size * size).map(|pair| (pair / size, pair % size)) {
        if from != to {
            network.flow(from, to, Traffic::packets(55));
            network.run_secs(0.005);
        }
    }
    network.run_secs(1.5);
    case.after.give_to(&mut network, 0);
    network.run_secs(6.0);

    let roles = [&[case.after], &case.roles[1..]].concat();
    assert_eq!(check_tables(&network, &roles), Ok(()), "{seed}: {case:?}");
    for trip in network.all_trips() {
        assert!(trip.delivered(), "{seed}: {case:?}: {trip:?}");
    }
}

#[test]
fn tables_settle_to_the_graph_and_flows_lose_nothing() {
    let all = std::env::var_os("EXHAUSTIVE").is_some();
    let mut rng = Rng::new(1);
    let mut count = 0;
    for (size, known_shapes, share) in [(2, 1, 1.0), (3, 3, 1.0), (4, 11, 0.05), (5, 58, 0.004)] {
        let shapes = shapes(size);
        assert_eq!(shapes.len(), known_shapes);
        for graph in shapes {
            for case in cases(&graph) {
                let seed = rng.below(u64::MAX);
                if rng.chance(share) || all {
                    run(&case, seed);
                    count += 1;
                }
            }
        }
    }
    println!("{count} cases");
    assert!(count > 1000);
}
