//! A question about the best objects, as a table of numbers.
//!
//! Each position of the vector x has some *options*, and a *cell* is an option of a position. The
//! *merit* of a word is its score, with the sign that makes larger better, in units that keep it whole.

use std::ops::Range;

use super::bound::extremes;
use super::scale::Scale;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::count::{Bounded, Reading};
use crate::list::{AnyList, Form, RowSource, Sorting};
use crate::machine::{AnyMachine, Cells, Content, End, Limit, Picks, Slope, Word, picks_of};
use crate::plan::search::fits;
use crate::score::{AnyScore, Rule, Workspace, on_list};

/// A sum over the cells of a word, with its bounds.
#[derive(Clone)]
pub struct Row {
    pub terms: Vec<f64>,
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Linear,
    Quadratic,
    Adjacent,
}

#[derive(Clone)]
pub struct Problem {
    pub base: AnyList,
    /// Whether its words are picks, of which x has the counts.
    pub is_selection: bool,
    pub score: AnyScore,
    pub kind: Kind,
    conditions: Vec<Bounded>,
    /// Those that no row stands for.
    others: Vec<Bounded>,
    /// By cell.
    pub symbols: Vec<u32>,
    /// By position, its first cell; and then their number.
    starts: Vec<usize>,
    /// A sum is one of the numbers of the options. Copies go by option.
    pub limit: Limit,
    /// The conditions that are such sums.
    pub rows: Vec<Row>,
    /// Reads x from the left, where the family or some conditions ask more than all this says.
    pub guide: Option<AnyMachine>,
    /// By cell, what it adds by itself.
    pub gains: Vec<f64>,
    /// 1 for the largest, and -1 for the smallest.
    pub sign: i64,
    scale: Scale,
    /// No merit is less.
    pub least: f64,
    /// More than rounding can take from any sum of merits.
    margin: f64,
}

/// Of the vector x, and whether they have only members.
fn cells_of(list: &AnyList) -> Result<Option<(Cells, bool)>> {
    let shifted = |(cells, is_exact): (Cells, bool), offsets: &[u32]| {
        let added: usize = offsets.iter().map(|&it| it as usize).sum();
        let Limit::Sum(sums) = cells.limit else { return None };
        let symbols = cells
            .symbols
            .iter()
            .zip(offsets)
            .map(|(own, by)| own.start + by..own.end.saturating_add(*by));
        Some((
            Cells { symbols: symbols.collect(), limit: Limit::Sum(sums.map(|it| it + added)) },
            is_exact,
        ))
    };
    let (outline, source) = (list.outline(), list.row_source());
    let machine = match &source {
        RowSource::Through(inner, code) => {
            return Ok(cells_of(inner)?.zip(code.offsets()).and_then(|(it, by)| shifted(it, by)));
        }
        RowSource::Sorted(sorting) => Some(sorting.scored().machine.clone()),
        RowSource::Parts(_) => list.machine(End::First)?,
        _ => None,
    };
    let Some(machine) = machine.filter(|_| !outline.padded()) else { return Ok(None) };
    Ok(match (machine.cells(), source) {
        (Some(cells), RowSource::Sorted(Sorting { form: Form::Counts(least), .. })) => {
            shifted((cells, true), &vec![least; outline.width])
        }
        (Some(cells), _) => {
            let is_exact = !matches!(cells.limit, Limit::Blocks(_));
            Some((cells, is_exact))
        }
        (None, _) => {
            let word = if outline.has_one_content() { list.first()? } else { None };
            let free = word
                .and_then(|it| Cells::of_content(&Content::of_word(&it, Slope::FREE), it.len()));
            let symbols = vec![0..outline.largest_symbol.saturating_add(1); outline.width];
            Some((free.unwrap_or(Cells { symbols, limit: Limit::None }), false))
        }
    })
}

/// The same for selections of several sizes, as if they had all the sizes between.
fn cells_of_pieces(pieces: &[AnyList]) -> Result<Option<(Cells, bool)>> {
    let [fewest, most] = [0, pieces.len() - 1].map(|piece| pieces[piece].outline().width);
    let Some((Cells { symbols, .. }, _)) = cells_of(&pieces[pieces.len() - 1])? else {
        return Ok(None);
    };
    let is_free = fewest == 0 && most == symbols.iter().map(|it| it.len() - 1).sum::<usize>();
    Ok(Some((
        Cells { symbols, limit: if is_free { Limit::None } else { Limit::Sum([fewest, most]) } },
        true,
    )))
}

/// A rule on one or two positions that a row can stand for, with the cells that the row counts.
enum Clause {
    Never(Vec<usize>),
    /// One cell, and those of the other position that may not go with it.
    AtMostOne(Vec<usize>),
}

/// A bound knows rows, and nothing of what a guide reads.
fn clause(problem: &Problem, (score, interval): &Bounded) -> Result<Option<Clause>> {
    let Some(Rule::Read(_, Some(positions))) = score.rule(*interval) else { return Ok(None) };
    let mut x = vec![0; problem.width()];
    let mut failing = |fixed: Option<(usize, usize)>, position: usize| {
        fixed.inspect(|&(at, cell)| x[at] = problem.symbols[cell]);
        let mut cells = Vec::new();
        for cell in problem.cells(position) {
            x[position] = problem.symbols[cell];
            let value = score.of(&problem.word(&x), &mut Workspace::default())?;
            cells.extend((!interval.contains(value)).then_some(cell));
        }
        Result::Ok(cells)
    };
    match positions[..] {
        [only] => Ok(Some(Clause::Never(failing(None, only)?))),
        [first, second] if problem.cells(first).len() <= 8 && problem.cells(second).len() <= 8 => {
            let mut clauses = Vec::new();
            for cell in problem.cells(first) {
                let cells = failing(Some((first, cell)), second)?;
                clauses.extend((!cells.is_empty()).then(|| [vec![cell], cells].concat()));
            }
            Ok((clauses.len() == 1).then(|| Clause::AtMostOne(clauses.concat())))
        }
        _ => Ok(None),
    }
}

impl Problem {
    /// `None` if no bound is known for this score on this list.
    pub fn new(
        (base, is_selection): (&AnyList, bool),
        conditions: Vec<Bounded>,
        score: &AnyScore,
        largest: bool,
    ) -> Result<Option<Self>> {
        let kind = match (score.entry_terms(), score.neighbours()) {
            (Some(terms), _) if terms.has_pairs() => Kind::Quadratic,
            (Some(_), _) => Kind::Linear,
            (_, Some(_)) => Kind::Adjacent,
            _ => return Ok(None),
        };
        let cells = match base.row_source() {
            RowSource::Joined(pieces) if is_selection => cells_of_pieces(pieces.all())?,
            _ => cells_of(base)?,
        };
        let Some((cells, is_exact)) = cells.filter(|it| !it.0.symbols.is_empty()) else {
            return Ok(None);
        };
        let size = cells.symbols.iter().map(Range::len).sum();
        if !fits(size, conditions.len(), kind == Kind::Quadratic)
            || (kind == Kind::Adjacent && !cells.are_permutations())
        {
            return Ok(None);
        }
        let (base, score, sign) = (base.clone(), score.clone(), if largest { 1 } else { -1 });
        let mut this = Self {
            base,
            is_selection,
            score,
            kind,
            conditions,
            others: Vec::new(),
            symbols: Vec::with_capacity(size),
            starts: vec![0],
            limit: Limit::None,
            rows: Vec::new(),
            guide: None,
            gains: Vec::new(),
            sign,
            scale: Scale::PLAIN,
            least: 0.0,
            margin: 0.0,
        };
        this.take_cells(&cells);
        this.take_rows()?;
        let reading =
            this.reading(&this.base)?.filter(|it| !is_exact || it.conditions().next().is_some());
        if let Some(reading) = reading.map(Reading::read_from_left).transpose()?.flatten() {
            // A machine of picks does not read x. It may be wrapped for scores, so its sorting tells.
            let own = reading.sorting.as_ref().map_or(&reading.machine, |it| &it.scored().machine);
            let reads_x = own.downcast::<Picks>().is_none();
            this.guide = reads_x.then(|| reading.scored().cloned()).transpose()?;
        }
        this.take_merits()?;
        Ok((is_exact || this.guide.is_some()).then_some(this))
    }

    fn take_cells(&mut self, cells: &Cells) {
        let has_copies = matches!(cells.limit, Limit::Copies(_));
        for own in &cells.symbols {
            self.symbols.extend(own.clone().filter(|&symbol| !(has_copies && cells.lacks(symbol))));
            self.starts.push(self.symbols.len());
        }
        let (width, least) =
            (self.width(), cells.symbols.iter().map(|it| it.start as usize).sum::<usize>());
        self.limit = match &cells.limit {
            Limit::Sum(sums) => Limit::Sum(sums.map(|sum| sum - least)),
            Limit::Copies(copies) => {
                match copies
                    .iter()
                    .filter(|&&it| it > 0)
                    .map(|&it| it.min(width))
                    .collect::<Vec<_>>()
                {
                    two if two.len() == 2 && self.kind != Kind::Adjacent => {
                        Limit::Sum([width - two[0], two[1]])
                    }
                    copies => Limit::Copies(copies),
                }
            }
            other => other.clone(),
        };
    }

    fn take_rows(&mut self) -> Result<()> {
        let mut barred = vec![0.0; self.symbols.len()];
        for condition @ (score, interval) in &self.conditions {
            if let Some(terms) = score.entry_terms().filter(|terms| !terms.has_pairs()) {
                let terms = self.by_cell(|position, symbol| terms.single(position, symbol) as f64);
                self.rows.extend(self.row(terms, [interval.low as f64, interval.high as f64]));
                continue;
            }
            match clause(self, condition)? {
                Some(Clause::Never(cells)) => cells.iter().for_each(|&cell| barred[cell] = 1.0),
                Some(Clause::AtMostOne(cells)) => {
                    let mut terms = vec![0.0; barred.len()];
                    cells.iter().for_each(|&cell| terms[cell] = 1.0);
                    self.rows.extend(self.row(terms, [0.0, 1.0]));
                }
                None => self.others.push(condition.clone()),
            }
        }
        self.rows.extend(self.row(barred, [0.0; 2]));
        Ok(())
    }

    /// Shows each term of the score. No word has one twice.
    fn each_term(&self, mut visit: impl FnMut(i64)) -> Result<()> {
        for (position, cells) in self.positions().enumerate() {
            for &a in &self.symbols[cells] {
                if let Some(neighbours) = self.score.neighbours().filter(|_| position == 0) {
                    self.symbols[self.cells(0)]
                        .iter()
                        .for_each(|&b| visit(neighbours.weight(a, b)));
                }
                let Some(terms) = self.score.entry_terms() else { continue };
                visit(terms.single(position, a));
                for other in (0..position).filter(|_| self.kind == Kind::Quadratic) {
                    self.symbols[self.cells(other)]
                        .iter()
                        .for_each(|&b| visit(terms.pair([position, other], [a, b])));
                }
            }
            tick(
                4 * self.cells(position).len()
                    * if self.kind == Kind::Linear { 1 } else { self.symbols.len() },
            )?;
        }
        Ok(())
    }

    fn take_merits(&mut self) -> Result<()> {
        // A word has at most so many terms.
        let count = self.width() * if self.kind == Kind::Quadratic { self.width() } else { 1 };
        self.scale = Scale::of(|visit| self.each_term(visit), count, self.score.unit())?;
        let terms = self.score.entry_terms();
        self.gains = self.by_cell(|position, symbol| {
            terms.map_or(0.0, |it| self.merit(it.single(position, symbol)))
        });
        let width = self.width() as f64 + 8.0;
        (self.least, self.margin) = match self.kind {
            Kind::Linear => {
                (self.range_of(&self.gains)[0], self.size_of(&self.gains) * width * 2f64.powi(-48))
            }
            _ => {
                let mut size = 0.0;
                self.each_term(|term| size += self.merit(term).abs())?;
                (-size, size * width * width * 2f64.powi(-50))
            }
        };
        self.least -= self.margin;
        Ok(())
    }

    pub fn width(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn cells(&self, position: usize) -> Range<usize> {
        self.starts[position]..self.starts[position + 1]
    }

    /// The cells of each.
    pub fn positions(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }

    pub fn has_two_options(&self) -> bool {
        self.positions().all(|cells| cells.len() == 2)
    }

    fn by_cell(&self, mut term: impl FnMut(usize, u32) -> f64) -> Vec<f64> {
        let mut terms = Vec::with_capacity(self.symbols.len());
        for (position, cells) in self.positions().enumerate() {
            terms.extend(self.symbols[cells].iter().map(|&symbol| term(position, symbol)));
        }
        terms
    }

    /// The least and the most that some terms add up to.
    pub fn range_of(&self, terms: &[f64]) -> [f64; 2] {
        self.positions()
            .map(|cells| extremes(&terms[cells]))
            .fold([0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]])
    }

    /// The most that their sizes do.
    pub fn size_of(&self, terms: &[f64]) -> f64 {
        self.positions()
            .map(|cells| extremes(&terms[cells]))
            .map(|[least, most]| most.max(-least))
            .sum()
    }

    /// With bounds that rounding cannot make a member miss; `None` if they rule out nothing.
    fn row(&self, terms: Vec<f64>, [low, high]: [f64; 2]) -> Option<Row> {
        let [least, most] = self.range_of(&terms);
        let margin = self.size_of(&terms) * (self.width() as f64 + 8.0) * 2f64.powi(-50);
        (low > least || high < most).then(|| Row {
            terms,
            low: low.max(least) - margin,
            high: high.min(most) + margin,
        })
    }

    /// The conditions, and then the limit.
    pub fn all_rows(&self) -> Vec<Row> {
        let by_option = |term: &dyn Fn(usize) -> f64| {
            self.positions().flat_map(|it| (0..it.len()).map(term)).collect()
        };
        let mut rows = self.rows.clone();
        match &self.limit {
            Limit::Sum(sums) => {
                rows.extend(self.row(by_option(&|it| it as f64), sums.map(|it| it as f64)))
            }
            Limit::Copies(copies) => {
                rows.extend(copies.iter().enumerate().filter_map(|(own, &most)| {
                    self.row(by_option(&|it| f64::from(it == own)), [0.0, most as f64])
                }))
            }
            _ => {}
        }
        rows
    }

    #[inline]
    pub fn merit(&self, term: i64) -> f64 {
        self.scale.merit(term * self.sign) as f64
    }

    /// What two cells add together, each given after its position. The score is quadratic.
    #[inline]
    pub fn pair(&self, (p, a): (usize, usize), (q, b): (usize, usize)) -> f64 {
        let terms = self.score.entry_terms().filter(|_| p != q);
        terms.map_or(0.0, |it| self.merit(it.pair([p, q], [self.symbols[a], self.symbols[b]])))
    }

    /// What a bound must reach, for a score times the sign to be at least this.
    pub fn need(&self, value: i64) -> f64 {
        (self.scale.least_merit(value) as f64 - self.margin).max(self.least)
    }

    /// About the inverse.
    pub fn value(&self, merit: f64) -> i64 {
        self.scale.value(merit.floor() as i64)
    }

    /// The word of the list that has these symbols in x.
    pub fn word(&self, x: &[u32]) -> Word {
        if self.is_selection { picks_of(x, 0) } else { x.to_vec() }
    }

    /// Its score times the sign, if that is at least `least` and it is a member.
    pub fn judge(&self, word: &[u32], least: i64) -> Result<Option<i64>> {
        let value = self.sign * self.score.of(word, &mut Workspace::default())?;
        if value < least || self.base.check(word).is_err() {
            return tick(4 * word.len()).map(|()| None);
        }
        for (score, interval) in &self.conditions {
            if !interval.contains(score.of(word, &mut Workspace::default())?) {
                return Ok(None);
            }
        }
        Ok(Some(value))
    }

    /// Of the list or one of its pieces, under those conditions that it takes and that are no rows.
    pub fn reading(&self, list: &AnyList) -> Result<Option<Reading>> {
        let mut conditions = Vec::new();
        for (score, interval) in &self.others {
            let condition = (on_list(&**list, score)?, *interval);
            conditions.extend(Reading::takes(&**list, &condition).then_some(condition));
        }
        Reading::new(list, &[], conditions)
    }
}
