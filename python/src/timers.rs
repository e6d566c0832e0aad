//! A node's timers, which collapse to its one deadline.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use manet_core::{Rng, Ticker, Time};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

#[pyclass(frozen, module = "adaptive_manet")]
#[derive(Default)]
pub struct Timer {
    is_cancelled: AtomicBool,
}

#[pymethods]
impl Timer {
    fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }
}

pub struct Task {
    pub function: Py<PyAny>,
    pub arguments: Py<PyTuple>,
    /// For one that repeats.
    pub ticker: Option<Ticker>,
}

#[derive(Default)]
pub struct Timers {
    /// By time, then by the order in which they were set.
    agenda: BTreeMap<(Time, u64), (Task, Py<Timer>)>,
    count: u64,
}

impl Timers {
    pub fn set(&mut self, py: Python<'_>, due: Time, task: Task) -> PyResult<Py<Timer>> {
        if !task.function.bind(py).is_callable() {
            let fault = "a timer takes a function: write self.announce, not self.announce()";
            return Err(PyValueError::new_err(fault));
        }
        let timer = Py::new(py, Timer::default())?;
        self.insert(due, task, timer.clone_ref(py));
        Ok(timer)
    }

    fn insert(&mut self, due: Time, task: Task, timer: Py<Timer>) {
        self.count += 1;
        self.agenda.insert((due, self.count), (task, timer));
    }

    pub fn deadline(&self) -> Option<Time> {
        self.agenda.first_key_value().map(|((due, _), _)| *due)
    }

    /// The next call that is due.
    pub fn take(
        &mut self,
        py: Python<'_>,
        now: Time,
        rng: &mut Rng,
    ) -> Option<(Py<PyAny>, Py<PyTuple>)> {
        loop {
            let first = self.agenda.first_entry().filter(|it| it.key().0 <= now)?;
            let (mut task, timer) = first.remove();
            if timer.get().is_cancelled.load(Ordering::Relaxed) {
                continue;
            }
            let call = (task.function.clone_ref(py), task.arguments.clone_ref(py));
            if let Some(ticker) = &mut task.ticker {
                ticker.tick(now, rng);
                self.insert(ticker.deadline(), task, timer);
            }
            return Some(call);
        }
    }
}
