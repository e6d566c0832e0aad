//! The calls of `cpp/simulator.cc`.

#![allow(unsafe_code, reason = "these are calls of C++")]

use std::ffi::{CString, OsString, c_char, c_int};
use std::os::unix::ffi::OsStringExt;

use pyo3::prelude::*;

unsafe extern "C" {
    fn adaptive_manet_run(arguments: *const *const c_char, count: usize) -> c_int;
    safe fn adaptive_manet_node_count() -> u32;
    fn adaptive_manet_true_motion(node: u32, out: &mut [f64; 6]);
}

/// It keeps the interpreter's lock, so that calls of a protocol need not take it.
#[pyfunction]
pub fn run_simulator(arguments: Vec<OsString>) -> PyResult<i32> {
    let texts = arguments
        .into_iter()
        .map(|each| CString::new(each.into_vec()));
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    let pointers: Vec<_> = texts.iter().map(|text| text.as_ptr()).collect();
    // SAFETY: each pointer is to a text that outlives the call.
    Ok(unsafe { adaptive_manet_run(pointers.as_ptr(), pointers.len()) })
}

#[pyfunction]
pub fn true_motion() -> Vec<[f64; 6]> {
    let motion = |node| {
        let mut motion = [0.0; 6];
        // SAFETY: the node exists, and manet-compare gives each a mobility model.
        unsafe { adaptive_manet_true_motion(node, &mut motion) };
        motion
    };
    (0..adaptive_manet_node_count()).map(motion).collect()
}
