//! Conditions as part of the merit (Lagrangian relaxation).
//!
//! If a member's weight is at most 10, its merit is at most `merit + m * (10 - weight)`, for any positive
//! multiplier m. That is one sum with no condition, whose best is easy to find. Any multipliers give a true
//! bound, so those that make it least need only be found roughly.

use super::bound::largest;
use super::problem::{Problem, Row};
use crate::base::error::Result;
use crate::base::interrupt::tick;

/// After each change of direction, space is shrunk to this along the change of the gradient.
const SHRINKING: f64 = 1.0 / 3.0;

/// No member's cells have a larger merit than they have of these gains, plus the offset.
pub struct Relaxed {
    pub gains: Vec<f64>,
    pub offset: f64,
    /// By row. One that is positive is for its upper bound.
    pub multipliers: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Near where a convex function is least, which may have corners (Shor's r-algorithm). `value_at` also writes
/// a gradient. It stops when a step gains less than `tolerance`, or the value falls below `floor`.
fn minimum(
    size: usize,
    (tolerance, floor): (f64, f64),
    mut value_at: impl FnMut(&[f64], &mut [f64]) -> Result<f64>,
) -> Result<Vec<f64>> {
    let mut space: Vec<f64> =
        (0..size * size).map(|cell| f64::from(cell / size == cell % size)).collect();
    // The unit vector along this one in the shrunk space, and what that is in the true one.
    let along = |space: &[f64], vector: &[f64]| {
        let mut unit: Vec<_> = space.chunks(size).map(|column| dot(column, vector)).collect();
        let length = dot(&unit, &unit).sqrt();
        unit.iter_mut().for_each(|it| *it /= length);
        let at = |row| space.chunks(size).zip(&unit).map(|(column, it)| column[row] * it).sum();
        let direction: Vec<f64> = (0..size).map(at).collect();
        (length > 0.0 && length.is_finite()).then_some((unit, direction))
    };
    let (mut point, mut gradient, mut next) = (vec![0.0; size], vec![0.0; size], vec![0.0; size]);
    let (mut best, mut stride) = ((value_at(&point, &mut gradient)?, point.clone()), 0.5);
    for _ in 0..30 + 20 * size {
        let Some((_, direction)) = along(&space, &gradient).filter(|_| best.0 >= floor) else {
            break;
        };
        let mut moved = 0.0;
        for step in 0..40 {
            point.iter_mut().zip(&direction).for_each(|(it, by)| *it -= stride * by);
            let value = value_at(&point, &mut next)?;
            if value < best.0 {
                best = (value, point.clone());
            }
            moved += stride;
            if dot(&direction, &next) <= 0.0 || value < floor {
                stride *= if step == 0 { 0.9 } else { 1.0 };
                break;
            }
            stride *= if step > 0 { 1.5 } else { 1.0 };
        }
        if moved * dot(&direction, &gradient) < tolerance {
            break;
        }
        gradient.iter_mut().zip(&next).for_each(|(it, next)| *it = next - *it);
        if let Some((unit, change)) = along(&space, &gradient) {
            for (column, share) in space.chunks_mut(size).zip(unit) {
                column
                    .iter_mut()
                    .zip(&change)
                    .for_each(|(it, by)| *it -= (1.0 - SHRINKING) * share * by);
            }
        }
        gradient.copy_from_slice(&next);
    }
    Ok(best.1)
}

/// Chooses the multipliers for a merit of `gains`. `best` writes the cells of the best word for some other
/// gains, and returns their sum. The result is for the problem's own gains.
pub fn relaxed_by(
    problem: &Problem,
    rows: &[Row],
    gains: &[f64],
    mut best: impl FnMut(&[f64], &mut Vec<usize>) -> Result<f64>,
) -> Result<Relaxed> {
    if rows.is_empty() {
        return Ok(Relaxed { gains: problem.gains.clone(), offset: 0.0, multipliers: Vec::new() });
    }
    let spread = |terms: &[f64]| {
        problem
            .range_of(terms)
            .into_iter()
            .reduce(|a, b| b - a)
            .filter(|&it| it > 0.0)
            .unwrap_or(1.0)
    };
    let scales: Vec<_> = rows.iter().map(|row| spread(gains) / spread(&row.terms)).collect();
    let bound_of = |row: &Row, multiplier: f64| if multiplier > 0.0 { row.high } else { row.low };
    let apply = |point: &[f64], gains: &mut [f64]| {
        let mut offset = 0.0;
        for ((row, scale), level) in rows.iter().zip(&scales).zip(point) {
            gains.iter_mut().zip(&row.terms).for_each(|(gain, term)| *gain -= level * scale * term);
            offset += level * scale * bound_of(row, *level);
        }
        offset
    };
    let (mut reduced, mut chosen) = (gains.to_vec(), Vec::new());
    let tolerance = spread(gains) / (problem.width() as f64).powi(2) * 1e-3;
    let floor = problem.least.min(problem.range_of(gains)[0]) - spread(gains);
    let point = minimum(rows.len(), (tolerance, floor), |point, gradient| {
        reduced.copy_from_slice(gains);
        chosen.clear();
        let value = apply(point, &mut reduced) + best(&reduced, &mut chosen)?;
        for (number, row) in rows.iter().enumerate() {
            let sum: f64 = chosen.iter().map(|&cell| row.terms[cell]).sum();
            let bound = if point[number] == 0.0 {
                sum.max(row.low).min(row.high)
            } else {
                bound_of(row, point[number])
            };
            gradient[number] = scales[number] * (bound - sum);
        }
        tick(gains.len() * (2 + rows.len())).map(|()| value)
    })?;
    let sizes = rows.iter().zip(&scales).zip(&point).map(|((row, scale), level)| {
        (level * scale).abs() * (problem.size_of(&row.terms) + bound_of(row, *level).abs())
    });
    let margin =
        sizes.sum::<f64>() * ((problem.width() + rows.len()) as f64 + 8.0) * 2f64.powi(-46);
    let mut gains = problem.gains.clone();
    let multipliers = point.iter().zip(&scales).map(|(level, scale)| level * scale).collect();
    Ok(Relaxed { offset: apply(&point, &mut gains) + margin, gains, multipliers })
}

/// The same where each position takes its best cell, and the limit is one more condition.
pub fn relaxed(problem: &Problem, gains: &[f64]) -> Result<Relaxed> {
    relaxed_by(problem, &problem.all_rows(), gains, |gains, chosen| {
        let best = |cells: std::ops::Range<usize>| match gains[cells.clone()] {
            [a, b] => cells.start + usize::from(b > a),
            ref own => {
                let most = largest(own);
                cells.start + own.iter().position(|&it| it == most).unwrap_or(0)
            }
        };
        chosen.extend(problem.positions().map(best));
        Ok(chosen.iter().map(|&cell| gains[cell]).sum())
    })
}

/// Whether the rows alone show that there is no member.
pub fn is_impossible(problem: &Problem) -> Result<bool> {
    let mut plain = problem.clone();
    (plain.gains, plain.least) = (vec![0.0; problem.gains.len()], 0.0);
    let Relaxed { gains, offset, .. } = relaxed(&plain, &plain.gains)?;
    Ok(plain.range_of(&gains)[1] + offset < 0.0)
}
