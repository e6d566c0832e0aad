//! Runs `manet-compare` for several protocols on all cores, and prints a table.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

const SCENARIO: &str = "mobile50";
const RUNS: usize = 3;
const PROTOCOLS: [(&str, &[&str]); 4] = [
    ("IRA, reactive", &["--protocol=ira", "--reactive=1"]),
    ("IRA, proactive", &["--protocol=ira"]),
    ("AODV", &["--protocol=aodv"]),
    ("OLSR", &["--protocol=olsr"]),
];
/// Each with its member in a result, and the factor to show it with.
const COLUMNS: [(&str, &str, f64); 5] = [
    ("Delivery, %", "delivery", 100.0),
    ("Delay, ms", "delay_mean_ms", 1.0),
    ("p95, ms", "delay_p95_ms", 1.0),
    ("Control packets", "control_packets", 1.0),
    ("Control kB", "control_bytes", 0.001),
];

#[derive(Parser)]
enum Arguments {
    /// Compares the protocols in a small mobile scenario.
    Compare {
        /// The manet-compare program.
        #[arg(long)]
        program: PathBuf,
    },
}

fn simulate(program: &Path, flags: &[&str], run: usize, progress: &ProgressBar) -> Result<Value> {
    let mut child = Command::new(program)
        .args([format!("--scenario={SCENARIO}"), format!("--run={run}")])
        .args(flags)
        .arg("--progress")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {}", program.display()))?;
    for line in BufReader::new(child.stderr.take().context("no pipe")?).lines() {
        match line? {
            line if line.starts_with("progress ") => progress.inc(1),
            line => progress.suspend(|| eprintln!("{line}")),
        }
    }
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "run {run} of {flags:?} failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn main() -> Result<()> {
    let Arguments::Compare { program } = Arguments::parse();
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")?;
    let progress = ProgressBar::new((PROTOCOLS.len() * RUNS * 100) as u64).with_style(style);
    let jobs = Mutex::new((1..=RUNS).flat_map(|run| PROTOCOLS.map(|each| (each, run))));
    let next_job = || jobs.lock().ok()?.next();
    let (sender, results) = std::sync::mpsc::channel();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(((label, flags), run)) = next_job() {
                    let result = simulate(&program, flags, run, &progress);
                    // The receiver outlives the scope.
                    let _ = sender.send(result.map(|result| (label, result)));
                }
            });
        }
    });
    progress.finish_and_clear();
    let results = results.try_iter().collect::<Result<Vec<_>>>()?;

    print!("{SCENARIO}, mean of {RUNS} runs\n{:16}", "Protocol");
    COLUMNS.iter().for_each(|(title, ..)| print!("{title:>17}"));
    for (label, _) in PROTOCOLS {
        print!("\n{label:16}");
        for (_, member, factor) in COLUMNS {
            let own = results.iter().filter(|(of, _)| *of == label);
            let sum: Option<f64> = own.map(|(_, result)| result[member].as_f64()).sum();
            print!("{:17.1}", sum.unwrap_or(f64::NAN) * factor / RUNS as f64);
        }
    }
    println!();
    Ok(())
}
