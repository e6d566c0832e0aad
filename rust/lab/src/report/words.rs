//! Lists and sentences, for the findings and the methods.

/// `a, b and c`, with each item once.
pub fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>, last: &str) -> String {
    let mut distinct: Vec<String> = Vec::new();
    for item in items {
        if distinct.iter().all(|known| known != item.as_ref()) {
            distinct.push(item.as_ref().to_owned());
        }
    }
    match distinct.split_last() {
        Some((end, start)) if !start.is_empty() => format!("{} {last} {end}", start.join(", ")),
        _ => distinct.concat(),
    }
}

/// Whether a text would pass for several items of a list.
pub fn is_compound(text: &str) -> bool {
    [", ", "; ", " and ", " or "]
        .iter()
        .any(|it| text.contains(it))
}

/// A protocol's label, as it can stand in a sentence.
pub fn named(label: &str) -> String {
    match is_compound(label) {
        true => format!("“{label}”"),
        false => label.to_owned(),
    }
}

pub fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).chain(['.']).collect()
}

/// The items that share each key, in the order in which the keys first come.
pub fn grouped<Key: PartialEq, T>(pairs: impl IntoIterator<Item = (Key, T)>) -> Vec<(Key, Vec<T>)> {
    let mut groups: Vec<(Key, Vec<T>)> = Vec::new();
    for (key, item) in pairs {
        match groups.iter_mut().find(|(known, _)| *known == key) {
            Some((_, group)) => group.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}
