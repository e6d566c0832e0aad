use std::collections::BTreeSet;
use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::findings;
use crate::statistics::{Cell, Estimate, Results, Run};
use crate::study::{Entry, Protocol, Study};

/// A protocol's value in each run. One that is not a number stands for a missing run.
type Values = Vec<f64>;
const MISSING: f64 = f64::NAN;

fn entry<T>(key: &str, value: T) -> Entry<T> {
    let key = key.to_owned();
    Entry {
        key,
        value,
        line: 0,
    }
}

/// Its protocols are A, B and so on, and with several points it sweeps x from 1 up.
fn study_for(points: &[Vec<Values>]) -> Study {
    let protocol = |(label, _): (char, _)| Protocol {
        label: label.into(),
        name: entry("name", "aodv".to_owned()),
        settings: Vec::new(),
    };
    let sweep = entry("x", (1..=points.len()).map(|it| it.to_string()).collect());
    Study {
        runs: (1..=points[0][0].len() as u32).collect(),
        protocols: ('A'..).zip(&points[0]).map(protocol).collect(),
        sweep: Vec::from_iter((points.len() > 1).then_some(sweep)),
        ..Study::default()
    }
}

/// The findings as lines, where `figures` gives each metric's values by point and protocol.
fn told(study: &Study, figures: &[(&str, &[Vec<Values>])]) -> String {
    let cell = |point: usize, protocol: usize| {
        let mut cell = Cell::default();
        for (metric, points) in figures {
            let values = (1..).zip(&points[point][protocol]);
            for (number, value) in values.filter(|(_, it)| !it.is_nan()) {
                let run = cell.runs.entry(number).or_insert(Run {
                    fingerprint: String::new(),
                    metrics: Default::default(),
                });
                run.metrics.insert((*metric).to_owned(), *value);
            }
        }
        cell
    };
    let point = |point| {
        (0..study.protocols.len())
            .map(|it| cell(point, it))
            .collect()
    };
    let results = Results::of(study, (0..study.point_count()).map(point).collect());
    let findings = findings(&results);
    let items = (findings.items.iter()).map(|it| format!("{}: {}", it.subject, it.text));
    Vec::from_iter(items.chain(findings.basis.clone())).join("\n")
}

fn of(metric: &str, protocols: &[&[f64]]) -> String {
    let points = [Vec::from_iter(protocols.iter().map(|it| it.to_vec()))];
    told(&study_for(&points), &[(metric, &points)])
}

#[track_caller]
fn assert_says(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

fn claims_something(text: &str) -> bool {
    let claims = ["is better", "are better", "is worse", "are worse"];
    claims.iter().any(|claim| text.contains(claim))
}

fn normal(random: &mut ChaCha8Rng) -> f64 {
    let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
    radius * (TAU * random.random::<f64>()).cos()
}

const LOW: &[f64] = &[45.0, 66.0, 84.0, 50.0];
const HIGH: &[f64] = &[50.0, 70.0, 90.0, 55.0];

#[test]
fn the_good_end_of_a_figure_leads() {
    assert_says(
        &of("delivery", &[LOW, HIGH]),
        "Delivery: B has the highest mean, 66.2%, and A the next, 61.2%: run by run, a difference of +5.00 ± 1.30 points. B is better than A.",
    );
    let delay = of("delay_ms", &[LOW, HIGH]);
    assert_says(&delay, "A has the lowest mean, 61.2 ms");
    assert_says(&delay, "-5.00 ± 1.30 ms. A is better than B.");

    let points = [vec![LOW.to_vec(), HIGH.to_vec()]];
    let mut study = study_for(&points);
    for (metric, words) in [
        ("own.x.y", "B is higher than A."),
        ("lost.ttl", "A is lower than B."),
    ] {
        study.figures = vec![metric.to_owned()];
        assert_says(&told(&study, &[(metric, &points)]), words);
    }
}

#[test]
fn runs_without_an_interval_decide_nothing() {
    let cases: [(&[&[f64]], &str); 6] = [
        (&[&[10.0], &[90.0]], "No difference has an interval"),
        (
            &[&[100.0; 3], &[100.0; 3]],
            "B gave the same as A in every run.",
        ),
        (
            &[&[90.0; 3], &[100.0; 3]],
            "B differed from A by the same in every run",
        ),
        (
            &[LOW, HIGH, &[MISSING; 4]],
            "No interval compares B with C (n=0).",
        ),
        (
            &[&[MISSING, 1.0], &[90.0, MISSING]],
            "B has the highest mean, 90.0% (n=1)",
        ),
        (&[LOW], "A has a mean of 61.2%."),
    ];
    for (protocols, words) in cases {
        let text = of("delivery", protocols);
        assert_says(&text, words);
        assert_eq!(claims_something(&text), protocols.len() == 3, "{text}");
    }
}

#[test]
fn a_mean_that_lacks_its_hard_run_does_not_lead() {
    let text = of(
        "delivery",
        &[&[80.0, 85.0, 90.0, MISSING], &[85.0, 89.5, 95.0, 10.0]],
    );
    assert_says(
        &text,
        "B has a mean of 69.9%, and A one of 85.0% (n=3) from other runs",
    );
    assert_says(&text, "B is better than A (n=3).");
}

#[test]
fn a_lead_in_delay_that_comes_with_less_delivery_says_so() {
    let points = [vec![LOW.to_vec(), HIGH.to_vec()]];
    let text = told(
        &study_for(&points),
        &[("delivery", &points), ("delay_ms", &points)],
    );
    assert_says(
        &text,
        "A is better than B. But A delivers less than B, and only packets",
    );
}

#[test]
fn the_oracle_is_a_reference_and_no_rival() {
    let points = [vec![
        LOW.to_vec(),
        HIGH.to_vec(),
        vec![90.0, 111.0, 130.0, 96.0],
    ]];
    let mut study = study_for(&points);
    study.protocols[2].name.value = "oracle".to_owned();
    let text = told(&study, &[("delivery", &points)]);
    assert_says(&text, "B has the highest mean");
    assert_says(&text, "Delivery against C: A and B are worse.");
}

#[test]
fn a_sweep_says_where_each_protocol_leads() {
    let [low, high, wild] = [LOW, HIGH, &[90.0, 40.0, 60.0, 70.0]].map(<[f64]>::to_vec);
    let (first, second) = (vec![high.clone(), low.clone()], vec![low.clone(), high]);
    let weak = vec![low.clone(), vec![48.0, 67.0, 90.0, 54.0]];
    let points = [first.clone(), second, first, vec![low, wild], weak];
    assert_says(
        &told(&study_for(&points), &[("delivery", &points)]),
        "Delivery: A is better than B at x = 1 and 3. B is better than A at x = 2. The lead of B at x = 5 may be chance, among so many comparisons. At x = 4, these runs show no protocol to be better than the other.",
    );
}

#[test]
fn equal_protocols_are_called_different_in_at_most_one_study_of_twenty() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let (studies, mut wrong, mut tempting) = (1000, 0, 0);
    for index in 0..studies {
        let mut point = || {
            let networks = [(); 5].map(|()| 50.0 + 5.0 * normal(&mut random));
            let mut protocol = |spread: f64| networks.map(|it| it + spread * normal(&mut random));
            Vec::from([0.5, 1.0, 1.0, 2.0, 3.0].map(|spread| protocol(spread).to_vec()))
        };
        let points = Vec::from_iter((0..[1, 3, 6][index % 3]).map(|_| point()));
        let text = told(&study_for(&points), &[("delivery", &points)]);
        wrong += usize::from(claims_something(&text));
        tempting += usize::from(text.contains("may be chance"));
    }
    assert!(
        wrong <= studies / 20 && tempting > studies / 5,
        "{wrong}, {tempting}"
    );
}

/// The labels in a sentence, which are its only words of one capital.
fn labels_in(sentence: &str) -> BTreeSet<usize> {
    let words = sentence
        .split([' ', ',', '.'])
        .filter(|word| word.len() == 1);
    let letters = words
        .map(|word| word.as_bytes()[0])
        .filter(u8::is_ascii_uppercase);
    letters.map(|letter| usize::from(letter - b'A')).collect()
}

#[test]
fn whoever_is_called_better_is_so_by_the_paired_interval() {
    let (mut random, mut checked) = (ChaCha8Rng::seed_from_u64(2), 0);
    for _ in 0..1000 {
        let (count, runs) = (random.random_range(2..8), random.random_range(1..9));
        let networks = Vec::from_iter((0..runs).map(|_| random.random_range(30..60)));
        let mut protocol = || {
            let (level, spread) = (4 * random.random_range(0..5), random.random_range(1..5));
            let lacking = [0.0, 0.0, 0.0, 0.3][random.random_range(0..4)];
            let value = |network: &i32| match random.random_bool(lacking) {
                true => MISSING,
                false => f64::from(network + level + random.random_range(0..spread)),
            };
            Vec::from_iter(networks.iter().map(value))
        };
        let points = [Vec::from_iter((0..count).map(|_| protocol()))];
        let mut study = study_for(&points);
        study.holm = random.random();
        let (metric, sign) = [("delivery", 1.0), ("delay_ms", -1.0)][random.random_range(0..2)];
        let text = told(&study, &[(metric, &points)]);
        let sentences = Vec::from_iter(text.lines().take(1).flat_map(|it| it.split(". ").skip(1)));
        let Some(claim) = sentences.iter().find(|it| it.contains(" is better than ")) else {
            continue;
        };
        let (leader, mut beaten) = (usize::from(claim.as_bytes()[0] - b'A'), labels_in(claim));
        if claim.contains("other") {
            beaten = &BTreeSet::from_iter(0..count) - &labels_in(&sentences.join(" "));
        }
        beaten.remove(&leader);
        for other in beaten {
            let pairs = points[0][leader].iter().zip(&points[0][other]);
            let leads =
                Vec::from_iter(pairs.map(|(a, b)| sign * (a - b)).filter(|it| !it.is_nan()));
            let [low, high] = Estimate::of(&leads).and_then(|it| it.interval()).unwrap();
            assert!(0.0 < low && low < high, "{other} in {points:?}:\n{text}");
            assert!(leads.len() == runs || claim.contains("(n="), "{text}");
            checked += 1;
        }
    }
    assert!(checked > 500, "{checked}");
}
