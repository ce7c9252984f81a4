//! A user's function of a word as a table: a graph of decisions, each on the symbol at one position.
//!
//! Equal nodes are one, so a node stands for what the symbols so far still allow. For `x[0] < x[2]` on
//! the symbols 0 to 2, reading a 2 leads straight to the value 0, and reading a 1 to "1 if x[2] is 2".

use crate::base::keys::Keys;

/// Read from the right, a graph may grow without bound. These are what it may take.
const MOST_STATES: usize = 1 << 20;
const MOST_BYTES: usize = 128 << 20;
const MOST_WORK: usize = 1 << 26;

/// Before the first symbol, and after the value has been given.
pub const START: u32 = 0;
pub const DONE: u32 = 1;
/// The leaf that a missing edge leads to.
const ZERO: u32 = 2;
/// In the place of a node's position.
const LEAF: u32 = u32::MAX;
const NOWHERE: u32 = u32::MAX - 1;

/// All that the function has been asked, with its states numbered from 0 in each layer.
pub struct Draft {
    /// The last has only `ends`.
    pub layers: Vec<Layer>,
}

#[derive(Default)]
pub struct Layer {
    pub position: u32,
    /// By state, the number of the value of a word that ends here, if one can.
    pub ends: Vec<u32>,
    /// A state, a symbol and the state after them, ascending. No word takes a step that is left out.
    pub steps: Vec<[u32; 3]>,
}

impl Draft {
    /// In `ends`, no value. After a step, no state: the word has the value number 0.
    pub const NONE: u32 = u32::MAX;
}

pub struct Decisions {
    /// A node is its position, the leaf for a word that has ended, and pairs of a symbol and a node.
    /// A leaf is [`LEAF`] and its value.
    nodes: Keys,
    /// By layer of the draft: its position, its symbols and its nodes.
    layers: Vec<(u32, Vec<u32>, std::ops::Range<u32>)>,
    /// From the right, there is one for each number of positions that a word may have.
    roots: Vec<u32>,
}

impl Decisions {
    /// The draft's first state is the root.
    pub fn new(draft: &Draft, values: &[i64]) -> Self {
        Self::reduced(draft, values, &[(0, 0)])
    }

    /// Each root is a layer and a state.
    fn reduced(draft: &Draft, values: &[i64], roots: &[(usize, u32)]) -> Self {
        let mut nodes = Keys::default();
        nodes.number_of(&[NOWHERE]);
        nodes.number_of(&[NOWHERE, ZERO]);
        let mut leaf = |value: i64| {
            let [low, high] = bytemuck::cast(value);
            nodes.number_of(&[LEAF, low, high]) as u32
        };
        leaf(0);
        let leaves: Vec<u32> = values.iter().map(|&value| leaf(value)).collect();
        let mut this = Self { nodes, layers: Vec::new(), roots: vec![ZERO; roots.len()] };
        let (mut later, mut key, mut waiting) = (Vec::new(), Vec::new(), roots.len());
        for (number, layer) in draft.layers.iter().enumerate().rev() {
            let (first, mut steps) = (this.nodes.count() as u32, &layer.steps[..]);
            let after = |step: &[u32; 3]| *later.get(step[2] as usize).unwrap_or(&leaves[0]);
            let node_of = |(state, &end): (u32, &u32)| {
                let own = steps.iter().take_while(|step| step[0] == state).count();
                let (own, end) =
                    (steps.split_off(..own).unwrap_or_default(), leaves.get(end as usize));
                let mut outcomes = own.iter().map(after).chain(end.copied());
                let outcome = outcomes.next().unwrap_or(ZERO);
                if this.value(outcome).is_some() && outcomes.all(|it| it == outcome) {
                    return outcome;
                }
                key.clear();
                key.extend([layer.position, *end.unwrap_or(&ZERO)]);
                let edges = own.iter().map(|step| [step[1], after(step)]);
                key.extend(edges.filter(|edge| edge[1] != ZERO).flatten());
                this.nodes.number_of(&key) as u32
            };
            later = (0..).zip(&layer.ends).map(node_of).collect();
            while waiting > 0 && roots[waiting - 1].0 == number {
                waiting -= 1;
                this.roots[waiting] = *later.get(roots[waiting].1 as usize).unwrap_or(&ZERO);
            }
            let mut symbols: Vec<_> = layer.steps.iter().map(|step| step[1]).collect();
            symbols.sort_unstable();
            symbols.dedup();
            this.layers.push((layer.position, symbols, first..this.nodes.count() as u32));
        }
        this.layers.reverse();
        this.layers.pop();
        this
    }

    pub fn count(&self) -> usize {
        self.nodes.count()
    }

    #[inline]
    pub fn value(&self, node: u32) -> Option<i64> {
        match *self.nodes.get(node as usize) {
            [LEAF, low, high] => Some(bytemuck::cast([low, high])),
            _ => None,
        }
    }

    /// Where a word begins whose first symbol to be read has this position.
    #[inline]
    pub fn root(&self, position: usize) -> u32 {
        match self.roots[..] {
            [only] => only,
            _ => self.roots[self.layers.partition_point(|it| it.0 as usize > position)],
        }
    }

    /// A leaf, and a node of another position, stay as they are.
    #[inline]
    pub fn follow(&self, node: u32, position: usize, symbol: u32) -> u32 {
        let key = self.nodes.get(node as usize);
        if key[0] as usize != position {
            return node;
        }
        let edges = key[2..].as_chunks::<2>().0;
        // Most nodes have all the symbols of a range.
        let guess = edges.first().and_then(|it| edges.get(symbol.wrapping_sub(it[0]) as usize));
        match guess {
            Some(&[own, target]) if own == symbol => target,
            _ => edges.binary_search_by_key(&symbol, |it| it[0]).map_or(ZERO, |at| edges[at][1]),
        }
    }

    /// The value of a word that ends at this node.
    #[inline]
    pub fn at_end(&self, node: u32) -> i64 {
        self.value(node).or_else(|| self.value(self.nodes.get(node as usize)[1])).unwrap_or(0)
    }

    /// For a graph that reads from the left.
    pub fn of(&self, word: &[u32]) -> i64 {
        let mut node = self.roots[0];
        while let position = self.nodes.get(node as usize)[0] as usize
            && let Some(&symbol) = word.get(position)
        {
            node = self.follow(node, position, symbol);
        }
        self.at_end(node)
    }

    /// The same function, read from the right; `None` if that takes too much.
    ///
    /// A state there says, for each node of the layer that it has come to, which leaf the symbols that
    /// it has read would lead that node to. It leaves out those that lead to 0.
    pub fn reversed(&self) -> Option<Self> {
        if let Some(value) = self.value(self.roots[0]) {
            let only = Layer { ends: vec![0], ..Layer::default() };
            return Some(Self::new(&Draft { layers: vec![only] }, &[value]));
        }
        let (mut states, mut layers, mut roots) = (Keys::default(), Vec::new(), vec![(0, 0)]);
        let (mut leaves, mut key) = (vec![ZERO; self.count()], Vec::new());
        (ZERO..self.count() as u32)
            .filter(|&it| self.value(it).is_some())
            .for_each(|it| leaves[it as usize] = it);
        let (mut work, mut all_states) = (0, 0);
        states.number_of(&[]);
        for (position, symbols, nodes) in self.layers.iter().rev() {
            let (mut earlier, mut steps) = (Keys::default(), Vec::new());
            let mut number_of = |leaf_of: &dyn Fn(u32) -> u32| {
                key.clear();
                key.extend(
                    nodes.clone().map(|it| [it, leaf_of(it)]).filter(|it| it[1] != ZERO).flatten(),
                );
                work += 8 + nodes.len();
                let fits = work <= MOST_WORK && earlier.bytes() <= MOST_BYTES;
                (fits && all_states + earlier.count() < MOST_STATES)
                    .then(|| earlier.number_of(&key) as u32)
            };
            for state in 0..states.count() {
                let known = states.get(state).as_chunks::<2>().0;
                known.iter().for_each(|&[node, leaf]| leaves[node as usize] = leaf);
                for &symbol in symbols {
                    let leaf_of =
                        |node| leaves[self.follow(node, *position as usize, symbol) as usize];
                    steps.push([state as u32, symbol, number_of(&leaf_of)?]);
                }
                known.iter().for_each(|&[node, _]| leaves[node as usize] = ZERO);
            }
            roots.push((layers.len() + 1, number_of(&|node| self.nodes.get(node as usize)[1])?));
            layers.push(Layer {
                position: *position,
                ends: vec![Draft::NONE; states.count()],
                steps,
            });
            (all_states, states) = (all_states + earlier.count(), earlier);
        }
        // The root is the only node of its layer that a word meets.
        let end_of = |state| {
            let known = states.get(state).as_chunks::<2>().0;
            known.iter().find(|it| it[0] == self.roots[0]).map_or(ZERO, |it| it[1])
        };
        layers.push(Layer { ends: (0..states.count()).map(end_of).collect(), ..Layer::default() });
        let values: Vec<_> =
            (0..self.count() as u32).map(|it| self.value(it).unwrap_or(0)).collect();
        Some(Self::reduced(&Draft { layers }, &values, &roots))
    }
}
