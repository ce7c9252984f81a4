//! One array, filled by several threads.

use super::relay::relay;
use super::threads::write_shared;
use crate::base::error::{Error, Result};
use crate::list::{Chunk, Fill, Slice};
use crate::plan::threads::{threads_for_run, threads_for_walk};

/// The rows of a stretch are made this many bytes at a time.
const CHUNK_BYTES: usize = 64 << 10;

/// Fills `out` with the first `rows` rows of `selection`, which has that many.
pub fn fill_parallel(
    selection: &Slice,
    rows: usize,
    mut out: &mut [u8],
    open: impl Fn(Slice) -> Result<Box<dyn Fill>> + Sync,
) -> Result<()> {
    let (row_bytes, threads) = (out.len() / rows.max(1), threads_for_walk(selection, rows));
    if let Some(walker) = selection.walker().filter(|_| threads > 1 && row_bytes > 0) {
        let make = |chunk: &mut Chunk, stretch| {
            let mut made = Vec::new();
            let length =
                chunk.relay(&mut *open(stretch)?, usize::MAX, CHUNK_BYTES, |chunk, _| {
                    made.push(chunk.bytes().to_vec());
                    Ok(())
                })?;
            Ok((length, made))
        };
        let claim = |length: usize| out.split_off_mut(..length * row_bytes).unwrap_or_default();
        let take = |_, _, made: Vec<Vec<u8>>, mut place: &mut [u8]| {
            for bytes in made {
                let own = place.split_off_mut(..bytes.len().min(place.len())).unwrap_or_default();
                own.copy_from_slice(&bytes[..own.len()]);
            }
            Ok(())
        };
        let chunks = vec![Chunk::default(); threads];
        return relay((selection, walker), rows, chunks, make, claim, take).map(drop);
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
