//! Digests of what the attacker sends, on which the figures of its page depend.

use black_hole::BlackHole;
use manet_core::Wrapped;

#[test]
fn fingerprints_are_as_recorded() {
    let settings = ["DropShare=0.5", "AttractRoutes=false"];
    manet_testnet::fingerprints::check::<Wrapped<BlackHole>>("tests/fingerprints.txt", &settings);
}
