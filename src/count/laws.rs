//! Distributions with a closed form, where many distinct symbols would make a diagram of 2^n nodes.

use num_bigint::BigUint;

use super::reading::Reading;
use crate::base::error::Result;
use crate::diagram::{Budget, Distribution};
use crate::formula::Count;
use crate::list::{Form, Transform};
use crate::machine::{Arrangements, Content, Slope};
use crate::score::Law;

/// Past this length, the counts would not fit.
const MAX_WIDTH: usize = 20_000;

/// The q-multinomial coefficient. Each symbol that is added multiplies it by
/// `(1 - q^length) / (1 - q^copies)`, which leaves whole coefficients that are not negative.
fn mahonian(counts: &[usize], budget: &mut Budget) -> Result<Vec<BigUint>> {
    let (mut coefficients, mut length) = (vec![BigUint::from(1u8)], 0);
    for copies in counts.iter().flat_map(|&count| 1..=count) {
        length += 1;
        let cost = coefficients[coefficients.len() / 2].cost();
        budget.hold((length - copies) * (64 + 4 * cost))?;
        coefficients.resize(coefficients.len() + length - copies, BigUint::ZERO);
        for power in copies..coefficients.len() {
            let (lower, higher) = coefficients.split_at_mut(power);
            higher[0] += &lower[power - copies];
            budget.spend(cost / 2)?;
        }
        for power in (length..coefficients.len()).rev() {
            let (lower, higher) = coefficients.split_at_mut(power);
            higher[0] -= &lower[power - length];
            budget.spend(cost / 2)?;
        }
    }
    Ok(coefficients)
}

/// A new largest symbol keeps the descents of a word if it goes into one or last, and else adds one.
fn eulerian(length: usize, budget: &mut Budget) -> Result<Vec<BigUint>> {
    let mut row = vec![BigUint::from(1u8)];
    for length in 2..=length {
        row.push(BigUint::ZERO);
        for descents in (1..length).rev() {
            row[descents] =
                &row[descents] * (descents + 1) + &row[descents - 1] * (length - descents);
            budget.spend(4 * row[descents].cost())?;
        }
    }
    Ok(row)
}

/// The fixed places are chosen, and the others deranged.
fn rencontres(length: usize, budget: &mut Budget) -> Result<Vec<BigUint>> {
    let (mut choices, mut derangements) = (BigUint::from(1u8), BigUint::from(1u8));
    let mut row = vec![BigUint::from(1u8)];
    for moved in 1..=length {
        choices.scale(length + 1 - moved, moved);
        derangements *= moved;
        if moved % 2 == 0 {
            derangements += 1u8
        } else {
            derangements -= 1u8
        }
        row.push(&choices * &derangements);
        budget.spend(choices.cost() * derangements.cost() / 32)?;
    }
    row.reverse();
    Ok(row)
}

/// `None` unless the reading is of all the arrangements of a multiset, by one score with a law.
pub fn by_law(reading: &Reading, budget: &mut Budget) -> Result<Option<Distribution>> {
    let (Some((score, _)), [], parts) =
        (reading.scores.first(), &reading.ruled[..], reading.parts())
    else {
        return Ok(None);
    };
    let is_free = |it: &Arrangements| it.is_whole() && it.content.slope == Slope::FREE;
    let is_plain = match &reading.sorting {
        Some(sorting) => {
            matches!(sorting.form, Form::Plain)
                && sorting.order.machine.downcast().is_some_and(is_free)
        }
        None => {
            reading.list.outline().has_one_content()
                && parts.slope == Slope::FREE
                && parts.transform == Transform::default()
        }
    };
    let law = score.law().filter(|_| is_plain && parts.width <= MAX_WIDTH);
    let is_one_score = reading.scores.iter().all(|(other, _)| other.law() == law);
    let (Some(law), true) = (law, is_one_score) else { return Ok(None) };
    let Some(word) = reading.list.last()? else { return Ok(None) };
    let mut counts = Content::of_word(&word, Slope::FREE).counts;
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let row = match law {
        Law::Inversions | Law::DescentSum => mahonian(&counts, budget)?,
        _ if counts.len() < word.len() => return Ok(None),
        Law::Descents => eulerian(word.len(), budget)?,
        Law::FixedPoints => rencontres(word.len(), budget)?,
    };
    let passes = |value| reading.scores.iter().all(|(_, interval)| interval.contains(value));
    let present = (0..).zip(row).filter(|(value, count)| *count != BigUint::ZERO && passes(*value));
    Ok(Some(present.map(|(value, count)| (vec![value], count)).collect()))
}
