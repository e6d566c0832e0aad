//! Augur, where the signal misleads.

use crate::support::*;

#[test]
fn it_takes_the_detour_at_once_where_the_signal_tells_nothing() {
    // Whichever relay it has taken leaves, in one of the two runs.
    for (leaving, y) in [(1, 100), (2, -100)] {
        let places = format!(
            "0 0 0 0;{leaving} 0 200 {y};{leaving} 6 200 {y};{leaving} 7 200 {};{} 0 200 {};3 0 400 0",
            9 * y,
            3 - leaving,
            -y
        );
        let (places, flows) = (movement(&places), flows("0 3 2 12 8 1400"));
        let run = run!(
            "--protocol=augur --loss=Range --rts --rate=1 --start=2 --stop=12 {places} {flows}"
        );
        assert_eq!(run["delivered"], 80.0);
        assert!(run["data_transmissions"] <= 161.0);
    }
}

#[test]
fn it_goes_round_a_link_that_carries_only_broadcasts() {
    let radio = "--standard=ax --mcs=11 --loss=Friis --range=2000 --start=2 --stop=7";
    let reach = run!("--protocol=oracle --nodes=2 --flows=0 {radio}")["reach_m"];
    // Seven hops, whose ends hear each other.
    let row =
        Vec::from_iter((0..8).map(|node| format!("{node} 0 {} 0", 0.7 * reach * f64::from(node))));
    assert!(4.9 * reach < 2000.0);
    let (places, flows) = (movement(&row.join(";")), flows("0 7 2 7 4 512"));
    assert_eq!(
        run!("--protocol=augur {radio} {places} {flows}")["delivery"],
        1.0
    );
}
