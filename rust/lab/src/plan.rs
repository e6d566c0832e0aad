//! A study with every name resolved: all that running it and reporting on it need.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::program::digest;
use crate::study::Study;

/// One simulation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// For `manet-compare`, started in the results folder.
    pub flags: Vec<String>,
    /// Whether to keep the log that a replay is drawn from.
    pub replay: bool,
}

impl Job {
    /// Its name in the store. Labels play no part, so renaming a protocol costs no run.
    pub fn key(&self) -> String {
        digest(self.flags.join("\0"))
    }
}

/// It is kept beside the runs, so a report needs neither the study file nor the simulator.
#[derive(Serialize, Deserialize)]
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
}

impl Plan {
    /// One run of a protocol at a point. The first run of the first point has a replay.
    pub fn job(&self, point: usize, protocol: usize, run: u32) -> Job {
        let mut flags = self.cells[point][protocol].clone();
        flags.push(format!("--run={run}"));
        Job {
            flags,
            replay: point == 0 && run == self.study.runs[0],
        }
    }

    /// Each distinct simulation, run by run, so that a study that is cut short is still paired.
    pub fn jobs(&self) -> Vec<Job> {
        let mut seen = BTreeSet::new();
        let mut jobs = Vec::new();
        for &run in &self.study.runs {
            for (point, protocols) in self.cells.iter().enumerate() {
                let all = (0..protocols.len()).map(|protocol| self.job(point, protocol, run));
                jobs.extend(all.filter(|job| seen.insert(job.key())));
            }
        }
        jobs
    }
}
