//! Tests every protocol in ns-3 on networks that are drawn at random. docs/testing.md explains it.

mod network;
mod properties;
mod shape;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Parser;
use manet_drawn::simulator::{self, Outcome};
use manet_drawn::{ORACLE, OURS, in_parallel, name_in, quote};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use network::{Kind, Network};

/// Tests every protocol in ns-3 on networks that are drawn at random.
#[derive(Parser)]
struct Arguments {
    /// The manet-compare to run
    #[arg(long)]
    program: PathBuf,
    /// Where the files of the networks go. Only those that a failure names are kept
    #[arg(long)]
    folder: PathBuf,
    /// How many networks to draw
    #[arg(long, default_value_t = 2000)]
    networks: usize,
    /// The number of the first. A number always gives the same network
    #[arg(long, default_value_t = 1)]
    first: u64,
    /// Test only the protocols of outside crates
    #[arg(long)]
    outside: bool,
    /// Test only the protocol of this name. It may be repeated
    #[arg(long)]
    protocol: Vec<String>,
    /// How many runs go at once. Without it, one for each core
    #[arg(long)]
    jobs: Option<std::num::NonZeroUsize>,
}

/// The runs of one network, and their failures, each with its command.
struct Trial<'a> {
    program: &'a Path,
    kind: Kind,
    runs: u64,
    /// The runs that lost a little more than the oracle, by collisions of hidden senders.
    collided: u64,
    failures: Vec<String>,
}

impl Trial<'_> {
    /// `oracle` is its outcome in this network or, for its own run in a twin, in the original.
    fn run(&mut self, network: &[String], protocol: &str, oracle: Option<&Outcome>) -> Outcome {
        let mut flags: Vec<String> = protocol.split(' ').map(String::from).collect();
        flags.extend_from_slice(network);
        let (outcome, fault) = match simulator::run(self.program, &flags) {
            Ok(outcome) => {
                let fault = self.fault_of(&outcome, &flags, oracle);
                (outcome, fault)
            }
            Err(error) => (Outcome::default(), Some(format!("{error:#}"))),
        };
        self.runs += 1;
        if let Some(fault) = fault {
            let quoted: Vec<String> = flags.iter().map(|flag| quote(flag)).collect();
            let program = quote(&self.program.to_string_lossy());
            let failure = format!(
                "{:?}: {fault}\n    {program} {}",
                self.kind,
                quoted.join(" ")
            );
            self.failures.push(failure);
        }
        outcome
    }

    fn fault_of(
        &mut self,
        run: &Outcome,
        flags: &[String],
        oracle: Option<&Outcome>,
    ) -> Option<String> {
        properties::losses_have_causes(run).or_else(|| match (self.kind, &*flags[0]) {
            (Kind::Hard | Kind::FastStart, _) => None,
            (_, ORACLE) => properties::nearly_all_arrives(run, None)
                .or_else(|| properties::oracle_agrees(oracle?, run)),
            (Kind::GrayZone, _) => None,
            (Kind::Easy, _) => {
                let fault = properties::nearly_all_arrives(run, oracle)?;
                let has_collided = self.is_due_to_hidden_senders(run, flags);
                self.collided += u64::from(has_collided);
                (!has_collided).then_some(fault)
            }
        })
    }

    /// The oracle sends a frame again after seven collisions, where the papers give up the link.
    /// The same run without hidden senders shows whether that is all.
    fn is_due_to_hidden_senders(&self, run: &Outcome, flags: &[String]) -> bool {
        let control =
            network::without_hidden_senders(flags).filter(|_| properties::most_arrives(run));
        let control = control.and_then(|flags| simulator::run(self.program, &flags).ok());
        control.is_some_and(|control| properties::nearly_all_arrives(&control, None).is_none())
    }
}

fn test<'a>(number: u64, protocols: &[String], arguments: &'a Arguments) -> Result<Trial<'a>> {
    let rng = &mut ChaCha8Rng::seed_from_u64(number);
    let network = Network::draw(rng, &arguments.program)?;
    let folder = arguments.folder.join(number.to_string());
    let mut trial = Trial {
        program: &arguments.program,
        kind: network.kind,
        runs: 0,
        collided: 0,
        failures: Vec::new(),
    };
    let flags = network.write(&folder)?;
    let oracle = trial.run(&flags, ORACLE, None);
    for protocol in protocols {
        trial.run(&flags, protocol, Some(&oracle));
    }
    // Each protocol takes its turn in the twins, where the same must hold.
    if matches!(network.kind, Kind::Easy | Kind::GrayZone) {
        let (name, twin) = if rng.random() {
            ("renumbered", network.renumbered(rng))
        } else {
            ("shifted", network.shifted(rng))
        };
        let flags = twin.write(&folder.join(name))?;
        let oracle = trial.run(&flags, ORACLE, Some(&oracle));
        let protocol = &protocols[rng.random_range(0..protocols.len())];
        trial.run(&flags, protocol, Some(&oracle));
    }
    if trial.failures.is_empty() {
        std::fs::remove_dir_all(folder)?;
    }
    Ok(trial)
}

fn main() -> Result<ExitCode> {
    let arguments = Arguments::parse();
    let mut protocols = simulator::outside_protocols(&arguments.program)?;
    if !arguments.outside {
        protocols.extend(OURS.iter().map(|&flags| flags.into()));
    }
    if !arguments.protocol.is_empty() {
        protocols.retain(|flags| arguments.protocol.iter().any(|it| it == name_in(flags)));
    }
    ensure!(!protocols.is_empty(), "the program has no such protocol");

    let trials = in_parallel(arguments.networks, arguments.jobs, |done| {
        let number = arguments.first + done as u64;
        let trial = test(number, &protocols, &arguments)?;
        for failure in &trial.failures {
            println!("Network {number}, {failure}");
        }
        Ok(trial)
    })?;

    let mut kinds = BTreeMap::<Kind, u64>::new();
    let (mut runs, mut collided, mut failed) = (0, 0, 0);
    for trial in &trials {
        *kinds.entry(trial.kind).or_default() += 1;
        runs += trial.runs;
        collided += trial.collided;
        failed += trial.failures.len() as u64;
    }
    println!("Networks: {kinds:?}");
    println!(
        "Lost more than the oracle by hidden senders alone: {collided} runs. The limit is 1% of all"
    );
    println!("runs: {} passed, {failed} failed", runs - failed);
    Ok(ExitCode::from(u8::from(
        failed > 0 || 100 * collided > runs,
    )))
}
