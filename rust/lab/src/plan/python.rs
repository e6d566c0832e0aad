//! Protocols that are classes in Python. Runs load a copy of a class's files that is named by their
//! content, so an edit makes its runs anew, and one during the study changes none.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;

use super::dependencies::Dependencies;
use crate::study::Study;
use crate::system::files::{self, digest, digest_of_files};

/// The Python package's commands name their interpreter in it.
pub(super) const PYTHON: &str = "ADAPTIVE_MANET_PYTHON";
const MOST_BYTES: u64 = 1 << 30;

/// Whether a protocol's name is such as `mine.py:Mine`.
pub fn is_class(name: &str) -> bool {
    name.contains(".py:")
}

/// The files beside a study that the text of a class's file leads to. It needs no Python.
pub fn files_named_by(study: &Study, name: &str) -> Vec<String> {
    let Some((file, _)) = name.rsplit_once(':').filter(|_| is_class(name)) else {
        return Vec::new();
    };
    let folder = study.beside(".").canonicalize().unwrap_or_default();
    let Dependencies { programs, files } = Dependencies::wrapper(&folder.join(file));
    let beside = (programs.iter().chain(&files)).flat_map(|path| path.strip_prefix(&folder));
    let beside = beside.filter(|path| Some(path.as_os_str()) != study.path.file_name());
    let beside = beside.map(|path| path.display().to_string());
    [file.to_owned()].into_iter().chain(beside).collect()
}

/// What `_source.py` of the package says that a class is made of.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Sources {
    /// The user's files, of which the first has the class.
    own: Vec<PathBuf>,
    /// The folder from which that is imported, which is above its package if it is in one.
    root: PathBuf,
    /// Those of packages, which count but are not copied.
    installed: Vec<PathBuf>,
    error: Option<String>,
}

/// The names by which manet-compare knows a study's protocols.
#[derive(Default)]
pub struct Names {
    python: Option<String>,
    classes: BTreeMap<String, String>,
    /// The copies, by their paths in the results folder.
    pub contents: BTreeMap<String, Vec<u8>>,
}

fn sources_of(python: &str, class: &Path) -> Result<Sources> {
    let output = Command::new(python)
        .args(["-c", "from adaptive_manet._source import main; main()"])
        .arg(std::path::absolute(class)?)
        // Python looks for modules there first.
        .current_dir("/")
        .stdin(Stdio::null())
        .output()
        .with_context(|| format!("cannot start {python}"))?;
    // Before it may come what the file has printed past Python.
    let answer = output.stdout.rsplit(|byte| *byte == b'\n').next();
    let Ok(sources) = serde_json::from_slice::<Sources>(answer.unwrap_or_default()) else {
        bail!(
            "Python ended with {}: {}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim_end()
        );
    };
    match sources.error {
        Some(error) => bail!("{error}"),
        None => Ok(sources),
    }
}

impl Names {
    /// Copies the files of the protocol `name` into `folder`, if it is a class.
    pub fn import(&mut self, study: &Study, name: &str, folder: &Path) -> Result<()> {
        ensure!(
            !name.ends_with(".py"),
            "name the class too, as in \"{name}:Mine\""
        );
        let Some((_, class)) = name.rsplit_once(':').filter(|_| is_class(name)) else {
            return Ok(());
        };
        if self.classes.contains_key(name) {
            return Ok(());
        }
        let python = std::env::var(PYTHON).ok().with_context(|| {
            format!("{name} is written in Python, so use the manet-lab of the Python package, which `make wheel` builds")
        })?;
        let Sources {
            own,
            root,
            installed,
            ..
        } = sources_of(&python, &study.beside(name))?;
        let size: u64 = own.iter().flat_map(fs::metadata).map(|it| it.len()).sum();
        ensure!(
            size <= MOST_BYTES,
            "the files that {name} reads have {size} bytes; the limit is 1 GiB"
        );

        ensure!(!own.is_empty(), "Python has named no file");
        let has_all = |folder: &&Path| own.iter().all(|path| path.starts_with(folder));
        let root = root.ancestors().find(has_all).unwrap_or(Path::new("/"));
        let mut content = digest_of_files(&installed)?;
        let mut copies = Vec::new();
        for path in &own {
            let bytes =
                fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
            let within = path.strip_prefix(root)?.to_string_lossy();
            content = digest(content + &within + &digest(&bytes));
            copies.push((within, bytes));
        }
        let copied = format!("inputs/{content}/{}:{class}", copies[0].0);
        for (within, bytes) in copies {
            let path = format!("inputs/{content}/{within}");
            files::write(&folder.join(&path), &bytes)?;
            self.contents.insert(path, bytes);
        }
        self.classes.insert(name.to_owned(), copied);
        self.python = Some(python);
        Ok(())
    }

    /// That of a protocol that has been imported.
    pub fn of(&self, name: &str) -> String {
        (self.classes.get(name).cloned()).unwrap_or_else(|| name.to_ascii_lowercase())
    }

    /// What a run of these protocols needs beside their names.
    pub fn flag<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> Option<String> {
        let python = self.python.as_ref().filter(|_| names.any(is_class))?;
        Some(format!("--python={python}"))
    }
}
