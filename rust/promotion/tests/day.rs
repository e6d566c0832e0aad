//! A simulated day.

use manet_promotion::{Config, Promotion};
use manet_testnet::trials::Subject;

#[test]
fn ends_with_flat_memory_and_right_routes() {
    let config = Config {
        promotion_threshold: 2,
        demotion_threshold: 0,
        ..Config::default()
    };
    Subject::<Promotion>::new(config).lasts_a_day();
}
