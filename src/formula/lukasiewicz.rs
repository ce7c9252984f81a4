//! Counts of Lukasiewicz prefixes of any content, in polynomial time.
//!
//! Tell the `M` non-zero symbols apart. An arrangement that dips splits at its first dip into a
//! complete word, a zero and anything. If the complete word has `m` non-zero symbols that rise by
//! `j` in all, there are `A(m, j)` ways to choose them and `(m + j)! / (j + 1)!` to order it.
//! Summing over 0 to `z` zeros by the hockey-stick identity, the valid prefixes number
//!
//! `M! C(M + z + 1, z) - sum A(m, j) (m + j)! / (j + 1)! (M - m)! C(M - m + z - j, M - m + 1)`
//!
//! over `j < z`. `A` is the product of `1 + x y^rise`, so removing a symbol divides it by a factor.
//!
//! From height `h`, `j` is `h` more, and there are `h + 1` times as many orders.

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::closed_form::ClosedForm;
use super::counters::DipCounter;
use super::number::Count;
use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::limits::check_table;

/// By `m`: the pairs `(j, A(m, j))` that are not zero, ascending.
type FallChoices = Vec<Vec<(usize, BigUint)>>;

pub struct FirstDips {
    rises: Vec<usize>,
    choices: FallChoices,
    /// The table with one symbol of class `head` taken out, kept while that head is asked about.
    without_head: FallChoices,
    head: Option<usize>,
    factorials: Vec<BigUint>,
    /// If symbols are taken from the left, the height that they have led to.
    height: Option<usize>,
}

/// Adds `fewer`, with each `j` raised by `rise`, to `row`, as far as `j < zeros`.
fn add_raised(
    row: &mut Vec<(usize, BigUint)>,
    fewer: &[(usize, BigUint)],
    rise: usize,
    zeros: usize,
) -> Result<()> {
    let mut old = std::mem::take(row).into_iter().peekable();
    for (j, ways) in fewer.iter().map(|(j, ways)| (j + rise, ways)).take_while(|&(j, _)| j < zeros)
    {
        row.extend(std::iter::from_fn(|| old.next_if(|&(at, _)| at < j)));
        row.push((j, old.next_if(|&(at, _)| at == j).map_or(BigUint::ZERO, |(_, sum)| sum) + ways));
        tick(ways.cost())?;
    }
    row.extend(old);
    tick(16 + row.len())
}

impl FirstDips {
    pub fn new(rises: &[i64], counts: &[usize]) -> Result<Self> {
        let zeros = counts[0];
        let others: usize = counts[1..].iter().sum();
        let rises: Vec<usize> = rises.iter().map(|&rise| rise.max(0) as usize).collect();
        let bits = others as f64;
        let sub_contents: f64 = counts[1..].iter().map(|&count| count as f64 + 1.0).product();
        check_table(2.0 * sub_contents.min((bits + 1.0) * zeros as f64), bits)?;
        check_table(bits, bits * bits.log2() / 2.0)?;

        let mut choices = vec![Vec::new(); others + 1];
        choices[0].push((0, BigUint::one()));
        let symbols = (1..counts.len()).flat_map(|c| std::iter::repeat_n(rises[c], counts[c]));
        for (before, rise) in symbols.enumerate() {
            for m in (0..=before).rev() {
                let (fewer, more) = choices.split_at_mut(m + 1);
                add_raised(&mut more[0], &fewer[m], rise, zeros)?;
            }
        }
        let mut factorials = vec![BigUint::one()];
        for n in 1..=others {
            factorials.push(&factorials[n - 1] * n as u64);
            tick(factorials[n].cost())?;
        }
        Ok(Self { rises, choices, without_head: Vec::new(), head: None, factorials, height: None })
    }

    /// Makes it count the ways to go on after a head, and not the prefixes before one.
    pub fn onward(self) -> Self {
        Self { height: Some(0), ..self }
    }

    fn take_out(&mut self, head: usize, zeros: usize) -> Result<()> {
        if self.head == Some(head) {
            return Ok(());
        }
        self.without_head.resize(self.choices.len() - 1, Vec::new());
        for m in 0..self.without_head.len() {
            let (fewer, rest) = self.without_head.split_at_mut(m);
            let (row, all) = (&mut rest[0], &self.choices[m]);
            all[..all.partition_point(|&(j, _)| j < zeros)].clone_into(row);
            // Each choice with one symbol fewer is also a choice with the head added.
            let mut targets = row.iter_mut();
            for (j, ways) in fewer.last().into_iter().flatten() {
                if let Some((_, target)) = targets.find(|(at, _)| *at == j + self.rises[head]) {
                    *target -= ways;
                }
            }
            row.retain(|(_, ways)| !ways.is_zero());
            tick(16 + row.len() * (16 + self.choices.len() / 32))?;
        }
        self.head = Some(head);
        Ok(())
    }

    /// The formula above, for the symbols in `without_head`.
    fn labelled_total(&self, zeros: usize, height: usize) -> Result<BigUint> {
        let binomial = |a, b| ClosedForm::multinomial(&[a, b]).exact().map(BigUint::from_rank);
        let others = self.without_head.len() - 1;
        let mut total = &self.factorials[others] * binomial(others + 1, zeros)?;
        for (m, row) in self.without_head.iter().enumerate() {
            let rest = others - m;
            // C(m + j, m - 1) C(rest + zeros - j, rest + 1), and the j that it is for.
            let (mut weight, mut at) = (BigUint::ZERO, None);
            let mut sum = BigUint::ZERO;
            for (j, ways) in
                row.iter().map(|(j, ways)| (j + height, ways)).take_while(|&(j, _)| j < zeros)
            {
                match at.replace(j) {
                    Some(from) if j - from <= others => {
                        for j in from + 1..=j {
                            weight.scale((m + j) * (zeros - j), (j + 1) * (rest + zeros - j + 1));
                            tick(weight.cost())?;
                        }
                    }
                    _ => {
                        weight = binomial(m.saturating_sub(1), j + 1)?
                            * binomial(rest + 1, zeros - j - 1)?
                    }
                }
                sum += ways * &weight;
                tick(weight.cost() * (1 + ways.bits() as usize / 256))?;
            }
            if at.is_some() {
                sum *= if m == 0 { 1 } else { height + 1 };
                total -= sum * &self.factorials[m.saturating_sub(1)] * &self.factorials[rest];
                tick(total.cost() * 16)?;
            }
        }
        Ok(total)
    }
}

impl<N: Count> DipCounter<N> for FirstDips {
    fn cumulative(&mut self, counts: &[usize], head: usize, zeros: usize) -> Result<N> {
        if zeros == 0 {
            return Ok(N::zero());
        }
        self.take_out(head, counts[0])?;
        let with_no_zeros = &self.factorials[self.without_head.len() - 1];
        let labellings: BigUint = (1..counts.len())
            .map(|class| &self.factorials[counts[class] - usize::from(class == head)])
            .product();
        let height = self.height.map_or(0, |height| height + self.rises[head]);
        Ok(N::from_rank(
            &((self.labelled_total(zeros, height)? - with_no_zeros) / labellings).into(),
        ))
    }

    fn remove(&mut self, counts: &[usize], class: usize) -> Result<()> {
        self.height =
            self.height.map(|height| height + self.rises[class] - usize::from(class == 0));
        if class != 0 && counts[0] > 0 {
            self.take_out(class, counts[0])?;
            std::mem::swap(&mut self.choices, &mut self.without_head);
            self.head = None;
        }
        Ok(())
    }
}
