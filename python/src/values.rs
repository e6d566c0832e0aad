//! Values on their way between Python and Rust, and the errors that they can give.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Of the names of messages, tables and outcomes, which are kept until the program ends.
const MOST_NAMES: usize = 1024;

pub fn seconds(span: Duration) -> f64 {
    span.as_secs_f64()
}

/// A span that the user gave in seconds, as the argument `name`.
pub fn span(name: &str, seconds: f64) -> PyResult<Duration> {
    Duration::try_from_secs_f64(seconds).map_err(|_| {
        PyValueError::new_err(format!("{name} must be 0 or more seconds, not {seconds}"))
    })
}

/// Fails unless the class has declared a need, since any answer would be wrong.
pub fn require(is_declared: bool, need: &str) -> PyResult<()> {
    let advice = || PyValueError::new_err(format!("this takes \"{need}\" in the class's needs"));
    is_declared.then_some(()).ok_or_else(advice)
}

/// A reading that is there if the class has declared `need`.
pub fn declared<T: Default>(reading: Option<T>, need: &str) -> PyResult<T> {
    require(reading.is_some(), need).map(|()| reading.unwrap_or_default())
}

/// What the user's `method` returned, which must be `wanted`.
pub fn answer<'py, T: FromPyObjectOwned<'py>>(
    value: Bound<'py, PyAny>,
    method: &str,
    wanted: &str,
) -> PyResult<T> {
    (value.extract().ok()).ok_or_else(|| {
        PyValueError::new_err(format!("{method} must return {wanted}, not {value:?}"))
    })
}

/// A name in the form that traces and counters take.
pub fn lasting(name: &str) -> PyResult<&'static str> {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().expect("no holder panics");
    if let Some(known) = names.get(name) {
        return Ok(known);
    }
    if names.len() >= MOST_NAMES {
        return Err(PyValueError::new_err(format!(
            "there may be at most {MOST_NAMES} kinds, outcomes and warnings, and {name:?} is one more"
        )));
    }
    let name = name.to_owned().leak();
    names.insert(name);
    Ok(name)
}
