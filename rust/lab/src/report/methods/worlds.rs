//! What the methods say of groups, a sink, positions and batteries.

use super::Case;
use crate::runs::metrics::FIRST_DEAD;
use crate::statistics::Results;

/// Between the ends of a range, as the methods write it.
const TO: &str = " to ";

/// Puts values as a reader would have them.
pub fn reword(case: &mut Case) {
    if case.has("energy") {
        let range = case.text("energy").replace("..", TO);
        case.used.insert("energy".to_owned(), range.into());
    }
    // A trace has its own names for the nodes.
    if case.has("sink") && case.is_on("movementFile") {
        let name = case.given("sink").map(Into::into);
        case.used.extend(name.map(|name| ("sink".to_owned(), name)));
    }
}

pub fn groups(case: &Case) -> String {
    if !case.is_on("groups") {
        return String::new();
    }
    let place = match case.is_on("wanderRadius") {
        true => {
            "as in reference point group mobility, each node had a reference point at a uniformly random place within {groupRadius} m of its group's centre, and wandered within {wanderRadius} m of that point at {wanderSpeed} m/s"
        }
        false => {
            "each node kept a uniformly random place within {groupRadius} m of its group's centre"
        }
    };
    format!("{place}; the centres' area was smaller by that much on each side")
}

pub fn sink(case: &Case) -> String {
    if !case.has("sink") {
        return String::new();
    }
    let given = case.text("sinkAt").to_lowercase();
    let place = match given.as_str() {
        "" | "free" => {
            return "the sink was node {sink}, and was placed and moved as any other".to_owned();
        }
        "centre" | "center" => "the centre",
        "corner" => "a corner",
        _ => "({sinkAt}) m",
    };
    let place = match case.text("mobility").as_str() {
        "grid" | "sparse" => format!("took the place nearest to {place}"),
        _ => format!("stood still at {place}"),
    };
    format!("the sink was node {{sink}}, and {place}")
}

pub fn positions(case: &Case) -> String {
    if !case.has("positionError") {
        return String::new();
    }
    let own = match case.counts("positionError") {
        true => {
            "a node knew its own position with a normal error on each coordinate, which had a standard deviation of {positionError} m and was drawn anew each second"
        }
        false => "a node knew its own position without error",
    };
    let service = "; the location service was ideal: it cost no packets, and told the position that a destination";
    match (case.has("locationAge"), case.counts("locationAge")) {
        (false, _) => own.to_owned(),
        (true, false) => format!("{own}{service} knew at that moment"),
        (true, true) => format!("{own}{service} had known {{locationAge}} s before"),
    }
}

pub fn energy(case: &Case) -> String {
    let models = ["WifiRadioEnergyModel", "LinearWifiTxCurrentModel"];
    if !case.is_on("energy") && !models.iter().any(|model| case.sets_default(model)) {
        return String::new();
    }
    let sending = match case.sets_default("WifiRadioEnergyModel::TxCurrentA") {
        true => "",
        false => ", with that for transmitting by LinearWifiTxCurrentModel",
    };
    let currents =
        format!("the radios drew the currents of ns-3's WifiRadioEnergyModel at 3 V{sending}");
    if !case.is_on("energy") {
        return currents;
    }
    let who = if case.has("sink") {
        " but the sink"
    } else {
        ""
    };
    let drawn = if case.text("energy").contains(TO) {
        "a uniformly random "
    } else {
        ""
    };
    format!(
        "{currents}; each node{who} began with {drawn}{{energy}} J, and neither sent nor received once that was used up"
    )
}

/// How the figures were counted whose titles do not say it.
pub fn measures(results: &Results) -> Vec<String> {
    let shown = results.requested_figures();
    let mut clauses = Vec::new();
    if results.main_figures().contains(&"energy_above_idle_j") {
        clauses.push("energy above idling is what all radios spent on sending and receiving, overheard frames included, beyond their idle draw in ns-3's WifiRadioEnergyModel".to_owned());
        let counted = match results.main_figures().contains(&FIRST_DEAD) {
            true => "energy and deaths were",
            false => "it was",
        };
        clauses.push(format!(
            "{counted} counted over the whole run, from 0 s until 5 s after the traffic had stopped"
        ));
    }
    if shown.contains(&"link_failures") {
        clauses.push("a link failure was counted when the MAC gave up a data frame on a link whose previous data had been acknowledged".to_owned());
    }
    if shown.contains(&"route_breaks") {
        clauses.push("a route break was counted when a link that had carried data lost a data frame while its next hop was out of reach or off, and once until it carried data again".to_owned());
    }
    if results.has_survivors() {
        clauses.push("a run in which no node died counts with its end as the time of the first death, whose mean is therefore a lower bound".to_owned());
    }
    clauses
}
