//! Any bubble language, from its membership test alone.
//!
//! In a bubble language, turning a member's first 01 into 10 gives another member.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::bubble_step::BubbleStepper;
use super::combinations::combinations;
use super::membership::{Membership, USE_WHERE, not_bubble, text};
use crate::base::error::{Error, Result, reject};
use crate::base::interrupt::{cached, poll};
use crate::base::limits::{MAX_CHECKED_WORDS, check_length};
use crate::formula::{ClosedForm, Rank};
use crate::list::{
    Access, AnyList, Bounds, Contents, List, Moves, Outline, Stepper, empty, visit_words,
};
use crate::machine::{Content, End, Slope, Word};
use crate::order::coollex::steps;

/// A user's test is tried unasked on a content of at most this many words.
const WORDS_CHECKED_UNASKED: u128 = 1000;

/// The language is empty if its sorted word is not a member, which must be allowed explicitly.
pub fn bubble_words<M: Membership>(
    length: usize,
    ones: usize,
    membership: Arc<M>,
    allow_empty: bool,
) -> Result<AnyList> {
    let Some(zeros) = length.checked_sub(ones) else { return Ok(empty(length)) };
    check_length(length)?;
    crate::base::limits::check_working_room(length, 12)?;
    let content = Content::of_bits(ones, zeros, Slope::FREE);
    let sorted = bytes(&content.sorted());
    let has_members = membership.contains(&sorted)?;
    if !has_members && !allow_empty {
        return Err(Error::Invalid(format!(
            "this is probably not a bubble language: contains rejects the non-increasing word {}, \
             and moving the ones of any member to the left must lead to that word. Only if \
             contains rejects every word, pass allow_empty=True; {USE_WHERE}",
            text(&sorted)
        )));
    }
    let (size, verified) = (OnceLock::new(), OnceLock::new());
    Ok(Arc::new(Bubble { content, membership, has_members, size, verified }))
}

fn has_more_words(ones: usize, zeros: usize, limit: u128) -> Result<bool> {
    let words = ClosedForm::multinomial(&[ones, zeros]);
    Ok(words.log2() > 64.0 || words.exact()?.saturated() > limit)
}

/// Tests every word of the content; fails with the first that breaks the bubble property.
pub fn find_counterexample(length: usize, ones: usize, membership: &impl Membership) -> Result<()> {
    let Some(zeros) = length.checked_sub(ones) else { return Ok(()) };
    if has_more_words(ones, zeros, MAX_CHECKED_WORDS)? {
        return Err(Error::Limit(
            "check() tries every word of the content, and the limit is 10,000,000 words; check \
             the same rule at a smaller length"
                .into(),
        ));
    }
    let test = |word: &[u32]| {
        let (member, rise) = (bytes(word), steps::sorted_prefix(word));
        if rise == length || !membership.contains(&member)? {
            return Ok(());
        }
        let mut bubbled = member.clone();
        bubbled.swap(rise - 1, rise);
        if membership.contains(&bubbled)? { Ok(()) } else { Err(not_bubble(&member, &bubbled)) }
    };
    let failure = visit_words(&*combinations(length, ones)?, End::First, |_, word| {
        test(word).and_then(|()| poll()).map_or_else(ControlFlow::Break, ControlFlow::Continue)
    })?;
    failure.map_or(Ok(()), Err)
}

fn bytes(word: &[u32]) -> Vec<u8> {
    word.iter().map(|&bit| bit as u8).collect()
}

struct Bubble<M> {
    content: Content,
    membership: Arc<M>,
    /// Whether the sorted word is a member. If not, the language is empty, or no bubble language.
    has_members: bool,
    size: OnceLock<Rank>,
    verified: OnceLock<()>,
}

impl<M: Membership> Bubble<M> {
    /// Before the first listing or count, which would silently miss members of another language.
    fn verify(&self) -> Result<()> {
        let (length, ones) = (self.content.length, self.content.count(1));
        let test = || {
            if !has_more_words(ones, length - ones, WORDS_CHECKED_UNASKED)? {
                return find_counterexample(length, ones, &*self.membership);
            }
            if self.has_members {
                return Ok(());
            }
            // The usual slip is a rule that favours ones on the right.
            let sorted = bytes(&self.content.sorted());
            let mirrored: Vec<u8> = sorted.iter().rev().copied().collect();
            match self.membership.contains(&mirrored)? {
                true => Err(not_bubble(&mirrored, &sorted)),
                false => Ok(()),
            }
        };
        cached(&self.verified, test).copied()
    }

    /// The empty list, if that is what this one is.
    fn verified_empty(&self) -> Result<Option<AnyList>> {
        (!self.has_members).then(|| self.verify().map(|()| empty(self.content.length))).transpose()
    }

    fn stepper_on(&self, word: &[u32]) -> BubbleStepper<M> {
        BubbleStepper::new(bytes(word), self.membership.clone())
    }

    fn first_word(&self) -> Result<Word> {
        self.verify()?;
        let (mut word, ones) = (self.content.sorted(), self.content.count(1));
        if ones < word.len() {
            let target = self.stepper_on(&word).zero_target(ones)?; // (2d)
            word.swap(target, ones);
        }
        Ok(word)
    }
}

impl<M: Membership> List for Bubble<M> {
    fn outline(&self) -> Outline {
        if !self.has_members {
            return empty(self.content.length).outline();
        }
        Outline {
            width: self.content.length,
            largest_symbol: 1,
            contents: Contents::One,
            access: Access::WalkedByHost,
            moves: Moves::OnWord,
        }
    }

    fn log2_size(&self) -> Result<Option<Bounds>> {
        if let Some(empty) = self.verified_empty()? {
            return empty.log2_size();
        }
        let counted = self.size.get().map(|size| size.bits() as f64);
        Ok(counted.map(|bits| Bounds::between(bits - 1.0, bits)))
    }

    fn size(&self) -> Result<Rank> {
        if let Some(empty) = self.verified_empty()? {
            return empty.size();
        }
        let by_walking = || Ok((1 + self.skip(&mut self.first_word()?, u64::MAX)?).into());
        cached(&self.size, by_walking).cloned()
    }

    fn check(&self, word: &[u32]) -> Result<()> {
        if let Some(empty) = self.verified_empty()? {
            return empty.check(word);
        }
        self.content.check(word)?;
        if !self.membership.contains(&bytes(word))? {
            reject!("the membership function rejects it");
        }
        Ok(())
    }

    fn first(&self) -> Result<Option<Word>> {
        self.verify()?;
        self.has_members.then(|| self.first_word()).transpose()
    }

    fn last(&self) -> Result<Option<Word>> {
        self.verify()?;
        Ok(self.has_members.then(|| self.content.sorted()))
    }

    fn advance(&self, word: &mut Word) -> Result<bool> {
        Ok(self.stepper_on(word).step()?.map(|step| step.apply(word)).is_some())
    }

    fn retreat(&self, word: &mut Word) -> Result<bool> {
        let mut stepper = self.stepper_on(word);
        let moved = stepper.retreat()?;
        *word = stepper.word();
        Ok(moved)
    }

    fn rank(&self, word: &[u32]) -> Result<Rank> {
        let found = visit_words(self, End::First, |rank, met| match met == word {
            true => ControlFlow::Break(rank.into()),
            false => ControlFlow::Continue(()),
        })?;
        found.ok_or_else(|| {
            let member = text(&bytes(word));
            Error::Invalid(format!(
                "not a bubble language: the listing never reaches {member}; {USE_WHERE}"
            ))
        })
    }

    fn unrank(&self, rank: &Rank) -> Result<Word> {
        let mut word = self.first_word()?;
        self.skip(&mut word, rank.to_u64().unwrap_or(u64::MAX))?;
        Ok(word)
    }

    fn rank_cost(&self) -> f64 {
        f64::INFINITY
    }

    fn stepper(&self, word: &[u32]) -> Result<Option<Box<dyn Stepper>>> {
        Ok(Some(Box::new(self.stepper_on(word))))
    }
}
