//! Statistics of Dyck words, from the heights at which their up steps start.

use super::climb::{Climb, height_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DyckStatistic {
    Area,
    Height,
    Peaks,
    Valleys,
    Returns,
    MajorIndex,
    Bounce,
    Dinv,
}

impl DyckStatistic {
    pub const NAMED: [(&str, Self); 8] = [
        ("area", Self::Area),
        ("height", Self::Height),
        ("peaks", Self::Peaks),
        ("valleys", Self::Valleys),
        ("returns", Self::Returns),
        ("major_index", Self::MajorIndex),
        ("bounce", Self::Bounce),
        ("dinv", Self::Dinv),
    ];

    /// `starts[i]` is the height before up step `i`, which so stands at position `2 i - starts[i]`.
    #[inline]
    pub fn of(self, starts: &[u32], seen: &mut Vec<u32>) -> i64 {
        let valleys = || starts.windows(2).zip(1i64..).filter(|(pair, _)| pair[1] <= pair[0]);
        match self {
            Self::Area => starts.iter().map(|&height| i64::from(height)).sum(),
            Self::Height => {
                let climbs =
                    starts.iter().map(|&start| Climb { rise: 0, top: i64::from(start) + 1 });
                height_of(climbs)
            }
            Self::Peaks => valleys().count() as i64 + i64::from(!starts.is_empty()),
            Self::Valleys => valleys().count() as i64,
            Self::Returns => starts.iter().filter(|&&height| height == 0).count() as i64,
            Self::MajorIndex => valleys().map(|(pair, up)| 2 * up - i64::from(pair[1])).sum(),
            Self::Bounce => {
                let bounce = |&ups: &usize| ups.checked_sub(1).map(|up| up - starts[up] as usize);
                std::iter::successors(Some(starts.len()), bounce).skip(1).sum::<usize>() as i64
            }
            Self::Dinv => {
                seen.clear();
                seen.resize(starts.len() + 1, 0);
                let earlier = |&height: &u32| {
                    let height = height as usize;
                    seen[height] += 1;
                    i64::from(seen[height] - 1 + seen[height + 1])
                };
                starts.iter().map(earlier).sum()
            }
        }
    }

    /// The values of words of `ups` up steps, each given as a mask with position i in bit i.
    pub fn of_masks(self, masks: &[u64], ups: usize, values: &mut [i64]) {
        if ups <= 16 {
            self.of_masks_in::<4>(masks, ups, values)
        } else {
            self.of_masks_in::<8>(masks, ups, values)
        }
    }

    /// The words fit `BYTES` bytes; the down steps that fill those up change no value.
    fn of_masks_in<const BYTES: usize>(self, masks: &[u64], ups: usize, values: &mut [i64]) {
        match self {
            Self::Area => each(masks, values, |mask| {
                let (_, area) = steps(mask, BYTES).fold((0, 0), |(height, area), byte| {
                    (height + byte.rise as i64, area + height * byte.ups as i64 + byte.area as i64)
                });
                area
            }),
            Self::Height => {
                each(masks, values, |mask| height_of(steps(mask, BYTES).map(ByteSteps::climb)))
            }
            Self::Peaks => each(masks, values, |mask| (mask & !(mask >> 1)).count_ones().into()),
            Self::Valleys => each(masks, values, |mask| (!mask & mask >> 1).count_ones().into()),
            _ => {
                let (mut starts, mut seen) = ([0; 32], Vec::new());
                each(masks, values, |mut mask| {
                    for (up, start) in (0..).zip(&mut starts[..ups]) {
                        *start = 2 * up - mask.trailing_zeros();
                        mask &= mask - 1;
                    }
                    self.of(&starts[..ups], &mut seen)
                });
            }
        }
    }
}

#[inline(always)]
fn each(masks: &[u64], values: &mut [i64], mut value_of: impl FnMut(u64) -> i64) {
    masks.iter().zip(values).for_each(|(&mask, value)| *value = value_of(mask));
}

/// Eight steps of a path that starts at height 0.
#[derive(Clone, Copy)]
struct ByteSteps {
    rise: i8,
    top: i8,
    ups: i8,
    area: i8,
}

impl ByteSteps {
    #[inline(always)]
    const fn climb(self) -> Climb {
        Climb { rise: self.rise as i64, top: self.top as i64 }
    }
}

#[inline(always)]
fn steps(mask: u64, bytes: usize) -> impl Iterator<Item = ByteSteps> {
    mask.to_le_bytes().into_iter().take(bytes).map(|byte| BYTE_STEPS[usize::from(byte)])
}

static BYTE_STEPS: [ByteSteps; 256] = {
    let mut table = [ByteSteps { rise: 0, top: 0, ups: 0, area: 0 }; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, bit) = (index / 8, index % 8);
        let steps = &mut table[byte];
        let up = (byte >> bit & 1) as i8;
        let climb = steps.climb().then(Climb::step(2 * up as i64 - 1));
        (steps.area, steps.ups) = (steps.area + up * steps.rise, steps.ups + up);
        (steps.rise, steps.top) = (climb.rise as i8, climb.top as i8);
        index += 1;
    }
    table
};
