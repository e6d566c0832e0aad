//! One run of the simulator, from its start to its result.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use serde::Deserialize;
use wait4::Wait4;

use super::Record;
use super::metrics::Outcome;
use crate::plan::Job;
use crate::plan::program::Program;
use crate::system::watchdog::Watchdog;
use crate::system::{environment, files};

/// How much of a run's standard error is kept. It must do for a traceback of Python's.
const LAST_LINES: usize = 40;
const LONGEST_LINE: u64 = 1000;

/// Runs a job in a results folder. Its log for a replay, if it has one, goes to `replay`. The inner
/// error is this run's alone.
pub fn simulate(
    program: &Program,
    job: &Job,
    folder: &Path,
    replay: &Path,
    timeout: Duration,
    on_progress: &mut dyn FnMut(f64),
) -> Result<Result<Record<serde_json::Value>>> {
    program.check_unchanged()?;
    let log = job.replay.then(tempfile::NamedTempFile::new).transpose();
    let log = log.context("cannot make a temporary file")?;
    let log_flag = (log.as_ref()).map(|log| format!("--replay={}", log.path().display()));
    let child = environment::command(&program.path, &job.flags, folder)
        .args(log_flag)
        // If we are killed, the next line of progress finds no reader, which ends the run.
        .arg("--progress")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {}", program.path.display()))?;
    let outcome = watch(child, &program.build, job, timeout, on_progress);
    program.check_unchanged()?;
    if let Some(log) = log.filter(|_| outcome.is_ok()) {
        files::write(replay, std::fs::read(log)?)?;
    }
    Ok(outcome)
}

fn watch(
    mut child: Child,
    build: &str,
    job: &Job,
    timeout: Duration,
    on_progress: &mut dyn FnMut(f64),
) -> Result<Record<serde_json::Value>> {
    let stdout = child.stdout.take().expect("it is piped");
    let answer = thread::spawn(|| std::io::read_to_string(stdout));
    let lines = lines_of(child.stderr.take().expect("it is piped"));
    let mut last_lines = VecDeque::new();
    let mut watchdog = Watchdog::new(child.id(), timeout);
    let hangs = loop {
        let line = match watchdog.receive(&lines) {
            Ok(line) => line,
            Err(cause) => break cause == RecvTimeoutError::Timeout,
        };
        if let Some(share) = line
            .strip_prefix("progress ")
            .and_then(|share| share.parse().ok())
        {
            watchdog.renew();
            on_progress(share);
        } else {
            last_lines.push_back(line);
            last_lines.drain(..last_lines.len().saturating_sub(LAST_LINES));
        }
    };
    if hangs {
        child.kill()?;
    }
    let ended = child.wait4()?;
    if hangs || !ended.status.success() {
        last_lines.push_front(match hangs {
            true => format!(
                "it made no progress for {} s, which is the study's timeout",
                timeout.as_secs_f64()
            ),
            false => format!("it ended with {}", ended.status),
        });
        return Err(anyhow!(Vec::from(last_lines).join("\n")));
    }
    let answer = answer.join().expect("reading does not panic")?;
    let result = serde_json::from_str(&answer).context("it printed no result")?;
    Outcome::deserialize(&result).context("its result is not complete")?;
    Ok(Record {
        stderr: last_lines.into(),
        ..Record::new(build, job, &ended, result)
    })
}

fn lines_of(stream: impl Read + Send + 'static) -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::sync_channel(LAST_LINES);
    thread::spawn(move || {
        let mut reader = BufReader::new(stream);
        let mut line = Vec::new();
        while (&mut reader)
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line)
            .is_ok_and(|length| length > 0)
            && sender
                .send(String::from_utf8_lossy(&line).trim_end().to_owned())
                .is_ok()
        {
            line.clear();
        }
    });
    receiver
}
