//! A tally as text, for a terminal of 100 columns.

use manet_traces::text::first_few;

use super::tally::{Slowest, Suspect, Tally, Worst};

/// The members of `delay_parts_ms`, and what a packet did meanwhile.
#[rustfmt::skip]
const DELAYS: [(&str, &str); 7] = [
    ("partitioned", "partitions: Routing held it while no path existed."),
    ("routing", "searches: Routing held it, as it does to find or repair a route."),
    ("arp", "ARP: It waited for the next hop's address."),
    ("queue", "queues: It waited behind other frames, or for a free channel."),
    ("air", "the air: It was being sent, with the MAC's retries."),
    ("failed", "failed attempts: A link or a queue gave it up, and it was sent again."),
    ("tcp", "TCP: Its time is not divided further."),
];

/// What is not nothing or all must not read so.
fn percent(share: f64) -> String {
    match format!("{share:.1}") {
        text if text == "0.0" && share > 0.0 => "<0.1%".to_owned(),
        text if text == "100.0" && share < 100.0 - 1e-9 => ">99.9%".to_owned(),
        text => text + "%",
    }
}

fn milliseconds(ms: f64) -> String {
    match ms {
        ..0.005 => "<0.01 ms".to_owned(),
        ..10.0 => format!("{ms:.2} ms"),
        _ => format!("{ms:.1} ms"),
    }
}

/// Such as `1 run`, or `2 of the runs` if they are not all.
fn some_runs(count: usize, all: usize) -> String {
    match count {
        _ if count < all => format!("{count} of the runs"),
        1 => "1 run".to_owned(),
        _ => format!("{count} runs"),
    }
}

fn losses(tally: &Tally) -> Vec<String> {
    let mut lines = Vec::new();
    if tally.path_shares.len() == tally.sending {
        let share = tally.path_shares.iter().sum::<f64>() / tally.sending as f64;
        lines.push(format!(
            "A path existed for {} of the packets when they were sent.",
            percent(share)
        ));
        let deaths = "That counts nodes with empty batteries as alive. They split the network too.";
        lines.extend((tally.with_deaths > 0).then(|| deaths.to_owned()));
    }
    let of_a_run = |sum: f64| percent(sum / tally.sending as f64);
    let ranked = tally.lost.ranked();
    lines.push(match ranked.is_empty() {
        true => "It lost no packet.".to_owned(),
        false => format!("It lost {} of the packets:", of_a_run(tally.lost.total())),
    });
    lines.extend(ranked.into_iter().map(|(reason, sum)| {
        let (name, meaning) = reason.words();
        // One sentence fits the line.
        let meaning = meaning
            .split_inclusive(". ")
            .next()
            .unwrap_or(meaning)
            .trim_end();
        format!("{:>9} to {name}: {meaning}", of_a_run(sum))
    }));
    lines
}

fn delay(tally: &Tally) -> Vec<String> {
    if tally.delivering == 0 {
        return vec!["No packet arrived, so there is no delay.".to_owned()];
    }
    let of_a_run = |sum: f64| milliseconds(sum / tally.delivering as f64);
    let part =
        |(name, words): &(&str, &'static str)| Some((*tally.delay_parts_ms.get(*name)?, *words));
    // The parts of only some runs would not add up to the whole.
    let mut parts = Vec::from_iter(
        DELAYS
            .iter()
            .filter_map(part)
            .filter(|(sum, _)| *sum > 0.0 && tally.old == 0),
    );
    parts.sort_by(|one, other| other.0.total_cmp(&one.0));
    let among = match tally.delivering < tally.runs {
        true => format!(
            ", in the {} that delivered any",
            some_runs(tally.delivering, 0)
        ),
        false => String::new(),
    };
    let end = if parts.is_empty() { '.' } else { ':' };
    let whole = format!(
        "A packet that arrived took {} on average{among}{end}",
        of_a_run(tally.delay_ms)
    );
    let parts = (parts.into_iter()).map(|(sum, words)| format!("{:>9} in {words}", of_a_run(sum)));
    std::iter::once(whole).chain(parts).collect()
}

fn suspect(suspect: &Suspect) -> String {
    let Suspect {
        run, name, lost, ..
    } = suspect;
    let of = suspect
        .offered
        .map_or(String::new(), |offered| format!(" of {offered}"));
    let why = match suspect.reasons.ranked().first() {
        Some((reason, packets)) if packets == lost => format!(", to {}", reason.words().0),
        Some((reason, packets)) => format!(", {packets} of them to {}", reason.words().0),
        None => String::new(),
    };
    format!("  run {run}, {name}: {lost}{of}{why}")
}

fn worst(heading: &str, worst: &Worst) -> Vec<String> {
    let heading = (!worst.0.is_empty()).then(|| heading.to_owned());
    heading
        .into_iter()
        .chain(worst.0.iter().map(suspect))
        .collect()
}

fn slowest(what: &str, slowest: Option<&Slowest>) -> Option<String> {
    let Slowest {
        run,
        name,
        delay_ms,
    } = slowest?;
    Some(format!(
        "The slowest {what}: run {run}, {name}, with {} on average.",
        milliseconds(*delay_ms)
    ))
}

/// What these runs cannot tell.
fn limits(tally: &Tally) -> Vec<String> {
    let mut lines = Vec::new();
    let some = |count| some_runs(count, tally.runs);
    if tally.sending < tally.runs {
        lines.push(format!(
            "No packet was sent in {}.",
            some(tally.runs - tally.sending)
        ));
    }
    if tally.old > 0 {
        let flows = if tally.without_flows > 0 {
            "flows and "
        } else {
            ""
        };
        lines.extend([
            format!("An earlier release made {}. Such a run does not tell how often a path existed,", some(tally.old)),
            format!("  which {flows}nodes lost packets, why a link failed, or what the delay consists of."),
            "  Run the study again to learn that.".to_owned(),
        ]);
    }
    if tally.without_reach > 0 {
        lines.push(format!(
            "The loss models give no reach in {}, so neither paths nor broken links can be told.",
            some(tally.without_reach)
        ));
    }
    lines
}

/// All that is known of one protocol at one point.
pub fn paragraph(heading: &str, tally: &Tally) -> String {
    let missing = first_few(tally.missing.iter().map(|run| format!("run {run}")), ", ");
    let mut lines =
        Vec::from_iter(missing.map(|runs| format!("Missing, and perhaps the hardest: {runs}.")));
    if tally.sending > 0 {
        lines.extend(losses(tally));
        lines.extend(delay(tally));
        lines.extend(worst("The flows that lost most packets:", &tally.flows));
        lines.extend(worst(
            "The nodes that lost most, partitions aside:",
            &tally.nodes,
        ));
        lines.extend(worst(
            "The moments that lost most, by the time of sending:",
            &tally.moments,
        ));
        lines.extend(slowest("flow", tally.slowest_flow.as_ref()));
        lines.extend(slowest("moment", tally.slowest_moment.as_ref()));
    }
    lines.extend(limits(tally));
    let runs = match tally.runs {
        0 => "no runs".to_owned(),
        1 => "1 run".to_owned(),
        count => format!("means of {count} runs"),
    };
    format!("{heading}: {runs}\n  {}", lines.join("\n  "))
}
