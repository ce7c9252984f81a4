//! Any bubble language, from its membership test alone (the k-ary paper, Table 2).
//!
//! In a bubble language, turning a member's first 01 into 10 gives another member.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::combinations;
use crate::counting::{Quotient, Rank};
use crate::error::{Error, Result, reject};
use crate::interrupt::{cached, poll, tick};
use crate::limits::{MAX_CHECKED_WORDS, check_length};
use crate::order::{
    Bounds, Content, Language, Move, Outline, Sampler, Shared, Slope, Stepper, Word, empty, scuts,
    visit_words, walk,
};

/// What a bubble language must say for itself: only `contains`.
pub trait Membership: Send + Sync + 'static {
    /// Whether the test is a user's, and so may not define a bubble language at all.
    const FROM_HOST: bool = false;

    fn contains(&self, bits: &[u8]) -> Result<bool>;

    /// Why a word of the right content may be refused.
    fn refusal(&self) -> &'static str {
        "the membership function rejects it"
    }

    fn log2_size(&self) -> Option<Bounds> {
        None
    }

    fn size(&self) -> Option<Result<Rank>> {
        None
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        Ok(None)
    }
}

/// The language is empty if its sorted word is not a member, which must be allowed explicitly.
pub fn bubble_words<M: Membership>(
    length: usize,
    ones: usize,
    membership: Arc<M>,
    allow_empty: bool,
) -> Result<Shared> {
    let Some(zeros) = length.checked_sub(ones) else { return Ok(empty(length)) };
    check_length(length)?;
    let content = Content::of_bits(ones, zeros, Slope::FREE);
    let sorted = bytes(&content.sorted());
    if membership.contains(&sorted)? {
        Ok(Arc::new(Bubble { content, membership, size: OnceLock::new() }))
    } else if allow_empty {
        Ok(empty(length))
    } else {
        Err(Error::Invalid(format!(
            "contains rejects the non-increasing word {}, which every bubble language with a \
             member has; pass allow_empty=True if the language really is empty",
            text(&sorted)
        )))
    }
}

/// Tests every word of the content; fails with the first that breaks the bubble property.
pub fn find_counterexample(length: usize, ones: usize, membership: &impl Membership) -> Result<()> {
    let Some(zeros) = length.checked_sub(ones) else { return Ok(()) };
    let words = Quotient::multinomial(&[ones, zeros]);
    if words.log2() > 64.0 || words.exact()?.saturated() > MAX_CHECKED_WORDS {
        return Err(Error::Limit(
            "check() tries every word of the content, and the limit is 10,000,000 words; check \
             the same rule at a smaller length"
                .into(),
        ));
    }
    let test = |word: &[u32]| {
        let (member, rise) = (bytes(word), scuts::sorted_prefix(word));
        if rise == length || !membership.contains(&member)? {
            return Ok(());
        }
        let mut bubbled = member.clone();
        bubbled.swap(rise - 1, rise);
        if membership.contains(&bubbled)? { Ok(()) } else { Err(not_bubble(&member, &bubbled)) }
    };
    let failure = visit_words(&*combinations(length, ones)?, |_, word| {
        test(word).and_then(|()| poll()).map_or_else(ControlFlow::Break, ControlFlow::Continue)
    })?;
    failure.map_or(Ok(()), Err)
}

fn bytes(word: &[u32]) -> Vec<u8> {
    word.iter().map(|&bit| bit as u8).collect()
}

fn text(bits: &[u8]) -> String {
    let digits = bits.iter().take(200).map(|bit| char::from(b'0' + bit));
    digits.chain((bits.len() > 200).then_some('…')).collect()
}

fn not_bubble(member: &[u8], missing: &[u8]) -> Error {
    Error::Invalid(format!(
        "not a bubble language: it contains {}, so turning first 01s into 10s must give members, \
         but it rejects {}",
        text(member),
        text(missing)
    ))
}

/// The largest distance up to `most` that `reaches`, given that it holds up to some point and 0 does.
fn farthest(most: usize, mut reaches: impl FnMut(usize) -> Result<bool>) -> Result<usize> {
    let (mut good, mut bad) = (0, most + 1);
    while bad - good > 1 {
        // Doubling first, since most distances are short.
        let trial = (2 * good).clamp(good + 1, (good + bad) / 2);
        if reaches(trial)? { good = trial } else { bad = trial }
    }
    Ok(good)
}

struct Walker<M> {
    bits: Vec<u8>,
    membership: Arc<M>,
}

impl<M: Membership> Walker<M> {
    /// The number of leading ones, and the length of the non-increasing prefix.
    #[inline]
    fn prefix(&self) -> (usize, usize) {
        let run =
            |from: usize, bit| from + self.bits[from..].iter().take_while(|&&b| b == bit).count();
        let ones = run(0, 1);
        (ones, run(ones, 0))
    }

    /// Tests the word with two positions exchanged, and leaves it as it was.
    #[inline]
    fn contains_swapped(&mut self, a: usize, b: usize) -> Result<bool> {
        self.bits.swap(a, b);
        let member = self.membership.contains(&self.bits);
        self.bits.swap(a, b);
        tick(16 + 2 * self.bits.len())?;
        member
    }

    /// How far left the zero at `ones`, just after the leading ones, may go.
    fn zero_target(&mut self, ones: usize) -> Result<usize> {
        Ok(ones - farthest(ones, |distance| self.contains_swapped(ones - distance, ones))?)
    }

    /// The inverse of `step`: see [`scuts::retreat`], with the membership test for the slope.
    fn retreat(&mut self) -> Result<bool> {
        let (mut ones, mut rise) = self.prefix();
        if let Some(last_one) = ones.checked_sub(1) {
            let distance =
                farthest(rise - ones, |d| self.contains_swapped(last_one, last_one + d))?;
            if distance > 0 {
                self.bits.swap(last_one, last_one + distance);
                return Ok(true);
            }
        }
        while rise < self.bits.len() {
            if M::FROM_HOST {
                self.require_swapped(rise - 1, rise)?;
            }
            self.bits.swap(rise - 1, rise);
            if rise - ones > 1 {
                return Ok(true);
            }
            ones += 1;
            rise += self.zeros_from(rise);
        }
        Ok(false)
    }

    fn zeros_from(&self, start: usize) -> usize {
        self.bits[start..].iter().take_while(|&&bit| bit == 0).count()
    }

    /// Fails if a word that the bubble property promises is missing.
    fn require_swapped(&mut self, a: usize, b: usize) -> Result<()> {
        if self.contains_swapped(a, b)? {
            return Ok(());
        }
        let mut missing = self.bits.clone();
        missing.swap(a, b);
        Err(not_bubble(&self.bits, &missing))
    }
}

impl<M: Membership> Stepper for Walker<M> {
    #[inline]
    fn step(&mut self) -> Result<Option<Move>> {
        let (ones, rise) = self.prefix();
        if rise == self.bits.len() {
            return Ok(None);
        }
        if self.bits.get(rise + 1) == Some(&0) && self.contains_swapped(rise, rise + 1)? {
            // (2c)
            self.bits.swap(rise, rise + 1);
            let target = self.zero_target(ones).inspect_err(|_| self.bits.swap(rise, rise + 1))?;
            self.bits.swap(target, ones);
            return Ok(Some(Move::zero_leaves(ones, rise, target)));
        }
        // (2a), (2b), (2e)
        if M::FROM_HOST {
            self.require_swapped(ones, rise)?;
        }
        self.bits.swap(ones, rise);
        Ok(Some(Move::one_joins(ones, rise, 0)))
    }

    fn word(&self) -> Word {
        self.bits.iter().map(|&bit| bit.into()).collect()
    }
}

struct Bubble<M> {
    content: Content,
    membership: Arc<M>,
    size: OnceLock<Rank>,
}

impl<M: Membership> Bubble<M> {
    fn walker(&self, word: &[u32]) -> Walker<M> {
        Walker { bits: bytes(word), membership: self.membership.clone() }
    }

    fn first_word(&self) -> Result<Word> {
        let (mut word, ones) = (self.content.sorted(), self.content.count(1));
        if ones < word.len() {
            let target = self.walker(&word).zero_target(ones)?; // (2d)
            word.swap(target, ones);
        }
        Ok(word)
    }
}

impl<M: Membership> Language for Bubble<M> {
    fn outline(&self) -> Outline {
        Outline {
            width: self.content.length,
            largest_symbol: 1,
            fixed_content: true,
            walks: true,
            calls_host: M::FROM_HOST,
            moves_apply: true,
            ..Outline::default()
        }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        let counted = self.size.get().map(|size| size.bits() as f64);
        Ok(self.membership.log2_size().or(counted.map(|bits| Bounds::between(bits - 1.0, bits))))
    }

    fn size(&self) -> Result<Rank> {
        let by_walking = || Ok((1 + walk(self, &mut self.first_word()?, u64::MAX)?).into());
        cached(&self.size, || self.membership.size().unwrap_or_else(by_walking)).cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        self.content.check(word)?;
        if !self.membership.contains(&bytes(word))? {
            reject!("{}", self.membership.refusal());
        }
        Ok(())
    }

    fn first(&self) -> Result<Option<Word>> {
        self.first_word().map(Some)
    }

    fn last(&self) -> Result<Option<Word>> {
        Ok(Some(self.content.sorted()))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        Ok(self.walker(word).step()?.map(|step| step.apply(word)).is_some())
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        let mut walker = self.walker(word);
        let moved = walker.retreat()?;
        *word = walker.word();
        Ok(moved)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let found = visit_words(self, |rank, met| match met == word {
            true => ControlFlow::Break(rank.into()),
            false => ControlFlow::Continue(()),
        })?;
        found.ok_or_else(|| {
            let member = text(&bytes(word));
            Error::Invalid(format!("not a bubble language: the listing never reaches {member}"))
        })
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut word = self.first_word()?;
        walk(self, &mut word, rank.to_u64().unwrap_or(u64::MAX))?;
        Ok(word)
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(Some(Box::new(self.walker(word))))
    }

    fn sampler(&self) -> Result<Option<Sampler<'_>>> {
        self.membership.sampler()
    }
}
