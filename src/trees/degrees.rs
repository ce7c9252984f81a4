//! Ordered trees as Lukasiewicz words: the child counts in preorder, without the last leaf's 0.

use super::flat::ones_of_degrees;
use super::kind::{NodeArray, TreeKind};
use crate::base::error::{Error, Result, reject};
use crate::base::kernel::vectorised;
use crate::list::{AnyList, Code, List, Moves, Outline, Recoded};
use crate::machine::Word;

/// The Dyck word of a complete Lukasiewicz word.
pub fn degrees_to_dyck(degrees: &[u32]) -> Word {
    let mut word = vec![0; 2 * degrees.len()];
    // The steps that are owed, the next on top: 1 down to a promised child, 0 back up from a node.
    if degrees.len() < 63 {
        let (mut owed, mut position) = (0u64, 0);
        for &degree in degrees {
            owed = ((owed << 1 | 1) << degree) - 1;
            let ups = owed.trailing_zeros();
            position += ups as usize + 1;
            word[position - 1] = 1;
            owed >>= ups + 1;
        }
        return word;
    }
    let (mut owed, mut position) = (Vec::new(), 0);
    for &degree in degrees {
        owed.push(false);
        owed.resize(owed.len() + degree as usize, true);
        while owed.pop() == Some(false) {
            position += 1;
        }
        word[position] = 1;
        position += 1;
    }
    word
}

pub fn dyck_to_degrees(word: &[u32]) -> Word {
    let degrees = TreeKind::Ordered.describe(NodeArray::Degrees, word);
    degrees[..degrees.len() - 1].iter().map(|&degree| degree as u32).collect()
}

/// The Dyck words of the trees of a list of complete Lukasiewicz words.
pub fn trees_by_degrees(list: AnyList) -> AnyList {
    Recoded::list(list, AsDyckWords)
}

struct AsDyckWords;

impl Code for AsDyckWords {
    fn encode(&self, inner: &[u32]) -> Word {
        degrees_to_dyck(inner)
    }

    fn encode_rows(&self, inner: &[u8], width: usize, positions: bool, out: &mut [u8]) -> bool {
        if !(1..128).contains(&width) || inner.is_empty() {
            return false;
        }
        let ones = vectorised(
            #[inline(always)]
            || ones_of_degrees(inner, width),
        );
        let row_bytes = out.len() / (inner.len() / width);
        for (start, ones) in (0..out.len()).step_by(row_bytes).zip(ones.chunks_exact(width)) {
            let row = &mut out[start..];
            if positions {
                row[..width].copy_from_slice(ones);
                row[width..row_bytes].iter_mut().for_each(|cell| *cell = 0xff);
            } else if let Some(row) = row.first_chunk_mut::<256>() {
                // No byte is out of these bounds, so none is checked.
                ones.iter().for_each(|&position| row[usize::from(position)] = 1);
            } else {
                ones.iter().for_each(|&position| row[usize::from(position)] = 1);
            }
        }
        true
    }

    fn decode_rows(&self, rows: &[u8], width: usize, inner: &mut [u8]) -> bool {
        if !(1..128).contains(&width) {
            return false;
        }
        // By depth, the node on the way down; by node, its children. No byte is out of their bounds.
        let (mut open, mut degrees) = ([0u8; 256], [0u8; 256]);
        for (row, inner) in rows.chunks_exact(2 * width).zip(inner.chunks_exact_mut(width)) {
            let (mut depth, mut node, mut faults) = (0u8, 0u8, 0);
            open[0] = 0;
            degrees[..=width].fill(0);
            for &symbol in row {
                let (bit, parent) = (symbol & 1, usize::from(open[usize::from(depth)]));
                (degrees[parent], node) = (degrees[parent].wrapping_add(bit), node + bit);
                open[usize::from(depth.wrapping_add(1))] = node;
                depth = depth.wrapping_add(2 * bit).wrapping_sub(1);
                faults |= symbol >> 1 | depth >> 7;
            }
            inner.copy_from_slice(&degrees[..width]);
            inner[0] = if faults | depth == 0 { inner[0] } else { u8::MAX };
        }
        true
    }

    fn decode(&self, word: &[u32]) -> Word {
        dyck_to_degrees(word)
    }

    fn check(&self, inner: &dyn List, word: &[u32]) -> Result<()> {
        TreeKind::Ordered.check(word)?;
        let (nodes, wanted) = (TreeKind::Ordered.nodes(word.len()), inner.outline().width + 1);
        if nodes != wanted {
            reject!("it has {nodes} nodes, not {wanted}");
        }
        inner.check(&dyck_to_degrees(word)).map_err(|error| match error {
            Error::NotMember(cause) => Error::NotMember(format!("in its child counts, {cause}")),
            other => other,
        })
    }

    fn outline(&self, inner: Outline) -> Outline {
        let moves = if inner.moves == Moves::None { Moves::None } else { Moves::OnOtherForm };
        Outline { width: 2 * inner.width, largest_symbol: 1, moves, ..inner }
    }
}
