//! How the methods introduce the protocols.

use std::collections::BTreeSet;

use super::topics::after;
use super::{Case, clauses};
use crate::description::DESCRIPTION;
use crate::report::words::{is_compound, listed};
use crate::study::file_name;
use crate::study::settings::Scope;

const ORACLE: &str = "an oracle that routes by shortest paths over the true links";

/// From what the study calls a protocol, and what its runs do.
fn title(given: &str, reported: &str) -> String {
    if let Some((file, class)) = given.rsplit_once(".py:") {
        return format!("{class}, written in Python ({}.py)", file_name(file));
    }
    match reported {
        "oracle" => ORACLE,
        _ => DESCRIPTION.protocol_title(reported).unwrap_or(reported),
    }
    .to_owned()
}

/// To stand before "of the flows".
fn share_in_words(share: f64) -> String {
    match share {
        0.0 => "none".to_owned(),
        1.0 => "all".to_owned(),
        _ => format!("{}%", (share * 1e12).round() / 1e10),
    }
}

/// Puts names and shares as a reader would have them.
pub fn reword(case: &mut Case) {
    let given = &case.study.protocols[case.protocol].name.value;
    let own = title(given, &case.text("protocol"));
    case.used.insert("protocol".to_owned(), own.into());
    if case.is_on("otherProtocol") {
        let given = case.given("otherProtocol").unwrap_or_default();
        let other = title(given, &case.text("otherProtocol"));
        case.used.insert("otherProtocol".to_owned(), other.into());
    }
    for name in ["reactive", "otherShare"] {
        if let Ok(share) = case.text(name).parse() {
            case.used
                .insert(name.to_owned(), share_in_words(share).into());
        }
    }
}

fn with_settings(case: &Case) -> String {
    if case.study.script.is_some() {
        let program = &case.study.protocols[case.protocol].name.value;
        let own = case.pairs("", |name| case.is_set_in(Scope::Own, name));
        return file_name(program) + &after(" with ", &own);
    }
    let mut settings = case.pairs("set.", |_| true);
    if case.counts("reactive") {
        settings.push("{reactive} of the flows marked as reactive".to_owned());
        settings.extend(case.pairs("", |name| {
            ["marking", "priority"].contains(&name) && case.given(name).is_some()
        }));
    }
    format!("{{protocol}}{}", after(" with ", &settings))
}

fn words(text: &str) -> BTreeSet<String> {
    let words = text.split(|letter: char| !letter.is_alphanumeric() && !"+*".contains(letter));
    (words.filter(|word| !word.is_empty()).map(str::to_lowercase)).collect()
}

/// Each protocol with its settings, and with its label where a reader could not match the two.
pub fn clause(all: &[&Case]) -> String {
    let study = all[0].study;
    let mut described = Vec::new();
    for (index, protocol) in study.protocols.iter().enumerate() {
        let own = Vec::from_iter(all.iter().copied().filter(|case| case.protocol == index));
        if !own.is_empty() {
            let text = clauses(&own, &with_settings, false).join(", and ");
            described.push((&protocol.label, words(&text), text));
        }
    }
    let introduce = |(label, own, text): &(&String, BTreeSet<String>, String)| {
        let label_words = words(label);
        let fitting = described.iter().filter(|it| label_words.is_subset(&it.1));
        let is_plain = *label == text || label_words.is_subset(own) && fitting.count() == 1;
        match is_plain {
            true => text.clone(),
            false => format!("{text} (“{label}”)"),
        }
    };
    // After such an item, a bare "and" would seem to go on with it.
    let is_long =
        |item: &str| is_compound(item) || item.contains(" with ") || item.contains(ORACLE);
    let items = Vec::from_iter(described.iter().map(introduce));
    let list = match &items[..] {
        [first, second] if is_long(first) => format!("{first}, and {second}"),
        [start @ .., end]
            if start.len() > 1 && (start.iter().any(|it| is_long(it)) || is_compound(end)) =>
        {
            format!("{}; and {end}", start.join("; "))
        }
        _ => listed(&items, "and"),
    };
    match study.protocols.len() {
        1 => format!("we ran {list}"),
        _ => format!("we compared {list}"),
    }
}

#[cfg(test)]
mod tests {
    use super::title;

    #[test]
    fn a_users_protocol_goes_by_the_name_that_they_gave_it() {
        let python = title("ideas/mine.py:Mine", "python-mine");
        assert_eq!(python, "Mine, written in Python (mine.py)");
        assert_eq!(title("Black-Hole", "black-hole"), "black-hole");
    }
}
