//! Natural numbers that stay in machine words while they fit.

use std::borrow::Cow;
use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// Families below 2^`SMALL_BITS` count in `u128`. The spare bits hold intermediate values, which
/// exceed the size by at most the length of a word.
pub const SMALL_BITS: u64 = 100;

pub(super) const INEXACT: &str = "a count is a whole number";

/// A size or a rank. `Big` holds only values past `u128`, so the derived order is the numeric one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Small(u128),
    Big(BigUint),
}

impl Rank {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(value) => u64::from(128 - value.leading_zeros()),
            Self::Big(value) => value.bits(),
        }
    }

    /// The value, or `u128::MAX` if it is larger: a count that no loop will reach.
    pub fn saturated(&self) -> u128 {
        match self {
            Self::Small(value) => *value,
            Self::Big(_) => u128::MAX,
        }
    }

    pub fn to_u64(&self) -> Option<u64> {
        self.saturated().try_into().ok()
    }

    pub fn big(&self) -> Cow<'_, BigUint> {
        match self {
            Self::Small(value) => Cow::Owned((*value).into()),
            Self::Big(value) => Cow::Borrowed(value),
        }
    }

    pub fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        if let (Self::Small(a), Self::Small(b)) = (self, divisor) {
            return (Self::Small(a / b), Self::Small(a % b));
        }
        let (quotient, remainder) = num_integer::Integer::div_rem(&*self.big(), &divisor.big());
        (quotient.into(), remainder.into())
    }
}

impl From<BigUint> for Rank {
    fn from(value: BigUint) -> Self {
        value.to_u128().map_or(Self::Big(value), Self::Small)
    }
}

impl From<u64> for Rank {
    fn from(value: u64) -> Self {
        Self::Small(value.into())
    }
}

impl From<usize> for Rank {
    fn from(value: usize) -> Self {
        Self::Small(value as u128)
    }
}

macro_rules! arithmetic {
    ($operation:ident, $method:ident, $checked:ident) => {
        impl $operation for &Rank {
            type Output = Rank;

            fn $method(self, other: &Rank) -> Rank {
                if let (Rank::Small(a), Rank::Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Rank::Small(result);
                }
                (&*self.big()).$method(&*other.big()).into()
            }
        }
    };
}
arithmetic!(Add, add, checked_add);
arithmetic!(Sub, sub, checked_sub);
arithmetic!(Mul, mul, checked_mul);

/// The arithmetic of ranking, written once for machine words and big integers.
pub trait Count:
    'static
    + Send
    + Sync
    + Clone
    + Ord
    + Default
    + From<u64>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
{
    fn from_rank(rank: &Rank) -> Self;
    fn into_rank(self) -> Rank;
    /// Multiplies by `factor / divisor`; the result must be whole.
    fn scale(&mut self, factor: usize, divisor: usize);
    /// The rough cost of one `scale`, for [`crate::base::interrupt::tick`].
    fn cost(&self) -> usize;

    fn zero() -> Self {
        Self::default()
    }

    fn scaled(&self, factor: usize, divisor: usize) -> Self {
        let mut result = self.clone();
        result.scale(factor, divisor);
        result
    }
}

impl Count for u128 {
    fn from_rank(rank: &Rank) -> Self {
        rank.saturated()
    }

    fn into_rank(self) -> Rank {
        Rank::Small(self)
    }

    #[inline]
    fn scale(&mut self, factor: usize, divisor: usize) {
        let (factor, divisor) = (factor as u128, divisor as u128);
        debug_assert!((*self % divisor * factor).is_multiple_of(divisor), "{INEXACT}");
        *self = match self.checked_mul(factor) {
            Some(product) if product >> 64 == 0 => (product as u64 / divisor as u64).into(),
            Some(product) => product / divisor,
            None => *self / divisor * factor + *self % divisor * factor / divisor,
        };
    }

    fn cost(&self) -> usize {
        8
    }
}

impl Count for BigUint {
    fn from_rank(rank: &Rank) -> Self {
        rank.big().into_owned()
    }

    fn into_rank(self) -> Rank {
        self.into()
    }

    fn scale(&mut self, factor: usize, divisor: usize) {
        *self *= factor as u64;
        debug_assert!(&*self % divisor as u64 == Self::ZERO, "{INEXACT}");
        *self /= divisor as u64;
    }

    fn cost(&self) -> usize {
        32 + self.bits() as usize / 16
    }
}
