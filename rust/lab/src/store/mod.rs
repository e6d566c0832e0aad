//! The results folder. Every file appears whole or not at all, and each build has its own runs.

pub mod fill;
pub mod owner;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use crate::description::DESCRIPTION;
use crate::plan::{Effort, Job, Plan};
use crate::runs::metrics::Outcome;
use crate::runs::script::{Output, OutputSummary};
use crate::runs::{FORMAT, Record};
use crate::study::{MOST_RUNS, Script};
use crate::system::files::{name_of, paths_in, read_json, write, write_lasting};
use crate::system::process::shell_word;

#[derive(Serialize, Deserialize)]
struct Manifest<T> {
    format: u32,
    plan: T,
}

/// One build's view of a results folder.
pub struct Store {
    /// Absolute.
    pub folder: PathBuf,
    build: String,
    /// The builds that have runs here, the latest first.
    builds: Vec<String>,
    mix_builds: bool,
}

impl Store {
    /// It writes nothing, and the folder need not exist.
    pub fn open(folder: &Path, build: &str, mix_builds: bool) -> Result<Self> {
        let folder = std::path::absolute(folder)?;
        let mut paths = Vec::from_iter(paths_in(&folder.join("runs")));
        let modified = |path: &Path| path.symlink_metadata().ok()?.modified().ok();
        paths.sort_by_cached_key(|path| (modified(path), path.clone()));
        let builds = paths.iter().rev().map(|path| name_of(path)).collect();
        Ok(Self {
            folder,
            build: build.to_owned(),
            builds,
            mix_builds,
        })
    }

    /// A folder that a study has run in, and the latest plan.
    pub fn with_plan(folder: &Path) -> Result<(Self, Plan)> {
        let path = folder.join("plan.json");
        ensure!(
            path.exists(),
            "{} is not a results folder: it has no plan.json",
            folder.display()
        );
        let format = read_json::<Manifest<IgnoredAny>>(&path)?.format;
        ensure!(
            format == FORMAT,
            "{} has format {format}, and this manet-lab reads {FORMAT}",
            path.display()
        );
        let plan: Plan = read_json::<Manifest<Plan>>(&path)?.plan;
        let study = &plan.study;
        let is_whole = plan.cells.len() == study.point_count()
            && plan
                .cells
                .iter()
                .all(|cells| cells.len() == study.protocols.len())
            && study.baseline < study.protocols.len()
            && !study.runs.is_empty()
            && (study.runs.len()..=MOST_RUNS).contains(&study.most_runs())
            && !plan.cells.is_empty()
            && plan.launches.len() == study.script.as_ref().map_or(0, |_| study.protocols.len());
        ensure!(
            is_whole,
            "{} is damaged; run the study again",
            path.display()
        );
        Ok((Self::open(folder, &plan.build, plan.mix_builds)?, plan))
    }

    /// Puts in what the plan's runs read: its libraries, and files by their paths in the folder.
    pub fn save_inputs(&self, plan: &Plan, files: &BTreeMap<String, Vec<u8>>) -> Result<()> {
        for (path, bytes) in files {
            write(&self.folder.join(path), bytes)?;
        }
        plan.libraries.copy_to(&self.folder)
    }

    /// Makes this the plan that `report` and `replay` use.
    pub fn save_plan(&self, plan: &Plan) -> Result<()> {
        let manifest = Manifest {
            format: FORMAT,
            plan,
        };
        write_lasting(
            &self.folder.join("plan.json"),
            &serde_json::to_vec(&manifest)?,
        )
    }

    fn path_in(&self, build: &str, job: &Job, extension: &str) -> PathBuf {
        self.folder
            .join("runs")
            .join(build)
            .join(format!("{}.{extension}", job.key()))
    }

    /// A file that belongs to a job.
    pub fn path(&self, job: &Job, extension: &str) -> PathBuf {
        self.path_in(self.build_of(job), job, extension)
    }

    /// Each program of a study is a build of its own.
    fn build_of<'a>(&'a self, job: &'a Job) -> &'a String {
        job.launch
            .as_ref()
            .map_or(&self.build, |launch| &launch.build)
    }

    fn other_builds<'a>(&'a self, job: &'a Job) -> impl Iterator<Item = &'a String> {
        self.builds
            .iter()
            .filter(|build| *build != self.build_of(job))
    }

    fn load_as<T: DeserializeOwned>(&self, job: &Job) -> Option<Record<T>> {
        let others = self.other_builds(job).filter(|_| self.mix_builds);
        std::iter::once(self.build_of(job))
            .chain(others)
            .find_map(|build| {
                let record: Record<T> = read_json(&self.path_in(build, job, "json")).ok()?;
                (record.format == FORMAT && record.build == *build && record.flags == job.flags)
                    .then_some(record)
            })
    }

    /// A job's result. One that is damaged, or is not what its name says, counts as missing.
    pub fn load(&self, job: &Job) -> Option<Record<Outcome>> {
        let is_known = |record: &Record<Outcome>| record.result.format <= DESCRIPTION.format;
        self.load_as(job).filter(is_known)
    }

    /// The same for a job that runs a script.
    pub fn load_output(&self, job: &Job) -> Option<Record<Output>> {
        self.load_as(job)
    }

    /// What the stored runs of some of a script's jobs have in common.
    pub fn summarise(&self, script: &Script, jobs: &[Job]) -> OutputSummary {
        let mut summary = OutputSummary::default();
        for job in jobs {
            if let (Some(record), Some(launch)) = (self.load_output(job), &job.launch) {
                summary.add(&record.result, script, launch);
            }
        }
        summary
    }

    /// Fails if a stored run of a script is ambiguous, with the line of the study that settles it.
    pub fn check_figures(&self, plan: &Plan) -> Result<()> {
        let script = plan.study.script.as_ref();
        script.map_or(Ok(()), |script| {
            self.summarise(script, &plan.jobs()).check(script)
        })
    }

    /// Whether a job of either kind has a result.
    pub fn has(&self, job: &Job) -> bool {
        self.seconds_of(job).is_some()
    }

    fn seconds_of(&self, job: &Job) -> Option<f64> {
        match job.launch {
            Some(_) => Some(self.load_output(job)?.cpu_seconds),
            None => Some(self.load(job)?.cpu_seconds),
        }
    }

    /// Those of the jobs that have no result, the longest first by what the others took.
    pub fn lacking(&self, mut jobs: Vec<Job>) -> Vec<Job> {
        let mut efforts: BTreeMap<String, Effort> = BTreeMap::new();
        jobs.retain(|job| {
            let (stored, series) = (self.seconds_of(job), job.series());
            let effort = efforts.entry(series).or_insert_with(|| {
                // After a rebuild, an earlier build's run tells as much.
                let read = |build: &String| read_json(&self.path_in(build, job, "json")).ok();
                let earlier: Option<Record<IgnoredAny>> = self.other_builds(job).find_map(read);
                Effort {
                    seconds: earlier.map(|record| record.cpu_seconds),
                    ..job.effort
                }
            });
            stored.inspect(|seconds| effort.note(*seconds)).is_none()
        });
        for job in &mut jobs {
            job.effort = efforts[&job.series()];
        }
        jobs.sort_by_key(|job| Reverse(job.effort.rank()));
        jobs
    }

    /// Whether another build has run the job.
    pub fn has_from_other_build(&self, job: &Job) -> bool {
        self.other_builds(job)
            .any(|build| self.path_in(build, job, "json").exists())
    }

    /// Keeps a result.
    pub fn save(&self, job: &Job, record: &Record<serde_json::Value>) -> Result<()> {
        write_lasting(&self.path(job, "json"), &serde_json::to_vec(record)?)?;
        self.forget_failure(job);
        Ok(())
    }

    /// Keeps the reason why a job has no result.
    pub fn save_failure(&self, job: &Job, error: &str) -> Result<()> {
        write(&self.path(job, "failed"), error)
    }

    /// Before a job is tried again.
    pub fn forget_failure(&self, job: &Job) {
        // Mostly there is none.
        fs::remove_file(self.path(job, "failed")).ok();
    }

    /// Why the latest try failed.
    pub fn failure(&self, job: &Job) -> Option<String> {
        fs::read_to_string(self.path(job, "failed")).ok()
    }

    /// The shell command that repeats a job.
    pub fn command(&self, program: &str, job: &Job) -> String {
        let script = job
            .launch
            .as_ref()
            .map(|launch| launch.program.to_string_lossy());
        let words = std::iter::once(script.as_deref().unwrap_or(program))
            .chain(job.flags.iter().map(String::as_str));
        let command = words.map(shell_word).collect::<Vec<_>>().join(" ");
        let folder = match script {
            Some(_) => Some(self.path(job, "files")).filter(|folder| folder.exists()),
            None => (job.flags.iter().any(|flag| flag.contains("=inputs/")))
                .then(|| self.folder.clone()),
        };
        match folder {
            Some(folder) => format!("cd {} && {command}", shell_word(&folder.to_string_lossy())),
            None => command,
        }
    }
}
