//! A score of some words, in the form in which a list's machine can read it.

use super::interface::AnyScore;
use super::renamed::{Renaming, renamed};
use super::runs::{Runs, of_runs};
use crate::base::error::Result;
use crate::list::{Code, Form, List, RowSource, Sorting};

/// The words of some lists are the counts of the picks that their machine reads.
pub fn on_list(list: &dyn List, score: &AnyScore) -> Result<AnyScore> {
    match list.row_source() {
        RowSource::Sorted(Sorting { form: Form::Counts(least), outline, .. })
            if !score.is_of_choices() =>
        {
            let (items, largest) = (outline.width, outline.largest_symbol);
            of_runs(score.clone(), Runs { items, least, largest, are_words: true })
        }
        _ => Ok(score.clone()),
    }
}

/// The same for a list whose words are encoded before they are scored; `None` if it has no such form.
pub fn inside(list: &dyn List, code: &dyn Code, score: &AnyScore) -> Result<Option<AnyScore>> {
    let Some(offsets) = code.offsets() else { return Ok(score.of_degrees()) };
    let names = [offsets, &[code.outline(list.outline()).largest_symbol]].concat();
    on_list(list, &renamed(score.clone(), Renaming::ByPosition(names))).map(Some)
}
