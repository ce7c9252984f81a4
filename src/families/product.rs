//! Cartesian products: numbers in a mixed radix, with a digit for each position.
//!
//! A position has its own range of symbols, so that one table can hold the items of all the pools.
//!
//! In the reflected Gray code a digit runs backwards if those before it have an odd sum:
//! 00 01 02 12 11 10.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use rand::RngExt;

use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::tick;
use crate::base::limits::{check_length, check_size_bits};
use crate::formula::Rank;
use crate::list::{
    Access, AnyList, Bounds, Cell, Contents, LANES, Layout, Move, Moves, NO_RANK, Outline,
    RankTable, Sorting, Stepper, operation_cost, with_cell,
};
use crate::machine::{
    AnyMachine, Cells, Draws, End, Limit, Machine, Sampler, State, SymbolOrder, Word, check_symbols,
};
use crate::order::sorted::{Ranking, Sorted};

/// There is a position, and each has a symbol. Only a product that is read from the left `is_gray`.
pub fn product(symbols: Vec<Range<u32>>, from: End, is_gray: bool) -> Result<AnyList> {
    check_length(symbols.len())?;
    let (width, largest_symbol) =
        (symbols.len(), symbols.iter().map(|it| it.end - 1).max().unwrap_or(0));
    let (contents, access, moves) = (Contents::Several, Access::Ranked, Moves::None);
    let outline = Outline { width, largest_symbol, contents, access, moves };
    let bits = symbols.iter().map(|it| (it.len() as f64).log2()).sum();
    let digits = Digits {
        symbols: symbols.into(),
        from,
        is_gray,
        bits,
        cell: Layout::symbols(outline).cell(),
    };
    Ok(Sorted::list(
        Sorting::plain(SymbolOrder::ascending(Arc::new(digits.clone())), outline),
        digits,
    ))
}

#[derive(Clone)]
struct Digits {
    symbols: Arc<[Range<u32>]>,
    /// The end at which the digits change slowest.
    from: End,
    is_gray: bool,
    /// Of the size.
    bits: f64,
    cell: usize,
}

impl Digits {
    #[inline]
    fn position(&self, read: usize) -> usize {
        if self.from == End::First { read } else { self.symbols.len() - 1 - read }
    }

    /// The positions from the slowest, in groups whose number of values fits a machine word, with that.
    fn groups(&self) -> Vec<(Range<usize>, u64)> {
        let mut groups = vec![(0..0, 1u64)];
        for read in 0..self.symbols.len() {
            let (size, last) = (self.symbols[self.position(read)].len() as u64, groups.len() - 1);
            match groups[last].1.checked_mul(size) {
                Some(values) => groups[last] = (groups[last].0.start..read + 1, values),
                None => groups.push((read..read + 1, size)),
            }
        }
        groups
    }

    /// The number that some digits make. `is_odd` tells of the sum of those before, and is kept so.
    #[inline]
    fn number<C: Cell>(&self, word: &[C], digits: Range<usize>, is_odd: &mut bool) -> Option<u64> {
        digits.map(|read| self.position(read)).try_fold(0, |number, position| {
            let (symbol, own) = (word[position].into(), &self.symbols[position]);
            own.contains(&symbol).then_some(())?;
            let digit = if *is_odd { own.end - 1 - symbol } else { symbol - own.start };
            *is_odd ^= self.is_gray && (symbol - own.start) % 2 == 1;
            Some(number * own.len() as u64 + u64::from(digit))
        })
    }

    /// Writes the digits of a number as if none were reflected.
    #[inline]
    fn write<C: Cell>(&self, mut number: u64, digits: Range<usize>, word: &mut [C]) {
        for position in digits.rev().map(|read| self.position(read)) {
            let (own, digit);
            own = &self.symbols[position];
            (number, digit) = number.div_rem(&(own.len() as u64));
            word[position] = C::from_symbol(own.start + digit as u32);
        }
    }

    #[inline]
    fn reflect<C: Cell>(&self, word: &mut [C]) {
        let mut is_odd = false;
        for (cell, own) in word.iter_mut().zip(&*self.symbols).filter(|_| self.is_gray) {
            let digit =
                if is_odd { own.end - 1 - (*cell).into() } else { (*cell).into() - own.start };
            (*cell, is_odd) = (C::from_symbol(own.start + digit), is_odd ^ (digit % 2 == 1));
        }
    }
}

impl Machine for Digits {
    fn root(&self) -> State {
        State::new(self.symbols.len(), 0)
    }

    fn symbols(&self, state: &State) -> RangeInclusive<u32> {
        let own = &self.symbols[self.position(self.symbols.len() - state.left)];
        own.start..=own.end - 1
    }

    fn step(&self, state: &mut State, symbol: u32) -> bool {
        let own = &self.symbols[self.position(self.symbols.len() - 1 - state.left)];
        state.is_reflected ^= self.is_gray && (symbol - own.start) % 2 == 1;
        true
    }

    fn from(&self) -> End {
        self.from
    }

    fn most_states(&self) -> f64 {
        2.0 * self.symbols.len() as f64
    }

    fn read_from_left(&self) -> Option<AnyMachine> {
        Some(Arc::new(Self { from: End::First, ..self.clone() }))
    }

    fn cells(&self) -> Option<Cells> {
        Some(Cells { symbols: self.symbols.to_vec(), limit: Limit::None })
    }

    fn smaller(&self) -> Option<AnyMachine> {
        self.is_gray.then(|| Arc::new(Self { is_gray: false, ..self.clone() }) as _)
    }
}

impl Ranking for Digits {
    fn log2_size(&self) -> Bounds {
        Bounds::between(self.bits, self.bits)
    }

    fn size(&self) -> Result<Rank> {
        if self.bits < 127.0 {
            return Ok(Rank::Small(self.symbols.iter().map(|it| it.len() as u128).product()));
        }
        check_size_bits(self.bits)?;
        let times =
            |size: BigUint, (_, values)| tick(self.bits as usize / 64).map(|()| size * values);
        Ok(self.groups().into_iter().try_fold(BigUint::from(1u8), times)?.into())
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        check_symbols(word, Some(self.symbols.len()), u32::MAX)?;
        match word.iter().zip(&*self.symbols).position(|(symbol, own)| !own.contains(symbol)) {
            Some(position) => {
                reject!("{} at position {position} is not in its pool", word[position])
            }
            None => Ok(()),
        }
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        check_size_bits(self.bits)?;
        let (mut rank, mut is_odd) = (BigUint::ZERO, false);
        for (digits, values) in self.groups() {
            rank = rank * values + self.number(word, digits, &mut is_odd).unwrap_or(0);
            tick(256 + self.bits as usize / 64)?;
        }
        Ok(rank.into())
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut word = vec![0; self.symbols.len()];
        if let Some(rank) = rank.to_u64() {
            self.write(rank, 0..word.len(), &mut word);
        } else {
            let mut rank = BigUint::clone(&rank.big());
            for (digits, values) in self.groups().into_iter().rev() {
                let number;
                (rank, number) = rank.div_rem(&values.into());
                self.write(number.iter_u64_digits().next().unwrap_or(0), digits, &mut word);
                tick(256 + rank.bits() as usize / 8)?;
            }
        }
        self.reflect(&mut word);
        Ok(word)
    }

    fn rank_cost(&self) -> f64 {
        100.0 + 4.0 * self.symbols.len() as f64 + self.bits / 16.0 * operation_cost(self.bits)
    }

    fn rank_table(&self, _: usize) -> Result<Option<&dyn RankTable>> {
        Ok((self.bits < 63.0).then_some(self as _))
    }

    fn sampler(&self, _: Draws) -> Result<Option<Sampler<'_>>> {
        Ok(Some(Box::new(|rng| {
            tick(8 * self.symbols.len())?;
            Ok(Some(self.symbols.iter().map(|own| rng.random_range(own.clone())).collect()))
        })))
    }

    fn stepper(&self, word: &[u32]) -> Option<Box<dyn Stepper>> {
        self.is_gray.then(|| Box::new(Focused::new(self.symbols.clone(), word)) as _)
    }

    /// Only the slowest digit that moves at all is left away from its start, if it has an even size.
    fn closing_move(&self) -> Result<Option<Move>> {
        let mut moving = self.symbols.iter().enumerate().filter(|(_, own)| own.len() > 1);
        match (moving.next(), moving.next()) {
            (Some((_, slowest)), Some(_)) if slowest.len() % 2 == 1 => Err(Error::Invalid(
                "this Gray code is no cycle: the first pool with several items has an odd number"
                    .into(),
            )),
            (slowest, _) => Ok(slowest.map(|(position, _)| Move::shift(position, 0))),
        }
    }
}

impl RankTable for Digits {
    fn rank_rows(&self, rows: &[u8], ranks: &mut [u64]) {
        with_cell!(self.cell, C => {
            for (row, rank) in bytemuck::cast_slice::<u8, C>(rows).chunks_exact(self.symbols.len()).zip(ranks) {
                *rank = self.number(row, 0..row.len(), &mut false).unwrap_or(NO_RANK);
            }
        })
    }

    fn unrank_rows(&self, ranks: &[[u64; LANES]], rows: &mut [u8]) {
        with_cell!(self.cell, C => {
            let rows = bytemuck::cast_slice_mut::<u8, C>(rows).chunks_exact_mut(self.symbols.len());
            for (row, &rank) in rows.zip(ranks.as_flattened()) {
                self.write(rank, 0..row.len(), row);
                self.reflect(row);
            }
        })
    }
}

/// The loopless step, by focus pointers. A move has the position for its source, and the new digit for
/// its target.
///
/// A digit that has come to its end turns round, and rests until a slower one has moved. The pointer at the
/// start of a run of resting digits leads past it, so the fastest digit that may move is always at hand.
struct Focused {
    symbols: Arc<[Range<u32>]>,
    word: Word,
    /// The positions that have several symbols, from the fastest, and whether each is falling.
    moving: Vec<(u32, bool)>,
    focus: Vec<u32>,
}

impl Focused {
    fn new(symbols: Arc<[Range<u32>]>, word: &[u32]) -> Self {
        let (mut moving, mut rests, mut is_odd) = (Vec::new(), Vec::new(), false);
        for ((position, &symbol), own) in (0..).zip(word).zip(&*symbols).filter(|it| it.1.len() > 1)
        {
            let is_at_end = symbol == if is_odd { own.start } else { own.end - 1 };
            moving.push((position, is_odd != is_at_end));
            rests.push(is_at_end);
            is_odd ^= (symbol - own.start) % 2 == 1;
        }
        moving.reverse();
        rests.reverse();
        let (mut focus, mut start): (Vec<u32>, _) = ((0..=moving.len() as u32).collect(), 0);
        for run in rests.chunk_by(|a, b| a == b) {
            focus[start] += if run[0] { run.len() as u32 } else { 0 };
            start += run.len();
        }
        Self { symbols, word: word.to_vec(), moving, focus }
    }
}

impl Stepper for Focused {
    #[inline]
    fn step(&mut self) -> Result<Option<Move>> {
        let next = self.focus[0] as usize;
        let Some((position, is_falling)) = self.moving.get_mut(next) else { return Ok(None) };
        let (own, symbol) = (&self.symbols[*position as usize], &mut self.word[*position as usize]);
        (*symbol, self.focus[0]) = (if *is_falling { *symbol - 1 } else { *symbol + 1 }, 0);
        if *symbol == own.start || *symbol == own.end - 1 {
            *is_falling = !*is_falling;
            self.focus[next] = std::mem::replace(&mut self.focus[next + 1], next as u32 + 1);
        }
        Ok(Some(Move::shift(*position as usize, (*symbol - own.start) as usize)))
    }

    fn word(&self) -> Word {
        self.word.clone()
    }
}
