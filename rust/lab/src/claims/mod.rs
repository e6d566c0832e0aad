//! The page that sets the papers' claims against stored runs.

mod claim;
mod condition;
mod evidence;

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::results::Results;
use crate::store::Store;
use crate::study::{Entry, Study};
use crate::text::{self, MEBIBYTE};
use claim::{Claim, Finding, Verdict};
use condition::Condition;
use evidence::Evidence;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Experiment {
    /// The name of a study file in the same folder, without its extension.
    study: String,
    about: String,
    /// Swept keys at whose first values the claims are judged, and at whose last values again.
    #[serde(default)]
    conditions: Vec<String>,
    claim: Vec<Claim>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Claims {
    experiment: Vec<Experiment>,
}

fn experiments(folder: &Path) -> Result<Vec<Experiment>> {
    let path = folder.join("claims.toml");
    let claims: Claims = toml_edit::de::from_str(&text::read(&path, MEBIBYTE)?)
        .with_context(|| path.display().to_string())?;
    Ok(claims.experiment)
}

/// Copies the runs of each study that `results` has into `folder/results`, and returns the names.
/// A full study is taken before a reduced one.
pub fn collect(folder: &Path, results: &Path) -> Result<Vec<String>> {
    let mut collected = Vec::new();
    for Experiment { study, .. } in experiments(folder)? {
        let names = [study.clone(), format!("{study}-reduced")];
        if let Some(name) = names.into_iter().find(|name| results.join(name).exists()) {
            let (store, plan) = Store::with_plan(&results.join(&name))?;
            Evidence::save(
                &Results::load(&plan, &store),
                &folder.join(format!("results/{study}.jsonl")),
            )?;
            collected.push(name);
        }
    }
    ensure!(
        !collected.is_empty(),
        "{} has none of the studies",
        results.display()
    );
    Ok(collected)
}

/// The page, as Markdown. It refuses results that are not those of the study files as they stand.
pub fn page(folder: &Path) -> Result<String> {
    let (mut overview, mut sections) = (String::new(), String::new());
    for experiment in experiments(folder)? {
        let name = &experiment.study;
        let evidence = Evidence::load(&folder.join(format!("results/{name}.jsonl")))?;
        let file = folder.join(format!("{name}.toml"));
        let (full, reduced) = (Study::read(&file, false)?, Study::read(&file, true)?);
        let was_run = |study: &Study| serde_json::json!(study) == serde_json::json!(evidence.study);
        ensure!(
            was_run(&full) || was_run(&reduced),
            "{} has changed since its results were collected",
            file.display()
        );
        let conditions =
            Condition::all(&evidence.study, &experiment.conditions).context(name.clone())?;
        let judge_all = |condition: &Condition| {
            let judge = |claim: &Claim| {
                let finding = claim.judge(&evidence, condition);
                finding.with_context(|| format!("{name}: {}", claim.text))
            };
            experiment.claim.iter().map(judge).collect::<Result<_>>()
        };
        let by_condition: Vec<Vec<Finding>> =
            conditions.iter().map(judge_all).collect::<Result<_>>()?;
        let findings = &by_condition[0];

        let [holds, fails, undecided] =
            [Verdict::Holds, Verdict::Fails, Verdict::Undecided].map(|verdict| {
                findings
                    .iter()
                    .filter(|finding| finding.verdict == verdict)
                    .count()
            });
        let size = if was_run(&full) { "full" } else { "reduced" };
        overview += &format!(
            "| [{}]({name}.toml) | {size} | {holds} | {fails} | {undecided} |\n",
            full.title
        );
        sections += &format!("\n## {}\n\n{}\n\n", full.title, experiment.about.trim());
        sections += &settings(&evidence, (!was_run(&full)).then_some(&full));
        sections += &table(&experiment.claim, findings);
        sections += &other_conditions(&conditions, &by_condition);
    }
    Ok(format!(
        "{}{overview}{sections}",
        include_str!("preface.md")
    ))
}

fn listed(entries: &[Entry<String>]) -> impl Iterator<Item = String> {
    entries
        .iter()
        .map(|entry| format!("{} {}", entry.key, entry.value))
}

fn setting(study: &Study) -> String {
    let sweep = study
        .sweep
        .iter()
        .map(|axis| format!("{} swept over {}", axis.key, axis.value.join(" / ")));
    let phases = study
        .phases
        .iter()
        .map(|(name, [from, to])| format!("`{name}` is {from}–{to} s"));
    let parts: Vec<_> = listed(&study.settings).chain(sweep).chain(phases).collect();
    format!("{} runs of {}", study.runs.len(), parts.join(", "))
}

fn settings(evidence: &Evidence, full: Option<&Study>) -> String {
    let protocols = evidence.study.protocols.iter().map(|protocol| {
        let parts: Vec<_> = std::iter::once(format!("`{}`", protocol.name.value))
            .chain(listed(&protocol.settings))
            .collect();
        format!("{} ({})", protocol.label, parts.join(", "))
    });
    let mut text = format!("- **Run:** {}.\n", setting(&evidence.study));
    if let Some(full) = full {
        text += &format!("- **Full setting, not run:** {}.\n", setting(full));
    }
    text += &format!(
        "- **Protocols:** {}.\n",
        protocols.collect::<Vec<_>>().join("; ")
    );
    let builds: Vec<&str> = evidence.builds.keys().map(String::as_str).collect();
    text + &format!("- **Made by:** {}.\n", builds.join("; "))
}

/// Each claim's figure and verdict under the conditions but the first.
fn other_conditions(conditions: &[Condition], findings: &[Vec<Finding>]) -> String {
    let ([main, others @ ..], [main_findings, other_findings @ ..]) = (conditions, findings) else {
        return String::new();
    };
    if others.is_empty() {
        return String::new();
    }
    let heads: Vec<String> = others.iter().map(|each| each.words.join(", ")).collect();
    let mut text = format!(
        "\nThose verdicts are for {}. Below, one that differs is bold.\n\n| | {} |\n|---|{}\n",
        main.words.join(", "),
        heads.join(" | "),
        "---|".repeat(heads.len())
    );
    for (claim, main) in main_findings.iter().enumerate() {
        text += &format!("| {} |", claim + 1);
        for other in other_findings.iter().map(|findings| &findings[claim]) {
            let bold = if other.verdict == main.verdict {
                ""
            } else {
                "**"
            };
            text += &format!(" {}: {bold}{}{bold} |", other.figure, other.verdict.text());
        }
        text.push('\n');
    }
    text
}

fn table(claims: &[Claim], findings: &[Finding]) -> String {
    let mut rows =
        "\n| | Claim | Measured | Our figure | It needs | Verdict |\n|---|---|---|---|---|---|\n"
            .to_owned();
    let mut causes = String::new();
    for (
        (
            claim,
            Finding {
                measure,
                figure,
                needed,
                verdict,
            },
        ),
        number,
    ) in claims.iter().zip(findings).zip(1..)
    {
        let cells = [&claim.text, measure, figure, needed].map(|cell| cell.replace('|', "\\|"));
        rows += &format!(
            "| {number} | {} | **{}** |\n",
            cells.join(" | "),
            verdict.text()
        );
        if let Some(cause) = claim.cause.as_ref().filter(|_| *verdict != Verdict::Holds) {
            causes += &format!("\n**{number}.** {}\n", cause.trim());
        }
    }
    rows + &causes
}
