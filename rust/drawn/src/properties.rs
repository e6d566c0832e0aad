//! What must hold of a run. Each function returns what does not.

use manet_drawn::simulator::Outcome;

/// Every datagram arrives or has a cause of loss, and `untraced` is the cause of less than 1%.
pub fn losses_have_causes(run: &Outcome) -> Option<String> {
    let lost = run.offered - run.delivered;
    let untraced = run.drops.get("untraced").copied().unwrap_or(0);
    (run.drops.values().sum::<u64>() != lost || (untraced > 0 && untraced * 100 >= lost))
        .then(|| format!("the causes of {lost} losses are {:?}", run.drops))
}

/// At least 99% arrives, or as much as under the oracle, if that is given.
pub fn nearly_all_arrives(run: &Outcome, oracle: Option<&Outcome>) -> Option<String> {
    let as_the_oracle = oracle.is_some_and(|oracle| run.delivered >= oracle.delivered);
    (run.offered == 0 || (run.delivered * 100 < run.offered * 99 && !as_the_oracle)).then(|| {
        let Outcome {
            offered,
            delivered,
            drops,
            ..
        } = run;
        format!("{delivered} of {offered} arrive, and the losses are {drops:?}")
    })
}

/// Three in four arrive. Senders that collide for ever lose more.
pub fn most_arrives(run: &Outcome) -> bool {
    4 * run.delivered >= 3 * run.offered
}

/// The oracle meets the same traffic and finds paths as long, in a network and in its twin.
pub fn oracle_agrees(run: &Outcome, twin: &Outcome) -> Option<String> {
    let facts = |run: &Outcome| {
        let is_whole = run.delivered == run.offered && twin.delivered == twin.offered;
        (run.offered, run.hops_mean.filter(|_| is_whole))
    };
    let (before, after) = (facts(run), facts(twin));
    let hops_differ =
        (before.1.zip(after.1)).is_some_and(|(one, other)| (one - other).abs() > 1e-9);
    (before.0 != after.0 || hops_differ)
        .then(|| format!("the offered packets and hops change from {before:?} to {after:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(delivered: u64, drops: &[(&str, u64)]) -> Outcome {
        Outcome {
            offered: 1000,
            delivered,
            hops_mean: Some(2.),
            drops: (drops.iter().map(|&(cause, count)| (cause.into(), count))).collect(),
        }
    }

    #[test]
    fn a_loss_needs_a_cause() {
        let holds = |run| losses_have_causes(&run).is_none();
        assert!(holds(run(1000, &[])));
        assert!(holds(run(799, &[("ttl", 199), ("untraced", 2)])));
        assert!(!holds(run(800, &[("ttl", 198), ("untraced", 2)])));
        assert!(!holds(run(800, &[("ttl", 199)])));
    }

    #[test]
    fn only_the_oracle_excuses_more_than_one_loss_in_100() {
        assert!(nearly_all_arrives(&run(990, &[]), None).is_none());
        assert!(nearly_all_arrives(&run(989, &[]), Some(&run(990, &[]))).is_some());
        assert!(nearly_all_arrives(&run(989, &[]), Some(&run(989, &[]))).is_none());
        assert!(nearly_all_arrives(&Outcome::default(), None).is_some());
    }

    #[test]
    fn a_twin_has_the_same_hops() {
        let longer = Outcome {
            hops_mean: Some(2.1),
            ..run(1000, &[])
        };
        assert!(oracle_agrees(&run(1000, &[]), &run(1000, &[])).is_none());
        assert!(oracle_agrees(&run(1000, &[]), &longer).is_some());
    }
}
