//! Tests manet-compare from outside: the one that `MANET_COMPARE` names, or else that in `build/`.

#[macro_use]
mod support;

mod augur;
mod breaks;
mod description;
mod disk;
mod energy;
mod fairness;
mod fingerprints;
mod flags;
mod groups;
mod layers;
mod movement;
mod packets;
mod positions;
mod protocols;
mod radio;
mod routes;
mod sink;
mod traffic;
