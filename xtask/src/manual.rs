//! The manual's measured tables and plots, and the committed runs that they follow from.
//! `figures/README.md` is the guide.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use manet_lab::plan::program::Program;
use manet_lab::system::{files, print};
use manet_traces::text;

use crate::basis::{FOLDER, Fingerprints, SOURCES, Sources};
use crate::evidence::Evidence;
use crate::figures::{self, Definitions};
use crate::record::Record;
use crate::{claims, read_toml};

/// A project's pages, and the studies behind them.
pub struct Manual {
    root: PathBuf,
    sources: Sources,
    fingerprints: Fingerprints,
    pages: Vec<Definitions>,
    records: Vec<Record>,
}

impl Manual {
    /// Reads all that is committed. It needs no simulator.
    pub fn open(root: &Path) -> Result<Self> {
        let folder = root.join(FOLDER);
        let sources = Sources::read(root)?;
        let fingerprints = Fingerprints::read(root, &sources)?;
        let mut files = files_in(&folder, "toml")?;
        files.retain(|file| !file.ends_with(SOURCES));
        let pages = files.iter().map(|file| read_toml(file));
        let pages: Vec<Definitions> = pages.collect::<Result<_>>()?;

        let named = pages.iter().flat_map(Definitions::studies);
        let mut studies: BTreeMap<_, _> = named.map(|name| (name, false)).collect();
        if let Some(folder) = &sources.claims {
            for file in claims::studies(&root.join(folder))? {
                studies.insert(file.strip_prefix(root)?.display().to_string(), true);
            }
        }
        let open =
            |(name, is_claim): (&String, &bool)| Record::open(root, name, *is_claim, &fingerprints);
        Ok(Self {
            records: studies.iter().map(open).collect::<Result<_>>()?,
            root: root.to_owned(),
            sources,
            fingerprints,
            pages,
        })
    }

    /// The study files with runs that the present code has not made: of `only`, or else of all.
    pub fn to_run(&self, only: &[String]) -> Result<Vec<String>> {
        let names: Vec<&str> = self.records.iter().map(|it| it.name.as_str()).collect();
        let choose = |study: &String| text::choose(study, &names, "study with figures");
        let only: Vec<&str> = only.iter().map(choose).collect::<Result<_>>()?;
        let records = self.records.iter().filter(|record| {
            record.runs_to_make() > 0 && (only.is_empty() || only.contains(&record.name.as_str()))
        });
        Ok(records.map(|record| record.name.clone()).collect())
    }

    /// The committed runs of each study.
    pub fn evidence(&self) -> Vec<&Evidence> {
        self.records.iter().map(Record::shown).collect()
    }

    /// How many studies have all their runs, but from older code.
    pub fn older_count(&self) -> usize {
        self.records.iter().filter(|it| it.is_older()).count()
    }

    /// All that is out of date, with the reasons.
    pub fn check(&self) -> Result<Vec<String>> {
        let mut faults: Vec<_> = self.records.iter().filter_map(Record::fault).collect();
        faults.extend(self.ensure_recorded().err().map(|it| it.to_string()));
        if faults.is_empty() {
            faults = self.for_each_file(|path, text| {
                let is_same = fs::read_to_string(path).is_ok_and(|old| old == text);
                let name = path.strip_prefix(&self.root)?.display();
                ensure!(is_same, "{name} does not follow from its runs");
                Ok(())
            });
        }
        for folder in &self.sources.manual {
            for file in files_in(&self.root.join(folder), "md")? {
                let (text, name) = (fs::read_to_string(&file)?, file.display());
                let is_defined = |it: &Definitions| self.root.join(&it.page) == file;
                if figures::has_figures(&text) && !self.pages.iter().any(is_defined) {
                    faults.push(format!("{name} has figures, and no file in {FOLDER}/"));
                }
                let typed = figures::typed_figure(&text).context(name.to_string())?;
                faults.extend(typed.map(|line| format!("{name} has a typed figure: {line}")));
            }
        }
        Ok(faults)
    }

    /// Refuses code that does not do what its fingerprints say, since its runs could not be dated.
    pub fn ensure_recorded(&self) -> Result<()> {
        if let Some(file) = self.fingerprints.unrecorded.first() {
            bail!(
                "the code no longer does what {file} records; if that is meant, run `make fingerprints`"
            );
        }
        Ok(())
    }

    /// Makes the runs of some studies, `width` at a time, and returns what stopped any of them.
    pub fn make_runs(
        &mut self,
        studies: &[String],
        program: &Program,
        width: usize,
    ) -> Result<Vec<String>> {
        self.sources.ensure_ns3_of(program)?;
        let mut faults = Vec::new();
        for record in (self.records.iter_mut()).filter(|it| studies.contains(&it.name)) {
            let count = record.runs_to_make();
            print(&format!("{}: runs to make: {count}", record.name));
            record.make_runs(program, &self.root.join("results/figures"), width)?;
            if record.lacks_runs() {
                faults.push(format!("{}: some runs failed", record.name));
            }
        }
        Ok(faults)
    }

    /// Notes new labels and fingerprints beside the runs, and writes each page that it can, with its
    /// plots. It returns what stopped the others.
    pub fn write(&self) -> Result<Vec<String>> {
        let is_mendable = |it: &&Record| it.fault().is_some() && !it.lacks_runs();
        (self.records.iter().filter(is_mendable)).try_for_each(Record::save)?;
        Ok(self.for_each_file(|path, text| files::write(path, text)))
    }

    fn for_each_file(&self, act: impl Fn(&Path, &str) -> Result<()>) -> Vec<String> {
        let render = |it: &Definitions| {
            it.render(&self.root, &self.fingerprints)
                .context(it.page.display().to_string())
        };
        let claims = (self.sources.claims.iter())
            .map(|it| claims::render(&self.root.join(it), &self.fingerprints));
        let outcomes = (self.pages.iter().map(render).chain(claims))
            .map(|page| (page?.into_files()).try_for_each(|(path, text)| act(&path, &text)));
        let errors = outcomes.filter_map(Result::err);
        errors.map(|error| format!("{error:#}")).collect()
    }
}

fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()));
    let mut files: Vec<_> = entries?.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    files.sort();
    Ok(files)
}
