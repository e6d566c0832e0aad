//! What a program uses beside its own file: the programs that a wrapper starts, and the files that
//! it names. A change in any of them must make its runs again.
//!
//! A wrapper's text is not evaluated. Every word of it that leads to a file counts, since a file
//! too many costs at most some runs, and one too few leaves wrong results standing.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::pattern::matches;
use crate::system::files::{name_of, paths_in};

/// A longer one is a tool such as `./ns3`, whose words lead to all of a source tree.
const LONGEST_WRAPPER: u64 = 32 << 10;
const MOST_FOLDERS: usize = 64;
const SYSTEM: [&str; 9] = [
    "/bin", "/dev", "/etc", "/lib", "/lib64", "/proc", "/sbin", "/sys", "/usr",
];
/// A compiler leaves the paths of these in a program, which never reads them.
const SOURCES: [&str; 9] = ["c", "cc", "cpp", "cxx", "h", "hpp", "tcc", "rs", "so"];
const INTERPRETED: [&str; 4] = ["sh", "bash", "py", "pl"];
/// The commands that write to the last of their arguments.
const WRITERS: [&str; 8] = ["cp", "mv", "ln", "rsync", "tee", "touch", "rm", "flock"];

/// Canonical paths.
#[derive(Default)]
pub struct Dependencies {
    pub programs: BTreeSet<PathBuf>,
    pub files: BTreeSet<PathBuf>,
}

/// Whether a file is the system's, and so no part of a study.
pub fn is_systems(path: &Path) -> bool {
    SYSTEM.iter().any(|folder| path.starts_with(folder)) && !path.starts_with("/usr/local")
}

/// Whether it is the library of one of ns-3's modules, such as this project's.
pub fn is_ns3s(path: &Path) -> bool {
    name_of(path).starts_with("libns3")
}

fn starts_with(path: &Path, magic: &[u8]) -> bool {
    let mut start = vec![0; magic.len()];
    let read = File::open(path).and_then(|mut file| file.read_exact(&mut start));
    read.is_ok() && start == magic
}

pub fn is_binary(path: &Path) -> bool {
    starts_with(path, b"\x7fELF")
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    (path.extension()).is_some_and(|own| extensions.iter().any(|each| own == *each))
}

impl Dependencies {
    /// Follows wrappers to their end. The program itself is not among those that it finds.
    pub fn wrapper(program: &Path) -> Self {
        let mut dependencies = Self::default();
        let mut scripts = vec![program.to_owned()];
        while let Some(script) = scripts.pop() {
            for path in files_in_script(&script) {
                if is_binary(&path) {
                    dependencies.programs.insert(path);
                } else if starts_with(&path, b"#!") || has_extension(&path, &INTERPRETED) {
                    if path != program && dependencies.programs.insert(path.clone()) {
                        scripts.push(path);
                    }
                } else {
                    dependencies.files.insert(path);
                }
            }
        }
        dependencies
    }
}

/// The files whose absolute paths are compiled into a program.
pub fn files_in_binary(program: &Path) -> Vec<PathBuf> {
    let bytes = fs::read(program).unwrap_or_default();
    let texts = bytes.split(|byte| *byte == 0);
    let texts = texts.filter(|text| text.starts_with(b"/"));
    let paths = texts.filter_map(|text| Some(Path::new(str::from_utf8(text).ok()?)));
    paths
        .filter(|path| !is_systems(path) && !has_extension(path, &SOURCES))
        .filter(|path| path.is_file() && !is_binary(path))
        .filter_map(|path| path.canonicalize().ok())
        .collect()
}

/// What may be a path in a line: each word, and each text in quotes.
fn words(line: &str) -> impl DoubleEndedIterator<Item = &str> {
    let parts = |c: char| c.is_whitespace() || "\"'`;|&<>()[]{},=:".contains(c);
    let spaced = line.split(['"', '\'']).filter(|text| text.contains(' '));
    let spaced = spaced.flat_map(|text| text.rsplit(['}', ')', '=']).next());
    spaced.chain(line.split(parts).filter(|word| !word.is_empty()))
}

/// The words for the paths that a line writes to, and the names of the variables that end them.
fn written_by(line: &str) -> Vec<&str> {
    let mut written = Vec::new();
    for command in line.split([';', '|', '&']) {
        let mut parts = command.split('>');
        let before = parts.next().unwrap_or_default();
        written.extend(parts.filter_map(|after| {
            let after = after.trim_start();
            let is_quoted = after.starts_with(['"', '\'']) || after.starts_with("$(");
            let end = after.find(' ').filter(|_| !is_quoted);
            words(&after[..end.unwrap_or(after.len())]).next_back()
        }));
        if words(before).any(|word| WRITERS.contains(&word)) {
            written.extend(words(before).next_back());
        }
        if before.contains("open(") && words(before).any(|word| ["w", "a"].contains(&word)) {
            written.extend(words(before));
        }
    }
    let variables = (written.iter()).filter_map(|word| Some(word.rsplit_once('$')?.1));
    variables.chain(written.iter().copied()).collect()
}

/// The files that a line of Python may import.
fn imported_by(line: &str) -> Vec<String> {
    let imports = matches!(line.split_whitespace().next(), Some("import" | "from"));
    let modules = words(line).filter(|_| imports);
    let modules = modules.map(|module| module.trim_start_matches('.').replace('.', "/"));
    modules
        .flat_map(|path| [format!("{path}.py"), format!("{path}/__init__.py"), path])
        .collect()
}

/// The paths that a word may stand for. A variable at its start may be any of the folders, and one
/// in the file's name any text.
fn paths_for(word: &str, folders: &[PathBuf]) -> Vec<PathBuf> {
    let (start, rest) = word.split_once('/').unwrap_or((word, ""));
    let variable = start.strip_prefix('$').or((start == "~").then_some("HOME"));
    let value = variable.and_then(std::env::var_os).map(PathBuf::from);
    let relative = variable.map_or(word.trim_start_matches('/'), |_| rest);
    let root = word.starts_with('/').then(|| PathBuf::from("/"));
    let bases = folders.iter().cloned().chain(value).chain(root);
    let (within, name) = relative.rsplit_once('/').unwrap_or(("", relative));
    let pattern = name.split_once('$').map(|(start, _)| format!("{start}*"));
    let pattern = pattern.or(name.contains('*').then(|| name.to_owned()));
    match pattern {
        None if relative.is_empty() => bases.collect(),
        None => bases.map(|base| base.join(relative)).collect(),
        Some(pattern) if pattern == "*" && within.is_empty() => Vec::new(),
        Some(pattern) => (bases.flat_map(|base| paths_in(&base.join(within))))
            .filter(|path| matches(&pattern, &name_of(path)))
            .collect(),
    }
}

fn files_in_script(script: &Path) -> BTreeSet<PathBuf> {
    let is_short = fs::metadata(script).is_ok_and(|data| data.len() <= LONGEST_WRAPPER);
    let bytes = (is_short && !is_binary(script)).then(|| fs::read(script).ok());
    let text = String::from_utf8_lossy(&bytes.flatten().unwrap_or_default()).replace("${", "$");
    let is_code = |line: &&str| !line.trim_start().starts_with('#');
    let lines: Vec<_> = text.lines().filter(is_code).collect();
    let written: BTreeSet<_> = lines.iter().flat_map(|line| written_by(line)).collect();
    let assigns_output = |line: &str| {
        let name = line
            .split_once('=')
            .and_then(|(left, _)| words(left).next_back());
        name.is_some_and(|name| written.contains(name))
    };
    let search = std::env::var_os("PATH").unwrap_or_default();
    let search: Vec<_> = std::env::split_paths(&search).collect();
    let mut folders: Vec<_> = script.parent().map(Path::to_owned).into_iter().collect();
    let mut files = BTreeSet::new();
    for line in lines {
        let is_read = |word: &&str| !written.contains(word) && !assigns_output(line);
        let imported = imported_by(line);
        for word in imported.iter().map(String::as_str).chain(words(line)) {
            let commands = search.iter().map(|folder| folder.join(word));
            let command = commands.into_iter().find(|path| path.is_file());
            let paths = paths_for(word, &folders).into_iter().chain(command);
            let paths = paths.filter_map(|path| path.canonicalize().ok());
            for path in paths.filter(|path| !is_systems(path) && path.parent().is_some()) {
                if path.is_file() && is_read(&word) {
                    files.insert(path);
                } else if path.is_dir() && folders.len() < MOST_FOLDERS && !folders.contains(&path)
                {
                    folders.push(path);
                }
            }
        }
    }
    files
}

/// The programs and libraries of the processes that loaded ns-3, from a folder with what
/// `LD_DEBUG=libs` made the loader write.
pub fn loaded(logs: &Path) -> BTreeSet<PathBuf> {
    let texts = paths_in(logs).filter_map(|path| fs::read_to_string(path).ok());
    let path_in = |line: &str| {
        let mut leads = ["calling init: ", "initialize program: "].into_iter();
        let path = Path::new(leads.find_map(|lead| line.split_once(lead))?.1);
        path.is_absolute().then(|| path.canonicalize().ok())?
    };
    (texts.filter(|text| text.contains("/libns3")))
        .flat_map(|text| text.lines().filter_map(path_in).collect::<Vec<_>>())
        .filter(|path| !is_systems(path) || is_ns3s(path))
        .collect()
}

/// What the system's loader, which has loaded us too, would load for a file.
fn listing_of(program: &Path) -> Result<Vec<u8>> {
    let maps = fs::read_to_string("/proc/self/maps").context("cannot read /proc/self/maps")?;
    let mut mapped = maps
        .lines()
        .filter_map(|line| Some(Path::new(&line[line.find('/')?..])));
    let loader = mapped.find(|path| name_of(path).starts_with("ld-"));
    let loader = loader.context("cannot find the loader, which tells what a build consists of")?;
    let program = std::path::absolute(program)?;
    // It would run a static program. 2 is its answer for a library.
    let verdict = Command::new(loader)
        .arg("--verify")
        .arg(&program)
        .output()?;
    if !matches!(verdict.status.code(), Some(0 | 2)) {
        return Ok(Vec::new());
    }
    let mut command = Command::new(loader);
    Ok(command
        .arg(program)
        .env("LD_TRACE_LOADED_OBJECTS", "1")
        .output()?
        .stdout)
}

/// Those of ns-3, and the user's own.
pub fn libraries_of(program: &Path) -> Result<Vec<PathBuf>> {
    let listing = listing_of(program)?;
    let path_in = |line: &str| {
        let found = line
            .split_once(" => ")
            .map_or(line.trim(), |(_, found)| found);
        found
            .rsplit_once(" (0x")
            .map(|(path, _)| PathBuf::from(path))
    };
    let is_ours = |path: &PathBuf| is_ns3s(path) || path.is_absolute() && !is_systems(path);
    let mut paths: Vec<_> = String::from_utf8_lossy(&listing)
        .lines()
        .filter_map(path_in)
        .filter(is_ours)
        .collect();
    paths.sort_by(|a, b| a.file_name().cmp(&b.file_name()));
    Ok(paths)
}
