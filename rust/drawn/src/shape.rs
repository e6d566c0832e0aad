//! Draws the places of a still, connected network.

use std::f64::consts::TAU;

use rand::Rng;

use manet_drawn::pick;

pub type Place = (f64, f64);

/// The longest link that a shape relies on, as a share of the reach.
const LONGEST: f64 = 0.9;

/// Places that links of at most `reach` connect. In some shapes two nodes have the same one.
pub fn draw(rng: &mut impl Rng, nodes: usize, reach: f64) -> Vec<Place> {
    let step = reach * rng.random_range(0.55..LONGEST);
    let around =
        |radius: f64, turn: f64| (radius * (turn * TAU).cos(), radius * (turn * TAU).sin());
    let numbers = (0..nodes).map(|node| node as f64);
    let count = nodes as f64;
    match pick(rng, &["room", "row", "ring", "grid", "star", "tree"]) {
        "room" => {
            let side = reach * pick(rng, &[0., 0.002, 0.05, 0.6]);
            numbers
                .map(|_| (side * rng.random::<f64>(), side * rng.random::<f64>()))
                .collect()
        }
        "row" => numbers.map(|node| (step * node, 0.)).collect(),
        "ring" => {
            let radius = step / 2. / (TAU / 2. / count).sin();
            numbers.map(|node| around(radius, node / count)).collect()
        }
        "grid" => {
            let columns = count.sqrt().ceil();
            numbers
                .map(|node| (step * (node % columns), step * (node / columns).floor()))
                .collect()
        }
        "star" => numbers
            .map(|node| around(step * node.min(1.), node / (count - 1.)))
            .collect(),
        _ => {
            let mut places = vec![(0., 0.)];
            while places.len() < nodes {
                let (x, y) = pick(rng, &places);
                let (dx, dy) = around(reach * rng.random_range(0.2..LONGEST), rng.random());
                places.push((x + dx, y + dy));
            }
            places
        }
    }
}

/// The distance of each pair.
pub fn distances(places: &[Place]) -> impl Iterator<Item = f64> {
    (places.iter().enumerate()).flat_map(move |(index, one)| {
        (places[..index].iter()).map(|other| (one.0 - other.0).hypot(one.1 - other.1))
    })
}
