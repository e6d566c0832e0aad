//! Who leads in a figure, and whether it is better than the next.

use std::cmp::Reverse;

use super::contest::Contest;
use crate::report::words::{grouped, listed, sentence};
use crate::statistics::Verdict;

/// Figures that only delivered packets have.
const OF_ARRIVALS: [&str; 4] = ["delay_ms", "delay_p95_ms", "jitter_ms", "hops"];
/// The order in which a leader's rivals are told.
const TOLD: [Verdict; 7] = [
    Verdict::Open,
    Verdict::Doubtful,
    Verdict::Same,
    Verdict::Constant,
    Verdict::Unknown,
    Verdict::Behind,
    Verdict::Ahead,
];

/// At one point, with numbers.
pub fn in_full(contest: &Contest, point: usize, delivery: Option<&Contest>) -> String {
    let standing = &contest.standings[point];
    let order = standing.order(&contest.rivals);
    let Some(&leader) = order.first() else {
        return "No run gave it.".to_owned();
    };
    let mut sentences = vec![opening(contest, point, &order)];
    let lacking = contest.rivals.iter().filter(|it| !order.contains(it));
    let others = Vec::from_iter(order[1..].iter().chain(lacking).copied());
    // Where nothing has an interval, the basis says so once.
    for verdict in TOLD.into_iter().filter(|_| contest.has_intervals()) {
        let has_it = |other: &usize| standing.verdict(leader, *other) == verdict;
        let group = Vec::from_iter(others.iter().copied().filter(has_it));
        if !group.is_empty() {
            sentences.push(against(contest, point, leader, verdict, &group));
        }
    }
    sentences.extend(caveat(contest, &[point], leader, delivery));
    sentences.join(" ")
}

fn opening(contest: &Contest, point: usize, order: &[usize]) -> String {
    let standing = &contest.standings[point];
    let mean = |protocol: usize| standing.means[protocol].expect("the order has only such");
    let (name, own) = (contest.name(order[0]), contest.mean(&mean(order[0])));
    let is_mean = mean(order[0]).planned > 1;
    let kind = if is_mean { "mean" } else { "value" };
    let Some(&next) = order.get(1) else {
        return format!("{name} has a {kind} of {own}.");
    };
    let (rival, theirs) = (contest.name(next), contest.mean(&mean(next)));
    let (lead, extreme) = (mean(order[0]).mean - mean(next).mean, contest.extreme());
    let ranks = if lead == 0.0 {
        let equals = tied(contest, point, order);
        format!("{name} shares the {extreme} {kind}, {own}, with {equals}")
    } else if (lead > 0.0) == contest.sense.is_rising {
        format!("{name} has the {extreme} {kind}, {own}, and {rival} the next, {theirs}")
    } else {
        format!("{name} has a mean of {own}, and {rival} one of {theirs} from other runs")
    };
    let difference = standing.differences[order[0]][next];
    match difference.filter(|it| it.margin() > Some(0.0)) {
        Some(it) => format!(
            "{ranks}: run by run, a difference of {}.",
            contest.difference(&it)
        ),
        None => ranks + ".",
    }
}

fn tied(contest: &Contest, point: usize, order: &[usize]) -> String {
    let mean = |protocol: &usize| contest.standings[point].means[*protocol].map(|it| it.mean);
    let equal = order[1..].iter().filter(|it| mean(it) == mean(&order[0]));
    listed(equal.map(|it| contest.name(*it)), "and")
}

/// The leader against all those of whom one verdict holds.
fn against(
    contest: &Contest,
    point: usize,
    leader: usize,
    verdict: Verdict,
    group: &[usize],
) -> String {
    let marks = Vec::from_iter(group.iter().map(|it| contest.mark(&[point], leader, *it)));
    let names = |last: &str| {
        let names = group
            .iter()
            .zip(&marks)
            .map(|(it, mark)| contest.name(*it) + mark);
        listed(names, last)
    };
    let (name, [ahead, behind]) = (contest.name(leader), contest.comparatives());
    let (count, is_whole) = (group.len(), marks.concat().is_empty());
    match verdict {
        Verdict::Ahead if count > 1 && is_whole && count + 1 == contest.rivals.len() => {
            format!("{name} is {ahead} than {}.", all_others(contest))
        }
        Verdict::Ahead if count > 3 && is_whole => {
            format!(
                "{name} is {ahead} than the other {count}{}.",
                contest.aside()
            )
        }
        Verdict::Ahead => format!("{name} is {ahead} than {}.", names("and")),
        Verdict::Behind => format!("{name} is {behind} than {}.", names("and")),
        Verdict::Open => format!("These runs cannot tell {name} from {}.", names("or")),
        Verdict::Doubtful => format!(
            "The gap between {name} and {} may be chance, among so many comparisons.",
            names("or")
        ),
        Verdict::Same => format!("{} gave the same as {name} in every run.", names("and")),
        Verdict::Constant => format!(
            "{name} differed from {} by the same in every run, which gives no interval.",
            names("and")
        ),
        Verdict::Unknown => format!("No interval compares {name} with {}.", names("or")),
    }
}

fn all_others(contest: &Contest) -> String {
    let aside = contest.aside();
    match contest.rivals.len() {
        3 => format!("both others{aside}"),
        count => format!("all {} others{aside}", count - 1),
    }
}

/// A protocol may lead in delay or overhead just because it delivers less.
fn caveat(
    contest: &Contest,
    points: &[usize],
    leader: usize,
    delivery: Option<&Contest>,
) -> Option<String> {
    let delivery =
        delivery.filter(|it| it.sense.is_merit && !contest.metric.starts_with("delivery"))?;
    let is_behind = |point: usize, other: usize| {
        delivery.standings[point].verdict(leader, other) == Verdict::Behind
    };
    let best = |point: &usize| {
        let mut order = delivery.standings[*point]
            .order(&delivery.rivals)
            .into_iter();
        Some((order.find(|other| is_behind(*point, *other))?, *point))
    };
    let groups = grouped(points.iter().filter_map(best));
    let (other, places) = groups.iter().max_by_key(|(_, places)| places.len())?;
    let place = match points.len() == 1 {
        true => String::new(),
        false => contest.at(places),
    };
    let why = match OF_ARRIVALS.contains(&contest.metric) {
        true => ", and only packets that arrive count here",
        false => "",
    };
    let (name, mark) = (contest.name(leader), delivery.mark(places, leader, *other));
    Some(format!(
        "But {name} delivers less than {}{mark}{place}{why}.",
        contest.name(*other)
    ))
}

/// Over a sweep: where one protocol is ahead of all the others, and where none is.
pub fn in_brief(contest: &Contest, delivery: Option<&Contest>) -> String {
    if contest.rivals.len() == 1 || !contest.has_intervals() {
        return range(contest);
    }
    // The leader and whether that is sure, if its interval against each of the others excludes 0.
    let winner = |point: usize| {
        let standing = &contest.standings[point];
        let leader = *standing.order(&contest.rivals).first()?;
        let others = || contest.rivals.iter().filter(move |it| **it != leader);
        let is_ahead = |other: &usize| standing.verdict(leader, *other) == Verdict::Ahead;
        let seems_ahead = |other: &usize| is_ahead(other) || standing.seems_ahead(leader, *other);
        (others().all(seems_ahead)).then(|| (leader, others().all(is_ahead)))
    };
    let mut groups = grouped((0..contest.standings.len()).map(|point| (winner(point), point)));
    groups.sort_by_key(|(winner, _)| Reverse(winner.map(|(_, is_sure)| is_sure)));
    let ([ahead, _], mut sentences) = (contest.comparatives(), Vec::new());
    for (winner, points) in &groups {
        let place = contest.at(points);
        let Some((leader, is_sure)) = *winner else {
            let whom = if contest.rivals.len() == 2 {
                "the other"
            } else {
                "all the others"
            };
            sentences.push(sentence(&format!(
                "{}, these runs show no protocol to be {ahead} than {whom}{}",
                place.trim_start(),
                contest.aside()
            )));
            continue;
        };
        if !is_sure {
            let name = contest.name(leader);
            sentences.push(format!(
                "The lead of {name}{place} may be chance, among so many comparisons."
            ));
            continue;
        }
        let others = Vec::from_iter(contest.rivals.iter().copied().filter(|it| *it != leader));
        let mark = |other: &usize| contest.mark(points, leader, *other);
        let whom = match others.len() > 1 && others.iter().all(|it| mark(it).is_empty()) {
            true => all_others(contest),
            false => listed(others.iter().map(|it| contest.name(*it) + &mark(it)), "and"),
        };
        sentences.push(format!(
            "{} is {ahead} than {whom}{place}.",
            contest.name(leader)
        ));
        sentences.extend(caveat(contest, points, leader, delivery));
    }
    sentences.join(" ")
}

/// All that can be said where nothing can be compared.
fn range(contest: &Contest) -> String {
    let cells = contest.results.study.cells();
    let means = Vec::from_iter(cells.filter_map(|(point, protocol)| {
        Some((contest.standings[point].means[protocol]?, point, protocol))
    }));
    let lowest = means.iter().min_by(|a, b| a.0.mean.total_cmp(&b.0.mean));
    let highest = means.iter().max_by(|a, b| a.0.mean.total_cmp(&b.0.mean));
    let [lowest, highest] = [lowest, highest].map(|it| it.expect("a contest has means"));
    if lowest.0.mean == highest.0.mean {
        return format!(
            "It is {} wherever it was measured.",
            contest.mean(&lowest.0)
        );
    }
    let [from, to] = [lowest, highest].map(|(mean, point, protocol)| {
        let (name, place) = (contest.name(*protocol), contest.at(&[*point]));
        format!("{} for {name}{place}", contest.mean(mean))
    });
    format!("It ranges from {from} to {to}.")
}
