//! What a node knows of its links: one [`Link`] for each neighbour, in a table of [`Links`].
//!
//! A protocol tells the table what it hears, and how long to keep each neighbour. A part of the
//! record that it does not feed stays empty. A [`LinkMetric`] turns the record into a cost.

mod blacklist;
mod expiry;
mod fading;
mod forecast;
mod hellos;
mod link;
mod loss_filter;
mod metric;
mod report;
mod signal;
mod table;

pub use blacklist::Blacklist;
pub use expiry::NeighbourTable;
pub use forecast::Forecast;
pub use hellos::HelloOrder;
pub use link::Link;
pub(crate) use loss_filter::LossFilter;
pub use metric::{CostLimits, Etx, HopCount, LinkMetric, MAX_LINK_COST, Metric};
pub use report::{ReceptionReport, WithReport};
pub use signal::{SignalCost, WeakLinkRule};
pub use table::Links;
