//! What flags mean together, which are refused, and which have no effect.

use serde_json::{Value, json};

use crate::support::*;

#[test]
fn some_defaults_follow_from_other_flags() {
    let parameters = |flag| run!("--check {flag}").json["parameters"].clone();
    assert_eq!(parameters("--speed=0")["mobility"], "static");
    assert_eq!(parameters("--standard=a")["rate"], 6);
    let one_speed = parameters("--speed=3");
    assert_eq!([&one_speed["minSpeed"], &one_speed["maxSpeed"]], [3, 3]);
}

#[test]
fn a_refusal_names_its_cause() {
    for line in include_str!("refusals.txt").lines() {
        let (flags, words) = line.split_once(" => ").unwrap();
        assert_refused(flags, words);
    }
}

#[test]
fn ns3s_settings_from_the_environment_are_refused() {
    let noise = ("NS_ATTRIBUTE_DEFAULT", "ns3::WifiPhy::RxNoiseFigure=25");
    for (name, value) in [noise, ("NS_GLOBAL_VALUE", "RngSeed=2")] {
        let words = format!("unset {name}");
        assert_fails(command("--check").env(name, value), &words, &words);
    }
}

/// The check and the run both warn of that setting, and of no other.
#[track_caller]
fn assert_idle(setting: Option<&str>, flags: &str) {
    for is_check in [true, false] {
        let run = run!("--nodes=4 --flows=1 --start=1 --stop=3 {flags} --check={is_check}");
        let subjects = (run.stderr.lines()).map(|line| line.split(" has no effect").next());
        assert_eq!(Vec::from_iter(subjects.flatten()), setting.as_slice());
        let idle = run.json["idle"].as_object().unwrap().keys();
        assert_eq!(
            Vec::from_iter(idle.map(|name| format!("--{name}"))),
            setting.as_slice()
        );
    }
}

#[test]
fn a_setting_without_effect_gets_a_warning() {
    for (idle, others) in [
        ("--maxSpeed=5", "--mobility=static"),
        ("--minSpeed=2", "--speed=3"),
        ("--pause=1", "--mobility=GaussMarkov"),
        ("--rate=11", "--manager=Arf"),
        ("--range=100", "--txPower=10"),
        ("--range=100", "--ns3::WifiPhy::TxPowerStart=10"),
        ("--channelWidth=40", ""),
        ("--positionError=5", "--protocol=plain-aodv"),
        ("--locationAge=5", "--protocol=aodv"),
        ("--sinkAt=corner", ""),
        ("--groups=2", "--mobility=grid"),
        ("--groupRadius=9", ""),
        ("--wanderRadius=9", "--groups=2 --mobility=static"),
        ("--wanderSpeed=9", "--groups=2 --wanderRadius=0"),
        ("--packetRate=9", "--bulk"),
        ("--ns3::TcpSocket::SegmentSize=900", ""),
        ("--ns3::olsr::RoutingProtocol::TcInterval=1s", ""),
        (
            "--ns3::aodv::RoutingProtocol::RreqRetries=1",
            "--protocol=aodv --set=RreqRetries=3",
        ),
    ] {
        assert_idle(idle.split('=').next(), &format!("{others} {idle}"));
    }
    assert_idle(None, "--ns3::TcpSocket::SegmentSize=900 --transport=tcp");
}

#[test]
fn the_check_tells_of_idle_settings_and_of_a_refusal_as_data() {
    let idle = |flags: &str| run!("--check {flags}").json["idle"].clone();
    let name = "ns3::aodv::RoutingProtocol::RreqRetries";
    let overridden = |flags| idle(&format!("--{name}=1 {flags}"))[name]["overridden"].clone();
    assert_eq!(overridden("--protocol=aodv --set=RreqRetries=3"), true);
    assert_eq!(overridden("--protocol=olsr"), false);
    let name = "ns3::ira::RoutingProtocol::LinkPatience";
    assert!(idle("--set=LinkPatience=2")[name]["reason"].is_string());
    assert_eq!(idle("--set=LinkPatience=2,Profile=Tuned"), json!({}));

    let refusal = command("--check --stop=10").output().unwrap().stdout;
    let refusal: Value = serde_json::from_slice(&refusal).unwrap();
    assert_eq!(
        refusal["error"],
        "--stop must be after --start, which is 60 s"
    );
}

#[test]
fn a_default_wins_over_manet_compare_and_ns3s_helper() {
    let busy = "--nodes=3 --width=700 --height=1 --speed=50 --pause=0 --flows=3 --start=0 --stop=1 --packetRate=500 --protocol=oracle";
    let plain = run!("{busy}")["delay_mean_ms"];
    let mut defaults = vec![
        "--ns3::WifiPhy::TxPowerEnd=0",
        "--ns3::WifiPhy::Slot=50us",
        "--ns3::ConstantRateWifiManager::DataMode=DsssRate11Mbps",
        "--ns3::SteadyStateRandomWaypointMobilityModel::MaxX=10",
    ];
    // Newer ns-3 has a list in its place.
    defaults.extend(Some("--ns3::Txop::MinCw=255").filter(|flag| accepts(flag)));
    for default in defaults {
        assert_ne!(run!("{busy} {default}").json["delay_mean_ms"], plain);
        assert_idle(None, default);
    }
}

#[test]
fn looking_at_a_run_changes_no_result() {
    for protocol in ["oracle", "aodv", "dsr", "gpsr"] {
        let flags = format!("{SMALL} --speed=30 --pause=0 --protocol={protocol}");
        let mut watched = run!("{flags} --replay=replay --packets=packets --routesAt=0,12.3,25");
        watched.json.as_object_mut().unwrap().remove("routes");
        assert_eq!(watched.json, run!("{flags}").json);
    }
}

#[test]
fn a_capture_on_a_full_disk_fails() {
    std::os::unix::fs::symlink("/dev/full", scratch("air-3-0.pcap")).unwrap();
    let flags = "--nodes=6 --width=1 --height=1 --flows=2 --start=3 --stop=9 --pcap=air";
    let words = "cannot write all of air-3-0.pcap";
    assert_fails(&mut command(flags), words, "m_file.good");
}
