//! The parents of many small trees at once, without a stack.
//!
//! A node's parent is the nearest earlier node that starts lower on the path (for a k-ary tree, no
//! higher). With the rows laid end to end, that is one comparison of shifted bytes per distance,
//! which the compiler turns into vector code.
//!
//! For example, the ordered tree `110100` has its ones at 0, 1 and 3. After the root, at height -1,
//! its nodes 1, 2 and 3 so start at the heights 0, 1 and 1. Node 3 finds no lower start at distance
//! 1, and finds one at distance 2: its parent is node 3 - 2 = 1.

use super::TreeKind;

/// The work grows with the square of the nodes, so larger trees are better served by a stack.
pub const MAX_NODES: usize = 40;
const LANES: usize = 64;

#[derive(Default)]
pub struct FlatParents {
    /// Each cell's node number, as far as has been needed.
    nodes: Vec<u8>,
    /// Each cell's height less 128, since signed comparisons are the cheap ones, after `MAX_NODES` cells of margin.
    heights: Vec<i8>,
}

impl FlatParents {
    /// `positions` has the positions of each tree's ones in rows of `nodes` cells, so that the
    /// rows of an ordered tree end in a -1.
    #[inline(always)]
    pub fn write(&mut self, kind: TreeKind, nodes: usize, positions: &[u8], out: &mut [i32]) {
        let cells = out.len().next_multiple_of(LANES);
        self.nodes.extend((self.nodes.len()..cells).map(|cell| (cell % nodes) as u8));
        self.heights.resize(MAX_NODES + cells + 1, i8::MIN);
        // An ordered tree's root has no one; the -1 of the row before stands in, and comes out as 0.
        let root = usize::from(kind == TreeKind::Ordered);
        let heights =
            self.heights[MAX_NODES + root..].iter_mut().zip(&self.nodes[root.min(cells)..]);
        for ((height, &node), &position) in heights.zip(positions) {
            let above = node.wrapping_mul(kind.arity() as u8).wrapping_sub(position);
            *height = above.wrapping_sub(128 + root as u8) as i8;
        }
        for (block, out) in out.chunks_mut(LANES).enumerate() {
            let start = MAX_NODES + block * LANES;
            let lanes = |start: usize| {
                *self.heights[start..].first_chunk::<LANES>().expect("there is a margin")
            };
            let limits = lanes(start).map(|height| height + 1 - root as i8);
            // The complement of the distance, so that "none" is 0 and the nearest is the greatest.
            let mut nearness = [0u8; LANES];
            for distance in 1..nodes {
                let earlier = lanes(start - distance);
                for lane in 0..LANES {
                    let lower = u8::from(earlier[lane] < limits[lane]).wrapping_neg();
                    nearness[lane] = nearness[lane].max(lower & !(distance as u8));
                }
            }
            // What a root finds lies in another row, and so comes out as -1.
            let numbers = &self.nodes[block * LANES..][..LANES];
            let parents: [i8; LANES] = std::array::from_fn(|lane| {
                (numbers[lane] + 1).saturating_sub(!nearness[lane]) as i8 - 1
            });
            out.iter_mut().zip(&parents).for_each(|(cell, &parent)| *cell = parent.into());
        }
    }
}
