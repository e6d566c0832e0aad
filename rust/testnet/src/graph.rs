//! Topologies, and the shortest paths in them that protocols are checked against.

use std::collections::BTreeSet;

use manet_core::Rng;

/// Nodes numbered from 0, and links that work both ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    size: usize,
    /// Each with its smaller end first.
    links: BTreeSet<(usize, usize)>,
}

impl Graph {
    /// `size` nodes with the given links.
    pub fn new(size: usize, links: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let links = links.into_iter().map(|(a, b)| {
            assert!(a != b && a.max(b) < size, "no link {a}-{b} among {size}");
            (a.min(b), a.max(b))
        });
        Self {
            size,
            links: links.collect(),
        }
    }

    /// Nodes in a row.
    pub fn chain(size: usize) -> Self {
        Self::new(size, (1..size).map(|node| (node - 1, node)))
    }

    /// Nodes in a circle.
    pub fn ring(size: usize) -> Self {
        Self::new(size, (0..size).map(|node| (node, (node + 1) % size)))
    }

    /// Node 0 reaches node 3 over either 1 or 2.
    pub fn diamond() -> Self {
        Self::new(4, [(0, 1), (0, 2), (1, 3), (2, 3)])
    }

    /// Rows of `width` nodes, each linked to those beside, above and below it.
    pub fn grid(width: usize, height: usize) -> Self {
        Self::where_linked(width * height, |a, b| {
            b == a + width || (b == a + 1 && b % width != 0)
        })
    }

    /// The graph in which `a < b` are linked if `linked` says so.
    pub fn where_linked(size: usize, mut linked: impl FnMut(usize, usize) -> bool) -> Self {
        let pairs = (0..size).flat_map(|b| (0..b).map(move |a| (a, b)));
        Self::new(size, pairs.filter(|&(a, b)| linked(a, b)))
    }

    /// A connected graph of radios scattered over a square, with about `degree` neighbours each.
    pub fn random(size: usize, degree: f64, rng: &mut Rng) -> Self {
        let mut range = (degree / (std::f64::consts::PI * size as f64)).sqrt();
        let places: Vec<_> = (0..size).map(|_| (rng.unit(), rng.unit())).collect();
        loop {
            let graph = Self::where_linked(size, |a, b| {
                (places[a].0 - places[b].0).hypot(places[a].1 - places[b].1) <= range
            });
            if graph.is_connected() {
                return graph;
            }
            range *= 1.05;
        }
    }

    /// Every connected graph on `size` numbered nodes.
    pub fn all_connected(size: usize) -> impl Iterator<Item = Self> {
        (0..1u32 << (size * (size - 1) / 2))
            .map(move |bits| {
                Self::where_linked(size, |a, b| bits >> (b * (b - 1) / 2 + a) & 1 == 1)
            })
            .filter(Self::is_connected)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Every link, with its smaller end first.
    pub fn links(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.links.iter().copied()
    }

    /// Whether two nodes are linked.
    pub fn has_link(&self, a: usize, b: usize) -> bool {
        self.links.contains(&(a.min(b), a.max(b)))
    }

    /// The nodes linked to `node`.
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        (0..self.size).filter(move |&other| self.has_link(node, other))
    }

    /// Whether every node can reach every other.
    pub fn is_connected(&self) -> bool {
        self.hops_from(0).iter().all(Option::is_some)
    }

    /// The fewest hops from `source` to each node.
    pub fn hops_from(&self, source: usize) -> Vec<Option<u32>> {
        self.costs_from(source, |_, _| Some(1))
    }

    /// The least cost from `source` to each node. `cost` may forbid a step with `None`.
    pub fn costs_from(
        &self,
        source: usize,
        cost: impl Fn(usize, usize) -> Option<u32>,
    ) -> Vec<Option<u32>> {
        let mut best = vec![None; self.size];
        let mut frontier = BTreeSet::from([(0, source)]);
        while let Some((so_far, node)) = frontier.pop_first() {
            if best[node].is_none() {
                best[node] = Some(so_far);
                frontier.extend(
                    self.neighbours(node)
                        .filter_map(|next| Some((so_far + cost(node, next)?, next))),
                );
            }
        }
        best
    }
}
