//! `replay.html`: one run of several protocols, to be watched in a browser.

use std::collections::BTreeMap;

use anyhow::Result;
use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use super::page::frame;
use crate::plan::Plan;
use crate::runs::metrics::LOST;
use crate::statistics::CAUSES;
use crate::store::Store;
use crate::system::files::read_json;

/// The last one starts the page.
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("log.js"),
    include_str!("map.js"),
    include_str!("panels.js"),
    include_str!("address.js"),
    include_str!("controls.js"),
);

/// The page for those of the protocols whose log is in the store. Nothing, if none is.
pub fn page(
    plan: &Plan,
    store: &Store,
    protocols: &[usize],
    point: usize,
    run: u32,
) -> Result<Option<String>> {
    let study = &plan.study;
    let (mut replays, mut lacking) = (Vec::new(), Vec::new());
    for &index in protocols {
        let (job, protocol) = (plan.job(point, index, run), &study.protocols[index]);
        let mut entry = json!({"label": protocol.label, "name": protocol.name.value});
        match read_json::<Value>(&store.path(&job, "replay")) {
            Ok(log) => {
                entry["names"] = plan.node_names_of(&job).into();
                entry["log"] = log;
                replays.push(entry);
            }
            Err(_) => lacking.push(entry),
        }
    }
    if replays.is_empty() {
        return Ok(None);
    }
    let lacking_labels =
        Vec::from_iter(lacking.iter().filter_map(|it| it["label"].as_str())).join(", ");
    let causes = BTreeMap::from_iter(
        CAUSES
            .iter()
            .map(|it| (&it.metric[LOST.len()..], it.meaning)),
    );
    let mut data = json!({"phases": study.phases, "causes": causes});
    (data["replays"], data["lacking"]) = (replays.into(), lacking.into());
    // Without a "<", nothing in a label can end the element.
    let data = serde_json::to_string(&data)?.replace('<', "\\u003c");
    let body = html! {
        p #notice.remark role="alert" {}
        @if !lacking_labels.is_empty() { p #lacking.remark { "This run is missing for " (lacking_labels) "." } }
        p #limits.remark {}
        (controls(&html! { "Run " (run) @if !study.sweep.is_empty() { ", " (study.describe(point, 0)) } }))
        (scene())
        noscript { "The replay needs JavaScript." }
        script #data type="application/json" { (PreEscaped(data)) }
        script { (PreEscaped(SCRIPT)) }
    };
    Ok(Some(
        frame(&study.title, include_str!("style.css"), &body).0,
    ))
}

fn controls(which_run: &Markup) -> Markup {
    html! {
        div.controls {
            span #run { (which_run) }
            label { "Protocol " select #protocol {} }
            label { "Flow " select #flow {} }
            label { "Node " select #node {} }
            label { "Colour " select #colour {} }
        }
        div.controls {
            button #play { "Play" }
            select #speed aria-label="Speed" { @for speed in [1, 5, 20, 100] { option value=(speed) { (speed) "×" } } }
            button #last-loss { "Previous loss" }
            button #next-loss { "Next loss" }
            label { input #only type="checkbox"; "of this flow" }
            span #key { "Marked: losses of all flows, and " b { "of this one" } }
            output #clock {}
        }
        input #time type="range" min="0" step="0.05" aria-label="Time";
        div #line {
            svg #losses viewBox="0 0 1 24" preserveAspectRatio="none" role="img" aria-label="When packets were lost" {
                path #all-losses {} path #flow-losses {} path #now {}
            }
            div #phases {}
        }
    }
}

fn scene() -> Markup {
    html! {
        main {
            div #scene {
                div.controls {
                    div #legend {}
                    span #zoom {
                        button #zoom-in aria-label="Zoom in" { "+" }
                        button #zoom-out aria-label="Zoom out" { "−" }
                        button #fit { "All" }
                    }
                }
                svg #map role="img" aria-label="The network" {
                    path #links {} path #own-links {} polyline #path {} path #attempt {}
                    g #nodes {} path #cross {} g #names {} path #bar {} text #metres {}
                }
                p #status {}
            }
            aside #details hidden {}
        }
    }
}
