//! One run, of the simulator or of a user's script, and the figures that it gives.

pub mod arp;
pub mod metrics;
pub mod script;
mod simulate;

use serde::{Deserialize, Serialize};

pub(crate) use self::simulate::simulate;
use crate::plan::Job;

/// The version of the layout of a results folder and its files.
pub const FORMAT: u32 = 1;

/// A finished run, with what repeats it.
#[derive(Serialize, Deserialize)]
pub struct Record<T> {
    /// See [`FORMAT`].
    pub format: u32,
    /// This project's.
    pub version: String,
    /// See [`crate::plan::program::Program::build`].
    pub build: String,
    /// They include the run number, which is the seed.
    pub flags: Vec<String>,
    /// User and system time.
    pub cpu_seconds: f64,
    /// The peak of the resident set.
    pub memory_bytes: u64,
    /// All that `manet-compare` printed, with ns-3's version and every parameter.
    pub result: T,
    /// The last lines of its standard error.
    #[serde(rename = "said", default, skip_serializing_if = "Vec::is_empty")]
    pub stderr: Vec<String>,
}

impl<T> Record<T> {
    fn new(build: &str, job: &Job, ended: &wait4::ResUse, result: T) -> Self {
        Self {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            build: build.to_owned(),
            flags: job.flags.clone(),
            cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            memory_bytes: ended.rusage.maxrss,
            result,
            stderr: Vec::new(),
        }
    }
}
