//! All of a study's stored runs, and the estimates that follow from them.

mod causes;
mod counts;
mod distributions;
mod estimate;
mod figures;
mod holm;
mod limits;
mod means;
mod nodes;
mod oracle;
mod pairing;
mod precision;
mod ranges;
mod stages;
mod standing;
mod titles;
mod warnings;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use self::pairing::pair_released;
use crate::plan::{Job, Plan};
use crate::runs::Record;
use crate::runs::arp::Arp;
use crate::runs::metrics::{
    ALIVE, COSTS, Flow, LOST, Metrics, Outcome, ROLE, Used, is_count, parameters_of,
};
use crate::runs::script::{Output, OutputSummary};
use crate::store::Store;
use crate::study::{Script, Study};

pub use self::causes::{CAUSES, Cause, is_loss};
pub use self::estimate::Estimate;
pub use self::figures::Sense;
pub use self::limits::Limits;
pub use self::nodes::Nodes;
pub use self::stages::{Size, check_precision};
pub use self::standing::{Standing, Verdict};
pub(crate) use self::titles::{role_in_words, split_unit};

/// One run's figures.
#[derive(Clone, Serialize, Deserialize)]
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
    fn new<T>(fingerprint: &str, mut metrics: Metrics, record: &Record<T>) -> Self {
        let costs = [record.cpu_seconds, record.memory_bytes as f64 / 1e6];
        metrics.extend(COSTS.map(str::to_owned).into_iter().zip(costs));
        let fingerprint = fingerprint.to_owned();
        Self {
            fingerprint,
            metrics,
        }
    }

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
    /// For each figure, its estimate by the second at which a step starts, or for a count of nodes ends.
    pub series: BTreeMap<String, Vec<(f64, Estimate)>>,
    /// What became of ARP in its runs. Those of different builds may differ.
    pub arp: BTreeSet<Arp>,
    /// By run number.
    pub flows: BTreeMap<u32, Vec<Flow>>,
    /// The figures of its runs' nodes.
    pub nodes: Nodes,
    /// Those that played a part in any of its runs.
    pub parameters: Used,
    /// Whether its program ignores the run number, so that its runs tell nothing of chance.
    pub is_repeated: bool,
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

    /// With the number of each run that has the figure.
    pub fn values(&self, metric: &str) -> impl Iterator<Item = (u32, f64)> {
        (self.runs.iter()).filter_map(|(number, run)| Some((*number, run.value(metric)?)))
    }

    /// Of manet-compare's runs.
    pub fn node_count(&self) -> Option<f64> {
        self.parameters.get("nodes")?.as_f64()
    }

    /// This less the other, in each run in which both met the same movement and traffic.
    pub fn differences(&self, other: &Self, metric: &str) -> impl Iterator<Item = (u32, f64)> {
        self.runs.iter().filter_map(|(number, run)| {
            let twin = other
                .runs
                .get(number)
                .filter(|twin| twin.fingerprint == run.fingerprint)?;
            Some((*number, run.value(metric)? - twin.value(metric)?))
        })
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
    /// The runs of each point.
    pub sizes: Vec<Size>,
    /// In the order of the cells.
    pub missing: Vec<Missing>,
    /// Each build that contributed, with the number of its runs.
    pub builds: BTreeMap<String, usize>,
    /// Those of ns-3, where it is known, and of this project.
    pub versions: BTreeSet<(Option<String>, String)>,
    /// See [`Plan::warnings`].
    plan_warnings: &'a [String],
    /// The figures that a script named itself, in its order.
    own_figures: Vec<String>,
    own_limits: BTreeMap<String, Limits>,
    /// What reading the runs gave cause to say.
    remarks: BTreeSet<String>,
    /// What the simulator printed in runs that succeeded, with the number of those runs.
    stderr_lines: BTreeMap<String, usize>,
    /// For each run of a script that gave numbers which were not read, examples of them.
    unread: Vec<String>,
    /// What a script's runs have in common. It is empty for `manet-compare`.
    pub script_runs: OutputSummary,
}

/// The figures of a cell's runs in each step, by its start in milliseconds, with its end if known.
type Steps = BTreeMap<u64, (Option<u64>, Vec<(u32, Metrics)>)>;

fn series_of(study: &Study, steps: &Steps) -> BTreeMap<String, Vec<(f64, Estimate)>> {
    let runs = steps.values().flat_map(|(_, runs)| runs);
    let names: BTreeSet<&String> = runs.flat_map(|(_, run)| run.keys()).collect();
    let series = |name: &String| {
        let estimates = steps.iter().filter_map(|(start, (end, runs))| {
            // Nodes are counted at a step's end.
            let time = (end.filter(|_| name.starts_with(ROLE) || name == ALIVE)).unwrap_or(*start);
            // Of no packets, no share is lost.
            let runs = (runs.iter())
                .filter(|(_, run)| !name.starts_with(LOST) || run.contains_key("delivery"));
            let values = runs.filter_map(|(number, run)| Some((*number, value_in(run, name)?)));
            let estimate = Estimate::in_study(study, values)?;
            Some((time as f64 / 1000.0, estimate))
        });
        (name.clone(), estimates.collect())
    };
    names.into_iter().map(series).collect()
}

impl<'a> Results<'a> {
    fn empty(study: &'a Study) -> Self {
        Self {
            study,
            cells: Vec::new(),
            sizes: Vec::new(),
            missing: Vec::new(),
            builds: BTreeMap::new(),
            versions: BTreeSet::new(),
            plan_warnings: &[],
            own_figures: Vec::new(),
            own_limits: BTreeMap::new(),
            remarks: BTreeSet::new(),
            stderr_lines: BTreeMap::new(),
            unread: Vec::new(),
            script_runs: OutputSummary::default(),
        }
    }

    /// Of runs that a test made up.
    #[cfg(test)]
    pub(crate) fn of(study: &'a Study, cells: Vec<Vec<Cell>>) -> Self {
        Self {
            sizes: cells.iter().map(|cells| Size::of(study, cells)).collect(),
            cells,
            ..Self::empty(study)
        }
    }

    /// Reads one run at a time, and keeps only its figures.
    pub fn load(plan: &'a Plan, store: &Store) -> Self {
        let mut results = Self::empty(&plan.study);
        results.plan_warnings = &plan.warnings;
        if let Some(script) = &plan.study.script {
            results.script_runs = store.summarise(script, &plan.jobs());
        }
        for point in 0..plan.cells.len() {
            results.load_point(plan, store, point);
        }
        results.note_repetitions();
        results.apply_limits();
        results
    }

    /// The study's own run numbers, and then as many more as those call for.
    fn load_point(&mut self, plan: &Plan, store: &Store, point: usize) {
        let study = self.study;
        let empty = |_| (Cell::default(), Steps::new());
        let (mut cells, mut steps): (Vec<_>, Vec<_>) = study.protocols.iter().map(empty).unzip();
        let mut load = |cells: &mut [Cell], numbers: &[u32]| {
            for (protocol, (cell, steps)) in cells.iter_mut().zip(&mut steps).enumerate() {
                self.load_runs(plan, store, [point, protocol], numbers, cell, steps);
            }
            // Another version of ns-3 may move the nodes otherwise.
            let versions: BTreeSet<_> = self.versions.iter().map(|(ns3, _)| ns3).collect();
            if versions.len() == 1 {
                pair_released(study, cells);
            }
            if study.script.is_none() {
                oracle::add_routing_loss(&study.protocols, &plan.cells[point], cells);
            }
        };
        load(&mut cells, &study.runs);
        let size = Size::of(study, &cells);
        let later = Vec::from_iter(study.run_numbers(size.planned).skip(study.runs.len()));
        if !later.is_empty() {
            load(&mut cells, &later);
        }
        for (cell, steps) in cells.iter_mut().zip(&steps) {
            cell.series = series_of(study, steps);
        }
        self.cells.push(cells);
        self.sizes.push(size);
    }

    fn note_build<T>(&mut self, name: &str, ns3: Option<&str>, record: &Record<T>) {
        let version = ns3.map_or(String::new(), |version| format!(", ns-{version}"));
        let build = format!("{name}{version}, build {}", record.build);
        *self.builds.entry(build).or_default() += 1;
        (self.versions).insert((ns3.map(str::to_owned), record.version.clone()));
    }

    fn load_runs(
        &mut self,
        plan: &Plan,
        store: &Store,
        [point, protocol]: [usize; 2],
        numbers: &[u32],
        cell: &mut Cell,
        steps: &mut Steps,
    ) {
        let study = self.study;
        let step = (plan.steps.get(point)).and_then(|steps| steps.get(protocol).copied());
        for &number in numbers {
            let job = plan.job(point, protocol, number);
            let loaded = match &study.script {
                Some(script) => (store.load_output(&job))
                    .map(|record| self.take_output(&record, number, &job, script, cell, steps)),
                None => (store.load(&job)).map(|record| {
                    let names = plan.node_names_of(&job);
                    let table = record.result.nodes.as_ref();
                    cell.nodes.add(study, number, table, names);
                    self.take_outcome(&record, number, names, step, cell, steps)
                }),
            };
            if let Some((run, flows)) = loaded {
                cell.runs.insert(number, run);
                cell.flows.insert(number, flows);
                continue;
            }
            let (label, place) = (&study.protocols[protocol].label, study.describe(point, 0));
            let comma = if place.is_empty() { "" } else { ", " };
            self.missing.push(Missing {
                what: format!("{label}{comma}{place}, run {number}"),
                error: store.failure(&job),
                command: store.command(&plan.program, &job),
            });
        }
    }

    fn take_outcome(
        &mut self,
        record: &Record<Outcome>,
        number: u32,
        names: &[String],
        step: Option<f64>,
        cell: &mut Cell,
        steps: &mut Steps,
    ) -> (Run, Vec<Flow>) {
        let (outcome, name) = (&record.result, format!("adaptive-manet {}", record.version));
        self.note_warnings(record);
        self.note_build(&name, Some(&outcome.ns3_version), record);
        for ([start, end], metrics) in outcome.steps(step) {
            let step = steps.entry(start).or_default();
            step.0 = Some(end);
            step.1.push((number, metrics));
        }
        cell.arp.extend(outcome.arp());
        // What only some builds state is not known of the others' runs.
        let mut parameters = outcome.used_parameters();
        for name in ["coverage_class", "slot_us"] {
            if cell.parameters.remove(name).is_none() && !cell.runs.is_empty() {
                parameters.remove(name);
            }
        }
        cell.parameters.extend(parameters);
        let mut flows = outcome.flows.clone().unwrap_or_default();
        for node in (flows.iter_mut()).flat_map(|flow| [&mut flow.source, &mut flow.destination]) {
            if let Some(name) = node.as_u64().and_then(|number| names.get(number as usize)) {
                *node = name.as_str().into();
            }
        }
        let mut totals = outcome.totals(&self.study.phases);
        // A run of format 1 may lack a cause because its release did not know it.
        if outcome.format > 1 {
            causes::add_requested(self.study, &mut totals);
        }
        (Run::new(&outcome.fingerprint, totals, record), flows)
    }

    fn take_output(
        &mut self,
        record: &Record<Output>,
        number: u32,
        job: &Job,
        script: &Script,
        cell: &mut Cell,
        steps: &mut Steps,
    ) -> (Run, Vec<Flow>) {
        let (output, launch) = (&record.result, job.launch.as_ref());
        let launch = launch.expect("a script's job has one");
        self.note_build(&launch.name, output.ns3_version.as_deref(), record);
        cell.parameters = parameters_of(job.flags.iter().map(String::as_str));
        cell.parameters.remove(&launch.run_flag);
        let figures = self.script_runs.figures(output, script, launch);
        (self.unread).extend((!output.unread.is_empty()).then(|| output.unread.join("; ")));
        self.remarks.extend(figures.warnings);
        for name in figures.own {
            if !self.own_figures.contains(&name) {
                self.own_figures.push(name);
            }
        }
        for (start, metrics) in figures.steps {
            steps.entry(start).or_default().1.push((number, metrics));
        }
        // Of movement and traffic, only the run number is known to be the same.
        (Run::new("", figures.totals, record), figures.flows)
    }

    /// Of all protocols at all points.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        let cells = self.cells.iter().flatten();
        cells.flat_map(|cell| cell.runs.values())
    }

    /// The figures that some run has.
    pub fn metric_names(&self) -> BTreeSet<&str> {
        let cells = self.cells.iter().flatten();
        cells.flat_map(Cell::metric_names).collect()
    }
}
