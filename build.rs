//! Tells the bindings which interpreter they are built for (`Py_3_14`, `Py_GIL_DISABLED`, ...).

fn main() {
    if std::env::var_os("CARGO_FEATURE_PYTHON").is_some() {
        pyo3_build_config::use_pyo3_cfgs();
    }
}
