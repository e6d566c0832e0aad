#!/bin/sh
# Runs Cargo on the outside crates. Usage: explain-failure.sh CRATES PROJECT COMMAND...
crates=$1
project=$2
shift 2
"$@" && exit
cat >&2 <<MESSAGE
adaptive-manet: the outside protocols do not build: $crates
Cargo's errors are above. Each crate needs \`pub const PROTOCOLS: &[manet_core::Registration]\`, with names
that are not taken, and must take our crates from $project/rust. See docs/adding-a-protocol.md.
MESSAGE
exit 1
