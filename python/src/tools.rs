//! What an instance is, and its integer programs.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use tdtsp::export::{self, Format, Formulation, Size};

use crate::instance::Instance;
use crate::options::{Options, choose, named, pass_on};
use crate::raised;

/// The findings as text, and as JSON.
#[pyfunction]
pub fn inspect(py: Python<'_>, instance: &Instance, theory: bool) -> (String, String) {
    py.detach(|| {
        let inspection = if theory { instance.0.inspect().with_theory() } else { instance.0.inspect() };
        (inspection.to_string(), inspection.to_json())
    })
}

/// Saves a model, and returns its rows, columns and nonzeros, and the warnings.
#[pyfunction]
pub fn save_model(
    py: Python<'_>,
    instance: &Instance,
    formulation: &str,
    path: PathBuf,
    options: &Bound<'_, PyDict>,
) -> PyResult<(usize, usize, usize, Vec<String>)> {
    let options = Options::new(options)?;
    let mut wanted =
        export::Options::new(choose("formulation", formulation, &named(Formulation::ALL, Formulation::name))?);
    pass_on!(options => wanted: relax: bool, cuts: usize, max_nonzeros: usize);
    let format = options.choice("format", &named(Format::ALL, Format::name))?;
    let format = format.map_or_else(|| Format::of_path(&path), Ok).map_err(raised)?;
    options.finish()?;
    let save = || {
        let model = instance.0.export(wanted)?;
        let Size { rows, columns, nonzeros, .. } = model.size();
        model.save(path, format).map(|()| (rows, columns, nonzeros, model.warnings()))
    };
    py.detach(save).map_err(raised)
}
