//! Delegation (6.3): a weak node pushes its data to a neighbour, its proxy, which does the routing.

mod proxy;
mod weak;

pub use weak::Weak;
