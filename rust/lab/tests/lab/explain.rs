//! `manet-lab explain`, against the packets that the same runs write, and constructed cases.

use std::collections::BTreeMap;
use std::process::Command;

use serde_json::json;

use crate::released::dir_with_data;
use crate::support::*;

type Row = BTreeMap<String, String>;

/// Each stored run's packets, in the order of the run numbers.
fn packets_of(dir: &TestDir) -> Vec<Vec<Row>> {
    let mut runs = BTreeMap::new();
    for record in dir.stored("json").iter().map(|path| read_json(path)) {
        let flags = record["flags"].as_array().unwrap().iter();
        let mut command = Command::new(simulator());
        command.args(flags.map(|flag| flag.as_str().unwrap()));
        output_of(command.arg("--packets=p.csv").current_dir(dir.path("")), 0);
        let rows = csv::Reader::from_path(dir.path("p.csv"))
            .unwrap()
            .into_deserialize();
        runs.insert(
            record["result"]["parameters"]["run"].as_u64(),
            rows.map(Result::unwrap).collect(),
        );
    }
    runs.into_values().collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// Nothing, if it arrived.
fn reason(row: &Row) -> Option<&str> {
    Some(match (row["fate"].as_str(), row["in_reach"].as_str()) {
        ("delivered", _) => return None,
        ("partitioned", _) => "partitions",
        ("next_hop_left", _) | ("mac_retries" | "queue_timeout", "false") => "broken links",
        ("mac_retries", _) => "collisions or fading",
        ("queue_timeout", "") => "expiry in a queue",
        ("queue_full" | "queue_timeout", _) => "full queues",
        ("no_route", _) => "missing routes",
        ("arp", _) => "ARP",
        ("still_queued", _) => "the run's end",
        ("untraced", _) => "no known cause",
        (other, _) => other,
    })
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

fn delay_of<'a>(rows: impl IntoIterator<Item = &'a Row>, of: impl Fn(&Row) -> f64) -> f64 {
    mean(rows.into_iter().filter(|row| reason(row).is_none()).map(of))
}

fn whole_delay(row: &Row) -> f64 {
    1000.0 * (number(row, "end_s") - number(row, "sent_s"))
}

fn in_ms(ms: f64) -> String {
    format!("{ms:.*} ms", if ms < 10.0 { 2 } else { 1 })
}

/// The packets of each run, by a name that some of them have.
fn grouped(
    runs: &[Vec<Row>],
    name: impl Fn(&Row) -> Option<String>,
) -> BTreeMap<String, Vec<&Row>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (run, row) in (1..)
        .zip(runs)
        .flat_map(|(run, rows)| rows.iter().map(move |row| (run, row)))
    {
        if let Some(name) = name(row) {
            groups
                .entry(format!("run {run}, {name}"))
                .or_default()
                .push(row);
        }
    }
    groups
}

/// The three lines under a heading must have the counts of their groups, and no group may have lost more.
fn assert_worst(text: &str, heading: &str, groups: &BTreeMap<String, Vec<&Row>>) {
    fn lost<'a>(rows: &[&'a Row]) -> Vec<&'a str> {
        rows.iter().filter_map(|row| reason(row)).collect()
    }
    let mut counts = Vec::from_iter(groups.values().map(|rows| lost(rows).len()));
    counts.sort();
    let lines = text.split_once(heading).unwrap().1.lines().skip(1);
    for (line, count) in lines.zip(counts.iter().rev().take(3)) {
        let (name, said) = line.trim().split_once(": ").unwrap();
        let mut reasons = lost(&groups[name]);
        assert_eq!(reasons.len(), *count, "{line}");
        let lost_rows = groups[name].iter().filter(|row| reason(row).is_some());
        for (reason, row) in
            (reasons.iter_mut().zip(lost_rows)).filter(|_| heading.contains("moments"))
        {
            match row["fate"].as_str() {
                "queue_timeout" => *reason = "expiry in a queue",
                "mac_retries" | "next_hop_left" => *reason = "broken links or collisions",
                _ => {}
            }
        }
        let times = |reason: &str| reasons.iter().filter(|each| **each == reason).count();
        let most = reasons.iter().map(|each| times(each)).max().unwrap();
        let (figures, named) = said.rsplit_once(" to ").unwrap();
        assert_eq!(times(named), most, "{line}");
        let of = if heading.contains("nodes") {
            String::new()
        } else {
            format!(" of {}", groups[name].len())
        };
        let part = if most < *count {
            format!(" {most} of them")
        } else {
            String::new()
        };
        assert_eq!(figures, format!("{count}{of},{part}"));
    }
}

#[test]
fn every_number_follows_from_the_packets() {
    let network = "nodes = 12\nwidth = 1100\nheight = 300\nspeed = 25\npause = 0\nflows = 5\npacketRate = 35\npayload = 1000\nstart = 4\nstop = 16\nbin = 2\narp = 'air'";
    let dir = TestDir::after(format!(
        "runs = 3\n[settings]\n{network}\n[[protocol]]\nname = 'plain-aodv'"
    ));
    let (text, runs) = (dir.lab("explain results/s", 0), packets_of(&dir));
    println!("{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 100));
    let share = |holds: &dyn Fn(&Row) -> bool| {
        mean(
            runs.iter()
                .map(|rows| mean(rows.iter().map(|row| if holds(row) { 100.0 } else { 0.0 }))),
        )
    };
    assert_has(&text, "plain-aodv: means of 3 runs");
    let with_path = share(&|row| row["had_path"] == "true");
    assert_has(&text, &format!("A path existed for {with_path:.1}% of"));
    assert!((dir.means("path_existed")[0] - with_path).abs() < 1e-6);
    assert_has(
        &text,
        &format!("It lost {:.1}% of", share(&|row| reason(row).is_some())),
    );
    for name in [
        "partitions",
        "broken links",
        "collisions or fading",
        "full queues",
    ] {
        assert_has(&text, &format!(" to {name}: "));
    }
    let mut named = 0;
    for (figure, rest) in text
        .lines()
        .filter_map(|line| line.trim().split_once("% to "))
    {
        let name = rest.split(':').next();
        let share = share(&|row| reason(row) == name);
        assert_eq!(
            figure,
            if share < 0.05 {
                "<0.1".into()
            } else {
                format!("{share:.1}")
            }
        );
        named += runs
            .iter()
            .flatten()
            .filter(|row| reason(row) == name)
            .count();
    }
    assert_eq!(named, runs.iter().flatten().filter_map(reason).count());

    let delay = |of: &dyn Fn(&Row) -> f64| in_ms(mean(runs.iter().map(|rows| delay_of(rows, of))));
    assert_has(&text, &format!("took {} on average:", delay(&whole_delay)));
    for (column, words) in [
        ("partitioned_ms", "partitions"),
        ("routing_ms", "searches"),
        ("arp_ms", "ARP"),
        ("queue_ms", "queues"),
        ("air_ms", "the air"),
        ("failed_ms", "failed attempts"),
    ] {
        assert_has(
            &text,
            &format!(" {} in {words}:", delay(&|row| number(row, column))),
        );
    }

    let flows = grouped(&runs, |row| {
        Some(format!(
            "flow {} ({} → {})",
            row["flow"], row["source"], row["destination"]
        ))
    });
    let nodes = grouped(&runs, |row| {
        (reason(row)? != "partitions").then(|| format!("node {}", row["node"]))
    });
    let moments = grouped(&runs, |row| {
        let start = 2.0 * (number(row, "sent_s") / 2.0).floor();
        Some(format!("{start}–{} s", start + 2.0))
    });
    assert_worst(&text, "The flows that lost most", &flows);
    assert_worst(&text, "The nodes that lost most", &nodes);
    assert_worst(&text, "The moments that lost most", &moments);
    for (what, groups) in [("flow", flows), ("moment", moments)] {
        let delays = groups
            .iter()
            .map(|(name, rows)| (delay_of(rows.iter().copied(), whole_delay), name));
        let (ms, name) = delays
            .filter(|it| it.0.is_finite())
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap();
        assert_has(
            &text,
            &format!("The slowest {what}: {name}, with {} on", in_ms(ms)),
        );
    }
}

#[test]
fn a_constructed_case_reads_as_it_was_built() {
    let dir = TestDir::new();
    // The van leaves the mast's range at 5 s. A frame takes 8 ms.
    dir.write(
        "m.csv",
        "node,time,x,y\npost,0,0,0\nmast,0,200,0\nvan,0,400,0\nvan,40,800,0",
    );
    dir.write(
        "f.csv",
        "src,dst,start,stop,pps,size\npost,van,0.5,10.5,1,972",
    );
    let settings = "movementFile = 'm.csv'\nflowFile = 'f.csv'\nradio = 'disk'\nrate = 1\nbin = 4";
    dir.run(
        format!("runs = 1\nphases.late = [7, 12]\n[settings]\n{settings}\n{ORACLE}"),
        0,
    );
    let text = dir.lab("explain results/s", 0);
    let expected = "oracle: 1 run
  A path existed for 50.0% of the packets when they were sent.
  It lost 50.0% of the packets:
      50.0% to partitions: No path led to the destination.
  A packet that arrived took 16.0 ms on average:
    16.0 ms in the air: It was being sent, with the MAC's retries.
  The flows that lost most packets:
    run 1, flow 0 (post → van): 5 of 10, to partitions
  The moments that lost most, by the time of sending:
    run 1, 4–8 s: 3 of 4, to partitions
    run 1, 8–12 s in late: 2 of 2, to partitions
  The slowest flow: run 1, flow 0 (post → van), with 16.0 ms on average.
";
    assert_has(&text, expected);
}

#[test]
fn it_goes_through_a_sweep_and_names_the_missing_runs() {
    let dir = TestDir::with_faults();
    dir.write(
        "fault",
        "case \"$*\" in *=aodv*Speed=20* | *=aodv*run=2*) exit 3 ;; esac",
    );
    dir.run(
        format!("runs = 2\nsweep.maxSpeed = [1, 20]\n{TINY}{ORACLE}[[protocol]]\nname = 'aodv'"),
        1,
    );
    let text = dir.lab("explain results/s", 1);
    let headings = Vec::from_iter(text.lines().filter(|line| line.contains("maxSpeed")));
    let expected = [
        "oracle at maxSpeed = 1: means of 2 runs",
        "aodv at maxSpeed = 1: 1 run",
        "oracle at maxSpeed = 20: means of 2 runs",
        "aodv at maxSpeed = 20: no runs",
    ];
    assert_eq!(headings, expected);
    assert_has(&text, "1 run\n  Missing, and perhaps the hardest: run 2.\n");
    assert!(text.ends_with("no runs\n  Missing, and perhaps the hardest: run 1, run 2.\n"));
    let part = dir.lab("explain results/s --protocol oracle --at 20", 0);
    assert_eq!(part.trim_end(), text.split("\n\n").nth(2).unwrap());
    assert_has(&dir.lab("explain results/s --at 5", 2), "maxSpeed = 1, 20");
    assert_has(&dir.lab("explain results", 2), "not a results folder");
}

#[test]
fn it_takes_the_runs_that_a_precision_added() {
    let runs = "[runs]\nfirst = 3\nmost = 5\nwithin.delay_ms = 0.000001\n";
    let dir = TestDir::after(format!("{runs}{TINY}{ORACLE}"));
    assert_has(&dir.lab("explain results/s", 0), "oracle: means of 5 runs");
}

#[test]
fn it_says_what_runs_cannot_tell() {
    let dir = dir_with_data("format-1");
    let path = "results/released/runs/f12e846453d0/0ec0b035325c7c677540.json";
    let mut record = read_json(&dir.path(path));
    let drops = json!({"no_route": 11, "mac_retries": 22});
    record["result"]["drops"] = drops.clone();
    record["result"]["series"][1]["drops"] = drops;
    dir.write(path, record.to_string());
    let text = dir.lab("explain results/released --protocol aodv", 0);
    // Of 55 packets, and the other run lost none.
    assert_has(
        &text,
        "It lost 30.0% of the packets:\n      20.0% to broken links or collisions: ",
    );
    assert_has(&text, " 10.0% to missing routes or paths: ");
    assert_has(
        &text,
        "run 1, 10–20 s: 33 of 40, 22 of them to broken links or collisions",
    );
    assert_has(
        &text,
        "An earlier release made 2 runs. Such a run does not tell how often a path existed,\n    which flows and nodes lost",
    );
    assert!(
        !text.contains("A path existed") && !text.contains(" ms in "),
        "{text}"
    );

    // One new run beside an old one gives no parts, which would not add up.
    let dir = TestDir::after(format!("runs = 2\n{TINY}{ORACLE}"));
    dir.edit_results(|_, run, result| {
        let is_new =
            |name: &String| ["losses", "path_share", "delay_parts_ms"].contains(&name.as_str());
        result
            .as_object_mut()
            .unwrap()
            .retain(|name, _| run == 1 || !is_new(name));
    });
    let text = dir.lab("explain results/s", 0);
    assert_has(&text, "An earlier release made 1 of the runs.");
    assert!(
        !text.contains("A path existed") && !text.contains(" ms in "),
        "{text}"
    );

    let deaf = "loss = 'Random[Variable=ns3::ConstantRandomVariable[Constant=200]]'\ntxPower = 0";
    let dir = TestDir::after(format!(
        "runs = 1\n{TINY}{deaf}\n[[protocol]]\nname = 'olsr'"
    ));
    let text = dir.lab("explain results/s", 0);
    assert_has(&text, "100.0% to missing routes or paths");
    assert_has(&text, "No packet arrived, so there is no delay.");
    assert_has(&text, "The loss models give no reach in 1 run");
}
