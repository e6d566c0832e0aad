//! The JSON objects in a text that may have other lines too.

use serde_json::{Deserializer, Value};

use super::{Row, number};

/// A row for each object that ends a line, be it alone or in an array.
pub fn rows(text: &str) -> Vec<Row> {
    let text = with_nulls(text);
    let (mut rows, mut rest) = (Vec::new(), text.as_str());
    while let Some(start) = rest.find(['{', '[']) {
        rest = &rest[start..];
        let mut values = Deserializer::from_str(rest).into_iter::<Value>();
        let length = match values.next() {
            Some(Ok(value)) => {
                let after = rest[values.byte_offset()..].lines().next().unwrap_or("");
                if after.trim().is_empty() {
                    let objects = value
                        .as_array()
                        .map_or(std::slice::from_ref(&value), Vec::as_slice);
                    rows.extend(objects.iter().filter(|each| each.is_object()).map(row));
                }
                values.byte_offset()
            }
            // The parts of a broken object must not pass for whole ones.
            Some(Err(error))
                if rest[1..].trim_start().starts_with('"') && rest.starts_with('{') =>
            {
                let lines = rest.split_inclusive('\n').take(error.line().max(1));
                lines.map(str::len).sum()
            }
            _ => 1,
        };
        rest = &rest[length..];
    }
    rows.retain(|row| !row.is_empty());
    rows
}

/// Why the first thing that looks like an object is none.
pub fn fault(text: &str) -> Option<String> {
    let text = with_nulls(text);
    let is_start = |at: &usize| text[at + 1..].trim_start().starts_with(['"', '\'']);
    let start = text.match_indices('{').map(|(at, _)| at).find(is_start)?;
    // With the lines above it left blank, the error has the right line.
    let text = "\n".repeat(text[..start].matches('\n').count()) + &text[start..];
    let first = Deserializer::from_str(&text).into_iter::<Value>().next()?;
    first
        .err()
        .map(|error| format!("its JSON is broken: {error}"))
}

/// C++ prints 0.0 / 0 as `-nan`, and Python as `NaN`, neither of which is JSON.
fn with_nulls(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    for piece in text.split_inclusive([':', ',', '[', ']', '}', '\n']) {
        let word = piece.trim_end_matches([',', ']', '}']).trim();
        match word.parse::<f64>() {
            Ok(number) if !number.is_finite() => mended += &piece.replace(word, "null"),
            _ => mended += piece,
        }
    }
    mended
}

fn row(object: &Value) -> Row {
    let mut row = Row::new();
    flatten(&mut row, "", object);
    row
}

fn flatten(row: &mut Row, name: &str, value: &Value) {
    let number = match value {
        Value::Object(members) => {
            let dot = if name.is_empty() { "" } else { "." };
            for (key, member) in members {
                flatten(row, &format!("{name}{dot}{key}"), member);
            }
            None
        }
        Value::Number(number) => number.as_f64().map(|number| (number, "")),
        Value::String(text) => number::parse(text),
        Value::Null => Some((f64::NAN, "")),
        Value::Bool(_) | Value::Array(_) => None,
    };
    if let Some(number) = number {
        number::put(row, name, number);
    }
}
