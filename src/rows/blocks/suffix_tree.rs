//! The tree of suffixes, with one node for all contents that have the same list up to renaming.

use rustc_hash::FxHashMap;

use crate::set::Slope;

/// A content with more distinct symbols has too many words for a table.
const MAX_CLASSES: usize = 8;
const UNKNOWN: u32 = u32::MAX;

/// A content without its symbols' names: the rise and count of each class, descending.
pub type Profile = Vec<(i64, u16)>;

/// A scut: the symbol at `from` in the sorted word is carried to `to`, and `to` symbols remain.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: u16,
    pub to: u16,
    class: u16,
    child: u32,
}

pub struct Node {
    pub profile: Profile,
    pub length: usize,
    /// In list order; made on first use.
    edges: Option<Box<[Edge]>>,
    /// The length of its list, or 0 if that is too long for a table.
    pub rows: usize,
    pub table: Vec<u8>,
}

impl Node {
    /// Whether the symbol at this position of its sorted word is a fall.
    pub fn falls_at(&self, position: usize) -> bool {
        self.profile
            .last()
            .is_some_and(|&(rise, count)| rise < 0 && position + usize::from(count) >= self.length)
    }
}

pub struct SuffixTree {
    pub nodes: Vec<Node>,
    by_profile: FxHashMap<Profile, u32>,
    max_rows: usize,
    /// Roughly the memory held.
    pub bytes: usize,
}

impl SuffixTree {
    pub fn new(max_rows: usize) -> Self {
        Self { nodes: Vec::new(), by_profile: FxHashMap::default(), max_rows, bytes: 0 }
    }

    pub fn clear(&mut self) {
        *self = Self::new(self.max_rows);
    }

    /// Starts again with smaller tables, of which there are fewer.
    pub fn shrink(&mut self) {
        *self = Self::new((self.max_rows / 2).max(self.max_rows.min(128)));
    }

    pub fn node_of<T: Copy + Eq + Into<u32>>(&mut self, sorted: &[T], slope: Slope) -> usize {
        let runs = sorted.chunk_by(|a, b| a == b);
        self.intern(runs.map(|run| (slope.rise(run[0].into()), run.len() as u16)).collect())
    }

    fn intern(&mut self, mut profile: Profile) -> usize {
        // With nothing that falls, the rises make no difference.
        if profile.last().is_none_or(|&(rise, _)| rise >= 0) {
            profile.iter_mut().for_each(|class| class.0 = 0);
        }
        if let Some(&node) = self.by_profile.get(&profile) {
            return node as usize;
        }
        let node = self.nodes.len();
        self.bytes += 128 + 32 * profile.len();
        self.by_profile.insert(profile.clone(), node as u32);
        let countable = profile.len() <= MAX_CLASSES;
        let length = profile.iter().map(|&(_, count)| usize::from(count)).sum();
        self.nodes.push(Node { profile, length, edges: None, rows: 0, table: Vec::new() });
        if countable {
            self.nodes[node].rows = self.count_rows(node).unwrap_or(0);
        }
        node
    }

    fn count_rows(&mut self, node: usize) -> Option<usize> {
        (0..self.edges(node).len()).try_fold(1, |rows, index| {
            let (_, child) = self.child(node, index);
            let more = self.nodes[child].rows;
            Some(rows + more).filter(|&rows| more > 0 && rows <= self.max_rows)
        })
    }

    #[inline]
    pub fn edges(&mut self, node: usize) -> &[Edge] {
        let Node { profile, edges, .. } = &mut self.nodes[node];
        edges.get_or_insert_with(|| {
            let edges = scuts_of(profile);
            self.bytes += size_of_val(&*edges);
            edges
        })
    }

    #[inline]
    pub fn child(&mut self, node: usize, index: usize) -> (Edge, usize) {
        let edge = self.edges(node)[index];
        (
            edge,
            if edge.child == UNKNOWN {
                self.find_child(node, index, edge)
            } else {
                edge.child as usize
            },
        )
    }

    #[cold]
    fn find_child(&mut self, node: usize, index: usize, edge: Edge) -> usize {
        let mut room = edge.to;
        let rest =
            self.nodes[node].profile.iter().zip(0..).filter_map(|(&(rise, count), class)| {
                let kept = room.min(count - u16::from(class == edge.class));
                room -= kept;
                (kept > 0).then_some((rise, kept))
            });
        let profile = rest.collect();
        let child = self.intern(profile);
        if let Some(edges) = &mut self.nodes[node].edges {
            edges[index].child = child as u32;
        }
        child
    }
}

#[cold]
fn scuts_of(profile: &Profile) -> Box<[Edge]> {
    let rises: Vec<i64> =
        profile.iter().flat_map(|&(rise, count)| std::iter::repeat_n(rise, count.into())).collect();
    let mut edges = Vec::new();
    let (mut end, mut height_at_end) = (rises.len(), rises.iter().sum::<i64>());
    for (class, &(rise, count)) in profile.iter().enumerate().rev() {
        let mut height = height_at_end - rise;
        for (to, passed) in rises.iter().enumerate().skip(end) {
            height += passed;
            if height < 0 {
                break;
            }
            edges.push(Edge {
                from: end as u16 - 1,
                to: to as u16,
                class: class as u16,
                child: UNKNOWN,
            });
        }
        end -= usize::from(count);
        height_at_end -= rise * i64::from(count);
    }
    edges.into()
}
