//! Scores of bit words of up to 64 positions, which a local score reads a byte at a time.

use rustc_hash::FxHashMap;

use super::interface::{Local, Memory, Score, Step};
use crate::base::kernel::vectorised;
use crate::list::{List, with_byte_count};
use crate::machine::End;
use crate::machine::Fold;

/// Past this many places, all that is known is dropped.
const MAX_PLACES: usize = 1024;
const UNKNOWN: u32 = u32::MAX;

/// How far a word has been read, and all that the rest of its score depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MaskPlace {
    position: usize,
    ones: i64,
    unread_ones: i64,
    state: Memory,
}

pub struct MaskScorer {
    width: usize,
    /// The first are the starts, by the ones of the word.
    places: Vec<MaskPlace>,
    numbers: FxHashMap<MaskPlace, u32>,
    /// By place, then by byte: its terms together, and the next place. Found on first use.
    steps: Vec<(i64, u32)>,
}

impl MaskScorer {
    /// `None` unless the list's words are bit words that the score can take as masks.
    pub fn new(list: &dyn List, score: &dyn Score) -> Option<Self> {
        let outline = list.outline();
        let has_masks = (1..=64).contains(&outline.width)
            && outline.largest_symbol <= 1
            && !outline.padded()
            && !score.is_of_choices();
        let fits = has_masks && (score.local().is_some() || score.of_masks(&[], &mut []));
        fits.then(|| Self {
            width: outline.width,
            places: Vec::new(),
            numbers: FxHashMap::default(),
            steps: Vec::new(),
        })
    }

    fn number_of(&mut self, place: MaskPlace) -> u32 {
        *self.numbers.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.steps.resize(256 * self.places.len(), (0, UNKNOWN));
            self.places.len() as u32 - 1
        })
    }

    #[cold]
    fn learn(&mut self, local: &dyn Local, index: usize) {
        let (mut place, mut value) = (self.places[index / 256], 0);
        for bit in 0..8.min(self.width - place.position) {
            let MaskPlace { position, ones, unread_ones, state } = place;
            let one = (index >> bit & 1) as i64;
            let inversions = one * ((self.width - position) as i64 - unread_ones);
            let step = Step { position, symbol: one as u32, sum: ones, inversions };
            let (term, state) = local.read(state, step, End::First);
            value = local.fold().join(value, term);
            place = MaskPlace {
                position: position + 1,
                ones: ones + one,
                unread_ones: unread_ones - one,
                state,
            };
        }
        self.steps[index] = match place.position == self.width {
            true => (local.fold().join(value, local.finish(place.state, End::First)), 0),
            false => (value, self.number_of(place)),
        };
    }

    /// Scores members.
    pub fn score(&mut self, score: &dyn Score, masks: &[u64], values: &mut [i64]) {
        let Some(local) = score.local() else {
            score.of_masks(masks, values);
            return;
        };
        let (fold, mut done) = (local.fold(), 0);
        while done < masks.len() {
            if !(1..MAX_PLACES).contains(&self.places.len()) {
                self.restart(local);
            }
            let (masks, values, mut unknown) = (&masks[done..], &mut values[done..], None);
            vectorised(
                #[inline(always)]
                || unknown = with_byte_count!(self.width, BYTES => self.read_known::<BYTES>(fold, masks, values)),
            );
            let Some((read, index)) = unknown else { break };
            self.learn(local, index);
            done += read;
        }
    }

    /// Stops at the first step that is not known, and returns its mask's number and its index.
    #[inline(always)]
    fn read_known<const BYTES: usize>(
        &self,
        fold: Fold,
        masks: &[u64],
        values: &mut [i64],
    ) -> Option<(usize, usize)> {
        let steps = &self.steps[..];
        for (number, (mask, value)) in masks.iter().zip(values).enumerate() {
            let (mut place, mut total) = (mask.count_ones(), 0);
            for &byte in &mask.to_le_bytes()[..BYTES] {
                let index = 256 * place as usize + usize::from(byte);
                let (term, next) = steps[index];
                if next == UNKNOWN {
                    return Some((number, index));
                }
                (total, place) = (fold.join(total, term), next);
            }
            *value = total;
        }
        None
    }

    #[cold]
    fn restart(&mut self, local: &dyn Local) {
        (self.places, self.numbers, self.steps) = Default::default();
        for unread_ones in 0..=self.width as i64 {
            self.number_of(MaskPlace {
                position: 0,
                ones: 0,
                unread_ones,
                state: local.start(End::First),
            });
        }
    }
}
