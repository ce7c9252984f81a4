//! The membership test that defines a bubble language.

use crate::counting::Rank;
use crate::error::{Error, Result};
use crate::list::Bounds;
use crate::set::Sampler;

pub const USE_WHERE: &str = "for any other set of words, use Combinations(n, ones).where(function)";

/// What a bubble language must say for itself: only `contains`.
pub trait Membership: Send + Sync + 'static {
    /// Whether the test is a user's, and so may not define a bubble language at all.
    const FROM_HOST: bool = false;

    fn contains(&self, bits: &[u8]) -> Result<bool>;

    /// The same test on at most 64 bits, with position i in bit 63 - i.
    fn contains_packed(&self, word: u64, length: usize) -> Result<bool> {
        self.contains(&unpacked(word, length))
    }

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

pub fn unpacked(word: u64, length: usize) -> Vec<u8> {
    (0..length).map(|at| (word << at >> 63) as u8).collect()
}

pub fn text(bits: &[u8]) -> String {
    let digits = bits.iter().take(200).map(|bit| char::from(b'0' + bit));
    digits.chain((bits.len() > 200).then_some('…')).collect()
}

pub fn not_bubble(member: &[u8], missing: &[u8]) -> Error {
    Error::Invalid(format!(
        "not a bubble language: it contains {}, so turning first 01s into 10s must give members, \
         but it rejects {}; {USE_WHERE}",
        text(member),
        text(missing)
    ))
}
