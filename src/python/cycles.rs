//! Universal cycles, written into arrays that have just the room for them.

use pyo3::prelude::*;

use super::allocate::bytes_mut;
use crate::base::error::Result;
use crate::rows;

fn write(
    out: &Bound<'_, PyAny>,
    work: impl FnOnce(&mut [u8]) -> Result<()> + Send,
) -> PyResult<()> {
    let mut bytes = bytes_mut(out)?;
    let bytes = bytes.as_slice_mut()?;
    Ok(super::host::run(out.py(), true, || work(bytes))?)
}

#[pyfunction]
pub fn write_universal_cycle(runs: Vec<(u32, usize)>, out: &Bound<'_, PyAny>) -> PyResult<()> {
    write(out, |bytes| rows::universal_cycle(&runs, bytes))
}

#[pyfunction]
pub fn write_de_bruijn(length: usize, weights: Vec<usize>, out: &Bound<'_, PyAny>) -> PyResult<()> {
    write(out, |bytes| rows::de_bruijn(length, &weights, bytes))
}

#[pyfunction]
pub fn write_least_de_bruijn(length: usize, symbols: u32, out: &Bound<'_, PyAny>) -> PyResult<()> {
    write(out, |bytes| rows::least_de_bruijn(length, symbols, bytes))
}
