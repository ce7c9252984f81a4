//! The parents, children, degrees or depths of many small trees at once, without a stack.
//!
//! A node's parent is the nearest earlier node that starts lower on the path (for a k-ary tree, no
//! higher). With the rows laid end to end, that is one comparison of shifted bytes per distance,
//! which the compiler turns into vector code.
//!
//! For example, the ordered tree `110100` has its ones at 0, 1 and 3. After the root, at height -1,
//! its nodes 1, 2 and 3 so start at the heights 0, 1 and 1. Node 3 finds no lower start at distance
//! 1, and finds one at distance 2: its parent is node 3 - 2 = 1.

use super::kind::{NodeArray, TreeKind};
use super::links::NONE;

/// The work grows with the square of the nodes, so larger trees are better served by a stack.
pub const MAX_NODES: usize = 40;
const LANES: usize = 64;

#[derive(Default)]
pub struct Flat {
    /// Each cell's node number, as far as has been needed.
    nodes: Vec<u8>,
    /// Each cell's height less 128, since signed comparisons are the cheap ones, with `MAX_NODES` cells of margin.
    heights: Vec<i8>,
    /// The height that each cell's parent lies below. A root has the least, and so no parent.
    limits: Vec<i8>,
}

impl Flat {
    /// `positions` has the positions of each tree's ones in rows of `nodes` cells, so that the
    /// rows of an ordered tree end in a -1.
    #[inline(always)]
    pub fn write(
        &mut self,
        kind: TreeKind,
        array: NodeArray,
        nodes: usize,
        positions: &[u8],
        out: &mut [i32],
    ) {
        let cells = positions.len().next_multiple_of(LANES);
        self.nodes.extend((self.nodes.len()..cells).map(|cell| (cell % nodes) as u8));
        self.heights.resize(2 * MAX_NODES + cells + 1, i8::MIN);
        // An ordered tree's root has no one; the -1 of the row before stands in, and comes out as 0.
        let root = usize::from(kind == TreeKind::Ordered);
        let heights =
            self.heights[MAX_NODES + root..].iter_mut().zip(&self.nodes[root.min(cells)..]);
        for ((height, &node), &position) in heights.zip(positions) {
            let above = node.wrapping_mul(kind.arity() as u8).wrapping_sub(position);
            *height = above.wrapping_sub(128 + root as u8) as i8;
        }
        if array == NodeArray::Children {
            return self.children(kind.arity(), nodes, out);
        } else if array == NodeArray::Degrees {
            // Past the last row, heights may be left from an earlier call.
            self.limits.clear();
            self.limits.resize(2 * MAX_NODES + cells, i8::MIN);
            let cells = self.heights[MAX_NODES..].iter().zip(&self.nodes[..out.len()]);
            for (limit, (&height, &node)) in self.limits[MAX_NODES..].iter_mut().zip(cells) {
                *limit = height + node.min(1 - root as u8) as i8;
            }
        }
        for (block, out) in out.chunks_mut(LANES).enumerate() {
            let (start, numbers) = (MAX_NODES + block * LANES, lanes(&self.nodes, block * LANES));
            let found = match array {
                NodeArray::Degrees => self.degrees(start, nodes),
                NodeArray::Depths if root == 1 => {
                    lanes(&self.heights, start).map(|height| height ^ i8::MIN)
                }
                NodeArray::Depths => self.depths(start, nodes, numbers),
                _ => self.parents(start, nodes, numbers, root as i8),
            };
            out.iter_mut().zip(&found).for_each(|(cell, &value)| *cell = value.into());
        }
    }

    #[inline(always)]
    fn parents(&self, start: usize, nodes: usize, numbers: [u8; LANES], root: i8) -> [i8; LANES] {
        let limits = lanes(&self.heights, start).map(|height| height + 1 - root);
        // The complement of the distance, so that "none" is 0 and the nearest is the greatest.
        let mut nearness = [0u8; LANES];
        for distance in 1..nodes {
            let earlier = lanes(&self.heights, start - distance);
            for lane in 0..LANES {
                let lower = u8::from(earlier[lane] < limits[lane]).wrapping_neg();
                nearness[lane] = nearness[lane].max(lower & !(distance as u8));
            }
        }
        // What a root finds lies in another row, and so comes out as -1.
        std::array::from_fn(|lane| (numbers[lane] + 1).saturating_sub(!nearness[lane]) as i8 - 1)
    }

    /// The slots of a k-ary node start from `k - 1` above it down to its own height.
    #[inline(always)]
    fn children(&self, k: usize, nodes: usize, out: &mut [i32]) {
        let cells = out.len() / k;
        let mut parents = Vec::with_capacity(cells + LANES);
        for start in (0..cells).step_by(LANES) {
            parents.extend(self.parents(MAX_NODES + start, nodes, lanes(&self.nodes, start), 0));
        }
        out.fill(NONE);
        let trees = parents.chunks_exact(nodes).zip(self.heights[MAX_NODES..].chunks_exact(nodes));
        for ((parents, heights), out) in trees.zip(out.chunks_exact_mut(k * nodes)) {
            for node in 1..nodes {
                let parent = parents[node] as usize;
                let above = heights[node].wrapping_sub(heights[parent]) as u8;
                out[parent * k + k - 1 - usize::from(above)] = node as i32;
            }
        }
    }

    /// A later node is a child if this one is low enough for it, and none between them is.
    #[inline(always)]
    fn degrees(&self, start: usize, nodes: usize) -> [i8; LANES] {
        let (own, mut lowest, mut counts) =
            (lanes(&self.heights, start), [i8::MAX; LANES], [0; LANES]);
        for later in start + 1..start + nodes {
            let (heights, limits) = (lanes(&self.heights, later), lanes(&self.limits, later));
            for lane in 0..LANES {
                counts[lane] +=
                    i8::from((own[lane] < limits[lane]) & (lowest[lane] >= limits[lane]));
                lowest[lane] = lowest[lane].min(heights[lane]);
            }
        }
        counts
    }

    /// In a k-ary tree, an earlier node is an ancestor if none that follows, up to this one, is lower.
    #[inline(always)]
    fn depths(&self, start: usize, nodes: usize, numbers: [u8; LANES]) -> [i8; LANES] {
        let (mut lowest, mut counts) = (lanes(&self.heights, start), [0; LANES]);
        for distance in 1..nodes {
            let earlier = lanes(&self.heights, start - distance);
            for lane in 0..LANES {
                let is_in_row = numbers[lane] as i8 >= distance as i8;
                counts[lane] += i8::from((earlier[lane] <= lowest[lane]) & is_in_row);
                lowest[lane] = lowest[lane].min(earlier[lane]);
            }
        }
        counts
    }
}

/// The positions of the ones of some ordered trees, from their child counts in rows of `width` < 128.
///
/// An earlier node is an ancestor if the path has risen since then by no less than since any node
/// between them. A node's one follows two steps for each earlier node, less those that are still open.
#[inline(always)]
pub fn ones_of_degrees(degrees: &[u8], width: usize) -> Vec<u8> {
    let cells = degrees.len().next_multiple_of(LANES);
    let mut rises = vec![0i8; width + cells];
    rises[width..].iter_mut().zip(degrees).for_each(|(rise, &degree)| *rise = degree as i8 - 1);
    // A row's last node is earlier than none of its own, so a cliff there hides it from the next.
    let mut earlier = rises.clone();
    earlier.iter_mut().skip(width - 1).step_by(width).for_each(|rise| *rise = i8::MIN);
    let (numbers, mut ones): (Vec<i8>, _) =
        ((0..width as i8).cycle().take(width + LANES).collect(), vec![0; cells]);
    for (start, ones) in (0..).step_by(LANES).zip(ones.as_chunks_mut::<LANES>().0) {
        let (numbers, mut sums) = (lanes(&numbers, start % width), lanes(&rises, width + start));
        let [mut highest, mut depths] = [[0i8; LANES]; 2];
        for lane in 0..LANES {
            (highest[lane], depths[lane]) = (sums[lane].max(0), i8::from(sums[lane] >= 0));
        }
        for distance in 1..width {
            let rises = lanes(&earlier, width + start - distance);
            for lane in 0..LANES {
                sums[lane] = sums[lane].saturating_add(rises[lane]);
                depths[lane] += i8::from(sums[lane] >= highest[lane]);
                highest[lane] = highest[lane].max(sums[lane]);
            }
        }
        *ones = std::array::from_fn(|lane| 2 * numbers[lane] as u8 + 1 - depths[lane] as u8);
    }
    ones
}

#[inline(always)]
fn lanes<T: Copy>(cells: &[T], start: usize) -> [T; LANES] {
    *cells[start..].first_chunk().expect("there is a margin")
}
