//! The extension module `coollex._core`.

mod allocate;
mod arguments;
mod arrays;
mod callback;
mod conditions;
mod convert;
mod cpython;
mod cursor;
mod cycles;
mod decode;
mod each;
mod encoding;
mod format;
mod gray_code;
mod iterator;
mod languages;
mod link_memory;
mod listing;
mod lossless;
mod objects;
mod recycler;
mod scan;
mod scores;
mod slices;
mod tree;
mod work;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: crate::memory::WithReserve = crate::memory::WithReserve;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        allocate::{new_array, require_memory, too_large},
        arguments::{at_least, brief_int, check_length, cores, integer, scientific},
        arrays::{Reader, fill, objects_at, rank_rows, sample_objects, sample_rows, unrank_rows},
        conditions::{objects_at_a_glance, size_at_a_glance, where_function, where_score},
        convert::NotMember,
        cursor::{Cursor, MoveKind},
        cycles::{write_de_bruijn, write_universal_cycle},
        each::call_on_each,
        format::RowFormat,
        iterator::FamilyIterator,
        languages::Languages,
        link_memory::LinkMemory,
        listing::Listing,
        scan::{Scan, count_best, count_distribution},
        scores::{Score, Subject},
        tree::{Kind, Tree},
    };

    /// For tests; see [`crate::switch`].
    #[pyfunction]
    fn force_route(route: Option<String>, rows: usize) -> usize {
        crate::switch::force(route, rows)
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::memory::check_reserve()?;
        crate::interrupt::set_host(super::HOST);
        super::cpython::install_shortcut::<FamilyIterator>(module.py());
        module.add("LimitError", super::convert::limit_error(module.py())?)?;
        module.py().get_type::<NotMember>().setattr("row", module.py().None())?;
        module.add("MAX_LENGTH", crate::limits::MAX_LENGTH)?;
        module.add("MAX_SYMBOL", crate::limits::MAX_SYMBOL)?;
        module.add("PAD", crate::list::PAD)?;
        module.add("REUSES_OBJECTS", super::cpython::REUSES_OBJECTS)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}

const HOST: crate::interrupt::Host = crate::interrupt::Host {
    ask: || Python::try_attach(|py| Ok(py.check_signals()?)).unwrap_or(Ok(())),
    warn: |message| {
        let warn = |py: Python<'_>| {
            let module = py.import("coollex._base.arguments")?.into_any();
            cpython::call_method(&module, "warn", (message,)).map(drop)
        };
        Ok(Python::try_attach(warn).unwrap_or(Ok(()))?)
    },
};

/// Runs `work`, letting other threads run meanwhile if it `may_be_long`.
fn run<R: Send>(
    py: Python<'_>,
    may_be_long: bool,
    work: impl FnOnce() -> crate::error::Result<R> + Send,
) -> crate::error::Result<R> {
    crate::memory::check_reserve()?;
    if may_be_long { py.detach(work) } else { work() }
}
