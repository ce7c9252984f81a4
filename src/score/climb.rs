//! The height of a path, which any cut of the path into stretches can compute.

use crate::set::Slope;

/// A stretch of a path, measured from where it starts.
#[derive(Clone, Copy, Default)]
pub struct Climb {
    pub rise: i64,
    pub top: i64,
}

impl Climb {
    pub const fn step(rise: i64) -> Self {
        Self { rise, top: if rise > 0 { rise } else { 0 } }
    }

    #[inline(always)]
    pub const fn then(self, next: Self) -> Self {
        let reached = self.rise + next.top;
        Self {
            rise: self.rise + next.rise,
            top: if reached > self.top { reached } else { self.top },
        }
    }
}

#[inline(always)]
pub fn height_of(stretches: impl Iterator<Item = Climb>) -> i64 {
    stretches.fold(Climb::default(), Climb::then).top
}

pub fn height(word: &[u32], slope: Slope) -> i64 {
    height_of(word.iter().map(|&symbol| Climb::step(slope.rise(symbol))))
}
