//! The committed runs of one study: which of them still count, and making the rest.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Result, ensure};

use super::basis::{Fingerprints, Setting};
use crate::evidence::{Basis, Evidence};
use crate::metrics::ROUTING_LOSS;
use crate::program::Program;
use crate::resolve::resolve;
use crate::results::Results;
use crate::run::{Runner, local};
use crate::store::Store;
use crate::study::Study;

/// So often, the runs that have ended are written where they can be committed.
const SAVING_INTERVAL: Duration = Duration::from_secs(60);

/// What makes missing runs.
pub struct Simulator<'a> {
    /// A build of `manet-compare`.
    pub program: &'a Program,
    /// A results folder that all studies share, so that a run which two have is made once.
    pub folder: &'a Path,
    /// How many runs go at once.
    pub jobs: usize,
    /// Whether the folder's runs of other builds count.
    pub mix_builds: bool,
}

pub struct Record {
    /// The study file, from the project's root.
    pub name: String,
    path: PathBuf,
    /// For the study as it stands, with the runs that still count.
    evidence: Evidence,
    /// Why the committed file is out of date. Nothing, if it is not.
    reason: Option<String>,
}

impl Record {
    /// With `prefers_reduced`, the study's full setting counts only if its runs are there.
    pub fn open(
        root: &Path,
        name: &str,
        prefers_reduced: bool,
        fingerprints: &Fingerprints,
    ) -> Result<Self> {
        let file = root.join(name);
        let path = Evidence::path_for(&file);
        let old = path.exists().then(|| Evidence::load(&path)).transpose()?;
        let is_reduced = prefers_reduced && old.as_ref().is_none_or(|old| old.is_reduced);
        let study = Study::read(&file, is_reduced)?;
        ensure!(
            study.script.is_none(),
            "{name}: a script has no fingerprints"
        );
        let mut record = Self {
            name: name.to_owned(),
            path,
            evidence: Evidence::empty(&study, is_reduced, fingerprints.basis(&study)?),
            reason: None,
        };
        match old {
            Some(old) => record.carry_over(old, fingerprints),
            None => record.reason = Some("it has not been run".to_owned()),
        }
        Ok(record)
    }

    fn carry_over(&mut self, old: Evidence, fingerprints: &Fingerprints) {
        let (study, basis) = (&self.evidence.study.clone(), &self.evidence.basis);
        if old.basis.fingerprints.len() != basis.fingerprints.len() {
            self.reason = Some("it has new fingerprints to note".to_owned());
        }
        if !old.is_of(study) {
            self.reason = Some("the study has changed".to_owned());
        }
        let earlier: Vec<_> = cells_of(&old.study)
            .filter(|_| old.study.phases == study.phases)
            .collect();
        for (point, protocol, setting) in cells_of(study) {
            let Some((at, of, _)) = earlier.iter().find(|(.., each)| *each == setting) else {
                continue;
            };
            if let Some(change) = change_under(&setting, &old.basis, basis, fingerprints) {
                self.reason = Some(change);
                continue;
            }
            let runs = old.cells[*at][*of].runs.iter();
            let wanted = runs.filter(|(number, _)| study.runs.contains(number));
            (self.evidence.cells[point][protocol].runs)
                .extend(wanted.map(|(number, run)| (*number, run.clone())));
        }
        if (self.evidence.cells.iter().flatten()).any(|cell| !cell.runs.is_empty()) {
            (self.evidence.builds, self.evidence.machines) = (old.builds, old.machines);
        }
        if self.lacks_runs() {
            self.reason.get_or_insert("it is unfinished".to_owned());
        }
    }

    pub fn lacks_runs(&self) -> bool {
        !self.evidence.missing().is_empty()
    }

    /// Such as `studies/a.toml: it is unfinished; runs to make: 3`.
    pub fn fault(&self) -> Option<String> {
        let (name, count) = (&self.name, self.evidence.missing().len());
        (self.reason.as_ref()).map(|reason| format!("{name}: {reason}; runs to make: {count}"))
    }

    pub fn save(&self) -> Result<()> {
        self.evidence.save(&self.path)
    }

    pub fn make_runs(&mut self, simulator: &Simulator) -> Result<()> {
        let Simulator { program, .. } = simulator;
        let (mut plan, files) = resolve(&self.evidence.study, program)?;
        plan.mix_builds = simulator.mix_builds;
        let store = Store::open(simulator.folder, &plan.build, plan.mix_builds)?;
        store.save_inputs(&plan, &files)?;
        let mut jobs = plan.jobs_for(self.evidence.missing());
        jobs.retain(|job| !store.has(job));
        let runner = Runner {
            program,
            store: &store,
            timeout: Duration::from_secs_f64(plan.study.timeout),
        };
        self.evidence.machines.insert(machine_of(program));
        thread::scope(|scope| {
            let (sender, ended) = mpsc::channel();
            let (runner, jobs, store) = (&runner, &jobs, &store);
            scope.spawn(move || {
                sender.send(local::run(runner, jobs, simulator.jobs, &|job| {
                    store.has(job)
                }))
            });
            loop {
                let outcome = ended.recv_timeout(SAVING_INTERVAL);
                self.take_in(Results::load(&plan, store))?;
                if !matches!(outcome, Err(RecvTimeoutError::Timeout)) {
                    return outcome?;
                }
            }
        })
    }

    fn take_in(&mut self, mut results: Results) -> Result<()> {
        // It needs the oracle's run, which another machine may have made.
        for cell in results.cells.iter_mut().flatten() {
            for run in cell.runs.values_mut() {
                run.metrics.remove(ROUTING_LOSS);
            }
        }
        self.evidence.add(results);
        self.save()
    }
}

fn cells_of(study: &Study) -> impl Iterator<Item = (usize, usize, Setting)> {
    (0..study.point_count()).flat_map(move |point| {
        let protocols = 0..study.protocols.len();
        protocols.map(move |protocol| (point, protocol, Setting::of(study, point, protocol)))
    })
}

/// Why runs of a setting on one basis would not repeat on another. A new fingerprint is no reason.
fn change_under(
    setting: &Setting,
    old: &Basis,
    new: &Basis,
    fingerprints: &Fingerprints,
) -> Option<String> {
    let differs = |file: &&String| old.inputs.get(*file) != new.inputs.get(*file);
    if let Some(file) = setting.files().find(differs) {
        return Some(format!("{file} has changed"));
    }
    if old.fingerprints.is_empty() {
        return Some("its runs have no fingerprints".to_owned());
    }
    let (key, _) = (old.fingerprints.iter())
        .find(|(key, then)| setting.depends_on(key) && new.fingerprints.get(*key) != Some(then))?;
    Some(
        match fingerprints.all.iter().find(|each| each.key == *key) {
            Some(changed) => format!("a fingerprint has changed ({})", changed.name),
            None => "one of its fingerprints is no longer recorded".to_owned(),
        },
    )
}

fn machine_of(program: &Program) -> String {
    let about = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = about
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let build = match crate::fast::is_fast(&program.path) {
        true => "fast",
        false => "plain",
    };
    format!("the {build} build on {model}")
}
