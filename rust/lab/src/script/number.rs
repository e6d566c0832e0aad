//! Numbers as a C++ program prints them.

use super::Row;

const UNITS: [&str; 12] = [
    "%", "ns", "us", "ms", "s", "kbps", "Kbps", "Mbps", "bps", "kb/s", "Mb/s", "J",
];

/// A number and its unit, which may be empty. What stands for no value is NaN.
pub fn parse(text: &str) -> Option<(f64, &'static str)> {
    let text = text.trim().replace('\u{2212}', "-");
    if ["", "-", "na", "n/a", "null", "none"].contains(&text.to_ascii_lowercase().as_str()) {
        return Some((f64::NAN, ""));
    }
    let with = |unit| Some((text.strip_suffix(unit)?.trim_end().parse().ok()?, unit));
    std::iter::once("").chain(UNITS).find_map(with)
}

/// The unit joins the name, so that 900us of one run is never set against 1.2ms of another.
pub fn put(row: &mut Row, name: &str, (value, unit): (f64, &str)) {
    let name = name.trim().replace(char::is_control, " ");
    row.push(match unit {
        "" => (name, value),
        unit => (format!("{name}, {unit}"), value),
    });
}
