//! Studies of the user's own ns-3 program. `docs/scripts.md` is the manual.

mod flags;
mod flow_monitor;
mod json;
mod number;
mod output;
mod reading;
mod resolve;
mod table;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub(crate) use number::name_and_unit;
pub use output::{Figures, Output, Units};
pub use resolve::resolve;

use crate::study::Entry;

/// In `results`, what the program prints.
const PRINTED: &str = "stdout";
/// The files of a run's folder that take its standard output and its standard error.
pub const LOGS: [&str; 2] = ["manet-lab.stdout", "manet-lab.stderr"];
/// Those of AODV, OLSR, and DSDV with all others that follow RFC 5498.
const ROUTING_PORTS: [u16; 3] = [654, 698, 269];

/// The numbers in one row of a table, or in one JSON object, in their order.
type Row = Vec<(String, f64)>;

/// How several rows become one figure.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Rows {
    /// Their mean.
    Mean,
    /// Their sum.
    Sum,
    /// The last that has a value.
    Last,
}

/// A study's `[script]`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Script {
    /// Where it stands in the file.
    #[serde(skip)]
    pub line: usize,
    /// From the study's folder. A protocol may have its own.
    pub program: Option<Entry<String>>,
    /// The files that hold a run's figures.
    pub results: Vec<String>,
    /// The flag that takes the run number.
    pub run_flag: String,
    /// Files beside the study that each run finds in its folder.
    pub inputs: Vec<String>,
    /// Those that the report shows. If empty, all.
    pub figures: Vec<String>,
    /// The heading of a table that has none.
    pub columns: Vec<String>,
    /// For the figures that `rows_of` does not name.
    pub rows: Option<Rows>,
    /// By figure.
    pub rows_of: BTreeMap<String, Rows>,
    /// The column that has each row's time, in seconds.
    pub time: Option<String>,
    /// Flows from or to these are not data.
    pub routing_ports: Vec<u16>,
    /// If there are any, only flows to these are data.
    pub data_ports: Vec<u16>,
    /// Whether the folder of a run that succeeds is kept.
    pub keep: bool,
    /// Whether the program is asked for its flags.
    pub check_flags: bool,
}

impl Default for Script {
    fn default() -> Self {
        Self {
            line: 1,
            program: None,
            results: vec![PRINTED.to_owned()],
            run_flag: "RngRun".to_owned(),
            inputs: Vec::new(),
            figures: Vec::new(),
            columns: Vec::new(),
            rows: None,
            rows_of: BTreeMap::new(),
            time: None,
            routing_ports: ROUTING_PORTS.to_vec(),
            data_ports: Vec::new(),
            keep: true,
            check_flags: true,
        }
    }
}

impl Script {
    /// The name of a protocol that has no program of its own.
    pub(crate) fn shared_program(&self) -> Option<Entry<String>> {
        let key = String::new();
        self.program.clone().map(|entry| Entry { key, ..entry })
    }
}

/// A file that a run reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    /// Its path in the run's folder.
    pub name: String,
    /// Absolute.
    pub source: PathBuf,
    /// Of its bytes.
    pub digest: String,
}

/// All that a run of a script needs besides its flags.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Launch {
    /// Absolute.
    pub program: PathBuf,
    /// The program as the study names it, which stays when the project is moved or rebuilt.
    pub name: String,
    /// See [`crate::program::Program::build`].
    pub build: String,
    /// As the program spells it.
    pub run_flag: String,
    /// See [`Script::inputs`].
    pub inputs: Vec<Input>,
    /// See [`Script::results`].
    pub results: Vec<String>,
    /// See [`Script::columns`].
    pub columns: Vec<String>,
    /// See [`Script::keep`].
    pub keep: bool,
}

impl Launch {
    /// What decides a stored result, beside the flags and the build.
    pub fn identity(&self) -> String {
        let inputs = self.inputs.iter().map(|each| [&each.name, &each.digest]);
        let inputs: Vec<_> = inputs.collect();
        serde_json::json!([self.name, inputs, self.results, self.columns]).to_string()
    }
}
