//! xtask from outside, with the real simulator, and the structure of the workspace.

mod circles;
mod claims;
mod figures;
mod league;
#[allow(dead_code, reason = "manet-lab's tests use the rest")]
#[path = "../../../rust/lab/tests/lab/support.rs"]
mod support;

use manet_lab::plan::program::Program;
use manet_lab::plan::resolve::resolve;
use manet_lab::store::Store;
use manet_lab::store::fill::{Runner, local};
use manet_lab::study::Study;

/// Stores a study's runs where `manet-lab run` would.
fn run_study(dir: &support::TestDir, file: &str) {
    let study = Study::read(&dir.path(file), false).unwrap();
    let program = Program::open(&dir.program).unwrap();
    let (plan, _) = resolve(&study, &program).unwrap();
    let folder = dir.path("results").join(study.path.file_stem().unwrap());
    let store = Store::open(&folder, &plan.build, false).unwrap();
    store.save_plan(&plan).unwrap();
    let runner = Runner::new(&program, &store, &study).unwrap();
    local::run(&runner, &plan.jobs(), 2, &|job| store.has(job)).unwrap();
}
