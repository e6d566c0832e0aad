//! The data behind the figures, as tidy CSV and as JSON with the same rows.

use anyhow::Result;
use serde_json::{Value, json};

use super::tracked::Files;
use crate::runs::FORMAT;
use crate::runs::metrics::Flow;
use crate::statistics::{Estimate, Nodes, Results, Size};

/// Text as a spreadsheet must be given it, so that it never runs as a formula.
pub fn text_cell(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if is_formula {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// The protocol, the swept keys, and a table's own columns.
fn headings(results: &Results, own: &[&str]) -> Vec<String> {
    // A swept key may be called as one of those is.
    let is_taken = |key: &str| ["protocol", "title"].contains(&key) || own.contains(&key);
    let column = |key: &str| format!("{}{key}", if is_taken(key) { "swept_" } else { "" });
    std::iter::once("protocol".to_owned())
        .chain(results.study.sweep.iter().map(|it| column(&it.key)))
        .chain(own.iter().map(|&name| name.to_owned()))
        .collect()
}

/// One table in both formats.
struct Table<'a> {
    /// Where a figure's name alone would mislead, each row ends with its title.
    titles: Option<&'a Results<'a>>,
    columns: Vec<String>,
    csv: csv::Writer<Vec<u8>>,
    json: String,
}

impl<'a> Table<'a> {
    fn new(results: &'a Results, columns: &[&[&str]]) -> Result<Self> {
        let titles = results.script_runs.is_partial().then_some(results);
        let headings = headings(results, &columns.concat());
        let names = (headings.iter().map(String::as_str)).chain(titles.map(|_| "title"));
        let mut csv = csv::Writer::from_writer(Vec::new());
        csv.write_record(names.clone().map(text_cell))?;
        Ok(Self {
            titles,
            columns: names.map(|name| json!(name).to_string()).collect(),
            csv,
            json: String::new(),
        })
    }

    fn add(&mut self, parts: &[&[Value]]) -> Result<()> {
        let values = parts.iter().copied().flatten();
        let title = self.titles.map(|results| {
            let mut cells = self.columns.iter().zip(values.clone());
            let metric =
                cells.find_map(|(name, value)| value.as_str().filter(|_| name == "\"metric\""));
            json!(metric.map_or("Routed packets only".to_owned(), |name| results.title(name)))
        });
        let values = values.chain(&title);
        self.csv
            .write_record(values.clone().map(|value| match value {
                Value::Null => String::new(),
                Value::String(text) => text_cell(text),
                other => other.to_string(),
            }))?;
        let member = |(name, value)| format!("{name}:{value}");
        let members: Vec<_> = self.columns.iter().zip(values).map(member).collect();
        let separator = if self.json.is_empty() { "" } else { "," };
        self.json += &format!("{separator}\n{{{}}}", members.join(","));
        Ok(())
    }

    fn put(self, name: &str, files: &mut Files) -> Result<()> {
        files.insert(format!("data/{name}.csv"), self.csv.into_inner()?);
        let json = format!("[{}\n]\n", self.json);
        files.insert(format!("data/{name}.json"), json.into());
        Ok(())
    }
}

/// Under the names and in the units of the other tables.
fn flow_cells(flow: &Flow) -> [(&'static str, Value); 13] {
    [
        ("source", flow.source.clone()),
        ("destination", flow.destination.clone()),
        ("transport", json!(flow.transport)),
        ("start_s", json!(flow.start_s)),
        ("stop_s", json!(flow.stop_s)),
        ("offered", json!(flow.offered.map(|count| count as u64))),
        ("delivered", json!(flow.delivered.map(|count| count as u64))),
        ("delivery", json!(flow.delivery.map(|share| 100.0 * share))),
        ("delay_ms", json!(flow.delay_mean_ms)),
        ("delay_p95_ms", json!(flow.delay_p95_ms)),
        ("hops", json!(flow.hops_mean)),
        ("throughput_kbps", json!(flow.throughput_kbps)),
        ("jitter_ms", json!(flow.jitter_ms)),
    ]
}

/// It has no twin in JSON, which would be many times as large. Nothing, if no run has such figures.
fn node_table(results: &Results) -> Result<Option<Vec<u8>>> {
    let (study, mut has_rows) = (results.study, false);
    let mut csv = csv::Writer::from_writer(Vec::new());
    let own = [&["run", "node"][..], &Nodes::COLUMNS].concat();
    csv.write_record(headings(results, &own).iter().map(|it| text_cell(it)))?;
    for (point, protocol) in study.cells() {
        let label = [study.protocols[protocol].label.as_str()].into_iter();
        let place = Vec::from_iter(label.chain(study.values_at(point)).map(text_cell));
        let nodes = &results.cells[point][protocol].nodes;
        for (run, node, figures) in nodes.rows() {
            let name = (nodes.names.get(node)).map_or_else(|| node.to_string(), |it| text_cell(it));
            let text = |it: &f64| {
                if it.is_nan() {
                    String::new()
                } else {
                    it.to_string()
                }
            };
            let row = place.iter().cloned().chain([run.to_string(), name]);
            csv.write_record(row.chain(figures.iter().map(text)))?;
            has_rows = true;
        }
    }
    Ok(has_rows.then_some(csv.into_inner()?))
}

const ESTIMATE: &[&str] = &["metric", "runs", "mean", "ci95_low", "ci95_high"];

fn estimate_cells(metric: &str, estimate: &Estimate) -> [Value; 5] {
    let [low, high] = [0, 1].map(|end| estimate.interval().map(|interval| interval[end]));
    [
        json!(metric),
        json!(estimate.runs),
        json!(estimate.mean),
        json!(low),
        json!(high),
    ]
}

/// All of `data/`.
/// The files of `data/`, by their paths in the results folder.
pub fn files(results: &Results) -> Result<Files> {
    let study = results.study;
    let mut runs = Table::new(results, &[&["run", "metric", "value"]])?;
    let mut summary = Table::new(results, &[ESTIMATE])?;
    let mut series = Table::new(results, &[&["time_s"], ESTIMATE])?;
    let mut differences = Table::new(
        results,
        &[&["minus"], ESTIMATE, &["within_noise", "p", "p_holm"]],
    )?;
    let of_flows = flow_cells(&Flow::default()).map(|(name, _)| name);
    let mut flows = Table::new(results, &[&["run", "flow"], &of_flows])?;
    let main = results.main_figures();
    for (point, cells) in results.cells.iter().enumerate() {
        let number_or_text = |it: &str| it.parse().map_or_else(|_| json!(it), Value::Number);
        let labelled = || study.protocols.iter().map(|it| &it.label).zip(cells);
        let pairs = Vec::from_iter(main.iter().map(|it| results.differences(point, it)));
        for (protocol, (label, cell)) in labelled().enumerate() {
            let mut place = vec![json!(label)];
            place.extend(study.values_at(point).into_iter().map(number_or_text));
            for metric in cell.metric_names() {
                for (number, run) in &cell.runs {
                    if let Some(value) = run.value(metric) {
                        runs.add(&[&place, &[json!(number), json!(metric), json!(value)]])?;
                    }
                }
                if let Some(estimate) = results.mean(point, protocol, metric) {
                    summary.add(&[&place, &estimate_cells(metric, &estimate)])?;
                }
            }
            for (run, all) in &cell.flows {
                for (index, flow) in all.iter().enumerate() {
                    let figures = flow_cells(flow).map(|(_, value)| value);
                    flows.add(&[&place, &[json!(run), json!(index)], &figures])?;
                }
            }
            for (metric, steps) in &cell.series {
                for (time, estimate) in steps {
                    series.add(&[&place, &[json!(time)], &estimate_cells(metric, estimate)])?;
                }
            }
            for (minus, (other, _)) in labelled().enumerate() {
                for (metric, pairs) in main.iter().zip(&pairs) {
                    if let Some(it) = pairs[protocol][minus] {
                        let tests = [json!(it.within_noise()), json!(it.p()), json!(it.p_holm)];
                        let figure = estimate_cells(metric, &it);
                        differences.add(&[&place, &[json!(other)], &figure, &tests])?;
                    }
                }
            }
        }
    }
    let mut files = Files::new();
    runs.put("runs", &mut files)?;
    summary.put("summary", &mut files)?;
    series.put("series", &mut files)?;
    flows.put("flows", &mut files)?;
    files.extend(node_table(results)?.map(|csv| ("data/nodes.csv".into(), csv)));
    differences.put("differences", &mut files)?;
    let mut about = json!({"format": FORMAT, "study": study, "builds": results.builds, "missing": results.missing});
    if study.precision.is_some() {
        let size = |(point, size): (usize, &Size)| json!({"at": study.values_at(point), "runs": size.planned, "needed": size.needed});
        about["points"] = results.sizes.iter().enumerate().map(size).collect();
    }
    about["warnings"] = json!(results.warnings());
    files.insert("data/about.json".into(), serde_json::to_vec_pretty(&about)?);
    Ok(files)
}
