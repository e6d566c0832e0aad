//! `cargo xtask` publishes this project's own figures and claims. It is not shipped to users.

mod age;
mod basis;
mod claims;
mod coverage;
mod evidence;
mod figures;
mod join;
mod league;
mod manual;
mod measure;
mod networks;
mod number;
mod record;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, Parser};
use manet_lab::plan::fast::open_simulator;
use manet_lab::plan::program::Program;
use manet_lab::system::{cores, files, print};
use manet_traces::text;

use crate::basis::{Fingerprints, Sources};
use crate::manual::Manual;
use crate::networks::Networks;

const OUT_OF_DATE: u8 = 1;
const ERROR: u8 = 2;

/// Publishes this project's own figures and claims.
#[derive(Parser)]
enum Arguments {
    /// Writes claims.md from a folder's claims.toml and the runs that are kept beside it.
    Claims {
        /// Such as validation.
        folder: PathBuf,
        /// First takes in the runs of those studies that this folder has.
        #[arg(long, value_name = "RESULTS")]
        collect: Option<PathBuf>,
    },
    /// Measures how often the intervals hold the true mean, and writes the tables into figures/.
    Coverage {
        /// The project's folder, which has figures/ in it.
        #[arg(long, default_value = ".")]
        root: PathBuf,
    },
    /// Makes the runs that the manual's figures lack, and rewrites its tables and plots.
    Figures(FiguresArguments),
    /// Draws networks for a study, which then is a league.
    Draw {
        /// The study file, beside which they are written.
        study: PathBuf,
        /// Any text. With a network's number, it decides that network.
        seed: String,
        /// How many.
        #[arg(value_parser = clap::value_parser!(u16).range(1..=2000))]
        count: u16,
        #[command(flatten)]
        means: Means,
    },
    /// Runs your protocol in the league's networks, and prints the tables with it.
    League {
        /// Its name, or a study file that lists protocols.
        protocol: String,
        /// The project's folder, which has figures/ in it.
        #[arg(long, default_value = ".")]
        root: PathBuf,
        #[command(flatten)]
        means: Means,
    },
}

#[derive(Args)]
struct FiguresArguments {
    /// The project's folder, which has figures/ in it.
    #[arg(long, default_value = ".")]
    root: PathBuf,
    /// Says what is out of date, and writes nothing. It needs no simulator.
    #[arg(long)]
    check: bool,
    /// Lists the studies that lack runs of the present code, and writes nothing.
    #[arg(long, conflicts_with = "check")]
    dry_run: bool,
    /// Runs only this study, such as studies/arp.toml. It may be repeated.
    #[arg(long, value_name = "STUDY", conflicts_with = "check")]
    only: Vec<String>,
    /// Only rewrites the pages, from the committed runs. It needs no simulator.
    #[arg(long, conflicts_with_all = ["check", "dry_run", "only"])]
    no_runs: bool,
    #[command(flatten)]
    means: Means,
}

/// What makes runs.
#[derive(Args)]
struct Means {
    /// The simulator [default: as for `manet-lab run`].
    #[arg(long)]
    program: Option<PathBuf>,
    /// The folder that `make` builds in.
    #[arg(long, default_value = "build")]
    build: PathBuf,
    /// How many runs go at once [default: one for each core].
    #[arg(long, short)]
    jobs: Option<NonZeroUsize>,
}

impl Means {
    fn program(&self) -> Result<Program> {
        open_simulator(self.program.clone(), &self.build, false)
    }

    fn width(&self) -> usize {
        self.jobs.map_or_else(cores, NonZeroUsize::get)
    }
}

fn figures(arguments: &FiguresArguments) -> Result<ExitCode> {
    let mut manual = Manual::open(&arguments.root)?;
    let studies = manual.to_run(&arguments.only)?;
    if arguments.dry_run {
        studies.iter().for_each(|study| print(study));
        return Ok(ExitCode::SUCCESS);
    }
    let mut faults = Vec::new();
    if !arguments.check {
        manual.ensure_recorded()?;
        if !arguments.no_runs && !studies.is_empty() {
            let means = &arguments.means;
            faults = manual.make_runs(&studies, &means.program()?, means.width())?;
        }
        faults.extend(manual.write()?);
        manual = Manual::open(&arguments.root)?;
    }
    if faults.is_empty() {
        faults = manual.check()?;
    }
    if !faults.is_empty() {
        faults.iter().for_each(|fault| eprintln!("{fault}"));
        eprintln!(
            "`make pages` rewrites the pages, and `make figures STUDIES=FILE` makes a study's runs."
        );
        return Ok(OUT_OF_DATE.into());
    }
    print("The figures follow from their runs.");
    if let count @ 1.. = manual.older_count() {
        print(&format!(
            "Studies from older code, as their captions say: {count}"
        ));
    }
    Ok(ExitCode::SUCCESS)
}

fn claims(folder: &Path, collect: Option<&Path>) -> Result<ExitCode> {
    let root = folder.join("..");
    let fingerprints = Fingerprints::read(&root, &Sources::read(&root)?)?;
    if let Some(results) = collect {
        let names = claims::collect(folder, results, &fingerprints)?;
        print(&format!("Collected {}", names.join(", ")));
    }
    for (path, text) in claims::render(folder, &fingerprints)?.into_files() {
        files::write(&path, text)?;
    }
    Ok(ExitCode::SUCCESS)
}

fn coverage(root: &Path) -> Result<ExitCode> {
    coverage::write(root, &Manual::open(root)?.evidence())?;
    Ok(ExitCode::SUCCESS)
}

fn league(protocol: &str, root: &Path, means: &Means) -> Result<ExitCode> {
    print(&join::join(
        root,
        protocol,
        &means.program()?,
        means.width(),
    )?);
    Ok(ExitCode::SUCCESS)
}

fn draw(study: &Path, seed: &str, count: u16, means: &Means) -> Result<ExitCode> {
    Networks::draw(study, seed, count.into(), &means.program()?.path)?;
    Ok(ExitCode::SUCCESS)
}

/// A TOML file of the project's own.
fn read_toml<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    toml_edit::de::from_str(&text::read(path, text::MEBIBYTE)?)
        .with_context(|| path.display().to_string())
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse() {
        Arguments::Claims { folder, collect } => claims(&folder, collect.as_deref()),
        Arguments::Coverage { root } => coverage(&root),
        Arguments::Figures(arguments) => figures(&arguments),
        Arguments::Draw {
            study,
            seed,
            count,
            means,
        } => draw(&study, &seed, count, &means),
        Arguments::League {
            protocol,
            root,
            means,
        } => league(&protocol, &root, &means),
    };
    outcome.unwrap_or_else(|error| {
        eprintln!("xtask: {error:#}");
        ERROR.into()
    })
}
