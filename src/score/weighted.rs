//! Linear and quadratic scores.

use std::sync::Arc;

use super::grid::{Grid, Numbers, check_exact};
use super::interface::{AnyScore, Local, Memory, Score, Step, Terms, Workspace};
use super::row_sums::sum_rows;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::machine::End;
use crate::rows::SymbolRows;

/// Rounding this many terms still errs by less than 2^-48 of the bound on a score.
const FEW_TERMS: u128 = 1 << 14;

/// The vector x that a word stands for.
pub enum Vector {
    /// Its symbols, up to this one.
    Symbols(u32),
    /// The number that each symbol has here.
    Items(Numbers),
    /// A one at each position that it lists.
    Choices,
    /// For pairs: each symbol is a block, and a pair counts if it lies in one.
    Blocks,
}

impl Vector {
    fn largest_int(&self) -> Option<u128> {
        match self {
            Self::Symbols(largest) => Some((*largest).into()),
            Self::Items(Numbers::Ints(items)) => {
                items.iter().map(|it| it.unsigned_abs().into()).max().or(Some(0))
            }
            Self::Items(Numbers::Floats(_)) => None,
            Self::Choices | Self::Blocks => Some(1),
        }
    }

    fn largest(&self) -> f64 {
        match self {
            Self::Items(Numbers::Floats(items)) => {
                items.iter().fold(0.0, |most, it| it.abs().max(most))
            }
            _ => self.largest_int().unwrap_or(0) as f64,
        }
    }

    #[inline(always)]
    fn int(&self, symbol: u32) -> i64 {
        match self {
            Self::Items(Numbers::Ints(items)) => items[symbol as usize],
            Self::Blocks => 1,
            _ => symbol.into(),
        }
    }

    #[inline(always)]
    fn float(&self, symbol: u32) -> f64 {
        match self {
            Self::Items(Numbers::Floats(items)) => items[symbol as usize],
            _ => self.int(symbol) as f64,
        }
    }
}

/// What multiplies `degree` entries of x in each term.
enum Coefficients {
    /// In units of the grid, if there is one.
    Whole(Vec<i64>, Option<Grid>),
    /// Each product is rounded.
    Real(Vec<f64>, Grid),
}

impl Coefficients {
    fn new(given: Numbers, x: &Vector, degree: u32) -> Result<Self> {
        let largest_product = x.largest_int().map(|largest| largest.pow(degree));
        if let (Numbers::Ints(ints), Some(largest)) = (&given, largest_product) {
            check_exact(ints.iter().map(|it| largest.saturating_mul(it.unsigned_abs().into())))?;
        }
        let floats = match given {
            Numbers::Ints(ints) if largest_product.is_some() => return Ok(Self::Whole(ints, None)),
            given => given.into_floats(),
        };
        let largest = x.largest();
        let grid = Grid::new(
            floats.iter().map(|it| (0..degree).fold(it.abs(), |term, _| term * largest)),
        )?;
        // A rounded coefficient errs once for each unit that it is multiplied by.
        let is_close = |largest: u128| {
            largest == 1 || (1..=FEW_TERMS).contains(&largest.saturating_mul(floats.len() as u128))
        };
        Ok(match largest_product.is_some_and(is_close) {
            true => Self::Whole(floats.into_iter().map(|it| grid.round(it)).collect(), Some(grid)),
            false => Self::Real(floats, grid),
        })
    }

    fn unit(&self) -> Option<f64> {
        match self {
            Self::Whole(_, grid) => grid.map(|grid| grid.unit),
            Self::Real(_, grid) => Some(grid.unit),
        }
    }

    #[inline(always)]
    fn term<const DEGREE: usize>(&self, index: usize, x: &Vector, symbols: [u32; DEGREE]) -> i64 {
        match self {
            Self::Whole(all, _) => {
                symbols.iter().fold(all[index], |term, &it| term.wrapping_mul(x.int(it)))
            }
            Self::Real(all, grid) => {
                grid.round(symbols.iter().fold(all[index], |term, &it| term * x.float(it)))
            }
        }
    }
}

enum LinearWeights {
    Vector(Coefficients),
    /// A row for each position, in which each symbol has the column `columns[symbol]`.
    Table {
        terms: Vec<i64>,
        width: usize,
        columns: Vec<usize>,
        unit: Option<f64>,
    },
}

struct Linear {
    weights: LinearWeights,
    x: Vector,
    /// The score of choosing nothing.
    empty: i64,
}

/// There is a weight for each entry of x.
pub fn linear(weights: Numbers, x: Vector) -> Result<AnyScore> {
    let weights = LinearWeights::Vector(Coefficients::new(weights, &x, 1)?);
    Ok(Arc::new(Linear { weights, x, empty: 0 }))
}

/// `table` has a row of `width` terms for each entry of x, and `columns` one for each symbol.
pub fn linear_table(
    table: Numbers,
    width: usize,
    columns: Vec<usize>,
    is_of_choices: bool,
) -> Result<AnyScore> {
    let (terms, unit): (Vec<i64>, _) = match table {
        Numbers::Ints(terms) => {
            let largest =
                |row: &[i64]| row.iter().map(|it| it.unsigned_abs().into()).max().unwrap_or(0);
            check_exact(terms.chunks(width.max(1)).map(largest))?;
            (terms, None)
        }
        Numbers::Floats(terms) => {
            let largest = |row: &[f64]| row.iter().fold(0.0, |most, it| it.abs().max(most));
            let grid = Grid::new(terms.chunks(width.max(1)).map(largest))?;
            (terms.into_iter().map(|term| grid.round(term)).collect(), Some(grid.unit))
        }
    };
    let (x, empty) = match is_of_choices {
        true => (Vector::Choices, terms.iter().step_by(width.max(1)).sum()),
        false => (Vector::Symbols(0), 0),
    };
    Ok(Arc::new(Linear { weights: LinearWeights::Table { terms, width, columns, unit }, x, empty }))
}

impl Linear {
    /// What a symbol of a word adds to `empty`.
    #[inline(always)]
    fn term(&self, position: usize, symbol: u32) -> i64 {
        match self.x {
            Vector::Choices => {
                self.single(symbol as usize, 1).wrapping_sub(self.single(symbol as usize, 0))
            }
            _ => self.single(position, symbol),
        }
    }
}

impl Terms for Linear {
    #[inline(always)]
    fn single(&self, position: usize, symbol: u32) -> i64 {
        match &self.weights {
            LinearWeights::Vector(weights) => weights.term(position, &self.x, [symbol]),
            LinearWeights::Table { terms, width, columns, .. } => {
                terms[position * width + columns[symbol as usize]]
            }
        }
    }
}

impl Local for Linear {
    fn read(&self, state: Memory, step: Step, _: End) -> (i64, Memory) {
        (self.single(step.position, step.symbol), state)
    }

    fn may_fall(&self) -> bool {
        true
    }

    fn term_range(&self, position: usize, symbol: u32, _: usize) -> [i64; 2] {
        [self.single(position, symbol); 2]
    }
}

impl Score for Linear {
    fn of(&self, word: &[u32], _: &mut Workspace) -> Result<i64> {
        tick(2 * word.len())?;
        let terms = word.iter().enumerate().map(|(position, &symbol)| self.term(position, symbol));
        Ok(terms.fold(self.empty, i64::wrapping_add))
    }

    fn of_rows(&self, rows: SymbolRows<'_>, values: &mut [i64]) -> Result<bool> {
        // The usual terms are spelt out, so that their loops have no branch.
        match (&self.weights, &self.x) {
            (LinearWeights::Vector(Coefficients::Whole(all, _)), Vector::Choices) => {
                sum_rows(rows, 0, values, |_, item| all[item as usize])
            }
            (LinearWeights::Vector(Coefficients::Whole(all, _)), Vector::Symbols(_)) => {
                sum_rows(rows, 0, values, |at, symbol| all[at].wrapping_mul(symbol.into()))
            }
            _ => sum_rows(rows, self.empty, values, |at, symbol| self.term(at, symbol)),
        }
        .map(|()| true)
    }

    fn unit(&self) -> Option<f64> {
        match &self.weights {
            LinearWeights::Vector(weights) => weights.unit(),
            LinearWeights::Table { unit, .. } => *unit,
        }
    }

    fn is_of_choices(&self) -> bool {
        matches!(self.x, Vector::Choices)
    }

    fn local(&self) -> Option<&dyn Local> {
        Some(self)
    }

    fn terms(&self) -> Option<&dyn Terms> {
        Some(self)
    }
}

struct Quadratic {
    /// Off the diagonal, each entry has had its mirror image added.
    matrix: Coefficients,
    side: usize,
    x: Vector,
}

/// `matrix` has `side` rows and columns, as many as x has entries.
pub fn quadratic(matrix: Numbers, side: usize, x: Vector) -> Result<AnyScore> {
    fn fold_over<T: Copy>(matrix: &mut [T], side: usize, add: impl Fn(T, T) -> T) -> Result<()> {
        // A band of rows at a time, so that what is read down the columns is used while in cache.
        for top in (0..side).step_by(8) {
            for column in top..side {
                for row in top..column.min(top + 8) {
                    let sum = add(matrix[row * side + column], matrix[column * side + row]);
                    (matrix[row * side + column], matrix[column * side + row]) = (sum, sum);
                }
            }
            tick(32 * side)?;
        }
        Ok(())
    }
    let mut matrix = Coefficients::new(matrix, &x, 2)?;
    match &mut matrix {
        Coefficients::Whole(all, _) => fold_over(all, side, i64::wrapping_add)?,
        Coefficients::Real(all, _) => {
            fold_over(all, side, |a, b| a + b)?;
            // Two entries may overflow together, although x is small enough for each.
            all.iter()
                .filter(|it| it.is_infinite())
                .try_for_each(|&it| Grid::new([it].into_iter()).map(drop))?;
        }
    }
    Ok(Arc::new(Quadratic { matrix, side, x }))
}

impl Terms for Quadratic {
    fn single(&self, position: usize, symbol: u32) -> i64 {
        self.pair([position; 2], [symbol; 2])
    }

    fn has_pairs(&self) -> bool {
        true
    }

    #[inline(always)]
    fn pair(&self, [a, b]: [usize; 2], [of_a, of_b]: [u32; 2]) -> i64 {
        if matches!(self.x, Vector::Blocks) && of_a != of_b {
            return 0;
        }
        // Products are rounded in the order of their positions.
        let symbols = if a <= b { [of_a, of_b] } else { [of_b, of_a] };
        self.matrix.term(a * self.side + b, &self.x, symbols)
    }

    fn is_in_no_pair(&self, symbol: u32) -> bool {
        self.x.float(symbol) == 0.0
    }
}

impl Quadratic {
    /// The terms of one symbol with itself and with those after it.
    #[inline]
    fn row(&self, word: &[u32], first: usize) -> i64 {
        let later = word[first..].iter();
        match (&self.matrix, &self.x) {
            (_, Vector::Choices) => later
                .map(|&it| self.pair([word[first] as usize, it as usize], [1; 2]))
                .fold(0, i64::wrapping_add),
            (Coefficients::Whole(all, _), Vector::Blocks) => {
                let terms = all[first * self.side + first..].iter().zip(later);
                terms
                    .map(|(it, &block)| it * i64::from(block == word[first]))
                    .fold(0, i64::wrapping_add)
            }
            (Coefficients::Whole(all, _), x) if x.int(word[first]) != 0 => {
                let terms = all[first * self.side + first..]
                    .iter()
                    .zip(later)
                    .map(|(it, &symbol)| it.wrapping_mul(x.int(symbol)));
                terms.fold(0, i64::wrapping_add).wrapping_mul(x.int(word[first]))
            }
            (Coefficients::Whole(..), _) => 0,
            _ => (first..)
                .zip(later)
                .map(|(at, &it)| self.pair([first, at], [word[first], it]))
                .fold(0, i64::wrapping_add),
        }
    }
}

impl Score for Quadratic {
    /// Neighbours in cool-lex order share most of a suffix, whose sum is kept from the last word.
    fn of(&self, word: &[u32], Workspace { word: last, sums, .. }: &mut Workspace) -> Result<i64> {
        let mut changed = word.len();
        if last.len() == word.len() {
            changed -= word.iter().rev().zip(last.iter().rev()).take_while(|(a, b)| a == b).count();
        }
        last.clear();
        sums.resize(word.len() + 1, 0);
        sums[word.len()] = 0;
        for first in (0..changed).rev() {
            sums[first] = sums[first + 1].wrapping_add(self.row(word, first));
            tick(word.len() - first)?;
        }
        last.extend_from_slice(word);
        Ok(sums[0])
    }

    fn unit(&self) -> Option<f64> {
        self.matrix.unit()
    }

    fn is_of_choices(&self) -> bool {
        matches!(self.x, Vector::Choices)
    }

    fn terms(&self) -> Option<&dyn Terms> {
        Some(self)
    }
}
