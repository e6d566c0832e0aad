//! The little of Tcl that ns-2's generators write.

use anyhow::{Result, ensure};

use super::node_name;

pub fn is_script(text: &str) -> bool {
    let mut words = text.as_bytes().windows(7);
    words.any(|word| word.eq_ignore_ascii_case(b"$node_("))
}

/// A line without its comment, in lower case.
pub fn code(line: &str) -> Result<String> {
    let code = line.split('#').next().unwrap_or_default();
    ensure!(
        code.matches('"').count().is_multiple_of(2),
        "a quotation mark is not closed; is the file cut short?"
    );
    Ok(code.trim_end().trim_end_matches(';').to_ascii_lowercase())
}

pub fn words(code: &str) -> Vec<&str> {
    code.split(|c: char| c.is_whitespace() || "\"{}\\".contains(c))
        .filter(|word| !word.is_empty())
        .collect()
}

/// The N of `$node_(N)`.
pub fn node(word: &str) -> Option<String> {
    let name = word.strip_prefix("$node_(")?.strip_suffix(')')?;
    name.parse::<u64>().is_ok().then(|| node_name(name))
}
