//! Statistics of Dyck words, from the heights at which their up steps start.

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
            Self::Height => starts.iter().max().map_or(0, |&height| i64::from(height) + 1),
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
            Self::Height => each(masks, values, |mask| {
                let (_, top) = steps(mask, BYTES).fold((0, 0), |(height, top), byte| {
                    (height + byte.rise as i64, top.max(height + byte.top as i64))
                });
                top
            }),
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
        if byte >> bit & 1 == 1 {
            steps.area += steps.rise;
            steps.ups += 1;
            steps.rise += 1;
            if steps.rise > steps.top {
                steps.top = steps.rise;
            }
        } else {
            steps.rise -= 1;
        }
        index += 1;
    }
    table
};
