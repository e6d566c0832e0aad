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
/// In an array's folder, if `sbatch` named the cluster that it went to.
const CLUSTER_FILE: &str = "cluster";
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
    let (path, build) = match &job.launch {
        Some(launch) => (&launch.program, &launch.build),
        None => (&array.program, &array.build),
    };
    let program = Program::open(path)?;
    ensure!(
        program.build == *build,
        "on this node {} is build {}, and the study was submitted with {}",
        path.display(),
        program.build,
        build
    );
    let store = Store::open(results, &array.build, false)?;
    let runner = Runner {
        program: &program,
        store: &store,
        timeout: array.timeout,
    };
    let is_done = |job: &Job| store.has(job);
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

/// The first cluster that the options of `sbatch` name, if they name one.
fn named_cluster(options: &[String]) -> Option<String> {
    let mut words = options.iter().flat_map(|option| option.splitn(2, '='));
    let list = loop {
        match words.next()? {
            "-M" | "--cluster" | "--clusters" => break words.next()?,
            word if word.starts_with("-M") => break &word[2..],
            _ => {}
        }
    };
    let first = list.split(',').next()?;
    (first != "all").then(|| first.to_owned())
}

/// The default cluster, and those on which earlier invocations may have left some of `jobs`.
fn earlier_clusters(folder: &Path, jobs: &[Job]) -> BTreeSet<String> {
    let wanted: BTreeSet<_> = jobs.iter().map(Job::key).collect();
    let cluster_of = |entry: fs::DirEntry| {
        let cluster = fs::read_to_string(entry.path().join(CLUSTER_FILE)).ok()?;
        let array: Array = store::read_json(&entry.path().join("array.json")).ok()?;
        (array.jobs.iter().any(|job| wanted.contains(&job.key()))).then_some(cluster)
    };
    let arrays = fs::read_dir(folder).into_iter().flatten().flatten();
    arrays
        .filter_map(cluster_of)
        .chain([String::new()])
        .collect()
}

/// A line of task index and job name for each of the user's tasks that wait or run on a cluster.
fn list_queue(cluster: &str) -> Result<String> {
    let user = rustix::process::getuid().as_raw().to_string();
    let mut squeue = Command::new("squeue");
    // A user's own defaults, such as SQUEUE_STATES, would hide tasks or show ended ones.
    for (name, _) in
        std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        squeue.env_remove(name);
    }
    squeue.args((!cluster.is_empty()).then(|| format!("--clusters={cluster}")));
    output_of(squeue.args([
        "--noheader",
        "--all",
        "--array",
        "--format=%K %j",
        "--user",
        &user,
    ]))
}

struct Submission<'a> {
    runner: &'a Runner<'a>,
    options: &'a [String],
    folder: PathBuf,
    /// The most tasks in one array, by the site's configuration.
    largest_array: usize,
    /// The size of the next array. It shrinks and grows with the room in the user's quota.
    array_size: usize,
    is_waiting_for_quota: bool,
    /// Those that `sbatch` has put tasks on. The empty name is the default one.
    clusters: BTreeSet<String>,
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
    let cluster = named_cluster(options).map(|name| format!("--clusters={name}"));
    let config = output_of(
        Command::new("scontrol")
            .args(cluster)
            .args(["show", "config"]),
    )?;
    let array_size = array_limit(&config);
    ensure!(
        array_size > 0,
        "this Slurm has job arrays turned off: its MaxArraySize is 0"
    );
    let mut submission = Submission {
        runner,
        options,
        folder: runner.store.folder.join("slurm"),
        largest_array: array_size,
        array_size,
        is_waiting_for_quota: false,
        clusters: earlier_clusters(&runner.store.folder.join("slurm"), jobs),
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
        let listings = self.clusters.iter().map(|cluster| list_queue(cluster));
        let listing: String = listings.collect::<Result<_>>()?;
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
            let has_ended = || store.has(job) || store.failure(job).is_some();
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
            } else if self.runner.store.path(job, "json").exists() && self.runner.store.has(job) {
                self.progress.advance(1.0, 1);
            } else {
                self.unsent.push_back(job);
            }
        }
        if self.sent.is_empty() {
            self.array_size = self.largest_array;
        }
        while !self.unsent.is_empty() {
            let count = self.array_size.min(self.unsent.len());
            let Err(error) = self.submit_array(count) else {
                self.is_waiting_for_quota = false;
                self.array_size = (self.array_size * 2).min(self.largest_array);
                continue;
            };
            self.array_size = count.div_ceil(2);
            if !self.sent.is_empty() {
                // The end of our own tasks may make room.
                break;
            } else if count > 1 && is_about_a_limit(&error) {
                continue;
            } else if !is_about_the_quota(&error) {
                return Err(error);
            }
            if !std::mem::replace(&mut self.is_waiting_for_quota, true) {
                self.progress
                    .say(&format!("Waiting for room in the queue, since {error}"));
            }
            break;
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
        // With several clusters, the answer is "ID;CLUSTER".
        if let Some((_, cluster)) = answer.trim().split_once(';') {
            self.clusters.insert(cluster.to_owned());
            store::write(&folder.join(CLUSTER_FILE), cluster)?;
        }
        for (index, job) in self.unsent.drain(..count).enumerate() {
            self.sent
                .insert(job.key(), (job, folder.join(format!("{index}.log"))));
        }
        Ok(())
    }
}

/// Whether the queue has no room now. Slurm's general words on "job submit limit" do not tell: they
/// also follow a time limit that is too long, which no waiting mends.
fn is_about_the_quota(error: &anyhow::Error) -> bool {
    let said = error.to_string();
    (["MaxSubmit", "GrpSubmit", "temporarily"].iter()).any(|words| said.contains(words))
}

/// Whether a smaller array may be accepted.
fn is_about_a_limit(error: &anyhow::Error) -> bool {
    let said = error.to_string();
    is_about_the_quota(error) || said.contains("job submit limit") || said.contains("job array")
}

#[cfg(test)]
mod tests {
    use super::{array_limit, named_cluster};

    #[test]
    fn a_cluster_is_named_in_any_of_sbatchs_ways() {
        for options in [
            "--clusters=far,near",
            "--time=1 -M far",
            "-Mfar",
            "--cluster far",
        ] {
            let options: Vec<_> = options.split(' ').map(str::to_owned).collect();
            assert_eq!(named_cluster(&options).as_deref(), Some("far"));
        }
        assert_eq!(named_cluster(&["--cluster-constraint=x".to_owned()]), None);
    }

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
