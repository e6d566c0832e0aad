//! A study with every name resolved: all that running it and reporting on it need.

mod attributes;
mod dependencies;
pub(crate) mod effects;
pub mod fast;
pub mod libraries;
pub mod program;
pub mod python;
pub mod resolve;
pub mod script;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use self::libraries::Libraries;
use self::program::Program;
use self::script::Launch;
use crate::study::Study;
use crate::system::files::digest;

/// How long a job will take, as far as is known.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// A guess from its flags, good only for sorting. A script's is 0.
    pub size: f64,
    /// The longest that it took with another run number.
    pub seconds: Option<f64>,
}

impl Effort {
    pub(crate) fn note(&mut self, seconds: f64) {
        self.seconds = Some(self.seconds.unwrap_or(0.0).max(seconds));
    }

    /// Higher for a job that should start sooner. One that was never timed may be the longest.
    pub(crate) fn rank(&self) -> (bool, u64) {
        // The bits of numbers from 0 up are in their order.
        let length = self.seconds.unwrap_or(self.size).to_bits();
        (self.seconds.is_none(), length)
    }
}

/// One simulation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// For `manet-compare`, started in the results folder.
    pub flags: Vec<String>,
    /// Whether to keep the log that a replay is drawn from.
    pub replay: bool,
    /// For a user's script, which the flags are then for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub launch: Option<Launch>,
    /// It decides the order of the jobs, and nothing else.
    #[serde(skip)]
    pub effort: Effort,
}

impl Job {
    /// Its name in the store. Labels play no part, so renaming a protocol costs no run.
    pub fn key(&self) -> String {
        self.digest_with(&self.flags)
    }

    /// What it shares with the jobs that differ only in their run number, which is the last flag.
    pub(crate) fn series(&self) -> String {
        self.digest_with(self.flags.split_last().map_or(&[], |(_, others)| others))
    }

    fn digest_with(&self, flags: &[String]) -> String {
        let identity = self.launch.as_ref().map(Launch::identity);
        digest(flags.join("\0") + &identity.unwrap_or_default())
    }
}

/// Where a plan came from.
#[derive(Serialize, Deserialize)]
pub struct Source {
    /// The study file, from the results folder, so that the two can be moved or copied together.
    pub(crate) path: String,
    pub(crate) is_reduced: bool,
}

/// It is kept beside the runs, so a report needs neither the study file nor the simulator.
#[derive(Default, Serialize, Deserialize)]
pub struct Plan {
    /// What the user asked for.
    pub study: Study,
    /// The simulator's path.
    pub program: String,
    /// The build whose runs count.
    pub build: String,
    /// Whether other builds' runs stand in for those that this one has not made.
    pub mix_builds: bool,
    /// The flags of each protocol at each point, as `cells[point][protocol]`.
    pub cells: Vec<Vec<Vec<String>>>,
    /// For each `--movementFile=` flag, what the user's file calls the nodes.
    pub node_names: BTreeMap<String, Vec<String>>,
    /// In the study of a script, one for each protocol.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub launches: Vec<Launch>,
    /// Those that the flags name.
    #[serde(default)]
    pub libraries: Libraries,
    /// What the user was warned of when the study ran.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The first release kept none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<Source>,
    /// Like `cells`, the seconds in a step of the series. Runs have shorter ones if phases need them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Vec<f64>>,
    /// By point and protocol, see [`Effort::size`].
    #[serde(skip)]
    pub sizes: BTreeMap<(usize, usize), f64>,
}

impl Plan {
    pub(crate) fn new(study: &Study, program: &Program, cells: Vec<Vec<Vec<String>>>) -> Self {
        Self {
            study: study.clone(),
            program: program.path.display().to_string(),
            build: program.build.clone(),
            cells,
            ..Self::default()
        }
    }

    /// One run of a protocol at a point. The first run of the first point has a replay.
    pub fn job(&self, point: usize, protocol: usize, run: u32) -> Job {
        let mut flags = self.cells[point][protocol].clone();
        let launch = (self.launches.get(protocol)).map(|launch| launch.for_flags(&flags));
        let run_flag = launch.as_ref().map_or("run", |launch| &launch.run_flag);
        flags.push(format!("--{run_flag}={run}"));
        Job {
            flags,
            replay: launch.is_none() && point == 0 && run == self.study.runs[0],
            launch,
            effort: Effort {
                size: self.sizes.get(&(point, protocol)).copied().unwrap_or(0.0),
                seconds: None,
            },
        }
    }

    /// What the user's movement file calls a job's nodes. Empty if it has none.
    pub(crate) fn node_names_of(&self, job: &Job) -> &[String] {
        let names = job.flags.iter().find_map(|flag| self.node_names.get(flag));
        names.map_or(&[], Vec::as_slice)
    }

    /// Each distinct simulation that the study may come to need.
    pub fn jobs(&self) -> Vec<Job> {
        let counts = vec![self.study.most_runs(); self.cells.len()];
        self.jobs_for(self.study.planned_runs(&counts))
    }

    /// The distinct simulations for some points, protocols and run numbers.
    pub fn jobs_for(&self, runs: impl IntoIterator<Item = (usize, usize, u32)>) -> Vec<Job> {
        let mut seen = BTreeSet::new();
        (runs.into_iter())
            .map(|(point, protocol, run)| self.job(point, protocol, run))
            .filter(|job| seen.insert(job.key()))
            .collect()
    }
}
