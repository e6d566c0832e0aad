//! The committed runs of one study: which of them still count, and making the rest.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Result, ensure};
use manet_lab::plan::Plan;
use manet_lab::plan::program::Program;
use manet_lab::plan::resolve::resolve;
use manet_lab::runs::metrics::ROUTING_LOSS;
use manet_lab::statistics::{Results, check_precision};
use manet_lab::store::Store;
use manet_lab::store::fill::{Runner, local};
use manet_lab::study::Study;

use crate::age::is_of_this_version;
use crate::basis::{Fingerprints, Setting};
use crate::evidence::{Basis, Evidence};
use crate::league::play;
use crate::networks::Networks;

/// Among the inputs, the file of a league's networks.
const DRAW: &str = "the draw";
/// So often, the runs that have ended are written where they can be committed.
const SAVING_INTERVAL: Duration = Duration::from_secs(60);

pub struct Record {
    /// The study file, from the project's root.
    pub name: String,
    path: PathBuf,
    networks: Option<Networks>,
    /// For the study as it stands, with the runs that the present code would repeat.
    evidence: Evidence,
    /// The same with all its runs, if older code made some. The two sets are never joined.
    older: Option<Evidence>,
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
        check_precision(&study)?;
        let mut targets = study.precision.iter().flat_map(|it| it.within.keys());
        ensure!(
            !targets.any(|metric| metric.eq_ignore_ascii_case(ROUTING_LOSS)),
            "{name}: {ROUTING_LOSS} is not kept; ask for delivery, with the oracle as baseline"
        );
        let (networks, mut basis) = (Networks::beside(&file)?, fingerprints.basis(&study)?);
        if let Some(networks) = &networks {
            networks.check(&study)?;
            basis
                .inputs
                .insert(DRAW.to_owned(), networks.digest.clone());
        }
        let mut record = Self {
            name: name.to_owned(),
            path,
            networks,
            evidence: Evidence::empty(&study, is_reduced, basis),
            older: None,
            reason: None,
        };
        match old {
            Some(old) => record.carry_over(&old),
            None => record.reason = Some("it has not been run".to_owned()),
        }
        Ok(record)
    }

    fn carry_over(&mut self, old: &Evidence) {
        let Evidence { study, basis, .. } = &self.evidence;
        let mut older = Evidence::empty(study, self.evidence.is_reduced, old.basis.clone());
        let mut present = Evidence::empty(study, self.evidence.is_reduced, basis.clone());
        let mut reason = (!old.is_of(study)).then(|| "the study has changed".to_owned());
        let earlier: Vec<_> = Setting::all(&old.study)
            .filter(|_| old.study.phases == study.phases)
            .collect();
        for (point, protocol, setting) in Setting::all(study) {
            let Some((at, of, _)) = earlier.iter().find(|(.., each)| *each == setting) else {
                continue;
            };
            if let Some(flaw) = flaw_under(&setting, &old.basis, basis) {
                reason = Some(flaw);
                continue;
            }
            let runs = old.cells[*at][*of].runs.clone();
            if is_of_this_version(old) && behaves_alike(&setting, &old.basis, basis) {
                present.cells[point][protocol].runs.clone_from(&runs);
            }
            older.cells[point][protocol].runs = runs;
        }
        for evidence in [&mut older, &mut present] {
            evidence.trim();
            if (evidence.cells.iter().flatten()).any(|cell| !cell.runs.is_empty()) {
                evidence.builds.clone_from(&old.builds);
                evidence.machines.clone_from(&old.machines);
            }
        }
        if !older.missing().is_empty() {
            reason.get_or_insert("it is unfinished".to_owned());
        } else if !present.missing().is_empty() {
            self.older = Some(older);
        } else if old.basis.fingerprints != basis.fingerprints {
            reason.get_or_insert("it has new fingerprints to note".to_owned());
        }
        (self.evidence, self.reason) = (present, reason);
    }

    /// How many runs the present code would have to make.
    pub fn runs_to_make(&self) -> usize {
        self.evidence.missing().len()
    }

    pub fn is_older(&self) -> bool {
        self.older.is_some()
    }

    /// Whether its figures cannot be had without a simulator.
    pub fn lacks_runs(&self) -> bool {
        !self.is_older() && self.runs_to_make() > 0
    }

    /// Such as `studies/a.toml: it is unfinished; runs to make: 3`.
    pub fn fault(&self) -> Option<String> {
        let name = &self.name;
        let count = match self.lacks_runs() {
            true => self.runs_to_make(),
            false => 0,
        };
        (self.reason.as_ref()).map(|reason| format!("{name}: {reason}; runs to make: {count}"))
    }

    /// The runs that the pages show.
    pub fn shown(&self) -> &Evidence {
        self.older.as_ref().unwrap_or(&self.evidence)
    }

    pub fn save(&self) -> Result<()> {
        self.shown().save(&self.path)
    }

    /// In a results folder that all studies share, so that a run which two have is made once.
    pub fn make_runs(&mut self, program: &Program, folder: &Path, width: usize) -> Result<()> {
        self.evidence.machines.insert(machine_of(program));
        if let Some(networks) = &self.networks {
            self.older = None;
            let save = |evidence: &Evidence| evidence.save(&self.path);
            return play(&mut self.evidence, networks, (program, folder, width), save);
        }
        let (mut plan, files) = resolve(&self.evidence.study, program)?;
        let store = Store::open(folder, &plan.build, false)?;
        store.save_inputs(&plan, &files)?;
        let runner = Runner::new(program, &store, &plan.study)?;
        // The first runs may have been made on another machine, so the committed ones say how many follow.
        plan.study.precision = None;
        let mut made = Vec::new();
        while made != self.evidence.counts() {
            made = self.evidence.counts();
            let most = made.iter().copied().max().unwrap_or(0);
            plan.study.runs = self.evidence.study.run_numbers(most).collect();
            self.make_missing(&plan, &store, &runner, width)?;
        }
        Ok(())
    }

    fn make_missing(
        &mut self,
        plan: &Plan,
        store: &Store,
        runner: &Runner,
        width: usize,
    ) -> Result<()> {
        let jobs = &store.lacking(plan.jobs_for(self.evidence.missing()));
        thread::scope(|scope| {
            let (sender, ended) = mpsc::channel();
            scope
                .spawn(move || sender.send(local::run(runner, jobs, width, &|job| store.has(job))));
            loop {
                let outcome = ended.recv_timeout(SAVING_INTERVAL);
                self.take_in(Results::load(plan, store))?;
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
        self.older = None;
        self.save()
    }
}

/// Why the runs of a setting cannot be shown at all.
fn flaw_under(setting: &Setting, old: &Basis, new: &Basis) -> Option<String> {
    if old.fingerprints.is_empty() {
        return Some("its runs have no fingerprints".to_owned());
    }
    let differs = |file: &&str| old.inputs.get(*file) != new.inputs.get(*file);
    let file = (setting.files().map(String::as_str).chain([DRAW])).find(differs)?;
    Some(format!("{file} has changed"))
}

/// Whether the fingerprints that spoke for a setting still hold. A new one plays no part.
fn behaves_alike(setting: &Setting, old: &Basis, new: &Basis) -> bool {
    (old.fingerprints.iter())
        .all(|(key, then)| !setting.depends_on(key) || new.fingerprints.get(key) == Some(then))
}

fn machine_of(program: &Program) -> String {
    let about = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = about
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or(std::env::consts::ARCH, |(_, name)| name.trim());
    let build = match manet_lab::plan::fast::is_fast(&program.path) {
        true => "fast",
        false => "plain",
    };
    format!("the {build} build on {model}")
}
