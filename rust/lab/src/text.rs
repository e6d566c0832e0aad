//! The one place where people's files become text, and where misspelt names get a hint.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub const MEBIBYTE: u64 = 1 << 20;

/// A file's text with `\n` between lines. Bytes that are not valid become U+FFFD, which is
/// harmless in a comment or a title; values go through [`check_legible`].
pub fn read(path: &Path, limit: u64) -> Result<String> {
    let name = path.display();
    let too_large = || format!("{name}: the limit is {} MiB", limit / MEBIBYTE);
    let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
    ensure!(file.metadata()?.len() <= limit, too_large());
    let mut bytes = Vec::new();
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .with_context(|| format!("cannot read {name}"))?;
    ensure!(bytes.len() as u64 <= limit, too_large());

    let text = decode(&bytes);
    ensure!(
        !text.contains('\0'),
        "{name}: this is not a text file in UTF-8 or UTF-16; unpack it, or save it as text"
    );
    ensure!(!text.trim().is_empty(), "{name}: the file is empty");
    Ok(text
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{feff}', ""))
}

fn decode(bytes: &[u8]) -> String {
    let unit = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes).into_owned(),
    };
    let units: Vec<u16> = bytes
        .chunks_exact(2)
        .map(|pair| unit([pair[0], pair[1]]))
        .collect();
    String::from_utf16_lossy(&units)
}

/// Refuses a value that could not be decoded, or that XML and a terminal cannot show.
pub fn check_legible(value: &str) -> Result<()> {
    ensure!(
        !value.contains('\u{fffd}'),
        "{} is in an unknown code page; save the file as UTF-8",
        quoted(value)
    );
    ensure!(
        !value.contains(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')),
        "{} has a control character",
        quoted(value)
    );
    Ok(())
}

/// A value for a message, cut short if it is long.
pub fn quoted(value: &str) -> String {
    format!("{:?}", start_of(value))
}

fn start_of(value: &str) -> String {
    value.chars().take(100).collect()
}

/// The known name that is fewest edits away, whatever the letter case.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> &'a str {
    let name = start_of(name).to_lowercase();
    let distance = |other: &&str| strsim::osa_distance(&name, &start_of(other).to_lowercase());
    known.into_iter().min_by_key(distance).unwrap_or("none")
}

/// The known name that was meant, in any letter case. `kind` names the list in an error.
pub fn choose<'a>(name: &str, known: &[&'a str], kind: &str) -> Result<&'a str> {
    let exact = known.iter().find(|each| **each == name);
    let loose = || {
        known
            .iter()
            .find(|each| each.eq_ignore_ascii_case(name.trim()))
    };
    exact.or_else(loose).copied().with_context(|| {
        let hint = nearest(name, known.iter().copied());
        format!("there is no {kind} {}; the nearest is {hint}", quoted(name))
    })
}

/// A word as a POSIX shell must be given it.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_=./:,+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
