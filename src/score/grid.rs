//! Real terms as whole multiples of one unit, so that a sum does not depend on its order.

use std::borrow::Cow;

use crate::base::error::{Error, Result};

#[derive(Clone, Debug)]
pub enum Numbers {
    Ints(Vec<i64>),
    /// All finite.
    Floats(Vec<f64>),
}

impl Numbers {
    pub fn floats(&self) -> Cow<'_, [f64]> {
        match self {
            Self::Ints(ints) => ints.iter().map(|&int| int as f64).collect(),
            Self::Floats(floats) => floats.into(),
        }
    }

    /// As integers with their unit, such that any so many of them have a sum that fits.
    pub fn for_sums_of(self, terms: usize) -> Result<(Vec<i64>, Option<f64>)> {
        Ok(match self {
            Self::Ints(ints) => {
                let largest = ints.iter().map(|it| it.unsigned_abs()).max().unwrap_or(0);
                check_exact([u128::from(largest) * terms as u128].into_iter())?;
                (ints, None)
            }
            Self::Floats(floats) => {
                let largest = floats.iter().fold(0.0, |most, it| it.abs().max(most));
                let grid = Grid::new([largest * terms as f64].into_iter())?;
                (floats.into_iter().map(|it| grid.round(it)).collect(), Some(grid.unit))
            }
        })
    }

    pub fn into_floats(self) -> Vec<f64> {
        match self {
            Self::Floats(floats) => floats,
            ints => ints.floats().into_owned(),
        }
    }
}

/// Fails unless the largest absolute values of a score's terms have a sum that fits `i64`.
pub fn check_exact(largest_terms: impl Iterator<Item = u128>) -> Result<()> {
    if largest_terms.fold(0, u128::saturating_add) > i64::MAX as u128 {
        let cause =
            "this score could overflow int64; scale its numbers down, or give them as floats";
        return Err(Error::Limit(cause.into()));
    }
    Ok(())
}

#[derive(Clone, Copy)]
pub struct Grid {
    pub unit: f64,
    /// Their product is `1 / unit`, which may itself be too large for a float.
    factors: [f64; 2],
}

impl Grid {
    /// The finest on which the terms' largest absolute values, rounded, have a sum that fits `i64`.
    pub fn new(largest_terms: impl Iterator<Item = f64>) -> Result<Self> {
        // The margin covers the rounding of this sum, and that of the terms.
        let bound = largest_terms.sum::<f64>() * (1.0 + 1.0 / 1024.0);
        if !bound.is_finite() {
            return Err(Error::Limit(
                "this score could overflow float64; scale its numbers down".into(),
            ));
        }
        let exponent = (libm::frexp(bound).1 - 63).max(-1074);
        let power = |exponent| libm::scalbn(1.0, exponent);
        Ok(Self {
            unit: power(exponent),
            factors: [power(-exponent / 2), power(-exponent - -exponent / 2)],
        })
    }

    #[inline(always)]
    pub fn round(self, term: f64) -> i64 {
        let scaled = term * self.factors[0] * self.factors[1];
        // Unlike `round`, this is no call on any CPU. The difference is exact.
        let whole = scaled as i64;
        let rest = scaled - whole as f64;
        whole + i64::from(rest >= 0.5) - i64::from(rest <= -0.5)
    }
}
