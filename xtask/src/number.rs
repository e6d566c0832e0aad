//! Numbers as the pages print them.

/// Such as `12,345.6`.
pub fn digits(size: f64, decimals: usize) -> String {
    let mut text = format!("{size:.decimals$}");
    let whole = text.find('.').unwrap_or(text.len());
    for place in (1..whole).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}

/// The same, of a number that may be negative.
pub fn signed_digits(value: f64, decimals: usize) -> String {
    let size = digits(value.abs(), decimals);
    match value < 0.0 && size != digits(0.0, decimals) {
        true => format!("−{size}"),
        false => size,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_are_parted() {
        let printed = [(999.0, 0), (999.96, 1), (1234567.0, 0)].map(|(it, most)| digits(it, most));
        assert_eq!(printed, ["999", "1,000.0", "1,234,567"]);
    }
}
