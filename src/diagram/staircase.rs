//! A walk along two sorted lists at once, as in a merge.
//!
//! Each step has to wait for the one before it. So the walk is cut into lanes, whose starts are
//! found by bisection, and the CPU takes a step of each at the same time.

const LANES: usize = 4;
const LONGEST_LANE: usize = 1024;
const SHORTEST_LANE: usize = 16;

/// How many steps to take in lanes, where so many are sure to stay within both lists; perhaps 0.
pub fn steps_in_lanes(most: usize) -> usize {
    Some((most / LANES).min(LONGEST_LANE)).filter(|&it| it >= SHORTEST_LANE).unwrap_or(0) * LANES
}

/// From (0, 0), each step adds 1 to i if `takes_first(i, j)`, and else to j. `visit` is shown every
/// step, in no order, as i, j and that choice. Returns the last i.
#[inline(always)]
pub fn walk(
    steps: usize,
    takes_first: impl Fn(usize, usize) -> bool,
    mut visit: impl FnMut(usize, usize, bool),
) -> usize {
    let length = steps / LANES;
    let mut firsts: [usize; LANES] = std::array::from_fn(|lane| {
        let (mut low, mut high) = (0, lane * length);
        while low < high {
            let middle = low.midpoint(high);
            let is_passed = takes_first(middle, lane * length - middle - 1);
            (low, high) = if is_passed { (middle + 1, high) } else { (low, middle) };
        }
        low
    });
    for step in 0..length {
        for (lane, i) in firsts.iter_mut().enumerate() {
            let j = lane * length + step - *i;
            let is_first = takes_first(*i, j);
            visit(*i, j, is_first);
            *i += usize::from(is_first);
        }
    }
    firsts[LANES - 1]
}
