use rand::{RngExt, SeedableRng};

use super::{Kernel, OVERRUN, Pattern, Planes};
use crate::machine::Random;

#[test]
fn every_kernel_matches_the_formula_at_every_length_and_alignment() {
    let mut rng = Random::seed_from_u64(0);
    for row_bytes in [1, 2, 7, 11, 32, 33, 64, 65, 255, 256, 1024] {
        let row: Vec<u8> = (0..row_bytes).map(|_| rng.random()).collect();
        let pattern: Vec<u8> = row.iter().copied().cycle().take(row_bytes + OVERRUN).collect();
        let map: [u8; 16] = rng.random();
        for length in (0..600).chain([4096, 10_001]) {
            let entries = [0, 1, 2, 7, 9, 15];
            let table: Vec<u8> = (0..length).map(|_| entries[rng.random_range(0..6)]).collect();
            let start = rng.random_range(0..64);
            for lookup in [None, Some(&map)] {
                let mut expected = vec![0xaa; start + length + 64];
                for (at, &byte) in table.iter().enumerate() {
                    let symbol = lookup.map_or(byte, |map| map[usize::from(byte)]);
                    expected[start + at] = symbol ^ row[at % row_bytes];
                }
                for kernel in Kernel::available() {
                    let mut out = vec![0xaa; expected.len()];
                    let overlay = Pattern { lookup, pattern: &pattern, row_bytes };
                    kernel.paint(overlay, &table, &mut out[start..start + length]);
                    assert_eq!(out, expected, "{kernel:?}, rows of {row_bytes}, length {length}");
                }
            }
        }
    }
}

fn check_translation<const BYTES: usize>() {
    let mut rng = Random::seed_from_u64(0);
    for count in [1, 15, 16, 17, 33, 100, 128, 129, 255, 256] {
        let items: Vec<[u8; BYTES]> = (0..count).map(|_| rng.random()).collect();
        for length in [0, 1, 15, 16, 17, 32, 63, 64, 65, 3001] {
            let input: Vec<u8> = (0..length).map(|_| rng.random_range(0..count) as u8).collect();
            let expected: Vec<u8> =
                input.iter().flat_map(|&byte| items[usize::from(byte)]).collect();
            for kernel in Kernel::available() {
                let mut out = vec![0xaa; length * BYTES];
                kernel.translate(&Planes::<BYTES>::new(items.as_flattened()), &input, &mut out);
                assert_eq!(out, expected, "{kernel:?}, {count} items of {BYTES} bytes");
            }
        }
    }
}

#[test]
fn every_kernel_translates_with_any_number_of_items() {
    check_translation::<1>();
    check_translation::<2>();
    check_translation::<4>();
}

#[test]
#[cfg(target_arch = "aarch64")]
fn arm_has_a_vector_kernel() {
    assert!(matches!(Kernel::best(), Kernel::Neon(_)));
}
