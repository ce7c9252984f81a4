//! The extension module `coollex._core`. Arguments arrive already checked by the Python package.

mod arrays;
mod convert;
mod cursor;
mod iterator;
mod languages;
mod listing;
mod objects;
mod recycler;
mod reuse;
mod shortcut;
mod statistics;
mod tree;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        arrays::{Reader, fill, rank_rows, sample_rows, unrank_rows},
        convert::NotMember,
        cursor::{Cursor, LinkMemory},
        iterator::FamilyIterator,
        languages::Languages,
        listing::Listing,
        statistics::Statistics,
        tree::Tree,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::interrupt::set_host(|| {
            Python::try_attach(|py| Ok(py.check_signals()?)).unwrap_or(Ok(()))
        });
        super::shortcut::install(module.py());
        module.add("LimitError", super::convert::limit_error(module.py())?)?;
        module.add("PAD", crate::order::PAD)?;
        module.add("REUSES_OBJECTS", super::reuse::ENABLED)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}

/// Runs `work`, letting other threads run meanwhile if it `may_be_long`.
fn run<R: Send>(
    py: Python<'_>,
    may_be_long: bool,
    work: impl FnOnce() -> crate::error::Result<R> + Send,
) -> crate::error::Result<R> {
    if may_be_long { py.detach(work) } else { work() }
}
