//! Sets Augur against the oracle and our other protocols, on large networks that are drawn at random.
//! docs/testing.md explains it.

mod network;
mod targets;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use manet_drawn::{ORACLE, OURS, in_parallel, name_in, quote, simulator};

use network::Network;
use targets::{Figures, Match};

const AUGUR: &str = "--protocol=augur";

/// Sets Augur against the oracle and our other protocols, on large networks that are drawn at random.
#[derive(Parser)]
struct Arguments {
    /// The manet-compare to run
    #[arg(long)]
    program: PathBuf,
    /// Any text. With a network's number, it decides that network
    #[arg(long)]
    seed: String,
    /// How many networks to draw
    #[arg(long)]
    networks: usize,
    /// Run only this rival, or with `oracle` none. It may be repeated
    #[arg(long)]
    rival: Vec<String>,
    /// How many runs go at once. Without it, one for each core
    #[arg(long)]
    jobs: Option<NonZeroUsize>,
}

fn play(number: usize, rivals: &[&str], arguments: &Arguments) -> Result<Match> {
    let network = Network::draw(&arguments.seed, number, &arguments.program)?;
    let quoted = Vec::from_iter(network.flags.iter().map(|flag| quote(flag))).join(" ");
    let run = |protocol: &str| -> Result<Figures> {
        let flags = (protocol.split(' ').map(String::from)).chain(network.flags.clone());
        simulator::run(&arguments.program, &Vec::from_iter(flags))
            .with_context(|| format!("network {number}: {protocol} {quoted}"))
    };
    Ok(Match {
        kind: network.kind,
        augur: run(AUGUR)?,
        oracle: run(ORACLE)?,
        rivals: rivals.iter().copied().map(run).collect::<Result<_>>()?,
        name: format!("network {number}, {:?}: {quoted}", network.kind),
    })
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    for name in &arguments.rival {
        let mut known = OURS.iter().chain([&ORACLE]);
        ensure!(
            known.any(|flags| name_in(flags) == name),
            "no protocol of ours is named {name}"
        );
    }
    let is_asked_for = |flags: &str| {
        arguments.rival.is_empty() || arguments.rival.iter().any(|it| it == name_in(flags))
    };
    let rivals = Vec::from_iter(
        OURS.iter()
            .copied()
            .filter(|&it| it != AUGUR && is_asked_for(it)),
    );
    let matches = in_parallel(arguments.networks, arguments.jobs, |done| {
        play(done + 1, &rivals, &arguments)
    })?;
    print!("{}", targets::report(&matches));
    Ok(())
}
