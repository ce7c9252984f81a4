//! The membership test that defines a bubble language.

use crate::base::error::{Error, Result};

pub const USE_WHERE: &str = "for any other set of words, use Combinations(n, ones).where(function)";

/// A user's test, which may not define a bubble language at all.
pub trait Membership: Send + Sync + 'static {
    fn contains(&self, bits: &[u8]) -> Result<bool>;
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
