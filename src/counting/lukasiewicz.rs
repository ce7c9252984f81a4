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

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::{Count, DipCounter, Quotient};
use crate::error::Result;
use crate::interrupt::tick;
use crate::limits::check_table;

/// `A(m, j)`, as `choices[m][j]`.
type Choices = Vec<Vec<BigUint>>;

pub struct FirstDips {
    rises: Vec<usize>,
    choices: Choices,
    /// The table with one symbol of class `head` taken out, kept while that head is asked about.
    without_head: Choices,
    head: Option<usize>,
    factorials: Vec<BigUint>,
}

impl FirstDips {
    pub fn new(rises: &[i64], counts: &[usize]) -> Result<Self> {
        let zeros = counts[0];
        let others: usize = counts[1..].iter().sum();
        let rises: Vec<usize> = rises.iter().map(|&rise| rise.max(0) as usize).collect();
        let bits = others as f64;
        check_table(bits, 2.0 * zeros as f64 * (256.0 + bits) + bits * bits.log2())?;

        let mut choices = vec![vec![BigUint::zero(); zeros]; others + 1];
        choices[0][0] = BigUint::one();
        let symbols = (1..counts.len()).flat_map(|c| std::iter::repeat_n(rises[c], counts[c]));
        for (before, rise) in symbols.enumerate() {
            for m in (0..=before).rev() {
                let (fewer, more) = choices.split_at_mut(m + 1);
                for (target, ways) in more[0].iter_mut().skip(rise).zip(&fewer[m]) {
                    *target += ways;
                }
                tick(zeros * (8 + before / 64))?;
            }
        }
        let mut factorials = vec![BigUint::one()];
        for n in 1..=others {
            factorials.push(&factorials[n - 1] * n as u64);
            tick(factorials[n].cost())?;
        }
        Ok(Self { rises, choices, without_head: Vec::new(), head: None, factorials })
    }

    fn take_out(&mut self, head: usize, zeros: usize) -> Result<()> {
        if self.head == Some(head) {
            return Ok(());
        }
        self.without_head.resize(self.choices.len() - 1, Vec::new());
        for m in 0..self.without_head.len() {
            let (fewer, rest) = self.without_head.split_at_mut(m);
            self.choices[m][..zeros].clone_into(&mut rest[0]);
            if let Some(previous) = fewer.last() {
                for (target, ways) in rest[0].iter_mut().skip(self.rises[head]).zip(previous) {
                    *target -= ways;
                }
            }
            tick(zeros * (16 + self.choices.len() / 32))?;
        }
        self.head = Some(head);
        Ok(())
    }

    /// The formula above, for the symbols in `without_head`.
    fn labelled_total(&self, zeros: usize) -> Result<BigUint> {
        let binomial = |a, b| Quotient::multinomial(&[a, b]).exact().map(BigUint::from_rank);
        let others = self.without_head.len() - 1;
        let mut total = &self.factorials[others] * binomial(others + 1, zeros)?;
        // C(M - m + z, M - m + 1), followed down the rows.
        let mut at_no_rise = binomial(others + 1, zeros - 1)?;
        for (m, row) in self.without_head.iter().enumerate() {
            let rest = others - m;
            let used = row[..zeros].iter().rposition(|ways| !ways.is_zero()).map_or(0, |j| j + 1);
            let mut weight = &at_no_rise * m.max(1) as u64;
            let mut sum = BigUint::zero();
            for (j, ways) in row[..used].iter().enumerate() {
                if j > 0 {
                    weight.scale((m + j) * (zeros - j), (j + 1) * (rest + zeros - j + 1));
                }
                if !ways.is_zero() {
                    sum += ways * &weight;
                }
                tick(weight.cost() * (1 + ways.bits() as usize / 256))?;
            }
            if used > 0 {
                total -= sum * &self.factorials[m.saturating_sub(1)] * &self.factorials[rest];
                tick(total.cost() * 16)?;
            }
            at_no_rise.scale(rest + 1, rest + zeros);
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
        Ok(N::from_rank(&((self.labelled_total(zeros)? - with_no_zeros) / labellings).into()))
    }

    fn remove(&mut self, counts: &[usize], class: usize) -> Result<()> {
        if class != 0 && counts[0] > 0 {
            self.take_out(class, counts[0])?;
            std::mem::swap(&mut self.choices, &mut self.without_head);
            self.head = None;
        }
        Ok(())
    }
}
