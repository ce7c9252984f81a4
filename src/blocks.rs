//! The one traversal of a tree a block at a time.
//!
//! All the words below one branch stand together, and many places in a tree have the same words below
//! them. So those words are worked out once, as a *table*. In the list of three ones and three zeros,
//! the words that end in `10` and in `1` are:
//!
//! ```text
//! table for 2 ones, 2 zeros      table for 2 ones, 3 zeros
//!     0110 10                        01100 1
//!     1010 10                        10100 1
//!     ...                            ...
//!     1100 10                        11000 1
//! ```
//!
//! A *block* is a table together with the branches that lead to it. A table is in turn those of its
//! branches, one after another. What it holds is a [`Tabulator`]'s affair: rows, scores or moves.
//!
//! The branches of places that are too large for a table are remembered too, as they are met. So a
//! second visit follows links, and does not touch the tree.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::keys::Keys;
use crate::order::Tree;

/// Tables are made by recursion, through at most so many branches.
pub const DEEPEST: usize = 1024;
/// When memory runs out, tables are made smaller, but no smaller than this.
const FEW_WORDS: usize = 128;

pub trait Tabulator<T: Tree>: Send + Sync {
    /// What one branch adds to each word below it, and what the later ones depend on.
    type Edge: Clone + Send + Sync;
    type Table: Default + Send + Sync;

    /// The edge of the branch that the tree has just taken.
    fn follow(&mut self, above: &Self::Edge, branch: T::Branch, tree: &T) -> Self::Edge;

    /// Adds numbers that are the same for two places only if they have the same table and edges.
    /// `false` if this one is not worth remembering.
    fn write_key(&self, edge: &Self::Edge, tree: &T, key: &mut Vec<u32>) -> bool;

    /// `false` if it can tell at once that more than `most` words lie below.
    fn may_fit(&self, _edge: &Self::Edge, _tree: &T, _most: usize) -> bool {
        true
    }

    /// An empty table with room for so many words, and its bytes.
    fn new_table(&self, words: usize) -> (Self::Table, usize);

    /// That of the one word below a leaf, which has no symbols.
    fn leaf_table(&self) -> Self::Table;

    /// Adds some words of the table below a branch, which the tree has just taken.
    fn append(
        &mut self,
        table: &mut Self::Table,
        below: (&Self::Table, Range<usize>),
        edge: &Self::Edge,
        tree: &T,
    );

    /// Told of each edge on the way to a block, with the number of those above it. `false` passes
    /// over all that lies below.
    #[inline]
    fn enter(&mut self, _depth: usize, _edge: &Self::Edge) -> bool {
        true
    }
}

/// The number of a link or a node that has not been looked for, and of a link that is not there.
const UNKNOWN: u32 = u32::MAX;
const NONE: u32 = u32::MAX - 1;
const LEAF: u32 = 0;

/// A branch of a node.
#[derive(Clone)]
struct Link<B, E> {
    /// `None` for the link that leads to the root.
    branch: Option<B>,
    edge: E,
    node: u32,
    next: u32,
}

#[derive(Clone)]
struct Node {
    first_link: u32,
    /// The number of a table, and two stretches of it; `NONE` if it is too large.
    table: u32,
    words: [Range<u32>; 2],
}

impl Node {
    const LARGE: Self = Self { first_link: UNKNOWN, table: NONE, words: [0..0, 0..0] };

    #[inline]
    fn size(&self) -> usize {
        if self.table == NONE { usize::MAX } else { self.words[0].len() + self.words[1].len() }
    }

    fn stretches(&self) -> [Range<usize>; 2] {
        self.words.clone().map(|it| it.start as usize..it.end as usize)
    }
}

pub struct Blocks<T: Tree, A: Tabulator<T>> {
    pub tabulator: A,
    /// It is brought up to date only when it is needed.
    tree: T,
    /// How many branches the tree has taken, and how many of those are still on the way.
    pushed: usize,
    valid: usize,
    /// The links from the root to the present block.
    way: Vec<u32>,
    is_fresh: bool,
    links: Vec<Link<T::Branch, A::Edge>>,
    nodes: Vec<Node>,
    tables: Vec<A::Table>,
    keys: Keys,
    node_of_key: Vec<u32>,
    key: Vec<u32>,
    most_words: usize,
    most_bytes: usize,
    bytes: usize,
    /// Roughly the nanoseconds spent on finding blocks, for the caller to take.
    pub work: usize,
    block: (u32, [Range<usize>; 2]),
}

impl<T: Tree, A: Tabulator<T>> Blocks<T, A> {
    const LINK_BYTES: usize = 2 * size_of::<Link<T::Branch, A::Edge>>();

    /// Past `most_bytes`, all that is remembered is dropped and found again as it is needed.
    pub fn new(tree: T, tabulator: A, most_words: usize, most_bytes: usize) -> Self {
        Self {
            tables: vec![tabulator.leaf_table()],
            tabulator,
            tree,
            pushed: 0,
            valid: 0,
            way: Vec::new(),
            is_fresh: false,
            links: Vec::new(),
            nodes: vec![Node { first_link: NONE, table: 0, words: [0..1, 0..0] }],
            keys: Keys::default(),
            node_of_key: Vec::new(),
            key: Vec::new(),
            most_words,
            most_bytes,
            bytes: 0,
            work: 0,
            block: (0, [0..0, 0..0]),
        }
    }

    /// The tree at its root, which the caller may replace before `start`.
    pub fn root(&mut self) -> &mut T {
        self.move_tree(0);
        &mut self.tree
    }

    /// Stands before a plain word that lies below the root, or before all of them.
    pub fn start(&mut self, root: A::Edge, plain: Option<&[u32]>) -> Result<()> {
        self.move_tree(0);
        let link = self.add_link(None, root);
        (self.way, self.is_fresh, self.block.1) = (vec![link], true, [0..0, 0..0]);
        let mut needed = 1;
        while let Some(plain) = plain.filter(|_| self.tree.unread() > 0) {
            let branch = self.tree.branch_to(plain);
            let is_first = self.tree.first_branch() == Some(branch);
            let link = self.link_from(Some(branch), self.way[self.pushed]);
            self.way.push(link);
            (self.pushed, self.valid) = (self.pushed + 1, self.pushed + 1);
            needed = if is_first { needed } else { self.way.len() };
            tick(64)?;
        }
        // Where the word is the first of a subtree, that may be one block.
        self.bytes -= (self.way.len() - needed) * Self::LINK_BYTES;
        self.links.truncate(self.way[needed - 1] as usize + 1);
        self.way.truncate(needed);
        self.valid = needed - 1;
        for depth in 0..needed - 1 {
            self.tabulator.enter(depth, &self.links[self.way[depth] as usize].edge);
        }
        Ok(())
    }

    pub fn most_words(&self) -> usize {
        self.most_words
    }

    /// Drops all that it remembers, and goes on with tables of up to so many words. The present block
    /// is done.
    #[cold]
    pub fn resize(&mut self, most_words: usize) {
        let detached = |&link: &u32| Link {
            node: UNKNOWN,
            next: UNKNOWN,
            ..self.links[link as usize].clone()
        };
        self.links = self.way.iter().map(detached).collect();
        self.way = (0..self.way.len() as u32).collect();
        self.nodes.truncate(1);
        self.tables.truncate(1);
        (self.keys, self.node_of_key) = Default::default();
        (self.most_words, self.bytes, self.block) = (most_words, 0, (0, [0..0, 0..0]));
    }

    /// Makes the tree stand below the link at this depth of the way.
    #[inline]
    fn move_tree(&mut self, depth: usize) {
        while self.pushed > self.valid.min(depth) {
            self.tree.pop();
            self.pushed -= 1;
        }
        while self.pushed < depth {
            self.pushed += 1;
            self.links[self.way[self.pushed] as usize].branch.map(|it| self.tree.push(it));
        }
        self.valid = depth;
    }

    fn add_link(&mut self, branch: Option<T::Branch>, edge: A::Edge) -> u32 {
        self.bytes += Self::LINK_BYTES;
        self.work += 64;
        self.links.push(Link { branch, edge, node: UNKNOWN, next: UNKNOWN });
        self.links.len() as u32 - 1
    }

    /// A new link for this branch or the next that the tree takes, which it is then left below.
    fn link_from(&mut self, mut branch: Option<T::Branch>, above: u32) -> u32 {
        while let Some(refused) = branch.filter(|&it| !self.tree.push(it)) {
            branch = self.tree.branch_after(refused);
            self.work += 16;
        }
        let Some(taken) = branch else { return NONE };
        let edge = self.tabulator.follow(&self.links[above as usize].edge, taken, &self.tree);
        self.add_link(branch, edge)
    }

    /// The node below a link, where the tree stands. So many tables wait for it.
    fn node_below(&mut self, link: u32, depth: usize) -> Result<u32> {
        if self.tree.unread() == 0 {
            return Ok(LEAF);
        }
        let edge = &self.links[link as usize].edge;
        self.key.clear();
        let has_key =
            self.most_words > 0 && self.tabulator.write_key(edge, &self.tree, &mut self.key);
        let node = self.nodes.len() as u32;
        if has_key {
            match self.node_of_key.get(self.keys.number_of(&self.key)) {
                Some(&known) => return Ok(known),
                None => self.node_of_key.push(node),
            }
        }
        self.nodes.push(Node::LARGE);
        self.bytes += 96 + 6 * self.key.len();
        let fits = depth <= DEEPEST
            && self.tree.shared_words().is_none_or(|words| words <= self.most_words);
        if has_key && fits && self.tabulator.may_fit(edge, &self.tree, self.most_words) {
            self.tabulate(link, node, depth)?;
        }
        Ok(node)
    }

    /// Gives a new node its table, unless it has too many words.
    fn tabulate(&mut self, link: u32, node: u32, depth: usize) -> Result<()> {
        if self.tree.shared_words().is_some() {
            let own = self.tree.widen();
            let widest = self.node_below(link, depth)?;
            let Node { table, ref words, .. } = self.nodes[widest as usize];
            let stretches =
                self.tree.narrow(own, if table == NONE { usize::MAX } else { words[0].len() });
            if table != NONE {
                let words = stretches.map(|it| it.start as u32..it.end as u32);
                self.nodes[node as usize] = Node { table, words, ..Node::LARGE };
                return Ok(());
            }
        }
        let (mut words, mut last, mut branch) = (0usize, None, self.tree.first_branch());
        loop {
            let next = self.link_from(branch, link);
            *last.map_or(&mut self.nodes[node as usize].first_link, |last: u32| {
                &mut self.links[last as usize].next
            }) = next;
            if next == NONE {
                break;
            }
            let below = self.node_below(next, depth + 1)?;
            self.links[next as usize].node = below;
            words = words.saturating_add(self.nodes[below as usize].size());
            let taken = self.tree.pop();
            tick(64)?;
            if words > self.most_words || self.bytes > self.most_bytes {
                return Ok(());
            }
            (last, branch) = (Some(next), taken.and_then(|taken| self.tree.branch_after(taken)));
        }
        let ((mut table, bytes), mut next) =
            (self.tabulator.new_table(words), self.nodes[node as usize].first_link);
        while let Some(link) = self.links.get(next as usize) {
            let below = &self.nodes[link.node as usize];
            link.branch.map(|branch| self.tree.push(branch));
            for words in below.stretches().into_iter().filter(|it| !it.is_empty()) {
                let below = (&self.tables[below.table as usize], words);
                self.tabulator.append(&mut table, below, &link.edge, &self.tree);
            }
            self.tree.pop();
            next = link.next;
        }
        let node = &mut self.nodes[node as usize];
        (node.table, node.words) = (self.tables.len() as u32, [0..words as u32, 0..0]);
        self.tables.push(table);
        self.bytes += 48 + bytes;
        tick(bytes / 4)
    }

    /// Finds the link after the last of the way, or the first of the node below it.
    #[cold]
    fn find_link(&mut self, is_below: bool) -> u32 {
        let last = self.way[self.way.len() - 1] as usize;
        let depth = self.way.len() - 1 - usize::from(!is_below);
        self.move_tree(depth);
        let branch = match self.links[last].branch.filter(|_| !is_below) {
            Some(branch) => self.tree.branch_after(branch),
            None => self.tree.first_branch(),
        };
        let link = self.link_from(branch, self.way[depth]);
        match is_below {
            true => self.nodes[self.links[last].node as usize].first_link = link,
            false => self.links[last].next = link,
        }
        // The caller puts it on the way.
        self.pushed += usize::from(link != NONE);
        self.valid = self.pushed;
        link
    }

    /// Moves to the link after all that lies below the present one; `false` if there is none.
    #[inline]
    fn pass(&mut self) -> bool {
        while let depth @ 1.. = self.way.len() - 1 {
            self.valid = self.valid.min(depth - 1);
            let next = match self.links[self.way[depth] as usize].next {
                UNKNOWN => self.find_link(false),
                known => known,
            };
            if next != NONE {
                self.way[depth] = next;
                return true;
            }
            self.way.pop();
        }
        false
    }

    /// Moves to the next block if it has the same branches as this one.
    #[inline]
    pub fn continues(&mut self) -> bool {
        let [present, next] = &mut self.block.1;
        *present = std::mem::take(next);
        present.start < present.end
    }

    /// Moves to the next block, which has up to `most` words; `false` after the last. A block is empty
    /// only if the tabulator has passed over very many, so that the caller can take stock.
    #[inline]
    pub fn advance(&mut self, most: usize) -> Result<bool> {
        if self.continues() {
            return Ok(true);
        }
        let mut is_passed = !std::mem::take(&mut self.is_fresh);
        for turn in 1usize.. {
            if self.bytes > self.most_bytes {
                self.resize((self.most_words / 2).max(self.most_words.min(FEW_WORDS)));
            }
            if is_passed && !self.pass() {
                break;
            }
            if turn % 64 == 0 {
                tick(4096)?;
            }
            let depth = self.way.len() - 1;
            let link = self.way[depth] as usize;
            (is_passed, self.work) = (true, self.work + 16);
            if !self.tabulator.enter(depth, &self.links[link].edge) {
                if turn > 1024 {
                    return Ok(true);
                }
                continue;
            }
            if self.links[link].node == UNKNOWN {
                self.move_tree(depth);
                self.links[link].node = self.node_below(link as u32, 0)?;
            }
            let node = &self.nodes[self.links[link].node as usize];
            if node.size() <= most.min(usize::MAX - 1) {
                self.block = (node.table, node.stretches());
                if !self.block.1[0].is_empty() || self.continues() {
                    return Ok(true);
                }
                continue;
            }
            let first =
                if node.first_link == UNKNOWN { self.find_link(true) } else { node.first_link };
            if first != NONE {
                self.way.push(first);
                is_passed = false;
            }
        }
        Ok(false)
    }

    /// The table of the present block, and which of its words the block has.
    #[inline]
    pub fn block(&self) -> (&A::Table, Range<usize>) {
        (&self.tables[self.block.0 as usize], self.block.1[0].clone())
    }

    /// The same, with the tabulator and the edges that lead there, from that of the root.
    #[inline]
    pub fn parts(&mut self) -> (&A::Table, &mut A, impl DoubleEndedIterator<Item = &A::Edge>) {
        let edges = self.way.iter().map(|&link| &self.links[link as usize].edge);
        (&self.tables[self.block.0 as usize], &mut self.tabulator, edges)
    }

    /// The tree, which stands above the present block's table, and the tabulator.
    #[inline]
    pub fn place(&mut self) -> (&T, &mut A) {
        self.move_tree(self.way.len().saturating_sub(1));
        (&self.tree, &mut self.tabulator)
    }

    /// How many edges lie above the last.
    #[inline]
    pub fn depth(&self) -> usize {
        self.way.len() - 1
    }
}
