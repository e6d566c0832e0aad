//! Which simulator a study takes: the fast build, if that still follows from the sources.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::attributes::other_protocols;
use super::program::Program;
use super::python::{PYTHON, is_class};
use crate::study::Study;
use crate::system::print;
use crate::warnings::warn;

/// Where `make fast` leaves the program, within a build folder.
const PROGRAM: &str = "fast/bin/manet-compare";
/// Beside the program's folder. It has `sha256sum`'s line for each source, with paths from there,
/// and is there only after a build that came to its end.
const SOURCES: &str = "sources.sha256";

/// Whether a program's real path is that of a fast build.
pub fn is_fast(program: &Path) -> bool {
    program.ends_with(PROGRAM)
}

/// Why a fast build may not be what the sources say, if there is a reason.
fn fault_of(program: &Path) -> Option<String> {
    let folder = program.parent()?.join("..");
    let Ok(sources) = fs::read_to_string(folder.join(SOURCES)) else {
        return Some("its build did not finish".to_owned());
    };
    sources.lines().find_map(|line| {
        let (digest, path) = line.split_once("  ").unwrap_or(("", line));
        let is_same = fs::read(folder.join(path))
            .is_ok_and(|bytes| format!("{:x}", Sha256::digest(bytes)) == digest);
        (!is_same).then(|| format!("{} has changed", path.trim_start_matches("../")))
    })
}

/// Says so, if the fast build is of another ns-3 than the plain one.
fn other_ns3(fast: &Path, plain: &Path) -> Option<String> {
    let version = |path| {
        let checked = Program::open(path).ok()?.check(&[], Path::new("."));
        Some(checked.ok()?.ns3_version)
    };
    let (fast, plain) = (version(fast)?, version(plain)?);
    (fast != plain)
        .then(|| format!("is of ns-{fast}, and a library for ns-{plain} does not fit it"))
}

/// The simulator that is named, or else the fast one in `build` if that is up to date, or else the
/// plain one. A user's libraries are taken to be built for the plain one's ns-3.
pub fn open_simulator(
    named: Option<PathBuf>,
    build: &Path,
    has_libraries: bool,
) -> Result<Program> {
    let outdated = |fault| format!("is out of date, since {fault}; `make fast` renews it");
    if let Some(named) = named.or(std::env::var_os("MANET_COMPARE").map(PathBuf::from)) {
        let fast = fs::canonicalize(&named).ok().filter(|path| is_fast(path));
        let fault = fast.and_then(|path| fault_of(&path));
        warn(&fault.map(|fault| format!("{} {}", named.display(), outdated(fault))));
        return Program::open(&named);
    }
    // `make install` puts one beside manet-lab.
    let beside = std::env::current_exe().map(|lab| lab.with_file_name("manet-compare"));
    let beside = beside.ok().filter(|program| program.exists());
    let (plain, fast) = (
        beside.unwrap_or(build.join("bin/manet-compare")),
        build.join(PROGRAM),
    );
    if fast.exists() {
        let foreign = || has_libraries.then(|| other_ns3(&fast, &plain)).flatten();
        let Some(note) = fault_of(&fast).map(outdated).or_else(foreign) else {
            print(&format!("Using the fast build, {}", fast.display()));
            return Program::open(&fast);
        };
        print(&format!("Using {}. The fast build {note}", plain.display()));
    }
    Program::open(&plain)
}

/// The Python package's simulator, if the study has a class. No other can run that.
pub fn simulator_for_python(study: &Study) -> Option<PathBuf> {
    let names = study.protocols.iter().map(|each| each.name.value.as_str());
    let has_class = names
        .chain(other_protocols(study).into_keys())
        .any(is_class);
    let lab = std::env::current_exe().ok();
    let lab = lab.filter(|_| has_class && std::env::var_os(PYTHON).is_some())?;
    Some(lab.with_file_name("manet-compare"))
}
