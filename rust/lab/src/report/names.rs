//! The names of a report's files.

use std::collections::{BTreeMap, BTreeSet};

use crate::study::Study;

const LONGEST_NAME: usize = 100;

/// It holds nothing that a user wrote but letters and digits.
pub fn file_name(name: &str) -> String {
    let plain = |c: char| {
        if c.is_ascii_alphanumeric() || c == '_' {
            c
        } else {
            '-'
        }
    };
    name.chars().map(plain).take(LONGEST_NAME).collect()
}

/// A text as words with single hyphens between them, where a sign would else be lost.
pub fn in_words(text: &str) -> String {
    let signed = (text.strip_prefix('-')).map_or(text.to_owned(), |rest| format!("minus-{rest}"));
    let plain = file_name(&signed.replace('+', "-plus-"));
    Vec::from_iter(plain.split('-').filter(|word| !word.is_empty())).join("-")
}

/// Such as `-at-speed-0_5`, without the first `skip` swept keys. Unlike a point's number, it stays
/// when the sweep gains a value, so a paper keeps the figure that it had.
pub fn place(study: &Study, point: usize, skip: usize) -> String {
    let pairs = study.sweep.iter().zip(study.values_at(point)).skip(skip);
    let words = pairs.map(|(axis, value)| {
        let key = axis.key.rsplit("::").next().unwrap_or_default();
        format!("-{}-{}", in_words(key), in_words(&value.replace('.', "_")))
    });
    match String::from_iter(words) {
        none if none.is_empty() => none,
        words => format!("-at{words}"),
    }
}

/// Names may differ only in what a file's name leaves out. The later ones then get a number.
pub fn make_distinct<'a>(names: impl Iterator<Item = &'a mut String>) {
    let (mut taken, mut counts) = (BTreeSet::new(), BTreeMap::new());
    for name in names {
        let own = name.clone();
        while !taken.insert(name.to_lowercase()) {
            let count = counts.entry(own.to_lowercase()).or_insert(1);
            *count += 1;
            *name = format!("{own}_{count}");
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn signs_become_words() {
        let names = ["state DSR+", "-5", "a / b", "../x"].map(in_words);
        assert_eq!(names, ["state-DSR-plus", "minus-5", "a-b", "x"]);
    }

    #[test]
    fn any_names_become_short_plain_and_distinct() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let parts = ["a", "A", "_2", "/", "中", ".", &"x".repeat(120)];
        let mut name = || {
            let count = random.random_range(1..4);
            let parts = (0..count).map(|_| *parts.choose(&mut random).unwrap());
            file_name(&String::from_iter(parts))
        };
        let mut names = Vec::from_iter((0..2000).map(|_| name()));
        make_distinct(names.iter_mut());
        let distinct = BTreeSet::from_iter(names.iter().map(|it| it.to_lowercase()));
        assert_eq!(distinct.len(), names.len());
        assert!(
            names
                .iter()
                .all(|it| it.len() < 120 && !it.contains(['/', '.', '中']))
        );
    }
}
