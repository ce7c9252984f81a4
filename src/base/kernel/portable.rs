//! The kernel for any CPU: fixed-size loops without branches, which compilers vectorise.

use super::pattern::Pattern;

const BLOCK: usize = 64;

pub fn paint(overlay: Pattern<'_>, table: &[u8], out: &mut [u8]) {
    overlay.assert_fits(table, out);
    let advance = BLOCK % overlay.row_bytes;
    let used =
        overlay.lookup.map_or(0, |map| map.iter().rposition(|&s| s != 0).map_or(0, |i| i + 1));
    let (table_blocks, table_rest) = table.as_chunks::<BLOCK>();
    let (out_blocks, out_rest) = out.as_chunks_mut::<BLOCK>();
    let mut phase = 0;
    for (table, out) in table_blocks.iter().zip(out_blocks) {
        let mut block = [0; BLOCK];
        block.copy_from_slice(&overlay.pattern[phase..phase + BLOCK]);
        match overlay.lookup {
            None => (0..BLOCK).for_each(|i| block[i] ^= table[i]),
            // One comparison per symbol stands in for a shuffle, which portable code cannot name.
            Some(lookup) => {
                for (index, &symbol) in (0..).zip(&lookup[..used]).filter(|&(_, &s)| s != 0) {
                    (0..BLOCK).for_each(|i| block[i] ^= if table[i] == index { symbol } else { 0 });
                }
            }
        }
        *out = block;
        phase += advance;
        phase -= if phase >= overlay.row_bytes { overlay.row_bytes } else { 0 };
    }
    for ((&byte, out), pattern) in table_rest.iter().zip(out_rest).zip(&overlay.pattern[phase..]) {
        *out = pattern ^ overlay.lookup.map_or(byte, |map| map[usize::from(byte % 16)]);
    }
}
