//! Makes the runs that a league lacks.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use manet_lab::plan::program::Program;
use manet_lab::plan::resolve::resolve;
use manet_lab::plan::{Job, Plan};
use manet_lab::statistics::{Results, Run};
use manet_lab::store::Store;
use manet_lab::store::fill::{Runner, local};
use manet_lab::system::print;

use crate::evidence::Evidence;
use crate::networks::Networks;

/// So many networks share the cores, and are saved together.
const BATCH: usize = 10;
/// What is kept of a run.
const METRICS: [&str; 9] = [
    "delivery",
    "throughput_kbps",
    "fairness",
    "delay_p95_ms",
    "control_packets",
    "control_kb",
    "transmissions_per_delivered",
    "path_existed",
    "cpu_s",
];

/// With the results folder `folder`, and `width` runs at a time. A run that fails is kept without figures.
pub fn play(
    evidence: &mut Evidence,
    networks: &Networks,
    (program, folder, width): (&Program, &Path, usize),
    save: impl Fn(&Evidence) -> Result<()>,
) -> Result<()> {
    let store = Store::open(folder, &program.build, false)?;
    let runner = Runner::new(program, &store, &evidence.study)?;
    let missing = evidence.missing();
    let numbers = Vec::from_iter(BTreeSet::from_iter(missing.iter().map(|it| it.2)));
    for batch in numbers.chunks(BATCH) {
        print(&format!(
            "Networks {} to {}",
            batch[0],
            batch[batch.len() - 1]
        ));
        let (mut plans, mut jobs) = (Vec::new(), Vec::new());
        for &number in batch {
            let study = networks.study_in(&evidence.study, number)?;
            let resolved = resolve(&study, program);
            let (plan, files) = resolved.with_context(|| format!("network {number}"))?;
            store.save_inputs(&plan, &files)?;
            let lacking = missing.iter().filter(|it| it.2 == number);
            jobs.extend(lacking.map(|it| job_of(&plan, it.1)));
            plans.push((number, plan));
        }
        local::run(&runner, &store.lacking(jobs), width, &|job| store.has(job))?;
        for (number, plan) in &plans {
            evidence.add(results_in(*number, plan, &store));
        }
        save(evidence)?;
    }
    Ok(())
}

fn job_of(plan: &Plan, protocol: usize) -> Job {
    Job {
        replay: false,
        ..plan.job(0, protocol, plan.study.runs[0])
    }
}

/// Under the network's number, in place of the run number that was drawn for it.
fn results_in<'a>(number: u32, plan: &'a Plan, store: &Store) -> Results<'a> {
    let mut results = Results::load(plan, store);
    for (protocol, cell) in results.cells.iter_mut().flatten().enumerate() {
        let failed = store.failure(&job_of(plan, protocol)).map(|_| Run {
            fingerprint: String::new(),
            metrics: [].into(),
        });
        if let Some(mut run) = cell.runs.pop_first().map(|(_, run)| run).or(failed) {
            run.metrics.retain(|name, _| METRICS.contains(&&**name));
            cell.runs.insert(number, run);
        }
    }
    results
}
