//! What the engines that run through one content at a time have in common.

use super::interface::List;
use super::sink::Sink;
use crate::base::error::Result;
use crate::machine::Word;

pub trait ContentEngine: Send + Sync {
    /// Stands before `word`; `false` if that word has to be written some other way.
    fn start(&mut self, list: &dyn List, word: &[u32]) -> Result<bool>;
    /// Writes rows until the sink is full (`false`) or the content has no more (`true`).
    fn run(&mut self, sink: &mut Sink<'_>) -> Result<bool>;
    /// Once the content is done, the last word that was passed; `None` if no other can follow.
    fn final_word(&self) -> Option<Word>;
}
