//! The rows of a recoded list, from those of its inner list.

use super::symbol_rows::{SymbolRows, pack_bits};
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::list::{Chunk, Code, Layout, Outline};
use crate::machine::Word;

/// `outline` and `layout` are those of the outer list.
pub fn write_encoded(
    code: &dyn Code,
    (inner, form): (&Chunk, Layout),
    (outline, layout): (Outline, Layout),
    out: &mut [u8],
) -> Result<()> {
    let positions = matches!(layout, Layout::Positions { .. });
    let encode = |out: &mut [u8]| {
        form.cell() == 1 && code.encode_rows(inner.bytes(), form.row_bytes(), positions, out)
    };
    out.fill(0);
    let is_done = match layout {
        Layout::Bitmask => as_bitmasks(outline, out, encode),
        _ => layout.cell() == 1 && encode(out),
    };
    if !is_done {
        let (mut word, row_bytes) = (Word::new(), layout.row_bytes());
        for row in 0..inner.rows() {
            form.read(inner.row(row), &mut word)?;
            layout.write(&code.encode(&word), &mut out[row * row_bytes..][..row_bytes]);
        }
    }
    tick(8 * inner.bytes().len())
}

/// Has `write` make the rows as symbols, on zeros, and packs those; `false` if it cannot.
fn as_bitmasks(outline: Outline, out: &mut [u8], write: impl Fn(&mut [u8]) -> bool) -> bool {
    let (rows, layout, mut masks) = (out.len() / 8, Layout::symbols(outline), Vec::new());
    let mut bytes = vec![0; rows * outline.width];
    let is_written = !bytes.is_empty() && write(&mut bytes);
    if is_written {
        pack_bits(SymbolRows { bytes: &bytes, layout }, 0..rows, &mut masks);
        out.copy_from_slice(bytemuck::cast_slice(&masks));
    }
    is_written
}
