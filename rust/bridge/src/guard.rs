//! Keeps panics from unwinding into C++.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and turns a panic into an error with its message.
///
/// The shim ends the simulation on any error, so nobody sees what a panic left half done.
pub fn guard<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| panic.downcast_ref::<&str>().copied());
        Err(format!("Rust panic: {}", text.unwrap_or("no message")))
    })
}

#[cfg(test)]
mod tests {
    use super::guard;

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        assert_eq!(
            guard::<()>(|| panic!("fixed text")),
            Err("Rust panic: fixed text".to_owned())
        );
        let number = 7;
        assert_eq!(
            guard::<()>(|| panic!("number {number}")),
            Err("Rust panic: number 7".to_owned())
        );
    }
}
