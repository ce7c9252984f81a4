//! A tree cursor's links as a live NumPy array.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::trees::Links;

/// The base of a live array: NumPy keeps it, and it keeps the links.
#[pyclass(frozen, module = "coollex._core")]
pub struct LinkMemory {
    pub links: Links,
    pub shape: Vec<usize>,
}

#[pymethods]
impl LinkMemory {
    #[getter]
    fn __array_interface__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let read_only = true;
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("shape", PyTuple::new(py, &self.shape)?)?;
        interface
            .set_item("typestr", if cfg!(target_endian = "little") { "<i4" } else { ">i4" })?;
        interface
            .set_item("data", (self.links.as_slice().as_ptr().expose_provenance(), read_only))?;
        Ok(interface)
    }
}
