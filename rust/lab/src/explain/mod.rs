//! Says in words where each protocol's losses and delay come from. It needs only the stored runs.

mod reasons;
mod tally;
mod words;

use anyhow::{Result, ensure};

use self::tally::Tally;
use crate::plan::Plan;
use crate::statistics::Results;
use crate::store::Store;

/// The text for some of a study's protocols at some of its points, and whether all their runs were there.
pub fn explain(
    plan: &Plan,
    store: &Store,
    protocols: &[usize],
    points: &[usize],
) -> Result<(String, bool)> {
    let study = &plan.study;
    ensure!(
        study.script.is_none(),
        "a script's runs do not tell why packets were lost; only manet-compare's do"
    );
    // Only a precision makes the number of runs depend on their figures.
    let sizes = (study.precision.as_ref()).map(|_| Results::load(plan, store).sizes);
    let (mut paragraphs, mut is_whole) = (Vec::new(), true);
    for &point in points {
        let count = sizes
            .as_ref()
            .map_or(study.runs.len(), |sizes| sizes[point].planned);
        for &protocol in protocols {
            let step = (plan.steps.get(point)).and_then(|steps| steps.get(protocol).copied());
            let mut tally = Tally::default();
            for run in study.run_numbers(count) {
                let job = plan.job(point, protocol, run);
                match store.load(&job) {
                    Some(record) => tally.add(
                        run,
                        &record.result,
                        plan.node_names_of(&job),
                        step,
                        &study.phases,
                    ),
                    None => tally.missing.push(run),
                }
            }
            is_whole &= tally.missing.is_empty();
            let mut heading = study.protocols[protocol].label.clone();
            if !study.sweep.is_empty() {
                heading += &format!(" at {}", study.describe(point, 0));
            }
            paragraphs.push(words::paragraph(&heading, &tally));
        }
    }
    Ok((paragraphs.join("\n\n"), is_whole))
}
