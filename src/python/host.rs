//! What the core asks of Python: Ctrl-C, warnings and the log, and a few jobs that the package does.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use super::cpython::{call_method, call_on};
use crate::base::error::Result;
use crate::base::interrupt::Host;
use crate::base::log;

const DEBUG: u8 = 10;

/// The package hands these in as it is imported, so nothing here knows its modules.
pub struct Package {
    /// A short `repr`.
    pub brief: Py<PyAny>,
    pub as_array: Py<PyAny>,
    pub reduce_iterator: Py<PyAny>,
    warn: Py<PyAny>,
    logger: Py<PyAny>,
}

static PACKAGE: PyOnceLock<Package> = PyOnceLock::new();

#[pyfunction]
#[pyo3(signature = (*, brief, as_array, reduce_iterator, warn, logger))]
pub fn connect(
    py: Python<'_>,
    brief: Py<PyAny>,
    as_array: Py<PyAny>,
    reduce_iterator: Py<PyAny>,
    warn: Py<PyAny>,
    logger: Py<PyAny>,
) {
    PACKAGE.get_or_init(py, || Package { brief, as_array, reduce_iterator, warn, logger });
}

pub fn package(py: Python<'_>) -> PyResult<&Package> {
    PACKAGE.get(py).ok_or_else(|| PyRuntimeError::new_err("coollex is not fully imported"))
}

fn pass_on(py: Python<'_>, notes: Vec<String>) -> PyResult<()> {
    if notes.is_empty() {
        return Ok(());
    }
    let logger = package(py)?.logger.bind(py);
    if call_method(logger, "isEnabledFor", (DEBUG,))?.is_truthy()? {
        notes.iter().try_for_each(|note| call_method(logger, "debug", (note,)).map(drop))?;
    }
    Ok(())
}

pub const HOST: Host = Host {
    ask: || {
        let ask = |py: Python<'_>| pass_on(py, log::take()).and_then(|()| py.check_signals());
        Ok(Python::try_attach(ask).unwrap_or(Ok(()))?)
    },
    warn: |message| {
        let warn = |py: Python<'_>| {
            call_on(package(py)?.warn.bind(py), message.into_pyobject(py)?.as_any()).map(drop)
        };
        Ok(Python::try_attach(warn).unwrap_or(Ok(()))?)
    },
};

/// Runs `work` and logs the planner's choices. Other threads run meanwhile if it `may_be_long`.
pub fn run<R: Send>(
    py: Python<'_>,
    may_be_long: bool,
    work: impl FnOnce() -> Result<R> + Send,
) -> Result<R> {
    crate::base::memory::check_reserve()?;
    let (result, notes) = log::listening(|| if may_be_long { py.detach(work) } else { work() });
    pass_on(py, notes)?;
    result
}
