//! What a link costs: a hop, and more by the risk that it will soon lose frames.

use manet_core::links::LinkTable;
use manet_core::{Neighbour, Time};

use crate::Config;

/// What a safe link costs.
pub const HOP: u16 = 16;
/// What is added to a hop: for a link that is sure to fail, and for a lost frame.
const RISK_HOPS: f64 = 4.0;
const LOSS_HOPS: f64 = 0.3;
const MOST_LOSS_HOPS: f64 = 8.0;
/// In ranges, or about 4 dB too weak. In a gray zone a longer link still carries broadcasts, but no data.
const LONGEST: f64 = 1.4;
/// Under fading, a risk is one of retries at every packet. Each dB steepens its cost by this much.
const STEEPNESS_PER_DB: f64 = 1.3;

/// What each dB of fading adds to the least saving for which a route moves.
const DOUBT_PER_DB: f64 = 4.0;

/// Under fading costs are noisy, and a route that followed each change would chase lucky frames.
pub fn doubt(links: &LinkTable) -> u16 {
    (DOUBT_PER_DB * links.environment().bias_db()) as u16
}

/// None if the link is of no use.
pub fn link_cost(links: &LinkTable, config: &Config, now: Time, to: Neighbour) -> Option<u16> {
    let link = (links.get(to)).filter(|link| !link.is_broken())?;
    // Under fading, a length is too uncertain to rule a link out.
    let is_sharp = config.predict_links && links.environment().fading_db() == 0.0;
    let is_too_long = || link.length(now, links.environment()) > Some(LONGEST);
    if links.blacklist.contains(now, to) || (is_sharp && is_too_long()) {
        return None;
    }
    let risk = link.risk(now, links.environment());
    let risk = risk.filter(|_| config.predict_links).unwrap_or(0.0);
    let steepness = STEEPNESS_PER_DB * links.environment().bias_db();
    let by_signal = RISK_HOPS * risk * (1.0 + steepness * risk);
    let by_losses = (LOSS_HOPS * link.recent_losses(now)).min(MOST_LOSS_HOPS);
    Some(((1.0 + by_signal + by_losses) * f64::from(HOP)).round() as u16)
}
