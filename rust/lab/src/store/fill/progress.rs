//! How far a study is, and the time left: a bar on a terminal, and a line now and then in a log.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

const STEPS: u64 = 1000;
/// With it set, a program that draws a bar of its own is told of each run that ends.
const AS_LINES: &str = "MANET_LAB_PROGRESS";
const LOG_INTERVAL: Duration = Duration::from_secs(30);

struct State {
    /// In runs, with the shares of those under way.
    work: f64,
    done: usize,
    /// How long the runs to come take, over how long those so far did.
    pace: f64,
    logged: Instant,
}

pub struct Progress {
    bar: ProgressBar,
    total: usize,
    as_lines: bool,
    state: Mutex<State>,
}

impl Progress {
    pub fn new(total: usize) -> Self {
        let as_lines = std::env::var_os(AS_LINES).is_some();
        if as_lines && total > 0 {
            eprintln!("progress 0 {total}");
        }
        let style = ProgressStyle::with_template("{bar:40} {msg}").expect("the template is valid");
        let state = Mutex::new(State {
            work: 0.0,
            done: 0,
            pace: 1.0,
            logged: Instant::now(),
        });
        Self {
            bar: ProgressBar::new(STEPS).with_style(style),
            total,
            as_lines,
            state,
        }
    }

    /// Adds a share of one run, and some runs that have ended.
    pub fn advance(&self, work: f64, done: usize) {
        let mut state = self.state.lock().expect("no holder panics");
        state.work += work;
        state.done += done;
        let share = (state.work / self.total as f64).min(1.0);
        let mut message = format!("{} of {} runs", state.done, self.total);
        // The first shares of a run pass before its traffic starts, and say little.
        if state.done > 0 && share > 0.0 {
            let left = (self.bar.elapsed()).mul_f64(state.pace * (1.0 - share) / share);
            message += &format!(", about {} left", HumanDuration(left));
        }
        if self.as_lines {
            if done > 0 {
                eprintln!("progress {} {}", state.done, self.total);
            }
        } else if self.bar.is_hidden() && state.logged.elapsed() >= LOG_INTERVAL {
            state.logged = Instant::now();
            eprintln!("{message}");
        }
        self.bar.set_position((share * STEPS as f64) as u64);
        self.bar.set_message(message);
    }

    /// The longest runs come first, so their pace alone would overstate the time left.
    pub fn set_pace(&self, pace: f64) {
        self.state.lock().expect("no holder panics").pace = pace;
    }

    pub fn say(&self, line: &str) {
        self.bar.suspend(|| eprintln!("{line}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
