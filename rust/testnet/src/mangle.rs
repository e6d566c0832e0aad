//! Damaging messages.

use manet_core::Rng;

/// `bytes` with up to three faults: flipped, extreme or random bytes, a cut, a tail, a repeat.
pub fn mangle(bytes: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..=rng.below(3) {
        let place = rng.below(bytes.len() as u64) as usize;
        let noise = rng.below(256) as u8;
        match (rng.below(8), bytes.get_mut(place)) {
            (0 | 1, Some(byte)) => *byte ^= 1 << (noise % 8),
            (2, Some(byte)) => *byte = [0, 1, 0x7f, 0x80, 0xff][usize::from(noise) % 5],
            (3, Some(byte)) => *byte = byte.wrapping_add(noise % 7).wrapping_sub(3),
            (4, Some(byte)) => *byte = noise,
            (5, _) => bytes.truncate(place),
            (6, _) => bytes.extend_from_within(place..),
            _ => bytes.push(noise),
        }
    }
    bytes
}
