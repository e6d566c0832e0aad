//! What the paragraph of methods says of one protocol at one point. An empty text says nothing.

use super::{Case, listed, worlds};
use crate::study::settings::Scope;

pub const ALL: [fn(&Case) -> String; 19] = [
    library,
    other_nodes,
    radio,
    propagation,
    reach,
    medium_access,
    slot,
    mac_repairs,
    arp,
    movement,
    worlds::groups,
    heights,
    traffic,
    surge,
    worlds::sink,
    worlds::positions,
    worlds::energy,
    defaults,
    rest,
];

/// The parameters that some topic states where they count, or that change no result.
const COVERED: &str = "scenario run bin prune protocol library reactive marking priority otherProtocol \
    otherShare otherCount otherNodes radio standard rate mcs channelWidth manager loss fading range txPower senseRange \
    powerSpread rts arp nodes mobility movementFile movementOffset width height spacing speed minSpeed maxSpeed pause \
    depth altitude flows flowFile transport bulk payload packetRate onTime offTime flowDuration start stop \
    surgeFlows surgeStart surgeStop energy groups groupRadius wanderRadius wanderSpeed sink sinkAt \
    positionError locationAge";

/// manet-compare's own flows begin within so many seconds.
const STAGGER: f64 = 5.0;

/// `range` for `ns3::RangePropagationLossModel[MaxRange=90]`, where `family` is its name's end.
fn short_name(model: &str, family: &str) -> String {
    let name = model.split('[').next().unwrap_or(model);
    let name = name
        .rsplit("::")
        .next()
        .unwrap_or(name)
        .trim()
        .to_lowercase();
    name.trim_end_matches(family).to_owned()
}

pub fn after(start: &str, items: &[String]) -> String {
    match items {
        [] => String::new(),
        _ => format!("{start}{}", listed(items, "and")),
    }
}

pub fn script_flags(case: &Case) -> String {
    after(
        "the flags were ",
        &case.pairs("", |name| !case.is_set_in(Scope::Own, name)),
    )
}

fn library(case: &Case) -> String {
    case.when("library", "further C++ models were loaded from {library}")
        .to_owned()
}

fn other_nodes(case: &Case) -> String {
    let who = [
        ("otherShare", "{otherShare} of the nodes, drawn at random,"),
        ("otherCount", "{otherCount} of the nodes, drawn at random,"),
        ("otherNodes", "the nodes numbered {otherNodes}"),
    ];
    let Some((_, who)) = who.iter().find(|(name, _)| case.counts(name)) else {
        return String::new();
    };
    let protocol = if case.is_on("otherProtocol") {
        "{otherProtocol}"
    } else {
        "the same protocol"
    };
    format!(
        "{who} ran {protocol}{}",
        after(" with ", &case.pairs("otherSet.", |_| true))
    )
}

fn is_disk(case: &Case) -> bool {
    case.text("radio") == "disk"
}

fn radio(case: &Case) -> String {
    if is_disk(case) {
        return "the radios were ideal, with no contention and no collisions: a frame went at {rate} Mb/s to every node within {reach_m} m, its signal fell from {tx_power_dbm} dBm as in free space, and its sender learned at once whether it had arrived".to_owned();
    }
    let rate = match case.text("manager").as_str() {
        "" | "constant" => case.known(" at a constant {rate} Mb/s").to_owned(),
        _ => [
            " with the rate manager {manager}",
            case.known(" at {rate} Mb/s"),
        ]
        .concat(),
    };
    let width = case.known(" on a channel of {channelWidth} MHz");
    [
        "the radios were IEEE 802.11{standard} in ad hoc mode",
        width,
        &rate,
        case.known(" (MCS {mcs})"),
    ]
    .concat()
}

fn propagation(case: &Case) -> String {
    if is_disk(case) {
        return String::new();
    }
    let model = if case.is_on("loss") {
        "{loss}"
    } else {
        "the two-ray ground model"
    };
    let fading = match case.text("fading").as_str() {
        "nakagami" if case.sets_default("NakagamiPropagationLossModel::m") => {
            " with Nakagami fading (m = 3 where not set below)"
        }
        "nakagami" => " with Nakagami fading (m = 3)",
        _ => case.when("fading", " with {fading} fading"),
    };
    let is_disc = |model: &str| {
        short_name(model, "propagationlossmodel") == "range"
            && !model.to_lowercase().contains("maxrange")
            && !case.sets_default("RangePropagationLossModel::MaxRange")
    };
    let range = match case.text("loss").split(',').any(is_disc) {
        true => case.known(", and the disc's radius was {range} m"),
        false if case.has("txPower") => "",
        false => case.known(", and the nominal range was {range} m"),
    };
    let power = case.known(", and the transmit power was {txPower} dBm");
    ["propagation followed ", model, fading, range, power].concat()
}

/// What the run worked out from the settings.
fn reach(case: &Case) -> String {
    if is_disk(case) {
        return String::new();
    }
    let parts = [
        match case.has("txPower") {
            true => "",
            false => case.known("the transmit power was {tx_power_dbm} dBm"),
        },
        case.when(
            "powerSpread",
            "each node's was lower by a uniform random amount of up to {powerSpread} dB",
        ),
        case.known("a data frame reached {reach_m} m at the nodes' usual height, without fading"),
    ];
    listed(parts.iter().filter(|part| !part.is_empty()), "and")
}

fn medium_access(case: &Case) -> String {
    let parts = [
        case.when("senseRange", "carrier sense reached {senseRange} m"),
        case.when("rts", "RTS and CTS preceded every unicast frame"),
    ];
    listed(parts.iter().filter(|part| !part.is_empty()), "and")
}

/// A run has no coverage class if the study sets the slot itself.
fn slot(case: &Case) -> String {
    [
        case.known("the coverage class was {coverage_class}, and "),
        case.known("a slot lasted {slot_us} microseconds"),
    ]
    .concat()
}

/// A run that states its slot is of a release that repairs the MAC for all.
fn mac_repairs(case: &Case) -> String {
    let repairs = "the MAC ran with adaptive-manet's repairs of Block Ack, of the retry limit for RTS, and of frames that wait for a departed neighbour";
    case.when("slot_us", repairs).to_owned()
}

fn arp(case: &Case) -> String {
    match case.text("arp").as_str() {
        "repaired" => "ARP ran with adaptive-manet's repair",
        "unrepaired" => "ARP ran as ns-3 has it",
        "filled" => "ARP caches were filled beforehand",
        "" => "",
        _ => "ARP was {arp}, depending on the build that made the run",
    }
    .to_owned()
}

fn movement(case: &Case) -> String {
    if case.is_on("movementFile") {
        return [
            "the {nodes} nodes followed the trace {movementFile}",
            case.when("movementOffset", " with an offset of {movementOffset} s"),
        ]
        .concat();
    }
    let area = case.known(" in an area of {width} m × {height} m");
    let speed = match case.is_on("speed") {
        true => " at {speed} m/s",
        false
            if case.text("minSpeed") == case.text("maxSpeed")
                && !case.is_swept("minSpeed")
                && !case.is_swept("maxSpeed") =>
        {
            case.known(" at {maxSpeed} m/s")
        }
        false => case.known(" at speeds between {minSpeed} m/s and {maxSpeed} m/s"),
    };
    let pause = match case.text("pause") == "0" && !case.is_swept("pause") {
        true => ", without pauses",
        false => case.known(", with pauses of {pause} s"),
    };
    let how = match case.text("mobility").as_str() {
        "grid" => "stood on a square grid, {spacing} m apart".to_owned(),
        "sparse" => "stood in a connected network with 1 to 4 links each".to_owned(),
        "waypoint" if !speed.is_empty() => {
            format!("moved by steady-state random waypoint{area}{speed}{pause}")
        }
        "static" | "waypoint" | "" => format!("stood at uniformly random places{area}"),
        model => match short_name(model, "mobilitymodel").as_str() {
            // ns-3's Waypoint model is given no waypoints.
            "constantposition" | "waypoint" => format!("stood at uniformly random places{area}"),
            "constantvelocity" | "constantacceleration" => format!(
                "started at uniformly random places{area}, and went straight on in random directions{speed}, with no bounds ({{mobility}})"
            ),
            "gaussmarkov"
            | "randomdirection2d"
            | "randomwalk2d"
            | "randomwaypoint"
            | "steadystaterandomwaypoint" => format!("moved by {{mobility}}{area}{speed}{pause}"),
            // Of any other model, only the start is known to lie in the area.
            _ => format!(
                "started at uniformly random places{area}, and followed {{mobility}}{speed}{pause}"
            ),
        },
    };
    match case.is_on("groups") {
        true => format!("the {{nodes}} nodes formed {{groups}} groups, whose centres {how}"),
        false => format!("the {{nodes}} nodes {how}"),
    }
}

fn heights(case: &Case) -> String {
    match (case.counts("depth"), case.counts("altitude")) {
        _ if case.is_on("movementFile") => "",
        (true, true) => "their heights spanned {depth} m, from {altitude} m up",
        (true, false) => "their heights spanned {depth} m",
        (false, true) => "their height was {altitude} m",
        (false, false) => "",
    }
    .to_owned()
}

fn traffic(case: &Case) -> String {
    let span = case.known(" from {start} s to {stop} s");
    if case.is_on("flowFile") {
        return format!("the flows of {{flowFile}} ran{span}");
    }
    let transport = if case.text("transport") == "tcp" {
        "TCP"
    } else {
        "UDP"
    };
    let pace = match case.is_on("bulk") {
        true => [", each sending as fast as it could", case.known(", with a payload of {payload} bytes")].concat(),
        false => [
            case.known(", each sending {packetRate} packets/s with a payload of {payload} bytes"),
            case.when("offTime", " in exponentially distributed on and off periods with means of {onTime} s and {offTime} s"),
        ]
        .concat(),
    };
    let flows = if case.text("flows") == "1" && !case.is_swept("flows") {
        "flow"
    } else {
        "flows"
    };
    let (ends, renewal) = match case.has("sink") {
        true => (
            "to one sink, whose sources took turns in a random order,",
            "; a flow passed to the next source every {flowDuration} s",
        ),
        false => (
            "between random pairs",
            "; a flow drew a new pair every {flowDuration} s",
        ),
    };
    let renewal = case.when("flowDuration", renewal);
    let onset = onset(case, "start", "stop");
    format!(
        "traffic was {{flows}} {transport} {flows} {ends}{span}{pace}; each began {onset}{renewal}"
    )
}

/// When a flow begins, in the span between two parameters.
fn onset(case: &Case, start: &str, stop: &str) -> String {
    let time = |name| case.text(name).parse::<f64>().unwrap_or(f64::NAN);
    match time(stop) - time(start) < STAGGER {
        true => "at a random time in that span".to_owned(),
        false => format!("at a random time in the first {STAGGER} s"),
    }
}

fn surge(case: &Case) -> String {
    let flows = "another {surgeFlows} flows ran from {surgeStart} s to {surgeStop} s";
    match case.when("surgeFlows", flows) {
        "" => String::new(),
        _ => format!(
            "{flows}; each began {}",
            onset(case, "surgeStart", "surgeStop")
        ),
    }
}

pub fn throughput(case: &Case) -> String {
    case.known(
        "throughput is the payload that arrived from {start} s to {stop} s, divided by that time",
    )
    .to_owned()
}

fn is_for_ns3(name: &str) -> bool {
    name.starts_with("ns3::") || ["RngSeed", "ChecksumEnabled"].contains(&name)
}

fn defaults(case: &Case) -> String {
    after("we set ", &case.pairs("", is_for_ns3))
}

/// What the study sets, and no topic knows.
fn rest(case: &Case) -> String {
    let is_known =
        |name: &str| is_for_ns3(name) || COVERED.split_whitespace().any(|known| known == name);
    after(
        "further settings were ",
        &case.pairs("", |name| !is_known(name) && case.given(name).is_some()),
    )
}
