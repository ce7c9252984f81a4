//! Rows of symbols turned, cell by cell, into another type of number or into the user's items.

use std::sync::Arc;

use num_traits::AsPrimitive;

use crate::base::error::Result;
use crate::base::interrupt::tick;
use crate::base::kernel::{Kernel, Planes, vectorised};
use crate::list::{Cell, Chunk, Fill, cells, cells_mut, with_cell};

const CHUNK_BYTES: usize = 8 << 10;
/// Shuffles look up 16 bytes at a time, and beat plain loads while all the items have so many.
const MOST_SHUFFLED: usize = 384;

/// A type of cell. Signed and unsigned integers of one size take the same bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellType {
    U8,
    U16,
    U32,
    I32,
    U64,
    F32,
    F64,
}

macro_rules! with_number {
    ($number:expr, $type:ident => $body:expr) => {
        with_number!($number, $type => $body; U8 u8, U16 u16, U32 u32, I32 i32, U64 u64, F32 f32, F64 f64)
    };
    ($number:expr, $type:ident => $body:expr; $($variant:ident $rust:ty),*) => {
        match $number {
            $(CellType::$variant => {
                type $type = $rust;
                $body
            })*
        }
    };
}

impl CellType {
    pub fn unsigned(bytes: usize) -> Option<Self> {
        [Self::U8, Self::U16, Self::U32, Self::U64].into_iter().find(|it| it.bytes() == bytes)
    }

    pub fn bytes(self) -> usize {
        with_number!(self, N => size_of::<N>())
    }
}

#[derive(Clone)]
pub enum Conversion {
    /// Each value, which fits, as the second type.
    Cast(CellType, CellType),
    /// Each symbol, of so many bytes, as the item of that index. Items have `item_bytes` each.
    Lookup { cell: usize, items: Arc<[u8]>, item_bytes: usize },
    /// The same by shuffles, for symbols of one byte and a few items of so many bytes.
    Shuffle(usize, Arc<Translate>),
}

type Translate = dyn Fn(&[u8], &mut [u8]) + Send + Sync;

impl Conversion {
    pub fn lookup(cell: usize, items: Arc<[u8]>, item_bytes: usize) -> Self {
        fn shuffle<const BYTES: usize>(items: &[u8]) -> Conversion {
            let planes = Planes::<BYTES>::new(items);
            let translate =
                move |input: &_, out: &mut _| Kernel::best().translate(&planes, input, out);
            Conversion::Shuffle(BYTES, Arc::new(translate))
        }
        let shuffles = cell == 1 && items.len() <= MOST_SHUFFLED && Kernel::best().has_vectors();
        match item_bytes {
            1 if shuffles => shuffle::<1>(&items),
            2 if shuffles => shuffle::<2>(&items),
            4 if shuffles => shuffle::<4>(&items),
            _ => Self::Lookup { cell, items, item_bytes },
        }
    }

    /// How many bytes are made of so many.
    pub fn output_bytes(&self, input_bytes: usize) -> usize {
        match self {
            Self::Cast(from, to) => input_bytes / from.bytes() * to.bytes(),
            Self::Lookup { cell, item_bytes, .. } => input_bytes / cell * item_bytes,
            Self::Shuffle(item_bytes, _) => input_bytes * item_bytes,
        }
    }

    /// Converts `input` into the start of `out`.
    pub fn apply(&self, input: &[u8], out: &mut [u8]) -> Result<()> {
        let mut out = &mut out[..self.output_bytes(input.len())];
        for input in input.chunks(CHUNK_BYTES) {
            let out = out.split_off_mut(..self.output_bytes(input.len())).unwrap_or_default();
            match *self {
                Self::Cast(from, to) => {
                    with_number!(from, F => with_number!(to, T => cast::<F, T>(input, out)?))
                }
                Self::Shuffle(_, ref translate) => translate(input, out),
                Self::Lookup { cell, ref items, item_bytes } => {
                    with_cell!(cell, C => look_up(cells::<C>(input)?, items, item_bytes, out))
                }
            }
            tick(out.len())?;
        }
        Ok(())
    }
}

fn cast<F, T>(input: &[u8], out: &mut [u8]) -> Result<()>
where
    F: bytemuck::Pod + AsPrimitive<T>,
    T: bytemuck::Pod,
{
    let pairs = cells::<F>(input)?.iter().zip(cells_mut::<T>(out)?);
    vectorised(
        #[inline(always)]
        || pairs.for_each(|(value, cell)| *cell = value.as_()),
    );
    Ok(())
}

fn look_up<C: Cell>(symbols: &[C], items: &[u8], item_bytes: usize, out: &mut [u8]) {
    fn sized<const BYTES: usize, C: Cell>(symbols: &[C], items: &[u8], out: &mut [u8]) {
        let (items, out) = (items.as_chunks::<BYTES>().0, out.as_chunks_mut::<BYTES>().0);
        let mut done = 0;
        // With an entry for every byte there is no bound to check, and a group is stored at once.
        if size_of::<C>() == 1 && symbols.len() >= 256 {
            let table: [_; 256] =
                std::array::from_fn(|index| *items.get(index).unwrap_or(&[0; BYTES]));
            for (symbols, out) in symbols.as_chunks::<8>().0.iter().zip(out.as_chunks_mut::<8>().0)
            {
                for (symbol, cell) in symbols.iter().zip(out) {
                    *cell = table[(*symbol).into() as u8 as usize];
                }
            }
            done = symbols.len() / 8 * 8;
        }
        for (&symbol, cell) in symbols[done..].iter().zip(&mut out[done..]) {
            *cell = items[symbol.into() as usize];
        }
    }
    let indices = symbols.iter().map(|&symbol| symbol.into() as usize);
    match item_bytes {
        0 => {}
        1 => sized::<1, C>(symbols, items, out),
        2 => sized::<2, C>(symbols, items, out),
        4 => sized::<4, C>(symbols, items, out),
        8 => sized::<8, C>(symbols, items, out),
        16 => sized::<16, C>(symbols, items, out),
        _ => indices.zip(out.chunks_exact_mut(item_bytes)).for_each(|(index, cell)| {
            cell.copy_from_slice(&items[index * item_bytes..][..item_bytes]);
        }),
    }
}

/// A stream with a conversion applied.
pub struct Converted {
    inner: Box<dyn Fill>,
    conversion: Conversion,
    chunk: Chunk,
}

impl Converted {
    pub fn new(inner: Box<dyn Fill>, conversion: Conversion) -> Self {
        Self { inner, conversion, chunk: Chunk::default() }
    }
}

impl Fill for Converted {
    fn row_bytes(&self) -> usize {
        self.conversion.output_bytes(self.inner.row_bytes())
    }

    fn fill(&mut self, out: &mut [u8], rows: usize) -> Result<usize> {
        let row_bytes = self.row_bytes();
        self.chunk.relay(&mut *self.inner, rows, CHUNK_BYTES, |chunk, done| {
            self.conversion.apply(chunk.bytes(), &mut out[done * row_bytes..])
        })
    }
}
