//! Rank and unrank for long words of distinct symbols.
//!
//! Every scut then holds a factorial number of words, so the work is done on the digits of the
//! factorial base, and a big integer is touched only once per symbol. With `n` symbols left, the
//! head of index `p` has tails of length `l < p`, each with `(n - 1 - l)!` words.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::formula::Count;
use crate::machine::Word;

/// `digits[m]` counts `m!`. All but the last lie in `0..=m`; the last carries the sign.
struct Digits(Vec<i64>);

impl Digits {
    /// Adds `amount(l) * (n - 1 - l)!` for each `l < tails`, where `n` is the number of digits.
    fn add(&mut self, tails: usize, amount: impl Fn(usize) -> i64) -> Result<()> {
        let top = self.0.len() - 1;
        let mut carry = 0;
        for tail in (1..tails).rev() {
            let (digit, radix) = (&mut self.0[top - tail], (top - tail + 1) as i64);
            let sum = *digit + amount(tail) + carry;
            // Amounts are seldom more than the radix, so a division is seldom needed.
            carry = i64::from(sum >= radix) - i64::from(sum < 0);
            *digit = sum - carry * radix;
            if !(0..radix).contains(digit) {
                (carry, *digit) = sum.div_mod_floor(&radix);
            }
        }
        if tails > 0 {
            self.0[top] += amount(0) + carry;
        }
        tick(4 * tails)
    }

    fn top(&self) -> i64 {
        self.0[self.0.len() - 1]
    }
}

/// How often the words with tail `l` are counted among all heads below `head`.
fn in_earlier_heads(head: usize, tail: usize) -> i64 {
    (head - 1 - tail) as i64
}

pub fn rank(symbols: &[u32], word: &[u32]) -> Result<BigUint> {
    let mut amounts = vec![0u64; word.len()];
    let mut left = symbols.to_vec();
    loop {
        let n = left.len();
        let tail = word[..n].iter().rev().zip(&left).take_while(|(a, b)| a == b).count();
        if tail == n {
            // The sorted word: n! - 1 is the sum of m * m!.
            (0..n).for_each(|m| amounts[m] += m as u64);
            break;
        }
        let head = left.partition_point(|&symbol| symbol < word[n - 1 - tail]);
        for l in 0..head {
            amounts[n - 1 - l] += in_earlier_heads(head, l) as u64 + u64::from(l > tail);
        }
        left.remove(head);
        left.drain(..tail);
        tick(n)?;
    }
    let mut rank = BigUint::ZERO;
    for (m, &amount) in amounts.iter().enumerate().rev() {
        rank = rank * (m as u64 + 1) + amount;
        tick(rank.cost())?;
    }
    Ok(rank)
}

pub fn unrank(symbols: &[u32], mut rank: BigUint) -> Result<Word> {
    let mut digits = Digits(Vec::with_capacity(symbols.len()));
    for radix in 1..=symbols.len() as u64 {
        let (quotient, digit) = rank.div_rem(&radix.into());
        digits.0.push(digit.to_i64().unwrap_or(0));
        rank = quotient;
        tick(rank.cost())?;
    }
    let mut left = symbols.to_vec();
    let mut backwards = Vec::with_capacity(symbols.len());
    while !digits.0.iter().enumerate().rev().all(|(m, &digit)| digit == m as i64) {
        // The leading digit overestimates the head; step down until the remainder is not negative.
        let mut head = (digits.top() as usize + 1).min(left.len() - 1);
        digits.add(head, |l| -in_earlier_heads(head, l))?;
        while digits.top() < 0 {
            head -= 1;
            digits.add(head, |_| 1)?;
        }
        let mut tail = 0;
        digits.add(head, |l| -i64::from(l > 0))?;
        while digits.top() < 0 {
            tail += 1;
            digits.add(tail + 1, |l| i64::from(l == tail))?;
        }
        let head = left.remove(head);
        backwards.extend(left.drain(..tail).chain([head]));
        digits.0.truncate(left.len());
    }
    backwards.extend(left);
    backwards.reverse();
    Ok(backwards)
}
