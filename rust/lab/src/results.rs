//! All of a study's stored runs, and the estimates that follow from them.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::arp::{self, Arp};
use crate::metrics::{Metrics, ROUTING_LOSS, is_count};
use crate::plan::Plan;
use crate::stats::Estimate;
use crate::store::Store;
use crate::study::Study;

/// One run's figures.
#[derive(Serialize, Deserialize)]
pub struct Run {
    /// Runs are paired only if theirs are the same.
    pub fingerprint: String,
    /// For the whole run, and for each phase.
    pub metrics: Metrics,
}

fn value_in(metrics: &Metrics, name: &str) -> Option<f64> {
    metrics.get(name).copied().or(is_count(name).then_some(0.0))
}

impl Run {
    /// Nothing, if the run has no such figure.
    pub fn value(&self, name: &str) -> Option<f64> {
        value_in(&self.metrics, name)
    }
}

/// One protocol at one point.
#[derive(Default)]
pub struct Cell {
    /// By run number.
    pub runs: BTreeMap<u32, Run>,
    /// For each figure, its estimate by the second at which a step starts.
    pub series: BTreeMap<String, Vec<(f64, Estimate)>>,
    /// What became of ARP in its runs.
    pub arp: Option<Arp>,
}

impl Cell {
    /// The figures that some run has.
    pub fn metric_names(&self) -> BTreeSet<&str> {
        self.runs
            .values()
            .flat_map(|run| run.metrics.keys())
            .map(String::as_str)
            .collect()
    }

    /// Over the runs that have the figure.
    pub fn estimate(&self, metric: &str) -> Option<Estimate> {
        Estimate::of(self.runs.values().filter_map(|run| run.value(metric)))
    }

    /// This less the other, over the runs in which both met the same movement and traffic.
    pub fn minus(&self, other: &Self, metric: &str) -> Option<Estimate> {
        Estimate::of(self.runs.iter().filter_map(|(number, run)| {
            let twin = other
                .runs
                .get(number)
                .filter(|twin| twin.fingerprint == run.fingerprint)?;
            Some(run.value(metric)? - twin.value(metric)?)
        }))
    }
}

/// A run that the study asks for and the store lacks.
#[derive(Serialize)]
pub struct Missing {
    /// Its protocol, point and run number.
    pub what: String,
    /// Nothing, if it was never run to an end.
    pub error: Option<String>,
    /// What repeats it.
    pub command: String,
}

/// What a report is made from.
pub struct Results<'a> {
    /// What was asked for.
    pub study: &'a Study,
    /// As `cells[point][protocol]`.
    pub cells: Vec<Vec<Cell>>,
    /// In the order of the cells.
    pub missing: Vec<Missing>,
    /// Each build that contributed, with the number of its runs.
    pub builds: BTreeMap<String, usize>,
}

impl<'a> Results<'a> {
    /// Reads one run at a time, and keeps only its figures.
    pub fn load(plan: &'a Plan, store: &Store) -> Self {
        let study = &plan.study;
        let mut results = Self {
            study,
            cells: Vec::new(),
            missing: Vec::new(),
            builds: BTreeMap::new(),
        };
        let oracle = study
            .protocols
            .iter()
            .position(|each| each.name.value.eq_ignore_ascii_case("oracle"));
        for point in 0..plan.cells.len() {
            let protocols = 0..study.protocols.len();
            let mut cells: Vec<_> = protocols
                .map(|protocol| results.load_cell(plan, store, point, protocol))
                .collect();
            if let Some(oracle) = oracle {
                add_routing_loss(&mut cells, oracle);
            }
            results.cells.push(cells);
        }
        results
    }

    fn load_cell(&mut self, plan: &Plan, store: &Store, point: usize, protocol: usize) -> Cell {
        let study = self.study;
        let mut cell = Cell::default();
        let mut steps: BTreeMap<u64, Vec<Metrics>> = BTreeMap::new();
        for &run in &study.runs {
            let job = plan.job(point, protocol, run);
            let Some(record) = store.load(&job) else {
                let parts = [
                    study.protocols[protocol].label.clone(),
                    study.describe(point, 0),
                    format!("run {run}"),
                ];
                let what = parts
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .collect::<Vec<_>>()
                    .join(", ");
                self.missing.push(Missing {
                    what,
                    error: store.failure(&job),
                    command: store.command(&plan.program, &job),
                });
                continue;
            };
            let outcome = &record.result;
            cell.arp = outcome.arp();
            let build = format!(
                "adaptive-manet {}, ns-{}, build {}",
                record.version, outcome.ns3_version, record.build
            );
            *self.builds.entry(build).or_default() += 1;
            outcome
                .steps()
                .for_each(|(start, metrics)| steps.entry(start).or_default().push(metrics));
            let mut metrics = outcome.totals(&study.phases);
            metrics.insert("cpu_s".to_owned(), record.cpu_seconds);
            metrics.insert("memory_mb".to_owned(), record.memory_bytes as f64 / 1e6);
            cell.runs.insert(
                run,
                Run {
                    fingerprint: outcome.fingerprint.clone(),
                    metrics,
                },
            );
        }
        let names: BTreeSet<&String> = steps.values().flatten().flat_map(Metrics::keys).collect();
        for name in names {
            let estimates = steps.iter().filter_map(|(start, runs)| {
                Some((
                    *start as f64 / 1000.0,
                    Estimate::of(runs.iter().filter_map(|run| value_in(run, name)))?,
                ))
            });
            cell.series.insert(name.clone(), estimates.collect());
        }
        cell
    }

    /// The figures that some run has.
    pub fn metric_names(&self) -> BTreeSet<&str> {
        self.cells
            .iter()
            .flatten()
            .flat_map(Cell::metric_names)
            .collect()
    }

    /// What a reader must know before trusting the figures.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if !self.missing.is_empty() {
            let total = self.missing.len() + self.builds.values().sum::<usize>();
            warnings.push(format!(
                "{} of {total} runs are missing.",
                self.missing.len()
            ));
        }
        if self.builds.len() > 1 {
            warnings.push(format!(
                "The runs come from {} different builds.",
                self.builds.len()
            ));
        }
        let differs = |cells: &Vec<Cell>| {
            self.study.runs.iter().any(|number| {
                let runs = cells.iter().filter_map(|cell| cell.runs.get(number));
                runs.map(|run| &run.fingerprint)
                    .collect::<BTreeSet<_>>()
                    .len()
                    > 1
            })
        };
        if self.cells.iter().any(differs) {
            warnings.push("Some protocols met other movement or traffic than the rest. Such runs are not paired.".to_owned());
        }
        warnings.extend(self.cells.iter().find_map(|cells| {
            let protocols = self.study.protocols.iter().zip(cells);
            arp::warning(protocols.filter_map(|(each, cell)| Some((&*each.label, cell.arp?))))
        }));
        warnings
    }
}

fn add_routing_loss(cells: &mut [Cell], oracle: usize) {
    let best: BTreeMap<(u32, String), f64> = (cells[oracle].runs.iter())
        .filter_map(|(number, run)| {
            Some(((*number, run.fingerprint.clone()), run.value("delivery")?))
        })
        .collect();
    let others = cells
        .iter_mut()
        .enumerate()
        .filter(|(protocol, _)| *protocol != oracle);
    for (number, run) in others.flat_map(|(_, cell)| &mut cell.runs) {
        if let (Some(best), Some(own)) = (
            best.get(&(*number, run.fingerprint.clone())),
            run.value("delivery"),
        ) {
            run.metrics.insert(ROUTING_LOSS.to_owned(), best - own);
        }
    }
}
