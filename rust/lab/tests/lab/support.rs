//! A scratch folder in which to type commands to the package's own program. xtask's tests share it.

use std::borrow::BorrowMut;
use std::collections::BTreeMap;
use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

/// Four nodes for a few seconds. A test adds its protocols, and begins with `runs`.
pub const TINY: &str =
    "[settings]\nnodes = 4\nwidth = 400\nheight = 100\nflows = 2\nstart = 3\nstop = 10\n";
pub const ORACLE: &str = "[[protocol]]\nname = \"oracle\"\n";

pub fn project() -> PathBuf {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    let root = folders.find(|folder| folder.join("Cargo.lock").exists());
    root.unwrap().to_owned()
}

pub fn simulator() -> PathBuf {
    let path = std::env::var_os("MANET_COMPARE")
        .map_or(project().join("build/bin/manet-compare"), PathBuf::from);
    path.canonicalize()
        .expect("these tests need manet-compare: run `make`, or set MANET_COMPARE")
}

/// examples/flow-monitor-example.cc, which `make` builds beside the simulator.
pub fn example_script() -> PathBuf {
    let name = "flow-monitor-example";
    let beside = Some(simulator().with_file_name(name)).filter(|path| path.exists());
    beside.unwrap_or(project().join("build/bin").join(name))
}

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    panic!("it never came to pass that {what}");
}

pub fn free_ports<const COUNT: usize>() -> [u16; COUNT] {
    let listeners = [(); COUNT].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    listeners.map(|listener| listener.local_addr().unwrap().port())
}

/// A process that ends with the test.
pub struct Daemon(pub Child);

impl Daemon {
    pub fn start(command: &mut Command) -> Self {
        let child = command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        Self(
            child.unwrap_or_else(|error| {
                panic!("{command:?}: {error}; run tools/install-deps test")
            }),
        )
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// All that a command printed, which must have ended with a status.
#[track_caller]
pub fn said(output: &Output, status: i32) -> String {
    let text = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    assert_eq!(output.status.code(), Some(status), "{text}");
    text
}

/// The same for one that is yet to be run.
#[track_caller]
pub fn output_of(mut command: impl BorrowMut<Command>, status: i32) -> String {
    said(&command.borrow_mut().output().unwrap(), status)
}

pub fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    // The terminal goes on with a long sentence in an indented line.
    let is_there = text.contains(part) || text.replace("\n  ", " ").contains(part);
    assert!(is_there, "no {part:?} in:\n{text}");
}

pub struct TestDir {
    folder: TempDir,
    pub program: PathBuf,
}

impl TestDir {
    pub fn new() -> Self {
        Self {
            folder: TempDir::new().unwrap(),
            program: simulator(),
        }
    }

    /// One in which a study has run.
    #[track_caller]
    pub fn after(study: impl AsRef<[u8]>) -> Self {
        let dir = Self::new();
        dir.run(study, 0);
        dir
    }

    /// One whose simulator first notes each run in `started`, and then reads the script `fault`.
    pub fn with_faults() -> Self {
        let mut dir = Self::new();
        let script = format!(
            "TEST_DIR='{}'\ncase \"$*\" in *--check) ;; *) echo \"$*\" >>\"$TEST_DIR/started\"; . \"$TEST_DIR/fault\" ;; esac\nexec '{}' \"$@\"\n",
            dir.folder.path().display(),
            dir.program.display()
        );
        dir.write("fault", "");
        dir.write("started", "");
        dir.write_script("simulator", &script);
        dir.program = dir.path("simulator");
        dir
    }

    /// The same, with a study of so many runs of the oracle.
    pub fn with_study(runs: usize) -> Self {
        let dir = Self::with_faults();
        dir.write("s.toml", format!("runs = {runs}\n{TINY}{ORACLE}"));
        dir
    }

    pub fn started(&self) -> usize {
        self.read("started").lines().count()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn write_script(&self, name: &str, lines: &str) {
        self.write(name, format!("#!/bin/sh\n{lines}"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!(concat!("CARGO_BIN_EXE_", env!("CARGO_PKG_NAME"))));
        command
            .args(words.split(' '))
            .current_dir(self.folder.path())
            .env("MANET_COMPARE", &self.program);
        command
    }

    #[track_caller]
    pub fn lab(&self, words: &str, status: i32) -> String {
        output_of(self.command(words), status)
    }

    /// Writes a study as `s.toml`, and runs it.
    #[track_caller]
    pub fn run(&self, study: impl AsRef<[u8]>, status: i32) -> String {
        self.write("s.toml", study);
        self.lab("run s.toml", status)
    }

    /// A file of that study's report.
    pub fn result(&self, name: &str) -> String {
        self.read(&format!("results/s/{name}"))
    }

    /// What the runs of `s.toml` have left under an extension, in all builds.
    pub fn stored(&self, extension: &str) -> Vec<PathBuf> {
        let builds = fs::read_dir(self.path("results/s/runs")).into_iter();
        let files = (builds.flatten()).flat_map(|it| fs::read_dir(it.unwrap().path()).unwrap());
        let paths = files.map(|file| file.unwrap().path());
        Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|own| own == extension)))
    }

    /// One of its stored runs.
    pub fn record(&self) -> Value {
        read_json(&self.stored("json")[0])
    }

    /// The rows of one of the tables of `s.toml` that are about a metric.
    pub fn rows(&self, table: &str, metric: &str) -> Vec<BTreeMap<String, String>> {
        let reader = csv::Reader::from_path(self.path(&format!("results/s/data/{table}.csv")));
        let rows = reader
            .unwrap()
            .into_deserialize::<BTreeMap<String, String>>()
            .map(Result::unwrap);
        rows.filter(|row| row["metric"] == metric).collect()
    }

    /// The numbers in one column of those rows.
    pub fn column(&self, table: &str, metric: &str, name: &str) -> Vec<f64> {
        let rows = self.rows(table, metric);
        rows.iter().map(|row| row[name].parse().unwrap()).collect()
    }

    pub fn means(&self, metric: &str) -> Vec<f64> {
        self.column("summary", metric, "mean")
    }

    /// Changes each stored result, given its protocol and run number.
    pub fn edit_results(&self, change: impl Fn(&str, usize, &mut Value)) {
        for path in self.stored("json") {
            let mut record = read_json(&path);
            let parameters = record["result"]["parameters"].clone();
            let run = parameters["run"].as_u64().unwrap() as usize;
            change(
                parameters["protocol"].as_str().unwrap(),
                run,
                &mut record["result"],
            );
            fs::write(path, record.to_string()).unwrap();
        }
    }
}

/// Three runs of three protocols, whose delivery is then set by hand. `run` runs `s.toml`.
pub fn known_study_by(top: &str, run: fn(&TestDir)) -> TestDir {
    let dir = TestDir::new();
    let others = "[[protocol]]\nname = \"aodv\"\n[[protocol]]\nname = \"olsr\"\n";
    dir.write("s.toml", format!("runs = 3\n{top}{TINY}{ORACLE}{others}"));
    run(&dir);
    dir.edit_results(|protocol, run, result| {
        let delivered = match protocol {
            "oracle" => [50, 70, 90],
            "aodv" => [45, 66, 84],
            _ => [60, 50, 85],
        }[run - 1];
        result["offered"] = 100.into();
        result["delivered"] = delivered.into();
        result["data_transmissions"] = (3 * delivered).into();
        result["drops"] = if run == 1 {
            serde_json::json!({"ttl": 6})
        } else {
            serde_json::json!({})
        };
    });
    dir
}
