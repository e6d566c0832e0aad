//! `manet-lab figures`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use manet_lab::figures::{Manual, Simulator};

use crate::{RUNS_ARE_MISSING, cores, open_simulator, print};

#[derive(Args)]
pub struct FiguresArguments {
    /// The project's folder, which has figures/ in it.
    #[arg(long, default_value = ".")]
    root: PathBuf,
    /// Says what is out of date, and writes nothing. It needs no simulator.
    #[arg(long)]
    check: bool,
    /// Lists the studies that lack runs, and writes nothing.
    #[arg(long, conflicts_with = "check")]
    dry_run: bool,
    /// Runs only this study, such as studies/arp.toml. It may be repeated.
    #[arg(long, value_name = "STUDY", conflicts_with = "check")]
    only: Vec<String>,
    /// The simulator [default: as for `run`].
    #[arg(long)]
    program: Option<PathBuf>,
    /// The folder that `make` builds in.
    #[arg(long, default_value = "build")]
    build: PathBuf,
    /// How many runs go at once [default: one for each core].
    #[arg(long, short)]
    jobs: Option<NonZeroUsize>,
    /// Takes the runs of other builds from results/figures. Nothing checks that they behave alike.
    #[arg(long)]
    mix_builds: bool,
}

pub fn figures(arguments: &FiguresArguments) -> Result<ExitCode> {
    let mut manual = Manual::open(&arguments.root)?;
    if !arguments.only.is_empty() {
        manual.keep_to(&arguments.only)?;
    }
    if arguments.dry_run {
        manual.to_run().for_each(print);
        return Ok(ExitCode::SUCCESS);
    }
    let faults = match arguments.check {
        true => manual.check()?,
        false => update(&mut manual, arguments)?,
    };
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    if faults.is_empty() {
        print("The figures follow from their runs.");
        return Ok(ExitCode::SUCCESS);
    }
    if arguments.check {
        eprintln!("`make figures` makes the missing runs, and rewrites the pages.");
    }
    Ok(RUNS_ARE_MISSING.into())
}

fn update(manual: &mut Manual, arguments: &FiguresArguments) -> Result<Vec<String>> {
    let open = |_| open_simulator(arguments.program.clone(), &arguments.build, false);
    let program = manual.to_run().next().map(open).transpose()?;
    let folder = arguments.root.join("results/figures");
    let simulator = program.as_ref().map(|program| Simulator {
        program,
        folder: &folder,
        jobs: arguments.jobs.map_or_else(cores, NonZeroUsize::get),
        mix_builds: arguments.mix_builds,
    });
    let mut faults = manual.make_runs(simulator.as_ref(), print)?;
    faults.extend(manual.write());
    if faults.is_empty() {
        faults = Manual::open(&arguments.root)?.check()?;
    }
    Ok(faults)
}
