//! The trials that every protocol must come through.

use manet_ira::{Config, Ira, MARK_LAST_BIT, MARK_PRECEDENCE};
use manet_testnet::trials::Subject;

#[test]
fn proactive_flows() {
    Subject::<Ira>::new(Config::default()).passes_all();
}

#[test]
fn reactive_flows() {
    for tos in [MARK_PRECEDENCE, MARK_LAST_BIT] {
        let config = Config::default();
        Subject::<Ira> { config, tos }.passes_all();
    }
}

#[test]
fn the_reactive_part_alone() {
    let config = Config {
        proactive: false,
        ..Config::default()
    };
    Subject::<Ira>::new(config).passes_all();
}

#[test]
fn tuned() {
    for tos in [0, MARK_PRECEDENCE] {
        let config = Config {
            profile: manet_core::Profile::Tuned,
            ..Config::default()
        };
        let subject = Subject::<Ira> { config, tos };
        subject.passes_all();
    }
}

#[test]
fn fingerprints_are_as_recorded() {
    let settings = ["", "Profile=Tuned"];
    manet_testnet::fingerprints::check::<Ira>("tests/fingerprints.txt", &settings);
}

#[test]
fn the_page_lists_the_attributes() {
    manet_testnet::docs::check_attribute_table::<Config>("ira.md");
}
