//! A simulated day.

use manet_csr::{Config, Csr};
use manet_testnet::trials::Subject;

#[test]
fn ends_with_flat_memory_and_right_routes() {
    let mut config = Config::default();
    config.cluster.density_high = 2;
    Subject::<Csr>::new(config).lasts_a_day();
}
