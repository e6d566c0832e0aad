//! Runs in a scratch folder. Flags are one text, with blanks between them.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A few moving nodes.
pub const SMALL: &str = "--nodes=12 --width=700 --height=300 --flows=3 --start=10 --stop=20";
/// Two nodes that stand `--spacing` apart.
pub const PAIR: &str = "--nodes=2 --mobility=grid --flows=1";

/// Makes a run that must succeed. It takes its flags as `format!` takes a text.
macro_rules! run {
    ($($flags:tt)*) => { Run::of(&mut command(&format!($($flags)*))) };
}

thread_local!(static SCRATCH: TempDir = TempDir::new().unwrap());

pub fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn program() -> PathBuf {
    let named = std::env::var_os("MANET_COMPARE").unwrap_or("build/bin/manet-compare".into());
    let path = project().join(named).canonicalize();
    path.expect("these tests need manet-compare: run `make`, or set MANET_COMPARE")
}

pub fn scratch(name: &str) -> PathBuf {
    SCRATCH.with(|folder| folder.path().join(name))
}

pub fn command(flags: &str) -> Command {
    // A test that fails shows what it printed, and so the run that it failed in.
    println!("manet-compare {flags}");
    let mut command = manet_compare_tests::command(&program(), flags.split_whitespace());
    command.current_dir(scratch(""));
    command
}

/// Writes the file that a flag reads, from lines with semicolons between them. Returns the flag.
fn file(flag: &str, lines: &str) -> String {
    std::fs::write(scratch(flag), lines.replace(';', "\n") + "\n").unwrap();
    format!("--{flag}={flag}")
}

/// The flag for a file of flows, which replaces the test's previous one.
pub fn flows(lines: &str) -> String {
    file("flowFile", lines)
}

/// Likewise for movement, with the number of its nodes.
pub fn movement(lines: &str) -> String {
    let node = |line: &str| line.split(' ').next()?.parse::<u32>().ok();
    let last = lines.split(';').filter_map(node).max().unwrap();
    format!("--nodes={} {}", last + 1, file("movementFile", lines))
}

/// What the latest run with `--replay=replay` wrote.
pub fn replay() -> Value {
    serde_json::from_slice(&std::fs::read(scratch("replay")).unwrap()).unwrap()
}

/// Each node's time, x and y in the replay.
pub fn tracks() -> Vec<Vec<[f64; 3]>> {
    let tracks: Vec<Vec<Vec<f64>>> = serde_json::from_value(replay()["tracks"].take()).unwrap();
    let flat = |track: &Vec<Vec<f64>>| track.iter().map(|it| [it[0], it[1], it[2]]).collect();
    tracks.iter().map(flat).collect()
}

/// What a run printed. Indexing gives the numbers at the top of its JSON.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub stdout: String,
    pub stderr: String,
    pub json: Value,
    numbers: BTreeMap<String, f64>,
}

impl Run {
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(String::from_utf8);
        let (stdout, stderr) = (stdout.unwrap(), stderr.unwrap());
        assert!(output.status.success(), "{}: {stderr}", output.status);
        let json: Value = serde_json::from_str(&stdout).unwrap();
        let members = json.as_object().unwrap().iter();
        let numbers = members.filter_map(|(name, value)| Some((name.clone(), value.as_f64()?)));
        let numbers = numbers.collect();
        println!("    {numbers:?}");
        Self {
            stdout,
            stderr,
            json,
            numbers,
        }
    }

    pub fn fingerprint(&self) -> String {
        self.json["fingerprint"].as_str().unwrap().to_owned()
    }

    pub fn is_null(&self, name: &str) -> bool {
        self.json.get(name).is_some_and(Value::is_null)
    }

    pub fn drops(&self) -> Vec<(&str, f64)> {
        let drops = self.json["drops"].as_object().unwrap().iter();
        drops
            .map(|(cause, count)| (cause.as_str(), count.as_f64().unwrap()))
            .collect()
    }

    /// Of the table of nodes, with infinity for null.
    pub fn column(&self, name: &str) -> Vec<f64> {
        let values = self.json["nodes"][name].as_array().unwrap().iter();
        values
            .map(|value| value.as_f64().unwrap_or(f64::INFINITY))
            .collect()
    }

    pub fn has_drops(&self, cause: &str) -> bool {
        self.drops().iter().any(|(each, _)| *each == cause)
    }
}

impl std::ops::Index<&str> for Run {
    type Output = f64;

    fn index(&self, name: &str) -> &f64 {
        &self.numbers[name]
    }
}

#[track_caller]
pub fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() < tolerance,
        "{actual} is not {expected}"
    );
}

/// Whether this version of ns-3 takes a flag.
pub fn accepts(flag: &str) -> bool {
    command(flag)
        .arg("--check")
        .output()
        .unwrap()
        .status
        .success()
}

/// The command must fail with `words`, or in an ns-3 with assertions, with that of `assertion`.
#[track_caller]
pub fn assert_fails(command: &mut Command, words: &str, assertion: &str) {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success(), "it was accepted");
    let is_asserted = stderr.contains("NS_ASSERT") && stderr.contains(assertion);
    assert!(stderr.contains(words) || is_asserted, "{stderr}");
}

#[track_caller]
pub fn assert_refused(flags: &str, words: &str) {
    assert_fails(command(flags).arg("--check"), words, words);
}
