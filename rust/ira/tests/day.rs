//! A simulated day.

use manet_ira::{Config, Ira};
use manet_testnet::trials::Subject;

#[test]
fn ends_with_flat_memory_and_right_routes() {
    for tos in [0, manet_ira::MARK_PRECEDENCE] {
        let config = Config::default();
        Subject::<Ira> { config, tos }.lasts_a_day();
    }
}
