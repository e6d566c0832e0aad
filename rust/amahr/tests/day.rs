//! A simulated day.

use manet_amahr::{Amahr, Config};
use manet_testnet::trials::Subject;

#[test]
fn ends_with_flat_memory_and_right_routes() {
    let mut config = Config::default();
    manet_core::Parameters::set(&mut config, "Policy", "Random").unwrap();
    Subject::<Amahr>::new(config).lasts_a_day();
}
