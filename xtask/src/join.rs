//! Sets a user's protocols into the league's tables. Only their own runs are made.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use manet_lab::plan::program::Program;
use manet_lab::study::Study;

use crate::basis::{Fingerprints, Sources};
use crate::evidence::{Basis, Evidence};
use crate::league::{League, Table, play};
use crate::networks::Networks;

const LEAGUE: &str = "studies/league.toml";

/// `entry` is a protocol's name, or a study file. One with networks of its own is a league by itself.
pub fn join(root: &Path, entry: &str, program: &Program, width: usize) -> Result<String> {
    let is_file = entry.ends_with(".toml");
    let own = Networks::beside(Path::new(entry))?.filter(|_| is_file);
    let sources = Sources::read(root)?;
    let (networks, published) = match own {
        Some(networks) => (networks, None),
        None => {
            sources.ensure_ns3_of(program)?;
            let file = root.join(LEAGUE);
            let networks = Networks::beside(&file)?.context("the league has no networks")?;
            (networks, Some(Evidence::load(&Evidence::path_for(&file))?))
        }
    };
    let played = published.as_ref().map(|it| &it.study.runs);
    let study = match played.filter(|_| !is_file) {
        Some(played) => study_of(entry, played.len())?,
        None => Study::read(Path::new(entry), false)?,
    };
    ensure!(study.script.is_none(), "a script cannot join the league");
    networks.check(&study)?;
    if let Some(played) = played {
        let count = played.len();
        ensure!(
            study.runs.iter().all(|number| played.contains(number)),
            "the league has {count} networks, so `runs` can be at most that"
        );
    }

    let mut evidence = Evidence::empty(&study, false, Basis::default());
    let means = (program, &*root.join("results/league"), width);
    play(&mut evidence, &networks, means, |_| Ok(()))?;
    let league = League::new(
        &networks,
        &Vec::from_iter(published.iter().chain([&evidence])),
    )?;
    let mut parts = Vec::new();
    for (table, title) in Table::STANDINGS {
        parts.push(format!("## {title}\n\n{}", league.table(table)?));
    }
    parts.push(league.source());
    match &published {
        Some(published) => {
            let code = Fingerprints::read(root, &sources)?;
            let age = code.note_on(&[(LEAGUE.to_owned(), published)]);
            parts.extend(age.map(|age| format!("The league's own protocols: {age}")));
        }
        None => parts.extend(
            [Table::Aims, Table::Worst]
                .map(|it| league.table(it))
                .into_iter()
                .flatten(),
        ),
    }
    Ok(parts.join("\n\n"))
}

fn study_of(name: &str, networks: usize) -> Result<Study> {
    let [name, label] = [name, &format!("{name} (yours)")].map(serde_json::Value::from);
    let text = format!("runs = {networks}\n[[protocol]]\nname = {name}\nlabel = {label}");
    Study::parse(Path::new("PROTOCOL"), &text, false)
}
