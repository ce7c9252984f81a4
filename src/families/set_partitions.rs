//! Set partitions. A word has the block of each item, with blocks numbered as they first appear.
//!
//! What can follow depends on the sizes of the blocks so far, but not on their order. So ranks come from
//! the diagram of those *shapes*, where an edge stands for every block of its size: after 0 1 0 2,
//! the edge "size 1" stands for the two symbols 1 and 2.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::{cached, tick};
use crate::base::limits::{check_length, check_table};
use crate::diagram::{Budget, Diagram, unless_too_costly};
use crate::formula::Rank;
use crate::list::{
    Access, AnyList, Bounds, Contents, Moves, Outline, Sorting, empty, operation_cost,
};
use crate::machine::{
    Cells, Fold, Limit, Machine, State, SymbolOrder, Tracked, Word, check_symbols,
};
use crate::order::sorted::{Ranking, Sorted};
use crate::plan::counting::{LONGEST_COMPILING, is_quick_to_compile};

#[derive(Clone)]
pub struct BlockRules {
    /// Positive.
    pub items: usize,
    /// The numbers of blocks that are allowed, ascending.
    pub numbers: Vec<usize>,
    /// Of a block: positive, and at most `items`.
    pub least: usize,
    pub most: usize,
    /// The size of each block, ascending, if those are given.
    pub sizes: Option<Vec<usize>>,
}

pub fn set_partitions(mut rules: BlockRules) -> Result<AnyList> {
    let BlockRules { items, least, most, .. } = rules;
    check_length(items)?;
    rules.numbers.retain(|&blocks| blocks * least <= items && items <= blocks * most);
    let Some(&blocks) = rules.numbers.last() else { return Ok(empty(items)) };
    let (rules, contents, moves) = (Arc::new(rules), Contents::Several, Moves::None);
    let access =
        if is_quick_to_compile(rules.most_shapes()) { Access::Ranked } else { Access::Searched };
    let outline =
        Outline { width: items, largest_symbol: blocks as u32 - 1, contents, access, moves };
    let sorting =
        Sorting::plain(SymbolOrder::ascending(Arc::new(InBlocks(rules.clone()))), outline);
    Ok(Sorted::list(
        sorting,
        ByShapes { bounds: rules.log2_size(), rules, counted: OnceLock::new() },
    ))
}

impl BlockRules {
    fn are_sizes_free(&self) -> bool {
        self.least == 1 && self.most == self.items && self.sizes.is_none()
    }

    /// A block's size with one more item, as far as that matters.
    fn grown(&self, size: u32) -> u32 {
        if self.most == self.items && self.sizes.is_none() {
            (size + 1).min(self.least as u32)
        } else {
            size + 1
        }
    }

    /// Whether `left` more items can complete the blocks, one of which has just got this size.
    /// They are given as sizes, each with how many have it.
    fn can_finish(&self, left: usize, grown: u32, blocks: impl Iterator<Item = [u32; 2]>) -> bool {
        let blocks = blocks.map(|pair| pair.map(|it| it as usize));
        if let Some(sizes) = &self.sizes {
            let so_large: usize = blocks.filter(|it| it[0] >= grown as usize).map(|it| it[1]).sum();
            return so_large <= sizes.len() - sizes.partition_point(|&it| it < grown as usize);
        }
        let (mut number, mut needed, mut room) = (0, 0, 0);
        for [size, count] in blocks {
            number += count;
            needed += count * self.least.saturating_sub(size);
            room += count * self.most.saturating_sub(size);
        }
        let fewest = number + left.saturating_sub(room).div_ceil(self.most);
        let allowed = self.numbers.get(self.numbers.partition_point(|&it| it < fewest));
        grown as usize <= self.most
            && allowed.is_some_and(|all| needed + (all - number) * self.least <= left)
    }

    /// Roughly, and too many.
    fn most_shapes(&self) -> f64 {
        let (items, classes) = (self.items as f64, self.grown(self.most as u32 - 1) as usize);
        let blocks = self.numbers[self.numbers.len() - 1] as f64;
        let by_classes = (1..=classes.min(64))
            .fold(1.0, |all, class| all * (blocks + class as f64) / class as f64);
        let partitions = (2.0 * items.sqrt()).exp();
        (by_classes * if classes < self.most { items } else { 1.0 }).min(partitions)
    }

    /// From one shape, and from the ways to put each item in one of so many blocks.
    fn log2_size(&self) -> Bounds {
        let (items, factorial) =
            (self.items, |n: usize| libm::lgamma(n as f64 + 1.0) / std::f64::consts::LN_2);
        let of_shape = |shape: &[(usize, usize)]| {
            factorial(items)
                - shape
                    .iter()
                    .map(|&(size, count)| count as f64 * factorial(size) + factorial(count))
                    .sum::<f64>()
        };
        if let Some(sizes) = &self.sizes {
            let bits = of_shape(
                &sizes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect::<Vec<_>>(),
            );
            return Bounds::between(bits, bits);
        }
        let numbers = || self.numbers.iter().copied();
        let low = numbers()
            .map(|it| of_shape(&[(items / it, it - items % it), (items / it + 1, items % it)]));
        let high = numbers().map(|it| items as f64 * (it as f64).log2() - factorial(it));
        Bounds::between(
            low.fold(0.0, f64::max),
            high.fold(0.0, f64::max) + (self.numbers.len() as f64).log2(),
        )
    }
}

/// The level is the number of blocks. Unless any size will do, the counts are their sizes.
struct InBlocks(Arc<BlockRules>);

impl Machine for InBlocks {
    fn root(&self) -> State {
        let blocks =
            if self.0.are_sizes_free() { 0 } else { self.0.numbers[self.0.numbers.len() - 1] };
        State::new(self.0.items, 0).with_counts(vec![0; blocks])
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        0..=(state.level as u32).min(self.0.numbers[self.0.numbers.len() - 1] as u32 - 1)
    }

    fn step(&self, state: &mut State, block: u32) -> bool {
        state.level = state.level.max(i64::from(block) + 1);
        let Some(size) = state.counts().get(block as usize).map(|&size| self.0.grown(size)) else {
            return self.0.can_finish(state.left, 1, [[1, state.level as u32]].into_iter());
        };
        state.set_count(block as usize, size);
        self.0.can_finish(
            state.left,
            size,
            state.counts()[..state.level as usize].iter().map(|&it| [it, 1]),
        )
    }

    fn cells(&self) -> Option<Cells> {
        let BlockRules { items, numbers, least, most, sizes } = &*self.0;
        let (fewest, blocks) = (*numbers.first()?, *numbers.last()?);
        let sizes = match sizes {
            Some(sizes) => [*sizes.first()?, *sizes.last()?],
            None => [
                items.saturating_sub((blocks - 1) * most).max(*least),
                (items - (fewest - 1) * least).min(*most),
            ],
        };
        let symbols = (1..=*items).map(|read| 0..read.min(blocks) as u32).collect();
        Some(Cells { symbols, limit: Limit::Blocks(sizes) })
    }

    fn most_states(&self) -> f64 {
        let (blocks, classes) =
            (self.0.numbers[self.0.numbers.len() - 1], self.0.grown(self.0.most as u32 - 1));
        let sizes = f64::from(classes).powf(blocks as f64).min((self.0.items as f64).exp2());
        sizes * if (classes as usize) < self.0.most { (self.0.items * blocks) as f64 } else { 2.0 }
    }
}

/// A symbol is the size of the block that an item joins, and its term is how many blocks have that size.
struct Shapes<'a>(&'a BlockRules);

impl Machine for Shapes<'_> {
    fn root(&self) -> State {
        let mut state = State::new(self.0.items, 0);
        state.scores.push(Tracked::default());
        state
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        0..=state.tally().last().map_or(0, |run| run[0])
    }

    fn step(&self, state: &mut State, size: u32) -> bool {
        let blocks = if size == 0 { 1 } else { state.tally_of(size) };
        if blocks == 0 {
            return false;
        }
        state.add_to_tally(size, -i32::from(size > 0));
        state.add_to_tally(self.0.grown(size), 1);
        state.scores.push(Tracked::starting_at(blocks.into(), 0));
        self.0.can_finish(state.left, self.0.grown(size), state.tally().iter().copied())
    }

    fn folds(&self) -> Vec<Fold> {
        vec![Fold::Sum]
    }
}

struct ByShapes {
    rules: Arc<BlockRules>,
    bounds: Bounds,
    /// With the number of words that go on from each node.
    counted: OnceLock<(Diagram, Vec<Rank>)>,
}

impl ByShapes {
    fn counted(&self) -> Result<&(Diagram, Vec<Rank>)> {
        cached(&self.counted, || {
            // A layer has a shape for nearly every number of blocks.
            check_table(
                self.rules.items as f64 * self.rules.numbers.len() as f64 / 2.0,
                self.bounds.low / 2.0,
            )?;
            let diagram = Diagram::of(&Shapes(&self.rules), &mut Budget::new(LONGEST_COMPILING));
            let Some(diagram) = unless_too_costly(diagram.map(Some))? else {
                let cause = "these blocks can have too many combinations of sizes for exact sizes and ranks; iteration and f[:m] work without them";
                return Err(Error::Limit(cause.into()));
            };
            check_table(diagram.nodes() as f64, self.bounds.low / 2.0)?;
            let mut counts = vec![Rank::ZERO; diagram.nodes()];
            for node in (0..diagram.nodes()).rev() {
                for edge in diagram.edges_of(node as u32) {
                    let each =
                        counts.get(diagram.edges[edge].target as usize).unwrap_or(&Rank::ONE);
                    counts[node] =
                        &counts[node] + &(each * &(diagram.terms(edge)[0] as u64).into());
                    tick(64 + counts[node].bits() as usize / 8)?;
                }
            }
            Ok((diagram, counts))
        })
    }

    /// Makes a word. For each item, `takes` is shown the blocks in turn, with the number of words that go on
    /// from there, until it takes one.
    fn descend(&self, mut takes: impl FnMut(usize, u32, &Rank) -> bool) -> Result<Word> {
        let ((diagram, counts), mut word) = (self.counted()?, Word::new());
        let (mut node, mut sizes) = (0, vec![0]);
        for item in 0..self.rules.items {
            for (block, size) in (0..).zip(&mut sizes) {
                let Some(target) =
                    diagram.edge_of(node, *size).map(|edge| diagram.edges[edge].target)
                else {
                    continue;
                };
                if takes(item, block, counts.get(target as usize).unwrap_or(&Rank::ONE)) {
                    (node, *size) = (target, self.rules.grown(*size));
                    word.push(block);
                    break;
                }
            }
            sizes.extend((sizes.last() != Some(&0)).then_some(0));
            tick(sizes.len() * (16 + self.bounds.low as usize / 32))?;
        }
        Ok(word)
    }
}

impl Ranking for ByShapes {
    fn log2_size(&self) -> Bounds {
        self.bounds
    }

    fn size(&self) -> Result<Rank> {
        Ok(self.counted()?.1[0].clone())
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        let (BlockRules { numbers, least, most, .. }, mut sizes) = (&*self.rules, Vec::new());
        check_symbols(word, Some(self.rules.items), u32::MAX)?;
        for (item, &block) in word.iter().enumerate() {
            sizes.extend((block as usize == sizes.len()).then_some(0));
            let Some(size) = sizes.get_mut(block as usize) else {
                reject!(
                    "blocks are numbered from 0 as they first appear, so {block} cannot stand at position {item}"
                );
            };
            *size += 1;
        }
        sizes.sort_unstable();
        if self.rules.sizes.as_ref().is_some_and(|wanted| *wanted != sizes) {
            reject!("its blocks have other sizes");
        } else if let Some(size) = sizes.iter().find(|size| !(least..=most).contains(size)) {
            reject!("it has a block of {size}");
        } else if numbers.binary_search(&sizes.len()).is_err() {
            reject!("it has {} blocks", sizes.len());
        }
        Ok(())
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let mut rank = Rank::ZERO;
        self.descend(|item, block, count| {
            if block < word[item] {
                rank = &rank + count;
            }
            block == word[item]
        })?;
        Ok(rank)
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut rank = rank.clone();
        self.descend(|_, _, count| {
            let is_within = rank < *count;
            if !is_within {
                rank = &rank - count;
            }
            is_within
        })
    }

    fn rank_cost(&self) -> f64 {
        let compiling =
            if self.counted.get().is_some() { 0.0 } else { 300.0 * self.rules.most_shapes() };
        let blocks = (self.rules.numbers[self.rules.numbers.len() - 1] as f64)
            .min(self.rules.items as f64 / 4.0 + 1.0);
        compiling + self.rules.items as f64 * blocks * operation_cost(self.bounds.low)
    }
}
