//! Runs as Slurm job arrays. Each task stores its own result, so nothing rests on accounting, nor
//! on the invocation that submitted it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::progress::Progress;
use super::{Runner, local};
use crate::plan::Job;
use crate::program::Program;
use crate::store::{self, Lock, Store};
use crate::text::shell_word;

const NAME_PREFIX: &str = "manet-lab-";
/// Slurm's default for `MaxArraySize`, less one.
const LARGEST_ARRAY: usize = 1000;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// How often in a row `squeue` may fail, as it does while the controller restarts.
const MOST_SQUEUE_FAILURES: u32 = 10;

/// What the tasks of one array read. Neither labels nor flags go into a script.
#[derive(Serialize, Deserialize)]
struct Array {
    program: PathBuf,
    build: String,
    timeout: Duration,
    jobs: Vec<Job>,
}

/// The body of task `index` of the array in `folder`, which is `RESULTS/slurm/NAME`.
pub fn task(folder: &Path, index: usize) -> Result<()> {
    let array: Array = store::read_json(&folder.join("array.json"))?;
    let job = array
        .jobs
        .get(index)
        .context("the array has no such task")?;
    let results = folder
        .ancestors()
        .nth(2)
        .context("the array is not in a results folder")?;
    let program = Program::open(&array.program)?;
    ensure!(
        program.build == array.build,
        "on this node {} is build {}, and the study was submitted with {}",
        array.program.display(),
        program.build,
        array.build
    );
    let store = Store::open(results, &array.build, false)?;
    let runner = Runner {
        program: &program,
        store: &store,
        timeout: array.timeout,
    };
    let is_done = |job: &Job| store.load(job).is_some();
    local::run(&runner, std::slice::from_ref(job), 1, &is_done)?;
    ensure!(is_done(job), "the run failed");
    Ok(())
}

fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.stdin(Stdio::null()).output();
    let output = output.with_context(|| {
        format!("cannot run {name}; --slurm needs Slurm's commands on the PATH")
    })?;
    ensure!(
        output.status.success(),
        "{name} failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The most tasks in one array, from the output of `scontrol show config`.
fn array_limit(config: &str) -> usize {
    let number_after = |name: &str| {
        let rest = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit())
            .next()?
            .parse()
            .ok()
    };
    let limits = ["MaxArraySize", "max_array_tasks"]
        .into_iter()
        .filter_map(number_after);
    limits.fold(LARGEST_ARRAY, usize::min)
}

struct Submission<'a> {
    runner: &'a Runner<'a>,
    options: &'a [String],
    folder: PathBuf,
    array_size: usize,
    unsent: VecDeque<&'a Job>,
    /// By key, with the task's log.
    sent: BTreeMap<String, (&'a Job, PathBuf)>,
    /// Tasks that had left the queue at the last look, with no result to be seen yet.
    overdue: BTreeSet<String>,
    progress: Progress,
}

/// Submits the jobs and waits for them. Those that an earlier invocation left in the queue are
/// waited for, and not sent again. `options` are for `sbatch`.
pub fn run(runner: &Runner, jobs: &[Job], options: &[String]) -> Result<()> {
    let array_size = array_limit(&output_of(
        Command::new("scontrol").args(["show", "config"]),
    )?);
    ensure!(
        array_size > 0,
        "this Slurm has job arrays turned off: its MaxArraySize is 0"
    );
    let mut submission = Submission {
        runner,
        options,
        folder: runner.store.folder.join("slurm"),
        array_size,
        unsent: jobs.iter().collect(),
        sent: BTreeMap::new(),
        overdue: BTreeSet::new(),
        progress: Progress::new(jobs.len()),
    };
    let (mut pause, mut failures) = (FIRST_PAUSE, 0);
    loop {
        let lock = Lock::take(&submission.folder.join("lock"), true)?;
        match submission.queued() {
            Ok(queued) => {
                failures = 0;
                submission.collect(&queued)?;
                submission.submit(&queued)?;
            }
            Err(_) if failures < MOST_SQUEUE_FAILURES && !submission.sent.is_empty() => {
                failures += 1
            }
            Err(error) => {
                return Err(error
                    .context("tasks that were submitted go on; run this again to collect them"));
            }
        }
        drop(lock);
        if submission.sent.is_empty() && submission.unsent.is_empty() {
            return Ok(());
        }
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
    }
}

impl Submission<'_> {
    /// The log of each of this folder's and this build's tasks that waits or runs, by key.
    fn queued(&self) -> Result<BTreeMap<String, PathBuf>> {
        let user = rustix::process::getuid().as_raw().to_string();
        let mut squeue = Command::new("squeue");
        // A user's own defaults, such as SQUEUE_STATES, would hide tasks or show ended ones.
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
        {
            squeue.env_remove(name);
        }
        let listing = output_of(squeue.args([
            "--noheader",
            "--all",
            "--array",
            "--format=%K %j",
            "--user",
            &user,
        ]))?;
        let mut arrays: BTreeMap<&str, Option<Array>> = BTreeMap::new();
        let mut queued = BTreeMap::new();
        for (index, name) in listing
            .lines()
            .filter_map(|line| line.split_once(&format!(" {NAME_PREFIX}")))
        {
            let folder = self.folder.join(name);
            let array = arrays
                .entry(name)
                .or_insert_with(|| store::read_json(&folder.join("array.json")).ok());
            let array = array
                .as_ref()
                .filter(|array| array.build == self.runner.program.build);
            if let Some(job) = array.and_then(|array| array.jobs.get(index.parse::<usize>().ok()?))
            {
                queued.insert(job.key(), folder.join(format!("{index}.log")));
            }
        }
        Ok(queued)
    }

    fn collect(&mut self, queued: &BTreeMap<String, PathBuf>) -> Result<()> {
        let store = self.runner.store;
        for (key, (job, log)) in std::mem::take(&mut self.sent) {
            let has_ended = || store.load(job).is_some() || store.failure(job).is_some();
            let in_queue = queued.contains_key(&key);
            // A network file system may show a result late, so a task gets one more look.
            if in_queue || (!has_ended() && self.overdue.insert(key.clone())) {
                self.sent.insert(key, (job, log));
                continue;
            }
            if !has_ended() {
                let said = fs::read_to_string(&log).unwrap_or_default();
                let said = said
                    .lines()
                    .last()
                    .unwrap_or("it was cancelled, or could not start");
                store.save_failure(job, &format!("its Slurm task ended with no result: {said}"))?;
            }
            self.progress.advance(1.0, 1);
        }
        Ok(())
    }

    fn submit(&mut self, queued: &BTreeMap<String, PathBuf>) -> Result<()> {
        for job in std::mem::take(&mut self.unsent) {
            if let Some(log) = queued.get(&job.key()) {
                self.sent.insert(job.key(), (job, log.clone()));
            } else if self.runner.store.path(job, "json").exists()
                && self.runner.store.load(job).is_some()
            {
                self.progress.advance(1.0, 1);
            } else {
                self.unsent.push_back(job);
            }
        }
        while !self.unsent.is_empty() {
            let count = self.array_size.min(self.unsent.len());
            match self.submit_array(count) {
                Ok(()) => {}
                // A site may also limit how many jobs a user has in the queue.
                Err(_) if !self.sent.is_empty() => break,
                Err(error) if count > 1 && is_about_a_limit(&error) => self.array_size = count / 2,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn submit_array(&mut self, count: usize) -> Result<()> {
        let Runner {
            program,
            store,
            timeout,
        } = *self.runner;
        let folder = tempfile::Builder::new()
            .prefix("")
            .rand_bytes(10)
            .tempdir_in(&self.folder);
        let folder =
            folder.with_context(|| format!("cannot write in {}", self.folder.display()))?;
        let jobs: Vec<Job> = self
            .unsent
            .iter()
            .take(count)
            .map(|job| (*job).clone())
            .collect();
        jobs.iter().for_each(|job| store.forget_failure(job));
        let array = Array {
            program: program.path.clone(),
            build: program.build.clone(),
            timeout,
            jobs,
        };
        store::write(
            &folder.path().join("array.json"),
            serde_json::to_vec(&array)?,
        )?;
        let [lab, here] = [&std::env::current_exe()?, folder.path()]
            .map(|path| shell_word(&path.to_string_lossy()));
        // Slurm expands % and \ in the path of a log, so the task opens its own.
        let script = format!(
            "#!/bin/sh\nexec {lab} task {here} \"$SLURM_ARRAY_TASK_ID\" >>{here}/\"$SLURM_ARRAY_TASK_ID\".log 2>&1\n"
        );
        store::write(&folder.path().join("task.sh"), script)?;
        let name = folder
            .path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let is_plain = !folder.path().to_string_lossy().contains(['%', '\\']);
        let answer = output_of(
            Command::new("sbatch")
                .args(self.options)
                .args(["--parsable", "--open-mode=append"])
                .arg(if is_plain {
                    "--output=%a.log"
                } else {
                    "--output=/dev/null"
                })
                .arg(format!("--job-name={NAME_PREFIX}{name}"))
                .arg(format!("--array=0-{}", count - 1))
                .arg("task.sh")
                .current_dir(folder.path()),
        )?;
        self.progress.say(&format!(
            "Submitted job {} with {count} tasks",
            answer.trim()
        ));
        let folder = folder.keep();
        for (index, job) in self.unsent.drain(..count).enumerate() {
            self.sent
                .insert(job.key(), (job, folder.join(format!("{index}.log"))));
        }
        Ok(())
    }
}

fn is_about_a_limit(error: &anyhow::Error) -> bool {
    let said = error.to_string();
    ["MaxSubmit", "job submit limit", "job array", "temporarily"]
        .iter()
        .any(|words| said.contains(words))
}

#[cfg(test)]
mod tests {
    use super::array_limit;

    #[test]
    fn the_lower_of_a_sites_two_limits_counts() {
        assert_eq!(
            array_limit("MaxArraySize            = 4\nMaxJobCount = 9"),
            4
        );
        assert_eq!(
            array_limit("MaxArraySize = 40\nSchedulerParameters = a=1,max_array_tasks=7,b"),
            7
        );
        assert_eq!(array_limit("MaxArraySize = 4000001"), 1000);
    }
}
