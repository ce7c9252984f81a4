//! All the rules of a list, made into one step on a short row of numbers: the *frame*.
//!
//! A frame keeps what the symbols so far still allow, and not what they were. Once a rule has one
//! position left, all that remains of it is a set of the symbols that may not stand there. After a queen
//! in column 0, the next row may not have {0, 1}, the one after that {0, 2}, and so on. A step that leaves
//! some position no symbol is refused at once.
//!
//! The frame begins with the set of symbols that may not come anywhere. Each other set, and each rule's
//! memory, has a *slot* for as long as it is needed. A free slot is 0, so that equal futures have equal frames.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::scored::local_of;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::memory::require_room;
use crate::machine::{Cells, End, Unread};
use crate::score::{AnyScore, Distance, Forbids, Memory, PlainReader, Rule};

/// With more symbols there are no sets, and a rule is tested at its last position.
const MOST_SYMBOLS: usize = 4096;
/// So is one that would need more pairs of a memory and a symbol than this.
const MOST_CELLS: usize = 1 << 22;

/// Sets of symbols, end to end. The bits past the last symbol are set.
type Sets = Arc<[u64]>;

/// Rules out some symbols at a later position.
struct Narrowing {
    /// How much is unread after that position.
    target: usize,
    slot: usize,
    sets: Sets,
}

/// What happens at one position.
#[derive(Default)]
struct Position {
    /// Of what may not stand here.
    slot: Option<usize>,
    /// Rules that look at it: each with the slot of its memory, and whether that is then dropped.
    readers: Vec<(AnyScore, usize, bool)>,
    /// These have a set for each symbol.
    narrowings: Vec<Narrowing>,
    /// These have one for each memory of a rule. They come after its slot, and the numbers of the sets.
    by_memory: Vec<(usize, FxHashMap<Memory, usize>, Narrowing)>,
    /// Later positions with their slots, which could lose their last symbol by its being used here.
    watched: Vec<(usize, Option<usize>)>,
}

pub struct Rules {
    reader: PlainReader,
    symbols: usize,
    /// The length of a set; 0 if there are none.
    pub words: usize,
    /// The length of a frame.
    pub size: usize,
    /// By how much is unread after them. Both are empty if all positions are alike.
    positions: Vec<Position>,
    banned: Vec<u64>,
    /// The symbols that no word has.
    absent: Vec<u64>,
    /// By symbol, those that may not follow it anywhere. Often empty.
    bars: Vec<u64>,
    /// The two causes of those.
    are_distinct: bool,
    has_order: bool,
    /// Rules that read every position, each with its slot.
    automata: Vec<(AnyScore, usize)>,
    /// The numbers of the rules that it leaves to its caller.
    pub others: Vec<usize>,
}

#[inline(always)]
fn has(set: &[u64], symbol: u32) -> bool {
    set.get(symbol as usize / 64).is_some_and(|word| word >> (symbol % 64) & 1 == 1)
}

impl Rules {
    /// With `cells`, every word keeps to those.
    pub fn new<'a>(
        reader: PlainReader,
        cells: Option<&Cells>,
        rules: impl Iterator<Item = &'a Rule>,
    ) -> Result<Self> {
        let symbols = reader.parts.largest_symbol() as usize + 1;
        let words = if symbols <= MOST_SYMBOLS { symbols.div_ceil(64) } else { 0 };
        let mut this = Self {
            reader,
            symbols,
            words,
            size: words,
            positions: Vec::new(),
            banned: Vec::new(),
            absent: Vec::new(),
            bars: Vec::new(),
            are_distinct: words > 0 && cells.is_some_and(|it| it.distinct().is_some()),
            has_order: false,
            automata: Vec::new(),
            others: Vec::new(),
        };
        this.absent = this.set_of(|symbol| cells.is_some_and(|it| it.lacks(symbol)));
        if this.are_distinct {
            this.bar(&this.sets_of(&(Arc::new(|a, b| a == b) as _), false)?);
        }
        if words > 0 && cells.is_some_and(|it| it.symbols.iter().any(|own| *own != it.symbols[0])) {
            this.make_positions(cells)?;
        }
        let mut at_positions = Vec::new();
        for (number, rule) in rules.enumerate() {
            match rule {
                Rule::Read(score, positions)
                    if score.local().is_some_and(|it| reader.can_read(it)) =>
                {
                    match positions {
                        Some(positions) => at_positions.push((score, positions)),
                        None => this.automata.push((score.clone(), this.size)),
                    }
                    this.size += usize::from(positions.is_none());
                }
                Rule::Pairs(forbids, distance) if words > 0 => {
                    this.add_pairs(forbids, *distance, cells)?
                }
                _ => this.others.push(number),
            }
        }
        this.add_relations(at_positions, cells)?;
        this.share_out_sets();
        require_room(8 * (this.size + 1) * (reader.parts.width + 1), "these rules")?;
        Ok(this)
    }

    /// Of the plain symbols that look like those for which it holds.
    fn set_of(&self, mut holds: impl FnMut(u32) -> bool) -> Vec<u64> {
        let flip = u32::from(self.reader.parts.transform.complement);
        let mut bit = |symbol: usize| symbol >= self.symbols || holds(symbol as u32 ^ flip);
        let word = |at| (0..64).fold(0, |word, low| word | u64::from(bit(64 * at + low)) << low);
        (0..self.words).map(word).collect()
    }

    /// By symbol, those that may not be read after it, or in a circle before it.
    fn sets_of(&self, forbids: &Forbids, is_closing: bool) -> Result<Sets> {
        let flip = u32::from(self.reader.parts.transform.complement);
        let is_left = (self.reader.from() == End::First) != is_closing;
        let mut sets = Vec::new();
        for own in (0..self.symbols as u32).map(|symbol| symbol ^ flip) {
            sets.extend(
                self.set_of(|it| if is_left { forbids(own, it) } else { forbids(it, own) }),
            );
            tick(16 * self.symbols)?;
        }
        Ok(sets.into())
    }

    fn bar(&mut self, sets: &[u64]) {
        self.bars.resize(sets.len(), 0);
        self.bars.iter_mut().zip(sets).for_each(|(bars, more)| *bars |= more);
    }

    /// Between a position and how much is unread after it.
    fn turned(&self, position: usize) -> usize {
        if self.reader.from() == End::First {
            self.reader.parts.width - 1 - position
        } else {
            position
        }
    }

    fn make_positions(&mut self, cells: Option<&Cells>) -> Result<()> {
        let width = self.reader.parts.width;
        require_room(width * (size_of::<Position>() + 8 * self.words), "these rules")?;
        for unread in self.positions.len()..width {
            let own = cells.map(|it| &it.symbols[self.turned(unread)]);
            let banned = self.set_of(|symbol| own.is_some_and(|own| !own.contains(&symbol)));
            self.banned.extend(banned.iter().zip(&self.absent).map(|(a, b)| a | b));
            self.positions.push(Position::default());
            tick(64 * self.words)?;
        }
        Ok(())
    }

    fn add_pairs(
        &mut self,
        forbids: &Forbids,
        distance: Distance,
        cells: Option<&Cells>,
    ) -> Result<()> {
        let (sets, width) = (self.sets_of(forbids, false)?, self.reader.parts.width);
        if distance == Distance::Any {
            self.bar(&sets);
            self.has_order = true;
            return Ok(());
        }
        self.make_positions(cells)?;
        let narrowing = |target, sets| Narrowing { target, slot: 0, sets };
        (1..width)
            .for_each(|it| self.positions[it].narrowings.push(narrowing(it - 1, sets.clone())));
        if distance == Distance::NextInCircle {
            let closing = narrowing(0, self.sets_of(forbids, true)?);
            self.positions[width - 1].narrowings.push(closing);
        }
        Ok(())
    }

    fn add_relations(
        &mut self,
        relations: Vec<(&AnyScore, &Vec<usize>)>,
        cells: Option<&Cells>,
    ) -> Result<()> {
        let mut in_order = Vec::new();
        for (score, positions) in relations {
            self.make_positions(cells)?;
            // Only words that other conditions rule out can be too short.
            let present = positions.iter().filter(|&&it| it < self.positions.len());
            let mut unread: Vec<_> = present.map(|&it| self.turned(it)).collect();
            unread.sort_unstable_by(|a, b| b.cmp(a));
            in_order.extend((!unread.is_empty()).then_some((unread, score)));
        }
        in_order.sort_by_key(|(unread, _)| std::cmp::Reverse(unread[0]));
        // Each slot of a memory, with the position after which it is free.
        let mut slots: Vec<(usize, usize)> = Vec::new();
        for (unread, score) in in_order {
            let (&last, before) = unread.split_last().expect("it has a position");
            let sets = self.last_sets(score, last, before)?;
            let read = match (&sets, before.len()) {
                (None, _) => &unread[..],
                (Some(_), ..2) => &[],
                _ => before,
            };
            let slot = read.last().map(|&end| {
                let free = slots.iter().position(|it| it.1 > read[0]).unwrap_or_else(|| {
                    slots.push((self.size, 0));
                    self.size += 1;
                    slots.len() - 1
                });
                slots[free].1 = end;
                for &at in read {
                    self.positions[at].readers.push((score.clone(), slots[free].0, at == end));
                }
                slots[free].0
            });
            let Some((sets, numbers)) = sets else { continue };
            let Some(&source) = before.last() else {
                let banned = &mut self.banned[last * self.words..];
                banned.iter_mut().zip(&*sets).for_each(|(banned, more)| *banned |= more);
                continue;
            };
            let narrowing = Narrowing { target: last, slot: 0, sets };
            match slot {
                Some(slot) => self.positions[source].by_memory.push((slot, numbers, narrowing)),
                None => self.positions[source].narrowings.push(narrowing),
            }
        }
        Ok(())
    }

    /// What a relation rules out at its last position: for each symbol if it has one position before
    /// that, and else for each of its memories, which are numbered.
    fn last_sets(
        &self,
        score: &AnyScore,
        last: usize,
        before: &[usize],
    ) -> Result<Option<(Sets, FxHashMap<Memory, usize>)>> {
        let (local, flip) = (local_of(score), u32::from(self.reader.parts.transform.complement));
        let read = |memory, unread, symbol| {
            let is_banned = has(&self.banned[unread * self.words..][..self.words], symbol);
            let (term, memory) = (!is_banned)
                .then(|| self.reader.read(local, memory, Unread::of_length(unread), symbol))?;
            (term >= 0).then_some(memory)
        };
        let mut memories = vec![Some(0)];
        for &unread in before {
            if self.words == 0 || memories.len() * self.symbols > MOST_CELLS {
                return Ok(None);
            }
            tick(8 * memories.len() * self.symbols)?;
            let after = |&memory: &Option<Memory>| {
                (0..self.symbols as u32).map(move |it| read(memory?, unread, it))
            };
            memories = memories.iter().flat_map(after).collect();
            if before.len() > 1 {
                memories.sort_unstable();
                memories.dedup();
            }
        }
        if self.words == 0 || (before.len() > 1 && memories.len() * self.symbols > MOST_CELLS) {
            return Ok(None);
        }
        let mut sets = Vec::new();
        for &memory in &memories {
            sets.extend(
                self.set_of(|it| memory.and_then(|memory| read(memory, last, it ^ flip)).is_none()),
            );
            tick(8 * self.symbols)?;
        }
        let numbered = memories.iter().zip(0..).filter(|_| before.len() > 1);
        Ok(Some((sets.into(), numbered.filter_map(|(&it, number)| Some((it?, number))).collect())))
    }

    /// Gives each position that is narrowed a slot, from the first narrowing until it is read.
    fn share_out_sets(&mut self) {
        let is_pinned =
            |&unread: &usize| self.banned[unread * self.words..][..self.words] != self.absent;
        let mut open: Vec<_> =
            (0..self.positions.len()).filter(|_| self.are_distinct).filter(is_pinned).collect();
        let mut free = Vec::new();
        for unread in (0..self.positions.len()).rev() {
            free.extend(self.positions[unread].slot);
            open.retain(|&it| it != unread);
            let mut position = std::mem::take(&mut self.positions[unread]);
            let by_memory = position.by_memory.iter_mut().map(|it| &mut it.2);
            let narrowings: Vec<_> = position.narrowings.iter_mut().chain(by_memory).collect();
            let is_left_alone = |target: &usize| narrowings.iter().all(|it| it.target != *target);
            let watched = open.iter().copied().filter(is_left_alone);
            position.watched = watched.map(|it| (it, self.positions[it].slot)).collect();
            for narrowing in narrowings {
                narrowing.slot = *self.positions[narrowing.target].slot.get_or_insert_with(|| {
                    free.pop().unwrap_or_else(|| {
                        self.size += self.words;
                        self.size - self.words
                    })
                });
                if self.are_distinct && !open.contains(&narrowing.target) {
                    open.push(narrowing.target);
                }
            }
            self.positions[unread] = position;
        }
    }

    /// One word of the set of symbols that may not stand at the next position.
    #[inline(always)]
    pub fn closed(&self, frame: &[u64], unread: usize, word: usize) -> u64 {
        let Some(position) = self.positions.get(unread) else {
            return frame[word] | self.absent[word];
        };
        frame[word]
            | self.banned[unread * self.words + word]
            | position.slot.map_or(0, |it| frame[it + word])
    }

    #[inline]
    pub fn allows(&self, frame: &[u64], unread: usize, symbol: u32) -> bool {
        let word = symbol as usize / 64;
        self.reader.is_pad(symbol)
            || word >= self.words
            || self.closed(frame, unread, word) >> (symbol % 64) & 1 == 0
    }

    /// Whether it may not come anywhere any more.
    pub fn is_barred(&self, frame: &[u64], symbol: u32) -> bool {
        has(&frame[..self.words], symbol)
    }

    /// Whether only its caller can tell if a symbol has been barred too soon.
    pub fn bars_repeated_symbols(&self) -> bool {
        self.has_order && !self.are_distinct
    }

    /// Reads a symbol that it `allows`, after which so many are unread. `false` refuses it.
    #[inline(always)]
    pub fn step(&self, frame: &mut [u64], unread: usize, symbol: u32) -> bool {
        let is_open = self.reader.is_pad(symbol)
            || match self.words {
                1 => self.step_on_sets(frame, unread, symbol, 1),
                words => self.step_on_sets(frame, unread, symbol, words),
            };
        is_open && (self.automata.is_empty() || self.step_automata(frame, unread, symbol))
    }

    fn step_automata(&self, frame: &mut [u64], unread: usize, symbol: u32) -> bool {
        self.automata.iter().all(|(score, slot)| {
            let (local, term) =
                (local_of(score), self.read(score, &mut frame[*slot], unread, symbol));
            term >= 0 && (unread > 0 || local.finish(frame[*slot], self.reader.from()) == 1)
        })
    }

    #[inline(always)]
    fn read(&self, score: &AnyScore, memory: &mut Memory, unread: usize, symbol: u32) -> i64 {
        let term;
        (term, *memory) =
            self.reader.read(local_of(score), *memory, Unread::of_length(unread), symbol);
        term
    }

    #[inline(always)]
    fn step_on_sets(&self, frame: &mut [u64], unread: usize, symbol: u32, words: usize) -> bool {
        if let Some(bars) = self.bars.get(symbol as usize * words..(symbol as usize + 1) * words) {
            (0..words).for_each(|word| frame[word] |= bars[word]);
            let left = (0..words).map(|it| (frame[it] | self.absent[it]).count_zeros() as usize);
            if self.has_order && self.are_distinct && left.sum::<usize>() < unread {
                return false;
            }
        }
        let Some(position) = self.positions.get(unread) else { return true };
        position.slot.inspect(|&slot| frame[slot..][..words].fill(0));
        for (score, slot, _) in &position.readers {
            if self.read(score, &mut frame[*slot], unread, symbol) < 0 {
                return false;
            }
        }
        // A branch for each would often be guessed wrong.
        let mut is_stuck = false;
        let mut narrow = |frame: &mut [u64], it: &Narrowing, number: usize| {
            let mut closed = u64::MAX;
            for word in 0..words {
                frame[it.slot + word] |= it.sets[number * words + word];
                closed &=
                    frame[it.slot + word] | frame[word] | self.banned[it.target * words + word];
            }
            is_stuck |= closed == u64::MAX;
        };
        position.narrowings.iter().for_each(|it| narrow(frame, it, symbol as usize));
        for (memory, numbers, narrowing) in &position.by_memory {
            let Some(&number) = numbers.get(&frame[*memory]) else { return false };
            narrow(frame, narrowing, number);
        }
        position.readers.iter().filter(|it| it.2).for_each(|it| frame[it.1] = 0);
        let has_symbol = |&(target, slot): &(usize, Option<usize>)| {
            let closed = |word: usize| {
                frame[word]
                    | self.banned[target * words + word]
                    | slot.map_or(0, |it| frame[it + word])
            };
            (0..words).any(|word| closed(word) != u64::MAX)
        };
        !is_stuck && (position.watched.is_empty() || position.watched.iter().all(has_symbol))
    }
}
