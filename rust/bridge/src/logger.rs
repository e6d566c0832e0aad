//! Collects `log` lines, which the shim passes to `NS_LOG`.

use std::cell::RefCell;

use log::{Level, LevelFilter, Log, Metadata, Record};

use crate::ffi::{LogLevel, LogLine};

thread_local! {
    static LINES: RefCell<Vec<LogLine>> = const { RefCell::new(Vec::new()) };
}

struct Collector;

impl Log for Collector {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        let level = match record.level() {
            Level::Error | Level::Warn => LogLevel::Warn,
            Level::Info => LogLevel::Info,
            Level::Debug | Level::Trace => LogLevel::Debug,
        };
        let text = record.args().to_string();
        LINES.with_borrow_mut(|lines| lines.push(LogLine { level, text }));
    }

    fn flush(&self) {}
}

pub fn set_log_level(level: LogLevel) {
    // This fails only because an earlier call has set the same logger.
    let _ = log::set_logger(&Collector);
    log::set_max_level(match level {
        LogLevel::Warn => LevelFilter::Warn,
        LogLevel::Info => LevelFilter::Info,
        LogLevel::Debug => LevelFilter::Trace,
        _ => LevelFilter::Off,
    });
}

/// The lines logged since the last call.
pub fn take_lines() -> Vec<LogLine> {
    LINES.take()
}
