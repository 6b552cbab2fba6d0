//! `tdtsp._core`: the library, as the Python package's own modules need it. `_core.pyi` has the signatures.

mod build;
mod cluster;
mod columns;
mod file;
mod instance;
mod options;
mod outcome;
mod read;
mod routes;
mod rules;
mod run;
mod times;
mod tools;
mod values;
mod watch;

use std::ffi::OsString;

use pyo3::prelude::*;
use tdtsp::ErrorKind;

pyo3::import_exception!(tdtsp._errors, InputError);
pyo3::import_exception!(tdtsp._errors, FileError);

/// The library's error, as the package's exception.
fn raised(error: tdtsp::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io => FileError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| tdtsp::cli::run(words))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<build::Legs>()?;
    module.add_class::<cluster::Worker>()?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<outcome::Outcome>()?;
    module.add_function(wrap_pyfunction!(build::build, module)?)?;
    module.add_function(wrap_pyfunction!(build::copy, module)?)?;
    module.add_function(wrap_pyfunction!(build::generate, module)?)?;
    module.add_function(wrap_pyfunction!(build::doubt_about_rounding, module)?)?;
    module.add_function(wrap_pyfunction!(times::settle, module)?)?;
    module.add_function(wrap_pyfunction!(read::read, module)?)?;
    module.add_function(wrap_pyfunction!(routes::evaluate_plan, module)?)?;
    module.add_function(wrap_pyfunction!(routes::read_routes, module)?)?;
    module.add_function(wrap_pyfunction!(run::solve, module)?)?;
    module.add_function(wrap_pyfunction!(tools::inspect, module)?)?;
    module.add_function(wrap_pyfunction!(tools::save_model, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
