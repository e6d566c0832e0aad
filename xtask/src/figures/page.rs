//! A page in the making, with its plots and the runs that it quotes.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::basis::Fingerprints;
use crate::evidence::Evidence;
use crate::networks::Networks;

/// A page in the making.
pub struct Page<'a> {
    /// What the names of studies and files start from.
    root: PathBuf,
    /// From the root.
    path: PathBuf,
    pub text: String,
    plots: Vec<(PathBuf, String)>,
    evidence: BTreeMap<String, Evidence>,
    code: &'a Fingerprints,
    /// The studies whose runs were read since the last note on their age.
    quoted: BTreeSet<String>,
}

impl<'a> Page<'a> {
    pub fn new(root: &Path, path: &Path, code: &'a Fingerprints) -> Self {
        Self {
            root: root.to_owned(),
            path: path.to_owned(),
            text: String::new(),
            plots: Vec::new(),
            evidence: BTreeMap::new(),
            code,
            quoted: BTreeSet::new(),
        }
    }

    pub fn read(&self, file: impl AsRef<Path>) -> Result<String> {
        fs::read_to_string(self.root.join(&file))
            .with_context(|| format!("cannot read {}", file.as_ref().display()))
    }

    pub fn evidence(&mut self, study: &str) -> Result<&Evidence> {
        self.quoted.insert(study.to_owned());
        Ok(match self.evidence.entry(study.to_owned()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let file = self.root.join(format!("{study}.toml"));
                place.insert(Evidence::load(&Evidence::path_for(&file))?)
            }
        })
    }

    pub fn networks(&self, study: &str) -> Result<Networks> {
        let networks = Networks::beside(&self.root.join(format!("{study}.toml")))?;
        networks.with_context(|| format!("{study} has no drawn networks"))
    }

    /// What a caption must say of the code behind the runs that were read since the last call.
    pub fn take_note_on_age(&mut self) -> Option<String> {
        let quoted = std::mem::take(&mut self.quoted);
        let source = |study: &String| Some((self.named_link(study), self.evidence.get(study)?));
        let sources: Vec<_> = quoted.iter().filter_map(source).collect();
        self.code.note_on(&sources)
    }

    pub fn named_link(&self, study: &str) -> String {
        format!("[{study}.toml]({})", self.link_to_study(study))
    }

    pub fn link_to_study(&self, study: &str) -> String {
        let depth = self.path.components().count() - 1;
        format!("{}{study}.toml", "../".repeat(depth))
    }

    /// Returns the link to it.
    pub fn add_plot(&mut self, name: &str, svg: String) -> String {
        // The root's page keeps its pictures with the manual's.
        let is_readme = self.path == Path::new("README.md");
        let link = format!("{}plots/{name}.svg", if is_readme { "docs/" } else { "" });
        let path = self.root.join(self.path.with_file_name(&link));
        self.plots.push((path, svg));
        link
    }

    pub fn into_files(self) -> impl Iterator<Item = (PathBuf, String)> {
        std::iter::once((self.root.join(self.path), self.text)).chain(self.plots)
    }
}
