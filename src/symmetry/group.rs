//! All the elements of a permutation group, from its generators.

use rustc_hash::FxHashMap;

use crate::base::error::{Error, Result};
use crate::base::interrupt::tick;
use crate::base::memory::require_room;

const MOST_ELEMENTS: usize = 1_000_000;
const MOST_CELLS: usize = 1 << 27;

type Permutation = Vec<u32>;

/// First `inner`, then `outer`.
fn compose<'a>(outer: &'a [u32], inner: &'a [u32]) -> impl Iterator<Item = u32> + 'a {
    inner.iter().map(|&point| outer[point as usize])
}

pub(super) fn inverse(permutation: &[u32]) -> Permutation {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(point, &image)| inverse[image as usize] = point);
    inverse
}

/// The elements that fix the bases of all earlier levels.
struct Level {
    base: usize,
    generators: Vec<Permutation>,
    /// For each point that the base can be taken to, an element that takes it back.
    returns: FxHashMap<u32, Permutation>,
}

/// The method of Schreier and Sims. It shows that a group is too large without listing it.
struct Chain {
    points: usize,
    /// The size of another group, which counts towards the limit.
    beside: usize,
    levels: Vec<Level>,
}

impl Chain {
    fn size(&self) -> usize {
        self.levels.iter().map(|it| it.returns.len()).product()
    }

    fn check_size(&self) -> Result<()> {
        let (size, points) = (self.size(), self.points);
        if size * self.beside > MOST_ELEMENTS {
            let cause = "these symmetries generate a group of more than 1,000,000 elements";
            return Err(Error::Limit(cause.into()));
        } else if size * points > MOST_CELLS {
            return Err(Error::Limit(format!(
                "a group that acts on {points} positions or items may have at most {} elements",
                MOST_CELLS / points
            )));
        }
        Ok(())
    }

    fn has(&self, level: usize, element: &[u32]) -> bool {
        let mut rest = element.to_vec();
        for Level { base, returns, .. } in &self.levels[level..] {
            let Some(back) = returns.get(&rest[*base]) else { return false };
            rest.iter_mut().for_each(|point| *point = back[*point as usize]);
        }
        (0..).zip(rest).all(|(point, image)| point == image)
    }

    /// `false` if that level has the element already.
    fn add(&mut self, level: usize, element: Permutation) -> Result<bool> {
        tick(64 + 4 * self.points * (1 + self.levels.len()))?;
        if self.has(level, &element) {
            return Ok(false);
        }
        if level == self.levels.len() {
            let base = (0..).zip(&element).position(|(point, &image)| point != image).unwrap_or(0);
            let returns = [(base as u32, (0..self.points as u32).collect())].into_iter().collect();
            self.levels.push(Level { base, generators: Vec::new(), returns });
        }
        let Level { generators, returns, .. } = &mut self.levels[level];
        let mut waiting: Vec<_> = returns.keys().map(|&point| (generators.len(), point)).collect();
        generators.push(element);
        while let Some((generator, point)) = waiting.pop() {
            let Level { base, generators, returns } = &mut self.levels[level];
            let there: Vec<_> =
                compose(&generators[generator], &inverse(&returns[&point])).collect();
            if let Some(back) = returns.get(&there[*base]) {
                let fixing = compose(back, &there).collect();
                self.add(level + 1, fixing)?;
            } else {
                waiting.extend((0..generators.len()).map(|generator| (generator, there[*base])));
                returns.insert(there[*base], inverse(&there));
                self.check_size().and_then(|()| tick(4 * self.points))?;
            }
        }
        Ok(true)
    }
}

pub struct Group {
    pub(super) size: usize,
    points: usize,
    /// A row for each, with the identity first.
    elements: Vec<u32>,
    /// The numbers of the generators that earlier ones do not generate.
    pub needed: Vec<usize>,
}

impl Group {
    /// The generators are permutations of so many points.
    pub fn new(points: usize, generators: Vec<Permutation>, beside: Option<&Self>) -> Result<Self> {
        let mut chain = Chain { points, beside: beside.map_or(1, |it| it.size), levels: vec![] };
        let mut needed = Vec::new();
        for (number, generator) in generators.into_iter().enumerate() {
            needed.extend(chain.add(0, generator)?.then_some(number));
        }
        let size = chain.size();
        require_room(6 * size * points, "the elements of this group")?;
        let (mut elements, mut row) = (Vec::with_capacity(size * points), Vec::new());
        elements.extend(0..points as u32);
        // Each element is in just one way a product of one return from each level.
        for Level { base, returns, .. } in chain.levels {
            let earlier = elements.len();
            let mut returns: Vec<_> =
                returns.into_iter().filter(|it| it.0 != base as u32).collect();
            returns.sort_unstable_by_key(|it| it.0);
            for (_, back) in returns {
                for start in (0..earlier).step_by(points) {
                    row.extend(compose(&back, &elements[start..][..points]));
                    elements.append(&mut row);
                    tick(2 * points)?;
                }
            }
        }
        Ok(Self { size, points, elements, needed })
    }

    #[inline]
    pub(super) fn element(&self, number: usize) -> &[u32] {
        &self.elements[number * self.points..][..self.points]
    }
}
