//! The command line of manet-lab.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use clap::{Args, Parser};
use manet_lab::explain::explain;
use manet_lab::plan::program::Program;
use manet_lab::plan::resolve::resolve;
use manet_lab::plan::script;
use manet_lab::plan::{Job, Plan, fast, libraries};
use manet_lab::report::{self, text_cell};
use manet_lab::statistics::{Results, check_precision};
use manet_lab::store::fill::{Runner, local, slurm};
use manet_lab::store::{Store, owner};
use manet_lab::study::{Entry, Study, write_first};
use manet_lab::system::{cores, print};
use manet_lab::system::{environment, files};
use manet_lab::warnings::{self, warn};
use manet_traces::{Flows, Movement, Reading};
use serde_json::json;

const RUNS_ARE_MISSING: u8 = 1;
const ERROR: u8 = 2;

/// Runs studies of MANET routing protocols in ns-3, and reports on them.
#[derive(Parser)]
#[command(version)]
enum Arguments {
    /// Writes a first study, NAME.toml, for you to edit and run.
    New {
        /// Such as my-study.
        name: PathBuf,
    },
    /// Makes the runs that a study still lacks, and writes its report.
    Run(RunArguments),
    /// Writes the report again from the stored runs. It needs no simulator.
    Report {
        /// A study's results folder.
        folder: PathBuf,
    },
    /// Says where each protocol's losses and delay come from. It needs no simulator.
    Explain(Part),
    /// Writes a page that replays one run of a study.
    Replay(ReplayArguments),
    /// Prints where a movement file puts each node at some times.
    Positions {
        /// A trace of ns-2, ns-3, SUMO or BonnMotion, GPX, or a table.
        file: PathBuf,
        /// The times, in seconds, with commas between them.
        #[arg(
            long,
            value_delimiter = ',',
            allow_hyphen_values = true,
            default_value = "0"
        )]
        at: Vec<f64>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Prints a file of flows as it is understood.
    Flows {
        /// A table or a cbrgen script.
        file: PathBuf,
    },
    /// What a Slurm task runs.
    #[command(hide = true)]
    Task { folder: PathBuf, index: usize },
    /// For the Python package: checks a study of one run, and prints how to make it in --out.
    #[command(hide = true)]
    Prepare(RunArguments),
    /// For the Python package: writes the tables of the stored runs into another folder.
    #[command(hide = true)]
    Data { folder: PathBuf, to: PathBuf },
}

#[derive(Args)]
struct RunArguments {
    /// The study file.
    study: PathBuf,
    /// The results folder [default: results/ and the study file's name].
    #[arg(long)]
    out: Option<PathBuf>,
    /// The simulator, or the study's script [default: $MANET_COMPARE, or that of `make fast` if it
    /// is up to date, or else the plain one].
    #[arg(long)]
    program: Option<PathBuf>,
    /// The folder that `make` builds in.
    #[arg(long, default_value = "build")]
    build: PathBuf,
    /// Checks the study and counts its runs, and writes nothing.
    #[arg(long)]
    dry_run: bool,
    /// Uses the study's [reduced] setting.
    #[arg(long)]
    reduced: bool,
    /// How many runs go at once [default: one for each core].
    #[arg(long, short, conflicts_with = "slurm")]
    jobs: Option<NonZeroUsize>,
    /// Keeps stored runs of other builds instead of making them again. The report says so.
    #[arg(long)]
    mix_builds: bool,
    /// Submits the runs as job arrays, and waits for them.
    #[arg(long)]
    slurm: bool,
    /// An option for sbatch, such as --sbatch=--time=2:00:00. It may be repeated.
    #[arg(
        long,
        requires = "slurm",
        allow_hyphen_values = true,
        value_name = "OPTION"
    )]
    sbatch: Vec<String>,
    /// For the Python package: the study's text comes on the standard input.
    #[arg(long, hide = true)]
    stdin: bool,
}

impl RunArguments {
    fn study(&self) -> Result<Study> {
        let study = match self.stdin {
            true => Study::parse(
                &self.study,
                &std::io::read_to_string(std::io::stdin())?,
                self.reduced,
            ),
            false => Study::read(&self.study, self.reduced),
        }?;
        check_precision(&study)?;
        environment::check(&study.path, &self.sbatch)?;
        Ok(study)
    }
}

/// Some of a study's protocols and points.
#[derive(Args)]
struct Part {
    /// A study's results folder.
    folder: PathBuf,
    /// A protocol's label. It may be repeated [default: all].
    #[arg(long)]
    protocol: Vec<String>,
    /// The swept value, once for each swept key [default: all, but a replay takes the first].
    #[arg(long, allow_hyphen_values = true)]
    at: Vec<String>,
}

impl Part {
    fn protocols(&self, study: &Study) -> Result<Vec<usize>> {
        match &self.protocol[..] {
            [] => Ok((0..study.protocols.len()).collect()),
            labels => (labels.iter().map(|label| study.protocol_labelled(label))).collect(),
        }
    }

    /// At least one.
    fn points(&self, study: &Study) -> Result<Vec<usize>> {
        let wanted: Vec<&str> = self.at.iter().map(String::as_str).collect();
        let fits = |point: &usize| study.values_at(*point).starts_with(&wanted);
        let points = Vec::from_iter((0..study.point_count()).filter(fits));
        ensure!(
            wanted.is_empty() || !study.sweep.is_empty(),
            "--at names a swept value, and this study has no sweep"
        );
        let axis = |axis: &Entry<Vec<String>>| format!("{} = {}", axis.key, axis.value.join(", "));
        ensure!(
            !points.is_empty(),
            "--at {} is not among the swept values [{}]",
            wanted.join(" "),
            Vec::from_iter(study.sweep.iter().map(axis)).join("; ")
        );
        Ok(points)
    }
}

#[derive(Args)]
struct ReplayArguments {
    #[command(flatten)]
    part: Part,
    /// The run number [default: the first].
    #[arg(long)]
    run: Option<u32>,
    /// The simulator [default: the study's].
    #[arg(long)]
    program: Option<PathBuf>,
}

/// The plan, its program, and the files that it needs in the results folder.
fn prepare(
    study: &Study,
    arguments: &RunArguments,
) -> Result<(Plan, Program, BTreeMap<String, Vec<u8>>)> {
    if let Some(script) = &study.script {
        let (plan, program) = script::resolve(study, script, arguments.program.as_deref())?;
        return Ok((plan, program, BTreeMap::new()));
    }
    let named = (arguments.program.clone()).or_else(|| fast::simulator_for_python(study));
    let program = fast::open_simulator(named, &arguments.build, libraries::are_in(study))?;
    let (plan, files) = resolve(study, &program)?;
    Ok((plan, program, files))
}

/// The jobs that the study is known to need and lacks, but for those that were tried. It tells of them.
fn lacking_jobs(plan: &Plan, store: &Store, tried: &BTreeSet<String>) -> Result<Vec<Job>> {
    let study = &plan.study;
    let (first, points) = (study.runs.len(), study.point_count());
    let (mut counts, mut numbers, mut open) = (vec![first; points], first.to_string(), 0);
    if study.precision.is_some() {
        let results = Results::load(plan, store);
        results.check_targets()?;
        counts = results.sizes.iter().map(|size| size.planned).collect();
        numbers = results.planned_text();
        open = (results.sizes.iter())
            .filter(|it| it.needed.is_none())
            .count();
    }
    let all = plan.jobs_for(study.planned_runs(&counts));
    let (total, protocols) = (all.len(), study.protocols.len());
    let mut jobs = store.lacking(all);
    let stored = total - jobs.len();
    jobs.retain(|job| !tried.contains(&job.key()));
    if tried.is_empty() || !jobs.is_empty() {
        print(&format!(
            "{total} runs (protocols: {protocols}, points: {points}, run numbers: {numbers}): {stored} stored, {} to make",
            jobs.len()
        ));
        if open > 0 {
            let more = open * protocols * (study.most_runs() - first);
            print(&format!(
                "The first runs decide how many more the precision needs: at most {more}"
            ));
        }
    }
    Ok(jobs)
}

fn run(arguments: &RunArguments) -> Result<ExitCode> {
    let study = arguments.study()?;
    let mut name = arguments.study.file_stem().unwrap_or_default().to_owned();
    name.push(if arguments.reduced { "-reduced" } else { "" });
    let folder = arguments
        .out
        .clone()
        .unwrap_or(Path::new("results").join(name));
    owner::check(&folder, &study, arguments.reduced)?;
    let (mut plan, program, files) = prepare(&study, arguments)?;
    plan.mix_builds = arguments.mix_builds;
    plan.warnings = warnings::given();
    let store = Store::open(&folder, &plan.build, plan.mix_builds)?;

    store.check_figures(&plan)?;
    let mut jobs = lacking_jobs(&plan, &store, &BTreeSet::new())?;
    let stale = jobs
        .iter()
        .filter(|job| store.has_from_other_build(job))
        .count();
    if stale > 0 {
        print(&format!(
            "{stale} stored runs are from another build and are not used; --mix-builds would use them"
        ));
    }
    if arguments.dry_run {
        return Ok(ExitCode::SUCCESS);
    }

    owner::take(&store, &mut plan, arguments.reduced, report::adopt)?;
    store.save_inputs(&plan, &files)?;
    let runner = Runner::new(&program, &store, &plan.study)?;
    let mut tried = BTreeSet::new();
    loop {
        if arguments.slurm {
            slurm::run(&runner, &jobs, &arguments.sbatch)?;
        } else {
            let width = arguments.jobs.map_or_else(cores, NonZeroUsize::get);
            local::run(&runner, &jobs, width, &|job| store.has(job))?;
        }
        if study.precision.is_none() || jobs.is_empty() {
            break;
        }
        tried.extend(jobs.iter().map(Job::key));
        store.check_figures(&plan)?;
        jobs = lacking_jobs(&plan, &store, &tried)?;
        if jobs.is_empty() {
            break;
        }
    }
    plan.warnings = warnings::given();
    owner::take(&store, &mut plan, arguments.reduced, report::adopt)?;
    store.check_figures(&plan)?;
    write_report(&plan, &store, &folder)
}

fn write_report(plan: &Plan, store: &Store, folder: &Path) -> Result<ExitCode> {
    let results = Results::load(plan, store);
    print(&format!("\n{}", report::terminal::table(&results)));
    let page = report::write(plan, store, &results)?;
    print(&format!("Report: {}", folder.join(page).display()));
    Ok(if results.missing.is_empty() {
        ExitCode::SUCCESS
    } else {
        RUNS_ARE_MISSING.into()
    })
}

fn prepare_one(arguments: &RunArguments) -> Result<()> {
    let (plan, program, files) = prepare(&arguments.study()?, arguments)?;
    let folder = arguments.out.as_ref().context("it needs --out")?;
    Store::open(folder, &plan.build, false)?.save_inputs(&plan, &files)?;
    let flags = &plan.cells[0][0];
    let nodes = &program.check(flags, folder)?.parameters["nodes"];
    print(&json!({"program": plan.program, "flags": flags, "nodes": nodes}).to_string());
    Ok(())
}

fn write_data(folder: &Path, to: &Path) -> Result<()> {
    let (store, plan) = Store::with_plan(folder)?;
    let results = Results::load(&plan, &store);
    let titled = |name| (name, results.title(name));
    let figures = Vec::from_iter(results.main_figures().into_iter().map(titled));
    let shown = json!({"text": report::terminal::table(&results), "figures": figures});
    files::write(&to.join("data/shown.json"), shown.to_string())?;
    let mut tables = report::data_files(&results)?.into_iter();
    tables.try_for_each(|(path, bytes)| files::write(&to.join(path), bytes))
}

fn print_explanation(part: &Part) -> Result<ExitCode> {
    let (store, plan) = Store::with_plan(&part.folder)?;
    let (protocols, points) = (part.protocols(&plan.study)?, part.points(&plan.study)?);
    let (text, is_whole) = explain(&plan, &store, &protocols, &points)?;
    print(&text);
    Ok(if is_whole { 0 } else { RUNS_ARE_MISSING }.into())
}

fn replay(arguments: &ReplayArguments) -> Result<()> {
    let part = &arguments.part;
    let (store, plan) = Store::with_plan(&part.folder)?;
    let study = &plan.study;
    ensure!(
        study.script.is_none(),
        "a script has no replay; only manet-compare writes one"
    );
    let (protocols, point) = (part.protocols(study)?, part.points(study)?[0]);
    let run = arguments.run.unwrap_or(study.runs[0]);
    let is_known = study.run_numbers(study.most_runs()).any(|each| each == run);
    ensure!(is_known, "the study has no run {run}");

    let is_done =
        |job: &Job| files::read_json::<serde::de::IgnoredAny>(&store.path(job, "replay")).is_ok();
    let jobs = protocols.iter().map(|&protocol| Job {
        replay: true,
        ..plan.job(point, protocol, run)
    });
    let jobs: Vec<Job> = jobs.filter(|job| !is_done(job)).collect();
    if !jobs.is_empty() {
        let named = arguments.program.as_deref();
        let program = Program::open(named.unwrap_or(Path::new(&plan.program)))?;
        ensure!(
            program.build == plan.build,
            "{} is not the build that made these results; run the study again",
            program.path.display()
        );
        let runner = Runner::new(&program, &store, &plan.study)?;
        local::run(&runner, &jobs, cores(), &is_done)?;
    }
    let page = report::replay::page(&plan, &store, &protocols, point, run)?;
    let name = format!("replay-point{}-run{run}.html", point + 1);
    let page = page.context("no run came to its end")?;
    let path = (part.folder).join(report::write_page(&store.folder, &name, page)?);
    print(&format!("Replay: {}", path.display()));
    ensure!(
        jobs.iter().all(is_done),
        "some runs failed, and the page lacks them"
    );
    Ok(())
}

fn print_table(rows: impl IntoIterator<Item = Vec<String>>) -> Result<()> {
    let mut table = csv::Writer::from_writer(Vec::new());
    for row in rows {
        table.write_record(row.iter().map(|cell| text_cell(cell)))?;
    }
    print(String::from_utf8(table.into_inner()?)?.trim_end());
    Ok(())
}

fn positions(file: &Path, times: &[f64], reading: Reading) -> Result<()> {
    ensure!(
        times.iter().all(|time| time.is_finite()),
        "--at takes numbers of seconds"
    );
    let movement = Movement::read_as(file, reading)?;
    let (offset, warnings) = movement.preview(times.iter().copied().fold(f64::MIN, f64::max));
    warn(movement.warning.iter().chain(&warnings));
    print_table(movement.rows(times, offset))
}

fn flows(file: &Path) -> Result<()> {
    let flows = Flows::read(file)?;
    warn(&flows.warning);
    print_table(flows.rows())
}

fn act(arguments: Arguments) -> Result<ExitCode> {
    match arguments {
        Arguments::New { name } => {
            let (path, command) = write_first(&name)?;
            print(&format!(
                "Wrote {}. Edit it, or run it as it is: {command}",
                path.display()
            ));
        }
        Arguments::Prepare(arguments) => prepare_one(&arguments)?,
        Arguments::Data { folder, to } => write_data(&folder, &to)?,
        Arguments::Run(arguments) => return run(&arguments),
        Arguments::Report { folder } => {
            let (store, plan) = Store::with_plan(&folder)?;
            report::adopt(&folder)?;
            return write_report(&plan, &store, &folder);
        }
        Arguments::Explain(part) => return print_explanation(&part),
        Arguments::Replay(arguments) => replay(&arguments)?,
        Arguments::Positions { file, at, reading } => positions(&file, &at, reading)?,
        Arguments::Flows { file } => flows(&file)?,
        Arguments::Task { folder, index } => slurm::task(&folder, index)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    act(Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("manet-lab: {error:#}");
        ERROR.into()
    })
}
