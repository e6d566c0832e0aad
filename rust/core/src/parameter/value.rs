//! The types that a parameter can have, and their text forms, which are those of ns-3.

use std::time::Duration;

/// Which ns-3 attribute type holds a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `BooleanValue`.
    Boolean,
    /// `UintegerValue`.
    Integer,
    /// `DoubleValue`.
    Real,
    /// `TimeValue`.
    Time,
    /// `StringValue`, with one of a few names.
    Choice,
}

/// A type that a parameter can have.
pub trait Value: Copy + PartialOrd {
    /// Which ns-3 attribute type holds it.
    const KIND: Kind;

    /// What it accepts, in words.
    fn describe() -> String;

    /// The value that `text` stands for.
    fn parse(text: &str) -> Option<Self>;

    /// Text that [`parse`](Self::parse) turns back into the value.
    fn show(self) -> String;
}

impl Value for bool {
    const KIND: Kind = Kind::Boolean;

    fn describe() -> String {
        "true or false".to_owned()
    }

    fn parse(text: &str) -> Option<Self> {
        match text {
            "true" | "t" | "1" => Some(true),
            "false" | "f" | "0" => Some(false),
            _ => None,
        }
    }

    fn show(self) -> String {
        self.to_string()
    }
}

macro_rules! number {
    ($kind:expr, $words:literal: $($type:ty),+) => {$(
        impl Value for $type {
            const KIND: Kind = $kind;

            fn describe() -> String {
                $words.to_owned()
            }

            fn parse(text: &str) -> Option<Self> {
                text.parse().ok()
            }

            fn show(self) -> String {
                self.to_string()
            }
        }
    )+};
}

number!(Kind::Integer, "a whole number": u8, u16, u32, usize);
number!(Kind::Real, "a number": f64);

/// ns-3's units of time, each before any unit that ends it.
const NANOS_PER_UNIT: [(&str, f64); 10] = [
    ("ms", 1e6),
    ("us", 1e3),
    ("ns", 1.0),
    ("ps", 1e-3),
    ("fs", 1e-6),
    ("s", 1e9),
    ("min", 60e9),
    ("h", 3600e9),
    ("d", 86400e9),
    ("", 1e9),
];

impl Value for Duration {
    const KIND: Kind = Kind::Time;

    fn describe() -> String {
        "a time".to_owned()
    }

    fn parse(text: &str) -> Option<Self> {
        let (number, unit) = NANOS_PER_UNIT
            .iter()
            .find_map(|(name, unit)| Some((text.strip_suffix(name)?, unit)))?;
        let nanos = (number.parse::<f64>().ok()? * unit).round();
        (0.0..u64::MAX as f64)
            .contains(&nanos)
            .then(|| Self::from_nanos(nanos as u64))
    }

    fn show(self) -> String {
        match self.subsec_nanos() {
            0 => format!("{}s", self.as_secs()),
            nanos if nanos % 1_000_000 == 0 => format!("{}ms", self.as_millis()),
            _ => format!("{}ns", self.as_nanos()),
        }
    }
}
