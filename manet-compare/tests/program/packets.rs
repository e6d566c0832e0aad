//! `--packets`, and what the results say of paths, losses and the parts of the delay.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::*;

const PARTS: [&str; 7] = [
    "partitioned",
    "routing",
    "arp",
    "queue",
    "air",
    "failed",
    "tcp",
];
/// Often split, and fast.
const ROUGH: &str =
    "--nodes=12 --width=1100 --height=300 --speed=25 --pause=0 --flows=4 --start=8 --stop=22";
/// Node 2 leaves the reach of node 1 at 5 s.
const LEAVING: &str = "0 0 0 0;1 0 200 0;2 0 400 0;2 20 600 0";

struct Packet(BTreeMap<String, String>);

impl Packet {
    fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    fn numbers(&self, column: &str) -> Vec<f64> {
        let words = self.text(column).split_whitespace();
        words.map(|word| word.parse().unwrap()).collect()
    }

    fn number(&self, column: &str) -> f64 {
        self.numbers(column)[0]
    }

    fn part(&self, name: &str) -> f64 {
        self.number(&format!("{name}_ms"))
    }

    fn has_arrived(&self) -> bool {
        self.text("fate") == "delivered"
    }

    fn fate(&self) -> [&str; 5] {
        ["fate", "hops", "node", "next_hop", "in_reach"].map(|column| self.text(column))
    }
}

fn traced(flags: &str) -> (Run, Vec<Packet>) {
    let run = run!("{flags} --packets=packets");
    let text = std::fs::read_to_string(scratch("packets")).unwrap();
    let mut rows = (text.lines()).map(|line| Vec::from_iter(line.split(',').map(str::to_owned)));
    let heads = rows.next().unwrap();
    let packet = |row: Vec<String>| {
        assert_eq!(row.len(), heads.len());
        Packet(heads.iter().cloned().zip(row).collect())
    };
    (run, rows.map(packet).collect())
}

/// With nodes and flows from files, and traffic from 0 to 11 s.
fn constructed(places: &str, traffic: &str, flags: &str) -> (Run, Vec<Packet>) {
    let files = format!("{} {}", movement(places), flows(traffic));
    traced(&format!("{files} --start=0 --stop=11 {flags}"))
}

fn assert_adds_up(run: &Run, packets: &[Packet]) {
    assert_eq!(packets.len() as f64, run["offered"]);
    let mut losses = BTreeMap::<String, u32>::new();
    for packet in packets {
        let (hops, times) = (packet.numbers("hops"), packet.numbers("reached_s"));
        assert_eq!(
            (hops[0], times[0]),
            (packet.number("source"), packet.number("sent_s"))
        );
        assert_eq!(hops.len(), times.len());
        assert!(
            !times.windows(2).any(|pair| pair[0] >= pair[1]),
            "{times:?}"
        );
        if packet.has_arrived() {
            assert_eq!(hops.last(), Some(&packet.number("destination")));
            assert!(PARTS.iter().all(|part| packet.part(part) >= 0.0));
            let delay = 1000.0 * (packet.number("end_s") - packet.number("sent_s"));
            assert_near(
                PARTS.map(|part| packet.part(part)).iter().sum(),
                delay,
                1e-5,
            );
        } else {
            assert_eq!(hops.last(), Some(&packet.number("node")));
            let cell = |column| serde_json::from_str(packet.text(column)).unwrap_or(Value::Null);
            let key = json!([
                cell("flow"),
                cell("node"),
                packet.text("fate"),
                cell("in_reach")
            ]);
            *losses.entry(key.to_string()).or_default() += 1;
        }
    }
    let rows = run.json["losses"].as_array().unwrap().iter();
    let row = |row: &Value| {
        (
            json!(row.as_array().unwrap()[..4]).to_string(),
            row[4].as_u64().unwrap() as u32,
        )
    };
    assert_eq!(losses, rows.map(row).collect());
    for (cause, count) in run.drops() {
        assert_eq!(
            packets.iter().filter(|it| it.text("fate") == cause).count() as f64,
            count
        );
    }
    let arrived = Vec::from_iter(packets.iter().filter(|packet| packet.has_arrived()));
    let mean = |of: &dyn Fn(&Packet) -> f64| {
        arrived.iter().map(|it| of(it)).sum::<f64>() / run["delivered"]
    };
    assert_near(
        mean(&|it| it.numbers("hops").len() as f64 - 1.0),
        run["hops_mean"],
        1e-9,
    );
    let parts = PARTS.map(|part| run.json["delay_parts_ms"][part].as_f64().unwrap());
    assert_near(parts.iter().sum(), run["delay_mean_ms"], 1e-5);
    for (part, ms) in PARTS.iter().zip(parts) {
        assert_near(mean(&|it| it.part(part)), ms, 1e-5);
    }
}

#[test]
fn under_every_protocol_the_file_adds_up_and_as_many_paths_existed() {
    let mut first = None;
    for protocol in manet_compare_tests::protocols(&program()).unwrap() {
        if protocol.is_outside() {
            continue;
        }
        let (run, packets) = traced(&format!("{ROUGH} --protocol={}", protocol.name));
        assert_adds_up(&run, &packets);
        let paths = Vec::from_iter(packets.iter().map(|it| it.text("had_path") == "true"));
        let share = paths.iter().filter(|had| **had).count() as f64 / run["offered"];
        assert_near(run["path_share"], share, 1e-9);
        assert!(0.2 < share && share < 0.95, "{share}");
        assert_eq!(*first.get_or_insert(paths.clone()), paths);
    }
}

#[test]
fn so_it_does_with_other_radios_traffic_and_floods() {
    for flags in [
        "--protocol=aodv --radio=disk",
        "--protocol=plain-aodv --transport=tcp",
        "--protocol=plain-dsr --payload=4000",
        "--protocol=oracle --standard=n --packetRate=150 --stop=14 --ns3::WifiMac::BE_MaxAmsduSize=3000",
        "--protocol=aodv --arp=air --fading=nakagami",
        "--protocol=amahr --set=Policy=Fixed,Mode=1",
    ] {
        let (run, packets) = traced(&format!("{ROUGH} {flags}"));
        assert_adds_up(&run, &packets);
    }
}

#[test]
fn a_path_counts_by_the_links_at_the_last_quarter_second() {
    // The link is whole at 5 s and gone at 5.25 s, so the packets up to 5.2 s count.
    let (run, _) = constructed(LEAVING, "0 2 0.2 10.2 2 64", "--protocol=olsr");
    assert_eq!(run["path_share"], 11.0 / 20.0);
    // A bulk flow counts once a second, however much TCP takes.
    for protocol in ["oracle", "aodv"] {
        let flags = format!("--protocol={protocol} --rate=1");
        assert_eq!(
            constructed(LEAVING, "0 2 3.5 8.5 0 1000 tcp", &flags).0["path_share"],
            0.4
        );
    }
    let away = "0 0 0 0;1 0 200 0;2 0 400 0;1 absent 2 4";
    assert_eq!(
        constructed(away, "0 2 0.5 10.5 1 64", "--protocol=aodv").0["path_share"],
        0.8
    );
    let high = "0 0 0 0 100;1 0 10 0 9000";
    assert_eq!(
        constructed(high, "0 1 1 2 1 64", "--radio=disk").0["path_share"],
        0.0
    );
}

#[test]
fn batteries_change_no_path_and_random_losses_give_none() {
    let (run, _) = constructed("0 0 0 0;1 0 200 0", "0 1 0.5 10.5 1 64", "--energy=3");
    assert_eq!((run["path_share"], run["dead_nodes"]), (1.0, 2.0));
    let (run, packets) = traced(&format!(
        "{PAIR} --start=1 --stop=8 --loss=Random --txPower=0"
    ));
    assert!(run.is_null("path_share") && packets[0].text("had_path").is_empty());
}

#[test]
fn a_lost_packet_has_its_hops_its_node_and_its_next_hop() {
    let (_, packets) = constructed(LEAVING, "0 2 0.5 10.5 1 64", "--protocol=aodv");
    assert_eq!(packets[4].fate(), ["delivered", "0 1 2", "2", "", ""]);
    assert_eq!(packets[5].fate(), ["mac_retries", "0 1", "1", "2", "false"]);
    assert!((5.5..5.7).contains(&packets[5].number("end_s")));
    assert_eq!(packets[9].fate(), ["partitioned", "0", "0", "", ""]);

    let noisy = "--protocol=aodv --arp=filled --loss=TwoRayGround,Nakagami[m1=0.1|m2=0.1]";
    let (_, packets) = constructed("0 0 0 0;1 0 245 0", "0 1 0.5 10.5 20 64", noisy);
    let faded = ["mac_retries", "0", "0", "1", "true"];
    assert!(packets.iter().any(|packet| packet.fate() == faded));
}

#[test]
fn frames_take_their_time_in_the_air_and_wait_for_each_other() {
    // With IP and UDP, 1000 bytes take 8 ms at 1 Mb/s. The two flows send at the same moment.
    let both = "0 2 1 1.5 1 972;0 2 1 1.5 1 972";
    let (_, packets) = constructed(LEAVING, both, "--protocol=oracle --radio=disk --rate=1");
    for (packet, waited) in packets.iter().zip([0.0, 8.0]) {
        assert_near(packet.part("air"), 16.0, 0.01);
        assert_near(packet.part("queue"), waited, 0.01);
        assert_near(
            packet.numbers("reached_s")[1],
            1.008 + waited / 1000.0,
            1e-5,
        );
    }
    // On 802.11b, a preamble of 192 µs and 36 more bytes.
    let (_, packets) = constructed(
        LEAVING,
        "0 1 1 1.5 1 972;0 1 1 1.5 1 972",
        "--protocol=oracle --rate=1",
    );
    assert_near(packets[1].part("air"), 8.48, 0.01);
    assert!((8.48..10.0).contains(&packets[1].part("queue")));
}

#[test]
fn a_wait_counts_as_a_partition_a_search_arp_or_a_failed_attempt() {
    let late = "0 0 0 0;1 0 200 0;1 absent 0 4";
    let (_, packets) = constructed(late, "0 1 1.5 2 1 64", "--protocol=oracle");
    assert_eq!(packets[0].part("partitioned"), 2500.0);
    assert!(packets[0].part("routing") < 260.0);

    // Only the first packet waits for a route, and the ring of one hop does not find it.
    let line = "0 0 0 0;1 0 200 0;2 0 400 0;3 0 600 0";
    let (_, packets) = constructed(line, "0 3 1 2 2 64", "--protocol=plain-aodv");
    assert!(packets[0].part("routing") > 200.0 && packets[0].part("partitioned") == 0.0);
    assert_eq!(packets[1].part("routing"), 0.0);

    let (_, packets) = constructed(line, "0 1 9 10 2 64", "--protocol=olsr --arp=air");
    assert!(packets[0].part("arp") > 1.0 && packets[0].part("routing") == 0.0);
    assert_eq!(packets[1].part("arp"), 0.0);

    // The oracle learns of the absence from the frame that it loses, 8 ms long.
    let gone = "0 0 0 0;1 0 200 0;1 absent 1.1 1.5";
    let (_, packets) = constructed(
        gone,
        "0 1 1 1.2 8 972",
        "--protocol=oracle --radio=disk --rate=1",
    );
    assert_near(packets[1].part("failed"), 8.0, 0.01);
    assert_near(packets[1].part("air"), 8.0, 0.01);
    assert_eq!(packets[1].part("partitioned"), 250.0);
}

#[test]
fn a_file_that_cannot_be_written_is_named() {
    for path in ["nowhere/packets", "/dev/full"] {
        let words = format!("--packets: cannot write {path}");
        assert_fails(
            &mut command(&format!("{PAIR} --start=1 --stop=7 --packets={path}")),
            &words,
            &words,
        );
    }
}

#[test]
fn a_refused_run_leaves_every_file_as_it_was() {
    let flows = flows("0 1 1 2 4 64");
    let path = "flowFile";
    let before = std::fs::read(scratch(path)).unwrap();
    for (more, words) in [
        (flows.as_str(), "name the same file"),
        ("--flowFile=none", "none"),
    ] {
        let flags = format!("--nodes=2 --start=1 --stop=2 --packets={path} {more}");
        assert_fails(&mut command(&flags), words, "output");
        assert_eq!(std::fs::read(scratch(path)).unwrap(), before);
    }
}

#[test]
fn a_protocol_that_sends_nothing_again_spends_no_time_in_failed_attempts() {
    let run = run!("{ROUGH} --protocol=olsr --payload=1000 --packetRate=120");
    assert!(run.has_drops("queue_timeout"));
    assert_eq!(run.json["delay_parts_ms"]["failed"], 0.0);
}
