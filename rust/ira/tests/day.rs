//! A simulated day.

use manet_core::Profile;
use manet_ira::{Config, Ira};
use manet_testnet::trials::Subject;

#[test]
fn ends_with_flat_memory_and_right_routes() {
    let marked = manet_ira::MARK_PRECEDENCE;
    for (profile, tos) in [
        (Profile::Paper, 0),
        (Profile::Paper, marked),
        (Profile::Tuned, 0),
    ] {
        let config = Config {
            profile,
            ..Config::default()
        };
        Subject::<Ira> { config, tos }.lasts_a_day();
    }
}
