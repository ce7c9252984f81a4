//! The extension module `coollex._core`.

mod allocate;
mod arguments;
mod arrays;
mod best;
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
mod glance;
mod gray_code;
mod host;
mod iterator;
mod languages;
mod link_memory;
mod listing;
mod lossless;
mod objects;
mod recycler;
mod rules;
mod scan;
mod scores;
mod slices;
mod symmetry;
mod tree;
mod work;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: crate::base::memory::WithReserve = crate::base::memory::WithReserve;

#[pymodule]
mod _core {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        allocate::{new_array, require_memory, too_large},
        arguments::{at_least, brief_int, check_length, cores, integer, scientific},
        arrays::{Reader, fill, objects_at, rank_rows, sample_objects, sample_rows, unrank_rows},
        best::Best,
        conditions::{where_function, where_score},
        convert::NotMember,
        cursor::{Cursor, MoveKind},
        cycles::{write_de_bruijn, write_least_de_bruijn, write_universal_cycle},
        each::call_on_each,
        encoding::encodings_of,
        format::RowFormat,
        glance::{Finder, objects_at_a_glance},
        host::connect,
        iterator::{FamilyIterator, iterate},
        languages::Languages,
        link_memory::LinkMemory,
        listing::Listing,
        rules::{Draft, adjacent, before, where_asked},
        scan::{Scan, count_distribution, prefers_cool_lex},
        scores::{Score, Subject},
        symmetry::{Symmetries, canonical_object, canonical_rows, orbit_size, unreduced},
        tree::{Kind, Tree},
    };

    /// For tests; see [`crate::base::switch`].
    #[pyfunction]
    fn force_route(route: Option<String>, rows: usize) -> usize {
        crate::base::switch::force(route, rows)
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::base::memory::check_reserve()?;
        crate::base::interrupt::set_host(super::host::HOST);
        super::cpython::install_shortcut::<FamilyIterator>(module.py());
        module.add("LimitError", super::convert::limit_error(module.py())?)?;
        module.py().get_type::<NotMember>().setattr("row", module.py().None())?;
        module.add("MAX_LENGTH", crate::base::limits::MAX_LENGTH)?;
        module.add("MAX_SYMBOL", crate::base::limits::MAX_SYMBOL)?;
        module.add("PAD", crate::machine::PAD)?;
        module.add("REUSES_OBJECTS", super::cpython::REUSES_OBJECTS)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
