//! The parents of many small trees at once, without a stack.
//!
//! A node's parent is the nearest earlier node that starts lower on the path (for a k-ary tree, no
//! higher). With the rows laid end to end, that is one comparison of shifted bytes per distance,
//! which the compiler turns into vector code.

use super::Shape;

/// The work grows with the square of the nodes, so larger trees are better served by a stack.
pub const MAX_NODES: usize = 40;
const LANES: usize = 64;

#[derive(Default)]
pub struct FlatParents {
    /// Each cell's node number, as far as has been needed.
    nodes: Vec<u8>,
    /// Each cell's height, after `MAX_NODES` cells of margin.
    heights: Vec<u8>,
}

impl FlatParents {
    /// `positions` has the positions of each tree's ones in rows of `nodes` cells, so that the
    /// rows of an ordered tree end in a -1.
    pub fn write(&mut self, shape: Shape, nodes: usize, positions: &[u8], out: &mut [i32]) {
        let cells = out.len().next_multiple_of(LANES);
        self.nodes.extend((self.nodes.len()..cells).map(|cell| (cell % nodes) as u8));
        self.heights.resize(MAX_NODES + cells + 1, 0);
        // An ordered tree's root has no one; the -1 of the row before stands in, and comes out as 0.
        let root = usize::from(shape == Shape::Ordered);
        let heights =
            self.heights[MAX_NODES + root..].iter_mut().zip(&self.nodes[root.min(cells)..]);
        for ((height, &node), &position) in heights.zip(positions) {
            *height = node
                .wrapping_mul(shape.arity() as u8)
                .wrapping_sub(position)
                .wrapping_sub(root as u8);
        }
        for (block, out) in out.chunks_mut(LANES).enumerate() {
            let start = MAX_NODES + block * LANES;
            let own: [u8; LANES] = std::array::from_fn(|lane| self.heights[start..][..LANES][lane]);
            let limits = own.map(|height| height + 1 - root as u8);
            let mut nearest = [u8::MAX; LANES];
            for distance in 1..nodes {
                let earlier = &self.heights[start - distance..][..LANES];
                for lane in 0..LANES {
                    let missed = if earlier[lane] < limits[lane] { 0 } else { u8::MAX };
                    nearest[lane] = nearest[lane].min(missed | distance as u8);
                }
            }
            // What a root finds lies in another row, and so comes out as -1.
            for ((parent, &node), distance) in
                out.iter_mut().zip(&self.nodes[block * LANES..]).zip(nearest)
            {
                *parent = i32::from((node + 1).saturating_sub(distance)) - 1;
            }
        }
    }
}
