//! From one study file to a report. `docs/manet-lab.md` is the manual.
//!
//! Each module uses only those before it:
//!
//! 1. [`study`] reads what the user asks for.
//! 2. [`plan`] resolves that into command lines, which the simulator has checked.
//! 3. [`runs`] makes one run, and reads its figures.
//! 4. [`store`] keeps the runs in a results folder, and fills it with those that it lacks.
//! 5. [`statistics`] estimates means and paired differences from the stored runs alone.
//! 6. [`report`] writes them out for people.
//! 7. [`explain`] says where the losses and the delay come from.
//!
//! All of them may use [`description`], [`system`] and [`warnings`], which know nothing of studies.

pub mod description;
pub mod explain;
mod pattern;
pub mod plan;
pub mod report;
pub mod runs;
pub mod statistics;
pub mod store;
pub mod study;
pub mod system;
pub mod warnings;
