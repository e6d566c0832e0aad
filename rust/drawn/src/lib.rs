//! Networks that are drawn at random: the large ones of the league, and what the test on small ones
//! shares with them.

pub mod large;
pub mod radio;
pub mod simulator;

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::Result;
use rand::Rng;

/// The flags of the reference.
pub const ORACLE: &str = "--protocol=oracle";
/// Those of each protocol and profile of ours.
pub const OURS: &[&str] = &[
    "--protocol=amahr",
    "--protocol=amahr --set=Profile=Tuned",
    "--protocol=amahr --set=Policy=Fixed,Mode=2",
    "--protocol=csr",
    "--protocol=csr --set=Profile=Tuned",
    "--protocol=ira",
    "--protocol=ira --reactive=1",
    "--protocol=ira --set=Profile=Tuned",
    "--protocol=augur",
    "--protocol=plain-aodv",
    "--protocol=plain-aodv --set=LinkMetric=Etx",
    "--protocol=plain-dsr",
    "--protocol=promotion",
    "--protocol=promotion --set=Profile=Tuned",
    "--protocol=aomdv",
    "--protocol=gpsr",
    "--protocol=q-routing",
    "--protocol=aodvv2 --set=MaxQueueLen=64,RreqWaitTime=1s,RreqHolddownTime=1s,RrepAckSentTimeout=100ms,\
        MaxBlacklistTime=3s,MaxIdleTime=5s,MaxSeqNumLifetime=10s,RerrTimeout=500ms,\
        ControlTrafficLimit=1000,MaxHopCount=35",
    "--protocol=olsrv2 --set=HelloInterval=1s,TcInterval=2s,Responsive=true,MaxQueueLen=64",
    "--protocol=babel --set=HelloInterval=1s,UrgentTimeout=20ms,RequestTimeout=500ms,MaxQueueLen=64",
];

/// The name in the flags of one of those.
pub fn name_in(flags: &str) -> &str {
    flags.split([' ', '=']).nth(1).unwrap_or_default()
}

/// As a word of the shell.
pub fn quote(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-=,./_:".contains(letter);
    if word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// One of some items, each as likely as another.
pub fn pick<Item: Copy>(rng: &mut impl Rng, items: &[Item]) -> Item {
    items[rng.random_range(0..items.len())]
}

/// Does `work` for each number below `count`, on so many threads or else one for each core. The
/// answers are in no order.
pub fn in_parallel<Answer: Send>(
    count: usize,
    jobs: Option<NonZeroUsize>,
    work: impl Fn(usize) -> Result<Answer> + Sync,
) -> Result<Vec<Answer>> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        numbers
            .take_while(|&number| number < count)
            .map(&work)
            .collect::<Result<Vec<_>>>()
    };
    let jobs = jobs.map_or_else(std::thread::available_parallelism, Ok)?;
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..jobs.get()).map(|_| scope.spawn(worker)).collect();
        let answers = workers
            .into_iter()
            .map(|each| each.join().expect("no work panics"));
        Ok(answers
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten()
            .collect())
    })
}
