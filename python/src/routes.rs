//! The routes that are given for a fleet.

use std::ffi::CString;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use tdtsp::Assignment;

use crate::file::File;
use crate::instance::Instance;
use crate::outcome::Outcome;
use crate::raised;

/// The vehicle, the unit and the tour.
type Given = (usize, Option<usize>, Vec<usize>);

/// Reads routes, and warns of what is doubtful at the caller that is so many `levels` up in Python.
pub fn read(py: Python<'_>, instance: &tdtsp::Instance, file: File, levels: i32) -> PyResult<Vec<Assignment>> {
    let (routes, warnings) = instance.read_routes(file.into()).map_err(raised)?;
    for warning in warnings {
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), &CString::new(warning)?, levels)?;
    }
    Ok(routes)
}

/// `None` unless the instance has a fleet.
#[pyfunction]
pub fn read_routes(py: Python<'_>, instance: &Instance, routes: File) -> PyResult<Option<Vec<Given>>> {
    let given = |all: Vec<Assignment>| all.into_iter().map(|route| (route.vehicle, route.unit, route.tour)).collect();
    instance.0.model().is_fleet().then(|| read(py, &instance.0, routes, 2).map(given)).transpose()
}

#[pyfunction]
pub fn evaluate_plan(py: Python<'_>, instance: &Instance, routes: Vec<Given>) -> Outcome {
    let assignment =
        |(vehicle, unit, tour): Given| unit.into_iter().fold(Assignment::new(vehicle, tour), Assignment::unit);
    let routes: Vec<Assignment> = routes.into_iter().map(assignment).collect();
    py.detach(|| instance.0.evaluate_plan(&routes)).into()
}
