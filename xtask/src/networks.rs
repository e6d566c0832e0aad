//! The drawn networks of a league. A study that has such a file beside it makes its run N in network N.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use manet_drawn::large::{Kind, Network};
use manet_lab::study::{Entry, Study};
use manet_lab::system::files::{self, digest};
use manet_traces::text;

const EXTENSION: &str = "networks";
const SEED: &str = "seed ";

pub struct Networks {
    pub seed: String,
    pub digest: String,
    all: Vec<Network>,
}

impl Networks {
    /// Writes the file of a study's networks: the seed, and then each one's number, kind and flags.
    pub fn draw(study: &Path, seed: &str, count: usize, program: &Path) -> Result<()> {
        ensure!(
            !seed.contains(char::is_control),
            "a seed is one line of text"
        );
        let line = |number| {
            let Network { kind, flags } = Network::draw(seed, number, program)?;
            Ok(format!("{number} {} {}\n", kind.name(), flags.join(" ")))
        };
        let lines: Result<String> = (1..=count).map(line).collect();
        files::write(
            &study.with_extension(EXTENSION),
            format!("{SEED}{seed}\n{}", lines?),
        )
    }

    /// Those of a study file, if it has any.
    pub fn beside(study: &Path) -> Result<Option<Self>> {
        let path = study.with_extension(EXTENSION);
        let read = || Self::parse(&text::read(&path, text::MEBIBYTE)?);
        (path.exists().then(read).transpose()).with_context(|| path.display().to_string())
    }

    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = text.lines();
        let seed = lines.next().and_then(|line| line.strip_prefix(SEED));
        let network = |(line, number): (&str, usize)| {
            let mut words = line.strip_prefix(&format!("{number} "))?.split_whitespace();
            let name = words.next()?;
            let (kind, _) = Kind::ALL.into_iter().find(|(_, each)| *each == name)?;
            let flags = words.map(String::from).collect();
            Some(Network { kind, flags })
        };
        let all = (lines.zip(1..)).map(|(line, number)| {
            network((line, number)).with_context(|| format!("network {number} is damaged"))
        });
        Ok(Self {
            seed: seed.context("it does not begin with its seed")?.to_owned(),
            digest: digest(text),
            all: all.collect::<Result<_>>()?,
        })
    }

    pub fn get(&self, number: u32) -> Result<&Network> {
        let network = (number as usize)
            .checked_sub(1)
            .and_then(|at| self.all.get(at));
        network.with_context(|| format!("the draw has no network {number}"))
    }

    /// Refuses a study that would not meet the networks as they were drawn.
    pub fn check(&self, study: &Study) -> Result<()> {
        let has_world = !study.settings.is_empty() || !study.sweep.is_empty();
        ensure!(
            !has_world && study.phases.is_empty() && study.precision.is_none(),
            "{}: the draw gives the networks, so keep only `runs` as a count and each [[protocol]]",
            study.path.display()
        );
        for setting in study.protocols.iter().flat_map(|it| &it.settings) {
            let mut drawn = self.all.iter().flat_map(settings_of);
            ensure!(
                !drawn.any(|(key, _)| key.eq_ignore_ascii_case(&setting.key)),
                "{}: the draw sets {}, for all protocols alike",
                study.place(setting.line),
                setting.key
            );
        }
        (study.runs.iter()).try_for_each(|number| self.get(*number).map(drop))
    }

    /// The ordinary study that makes one run of each of `study`'s protocols in a network.
    pub fn study_in(&self, study: &Study, number: u32) -> Result<Study> {
        let mut own = study.clone();
        for (key, value) in settings_of(self.get(number)?) {
            match key {
                "run" => own.runs = vec![value.parse()?],
                _ => own.settings.push(Entry {
                    key: key.to_owned(),
                    value: value.to_owned(),
                    line: 0,
                }),
            }
        }
        Ok(own)
    }
}

fn settings_of(network: &Network) -> impl Iterator<Item = (&str, &str)> {
    let flags = network.flags.iter().map(|it| it.trim_start_matches('-'));
    flags.map(|flag| flag.split_once('=').unwrap_or((flag, "true")))
}
