//! One array, filled by several threads.

use std::sync::{Mutex, PoisonError};

use super::relay::relay;
use super::threads::write_shared;
use crate::base::error::{Error, Result};
use crate::list::{Chunk, Fill, Slice};
use crate::plan::threads::{threads_for_run, threads_for_walk};

/// The rows of a stretch are made this many bytes at a time.
const CHUNK_BYTES: usize = 256 << 10;

/// Fills `out` with the first `rows` rows of `selection`, which has that many.
pub fn fill_parallel(
    selection: &Slice,
    rows: usize,
    mut out: &mut [u8],
    open: impl Fn(Slice) -> Result<Box<dyn Fill>> + Sync,
) -> Result<()> {
    let (row_bytes, threads) = (out.len() / rows.max(1), threads_for_walk(selection, rows));
    if let Some(walker) = selection.walker().filter(|_| threads > 1 && row_bytes > 0) {
        // Fresh memory costs more than the rows do, so chunks are used again.
        let spare = Mutex::new(Vec::<Chunk>::new());
        let spare = || spare.lock().unwrap_or_else(PoisonError::into_inner);
        let make = |(): &mut (), stretch| {
            let (mut stream, mut made, each) =
                (open(stretch)?, Vec::new(), CHUNK_BYTES / row_bytes + 1);
            while made.last().is_none_or(|last: &Chunk| last.rows() == each) {
                let mut chunk = spare().pop().unwrap_or_default();
                chunk.refill(&mut *stream, each)?;
                made.push(chunk);
            }
            Ok((made.iter().map(Chunk::rows).sum(), made))
        };
        let claim = |length: usize| out.split_off_mut(..length * row_bytes).unwrap_or_default();
        let take = |_, _, made: Vec<Chunk>, mut place: &mut [u8]| {
            for bytes in made.iter().map(Chunk::bytes) {
                let own = place.split_off_mut(..bytes.len().min(place.len())).unwrap_or_default();
                own.copy_from_slice(&bytes[..own.len()]);
            }
            spare().extend(made);
            Ok(())
        };
        return relay((selection, walker), rows, vec![(); threads], make, claim, take).map(drop);
    }
    let threads = threads_for_run(selection, &rows.into(), out.len() as u128)?;
    write_shared(rows, out, threads, |range, piece| {
        let mut stream = open(selection.piece(&range.start.into(), range.len().into()))?;
        if stream.row_bytes() * range.len() != piece.len() {
            return Err(Error::Invalid("the array has the wrong number of bytes".into()));
        }
        if stream.fill(piece, range.len())? < range.len() {
            Err(Error::answers_changed())
        } else {
            Ok(())
        }
    })
}
