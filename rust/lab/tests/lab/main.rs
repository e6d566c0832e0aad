//! manet-lab from outside, with the real simulator, a real browser and a real Slurm.
//! `make test` builds the first and installs the others.

mod browser;
mod cluster;
mod counts;
mod effects;
mod environment;
mod explain;
mod fast;
mod files;
mod first_minutes;
mod intervals;
mod keeping;
mod libraries;
mod pages;
mod phases;
mod precision;
mod print;
mod reading;
mod released;
mod replay;
mod report;
mod running;
mod scripts;
mod slurm;
mod studies;
mod support;
mod suspension;
mod worlds;
