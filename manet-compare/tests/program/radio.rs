//! Standards, rates, propagation and carrier sense.

use crate::support::*;

/// A run of one flow between two nodes.
fn link(flags: &str) -> Run {
    run!("{PAIR} --start=1 --stop=7 --packetRate=5 --payload=1000 --protocol=plain-aodv {flags}")
}

fn delivery(flags: &str) -> f64 {
    link(flags)["delivery"]
}

#[test]
fn links_end_at_the_range_under_every_standard() {
    for standard in ["a", "g", "n", "ac", "ax", "p"] {
        for protocol in ["plain-aodv", "oracle"] {
            let flags = format!("--standard={standard} --protocol={protocol}");
            assert_eq!(delivery(&format!("{flags} --spacing=248")), 1.0);
            assert_eq!(delivery(&format!("{flags} --spacing=253")), 0.0);
        }
    }
    assert_eq!(delivery("--rate=11 --spacing=50"), 1.0);
    let channel = "--ns3::WifiPhy::ChannelSettings={0,20,BAND_2_4GHZ,0}";
    assert_eq!(delivery(&format!("--standard=n {channel}")), 1.0);
}

#[test]
fn a_fast_rate_ends_before_the_range_and_the_oracles_links_with_it() {
    for radio in [
        "a --rate=54",
        "n --mcs=7",
        "ac --mcs=8 --channelWidth=80",
        "p --rate=27",
        "b --txPower=0 --loss=LogDistance[Exponent=2.5]",
    ] {
        link(&format!("--standard={radio} --replay=replay"));
        let reach = replay()["range"].as_f64().unwrap();
        let at = |share: f64| format!("--standard={radio} --spacing={}", reach * share);
        assert_eq!(delivery(&(at(0.98) + " --protocol=oracle")), 1.0);
        assert_eq!(delivery(&at(1.5)), 0.0);
    }
}

#[test]
fn a_higher_mcs_or_a_rate_manager_shortens_the_delay() {
    let delay = |flags| link(&format!("--spacing=10 {flags}"))["delay_p95_ms"];
    let slow = delay("--protocol=oracle --standard=ax");
    assert!(delay("--protocol=oracle --standard=ax --mcs=7") < slow / 2.0);
    assert!(delay("--standard=a --manager=Ideal --packetRate=50") < slow / 2.0);
}

#[test]
fn loss_models_decide_where_links_end() {
    assert_eq!(delivery("--loss=Range --range=90 --spacing=89"), 1.0);
    assert_eq!(delivery("--loss=Range --range=90 --spacing=91"), 0.0);
    assert_eq!(delivery("--loss=LogDistance,Range --spacing=249"), 1.0);
    let chain = "--loss=Friis, Random[Variable=ns3::ConstantRandomVariable[Constant=9]]";
    let flags = format!("{PAIR} --start=1 --stop=7 --protocol=plain-aodv");
    assert_eq!(Run::of(command(&flags).arg(chain))["delivery"], 0.0);
    // Higher antennas reach further at one power.
    let far = "--txPower=10 --spacing=380";
    let raised = "--ns3::TwoRayGroundPropagationLossModel::HeightAboveZ=9";
    assert_eq!(delivery(far), 0.0);
    assert_eq!(delivery(&format!("{far} {raised}")), 1.0);
    for loss in [
        "OkumuraHata",
        "OkumuraHata --txPower=20",
        "ItuR1411Los --txPower=20",
    ] {
        let mut check = command(&format!("--check --loss={loss}"));
        assert_fails(&mut check, "raise them with --altitude", "height");
    }
}

#[test]
fn only_the_flag_for_fading_has_an_m_of_its_own() {
    let delay =
        |loss| link(&format!("--spacing=240 --packetRate=50 --loss=Friis{loss}"))["delay_mean_ms"];
    assert_eq!(
        delay(",Nakagami"),
        delay(",Nakagami[m0=1.5|m1=0.75|m2=0.75]")
    );
    assert_eq!(
        delay(" --fading=nakagami"),
        delay(",Nakagami[m0=3|m1=3|m2=3]")
    );
    let events = |flag| run!("{SMALL} --fading=nakagami {flag}")["events"];
    assert_ne!(
        events(""),
        events("--ns3::NakagamiPropagationLossModel::m2=1")
    );
}

#[test]
fn the_range_is_what_was_asked_for_or_the_user_is_told() {
    let run = link(&(movement("0 0 0 0;1 0 600 0") + " --altitude=100 --range=1000"));
    assert_eq!((run["delivery"], run["reach_m"]), (1.0, 1000.0));
    let high = movement("0 0 0 0 100;1 0 600 0 100");
    for flag in [&high, "--ns3::WifiPhy::TxGain=6"] {
        let run = link(&format!("{flag} --range=1000"));
        assert!(run["reach_m"] > 1300.0 && run.stderr.contains("heard over another distance"));
    }
}

#[test]
fn the_weaker_of_two_nodes_decides_whether_they_are_linked() {
    for protocol in ["oracle", "plain-aodv"] {
        let uneven = format!("--protocol={protocol} --powerSpread=12");
        assert_eq!(delivery(&format!("{uneven} --spacing=60")), 1.0);
        assert_eq!(delivery(&format!("{uneven} --spacing=245")), 0.0);
    }
    let run = link("--protocol=oracle --powerSpread=12 --spacing=245");
    assert_eq!(run["data_transmissions"], 0.0);
}

#[test]
fn carrier_sense_or_rts_helps_hidden_senders() {
    // Of three nodes on a grid, two are 283 m apart.
    let hidden =
        flows("1 0 0 3 300 1000;2 0 0 3 300 1000") + " --nodes=3 --mobility=grid --spacing=200";
    let delivered =
        |flag| run!("{hidden} --start=0 --stop=3 --protocol=oracle {flag}")["delivered"];
    let collided = delivered("");
    assert!(delivered("--senseRange=300") > 1.3 * collided);
    assert!(delivered("--rts") > 1.3 * collided);
    assert_eq!(delivered("--senseRange=270"), collided);
}

#[test]
fn carrier_sense_reaches_beyond_where_ns3_would_discard_the_signal() {
    let apart = movement("0 0 0 0;1 0 100 0;2 0 1000 0;3 0 1100 0");
    let busy = flows("0 1 0 3 300 1000;2 3 0 3 300 1000") + " --start=0 --stop=3 --protocol=oracle";
    let delivered = |metres| run!("{apart} {busy} --senseRange={metres}")["delivered"];
    assert!(delivered(1200) < 0.7 * delivered(850));
}

#[test]
fn carrier_sense_ends_where_it_is_said_to_on_every_channel() {
    // Two saturated pairs share the air, or do not.
    let busy = flows("0 1 1 1.2 2000 1000;2 3 1 1.2 2000 1000")
        + " --protocol=oracle --loss=Friis --start=1 --stop=1.2"
        + " --ns3::WifiMacQueue::MaxDelay=20ms --ns3::WifiMac::BE_MaxAmpduSize=0";
    for radio in ["p", "a", "ac --channelWidth=40"] {
        for (sense, edge) in [(0, 250), (400, 400), (4000, 4000)] {
            let [within, beyond] = [edge * 95 / 100, edge * 105 / 100].map(|x| {
                let pairs = movement(&format!("0 0 0 0;1 0 0 1;2 0 {x} 0;3 0 {x} 1"));
                run!("{pairs} {busy} --standard={radio} --senseRange={sense}")["delivered"]
            });
            assert!(within < 0.8 * beyond);
        }
    }
}

#[test]
fn the_slot_follows_the_reach_for_every_protocol_unless_it_is_given() {
    let long =
        "--nodes=4 --mobility=grid --range=2500 --spacing=2000 --flows=3 --start=5 --stop=12";
    let slot = |run: &Run| (run["coverage_class"], run["slot_us"]);
    for standard in ["a", "ax"] {
        for protocol in ["oracle", "aodv", "plain-aodv"] {
            let run = run!("{long} --standard={standard} --protocol={protocol}");
            assert_eq!((run["delivery"], slot(&run)), (1.0, (5.0, 24.0)));
        }
    }
    assert_eq!(slot(&run!("{long} --range=450 --spacing=400")), (0.0, 20.0));
    let given = run!("{long} --ns3::WifiPhy::Slot=50us");
    assert!(given["slot_us"] == 50.0 && given.is_null("coverage_class"));
    // A fixed signal has no reach, so the links in use decide.
    let fixed = run!("{long} --standard=a --loss=FixedRssLossModel[Rss=-60] --protocol=oracle");
    assert!(fixed["delivery"] == 1.0 && (4.0..=6.0).contains(&fixed["coverage_class"]));
}

#[test]
fn a_gray_zone_is_open_to_the_oracle_too_and_the_run_says_how_to_close_it() {
    let fast = format!("{PAIR} --start=1 --stop=7 --standard=a --rate=54");
    let run = run!("{fast}");
    // Just beyond the reach, short frames still arrive.
    for spacing in [1.1, 1.3, 1.5].map(|share| share * run["reach_m"]) {
        let delivered = |name| run!("{fast} --spacing={spacing} --protocol={name}")["delivered"];
        assert!(delivered("oracle") >= delivered("plain-dsr"));
    }
    let remedy = run.stderr[run.stderr.find("--ns3::").unwrap()..].trim();
    assert!(
        remedy.ends_with(&format!("={}", run["link_dbm"])),
        "{remedy}"
    );
    let row = movement("0 0 0 0;1 0 90 0;2 0 180 0") + " " + &flows("0 2 15 22 4 1000");
    let row = format!("{row} --start=15 --stop=22 --standard=a --rate=54 --protocol=olsr");
    assert!(run!("{row}")["delivery"] < 0.9);
    let closed = run!("{row} {remedy}");
    assert_eq!((closed["delivery"], closed.stderr.as_str()), (1.0, ""));
}

#[test]
fn the_reach_is_that_at_the_nodes_height_however_they_move() {
    let flags = "--protocol=oracle --nodes=6 --width=9000 --height=9000 --range=5000 --altitude=100 \
        --flows=1 --start=1 --stop=2";
    for movement in [
        "--speed=0",
        "--speed=15",
        "--speed=15 --groups=2",
        "--mobility=RandomWalk2d",
    ] {
        let run = run!("{flags} {movement}");
        assert_near(run["reach_m"], 5000.0, 1.0);
        assert_eq!(run["coverage_class"], 11.0, "{movement}");
    }
}
