//! What a run depends on: its settings, its files, and the fingerprints of what it simulates.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use manet_lab::description::DESCRIPTION;
use manet_lab::plan::Plan;
use manet_lab::plan::program::Program;
use manet_lab::plan::python::files_named_by;
use manet_lab::plan::resolve::FILE_FLAGS;
use manet_lab::study::Study;
use manet_lab::system::files::{digest, digest_of_file};
use manet_lab::warnings::warn;
use serde::Deserialize;

use crate::evidence::Basis;
use crate::read_toml;

pub const FOLDER: &str = "figures";
pub const SOURCES: &str = "sources.toml";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sources {
    /// The version that all runs are made with.
    pub ns3: String,
    /// The file of the simulator's fingerprints.
    fingerprints: String,
    /// Ours, each with its further files of fingerprints.
    protocols: BTreeMap<String, Vec<String>>,
    /// The folders whose pages may have no figure that was typed.
    #[serde(default)]
    pub manual: Vec<PathBuf>,
    /// The folder with `claims.toml`.
    pub claims: Option<PathBuf>,
}

impl Sources {
    pub fn read(root: &Path) -> Result<Self> {
        read_toml(&root.join(FOLDER).join(SOURCES))
    }

    /// Refuses a simulator whose runs could not stand beside the committed ones.
    pub fn ensure_ns3_of(&self, program: &Program) -> Result<()> {
        let (found, wanted) = (program.check(&[], Path::new("."))?.ns3_version, &self.ns3);
        ensure!(
            found == *wanted,
            "the figures are of ns-{wanted}, and this simulator is of ns-{found}"
        );
        Ok(())
    }
}

/// What a plan's runs depend on, if the present build of the project at `root` made them.
pub fn basis_within(root: &Path, fingerprints: &Fingerprints, plan: &Plan) -> Result<Basis> {
    let made_them = |folder: &&str| {
        let program = Program::open(&root.join(folder).join("bin/manet-compare"));
        program.is_ok_and(|program| program.build == plan.build)
    };
    if plan.mix_builds || !["build", "build/fast"].iter().any(made_them) {
        let title = &plan.study.title;
        warn([&format!(
            "{title}: its runs are not of the present build, so `make figures` will make them again"
        )]);
        return Ok(Basis::default());
    }
    fingerprints.basis(&plan.study)
}

/// Enough to tell two digests apart.
const DIGITS: usize = 8;

/// One protocol at one point, with its keys in lower case, and the files of its class if it is in
/// Python. Labels play no part.
pub struct Setting(BTreeMap<String, String>, Vec<String>);

/// A study that is stored with its runs has no folder, and so finds no files.
impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Setting {
    /// Each point and protocol of a study, with its own.
    pub fn all(study: &Study) -> impl Iterator<Item = (usize, usize, Self)> {
        (study.cells()).map(|(point, protocol)| (point, protocol, Self::of(study, point, protocol)))
    }

    fn of(study: &Study, point: usize, protocol: usize) -> Self {
        let usual = DESCRIPTION.flag("scenario");
        let usual = usual.and_then(|flag| Some(("scenario", flag.default.as_str()?)));
        let given = (study.settings_at(point, protocol)).map(|each| (each.key, each.value));
        let name = study.protocols[protocol].name.value.as_str();
        let all = usual.into_iter().chain(given).chain([("protocol", name)]);
        Self(
            all.map(|(key, value)| (key.to_lowercase(), value.to_owned()))
                .collect(),
            files_named_by(study, name),
        )
    }

    /// The files that it reads, as the study names them.
    pub fn files(&self) -> impl Iterator<Item = &String> {
        let named = (FILE_FLAGS.iter()).filter_map(|flag| self.0.get(&flag.to_lowercase()));
        named.chain(&self.1)
    }

    /// Whether the fingerprint with this key speaks for it.
    pub fn depends_on(&self, key: &str) -> bool {
        let mut parts = key.split('/');
        let is_met = |name: &str, wanted: Option<&str>| {
            wanted.is_none_or(|wanted| wanted.is_empty() || self.has(name, wanted))
        };
        (["protocol", "profile", "scenario"].iter()).all(|name| is_met(name, parts.next()))
    }

    /// Whether its nodes, or its other nodes, have this value.
    fn has(&self, key: &str, value: &str) -> bool {
        let listed = |key: &str| {
            let texts = [key.to_owned(), format!("other{key}")].map(|key| self.0.get(&key));
            texts.into_iter().flatten().flat_map(|text| text.split(','))
        };
        let pair = format!("{key}={value}");
        listed(key).any(|own| own.eq_ignore_ascii_case(value))
            || listed("set").any(|own| own.eq_ignore_ascii_case(&pair))
    }
}

/// Which runs a fingerprint speaks for. An empty protocol or scenario stands for all.
fn scope(protocol: &str, run: &str) -> String {
    let profile = if run.contains("Profile=Tuned") {
        "Tuned"
    } else {
        ""
    };
    let scenario = flag(run, "--scenario=").unwrap_or_default();
    format!("{protocol}/{profile}/{scenario}")
}

#[derive(Default)]
pub struct Fingerprints {
    /// Digests by key, which is a scope and a digest of the short run that the line is about.
    pub all: BTreeMap<String, String>,
    /// The files whose latest test found other digests than they record.
    pub unrecorded: Vec<String>,
}

impl Fingerprints {
    pub fn read(root: &Path, sources: &Sources) -> Result<Self> {
        let mut fingerprints = Self::default();
        fingerprints.insert("the version of ns-3", "//", &sources.ns3);
        let owner = |run: &str| {
            let named = flag(run, "--protocol=");
            named.filter(|name| sources.protocols.contains_key(name))
        };
        fingerprints.add(root, &sources.fingerprints, owner)?;
        for (protocol, files) in &sources.protocols {
            for file in files {
                fingerprints.add(root, file, |_| Some(protocol.clone()))?;
            }
        }
        Ok(fingerprints)
    }

    fn insert(&mut self, name: &str, scope: &str, value: &str) {
        let key = format!("{scope}/{}", &digest(name)[..DIGITS]);
        self.all.insert(key, digest(value)[..DIGITS].to_owned());
    }

    fn add(
        &mut self,
        root: &Path,
        file: &str,
        protocol_of: impl Fn(&str) -> Option<String>,
    ) -> Result<()> {
        let recorded =
            fs::read_to_string(root.join(file)).with_context(|| format!("cannot read {file}"))?;
        let found = fs::read_to_string(root.join(format!("{file}.new"))).ok();
        self.unrecorded
            .extend(found.as_ref().map(|_| file.to_owned()));
        for line in recorded.lines() {
            let (value, run) = line
                .split_once(' ')
                .with_context(|| format!("{file} is damaged"))?;
            let still_holds =
                (found.as_ref()).is_none_or(|text| text.lines().any(|each| each == line));
            let (name, value) = (format!("{file}: {run}"), format!("{value} {still_holds}"));
            let scope = scope(&protocol_of(run).unwrap_or_default(), run);
            self.insert(&name, &scope, &value);
        }
        Ok(())
    }

    /// What a study's runs would depend on, if they were made now.
    pub fn basis(&self, study: &Study) -> Result<Basis> {
        let mut basis = Basis::default();
        for (.., setting) in Setting::all(study) {
            for file in setting.files() {
                if !basis.inputs.contains_key(file) {
                    let digest = digest_of_file(&study.beside(file))?;
                    basis.inputs.insert(file.clone(), digest);
                }
            }
            let bearing = self.all.iter().filter(|(key, _)| setting.depends_on(key));
            (basis.fingerprints).extend(bearing.map(|(key, it)| (key.clone(), it.clone())));
        }
        Ok(basis)
    }
}

fn flag(run: &str, prefix: &str) -> Option<String> {
    let mut words = run.split(' ');
    words.find_map(|word| Some(word.strip_prefix(prefix)?.to_owned()))
}
