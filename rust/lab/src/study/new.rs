//! A first study, for a user to edit.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::system::files::make_folder_for;
use crate::system::process::shell_word;

/// Writes `name`, with `.toml` added if it lacks that. Returns the command that runs it.
pub fn write_first(name: &Path) -> Result<(PathBuf, String)> {
    let is_named = name.file_name().is_some() && !name.to_string_lossy().ends_with('/');
    ensure!(is_named, "a study needs a name, such as my-study");
    let mut path = name.to_owned();
    if path.extension().is_none_or(|ending| ending != "toml") {
        path.as_mut_os_string().push(".toml");
    }
    ensure!(
        !path.exists(),
        "{} exists already; give another name",
        path.display()
    );
    let command = format!("manet-lab run {}", shell_word(&path.to_string_lossy()));
    make_folder_for(&path)?;
    File::create_new(&path)
        .and_then(|mut file| file.write_all(include_bytes!("first.toml")))
        .with_context(|| format!("cannot write {}", path.display()))?;
    Ok((path, command))
}
