//! What solving or evaluating came to.

use std::path::PathBuf;

use pyo3::prelude::*;
use tdtsp::{Output, Schedule, Solution, Violation};

use crate::options::{choose, named};
use crate::{InputError, raised};

#[pyclass(frozen, module = "tdtsp._core")]
pub struct Outcome(Kind);

enum Kind {
    Solved(Box<Solution>),
    Driven(Schedule),
    Broken(Violation),
}

impl From<Solution> for Outcome {
    fn from(solution: Solution) -> Self {
        Self(Kind::Solved(Box::new(solution)))
    }
}

impl From<Result<Schedule, Violation>> for Outcome {
    fn from(driven: Result<Schedule, Violation>) -> Self {
        Self(driven.map_or_else(Kind::Broken, Kind::Driven))
    }
}

#[pymethods]
impl Outcome {
    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let output = output(format)?;
        py.detach(|| match &self.0 {
            Kind::Solved(solution) => solution.render(output).map_err(raised),
            Kind::Driven(schedule) => schedule.render(output).map_err(raised),
            Kind::Broken(violation) if output == Output::Json => Ok(violation.to_json() + "\n"),
            Kind::Broken(violation) => Err(no_schedule(violation)),
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<()> {
        let output = format.map_or_else(|| Output::of_path(&path).map_err(raised), output)?;
        py.detach(|| match &self.0 {
            Kind::Solved(solution) => solution.save(path, output).map_err(raised),
            Kind::Driven(schedule) => schedule.save(path, output).map_err(raised),
            Kind::Broken(violation) => Err(no_schedule(violation)),
        })
    }

    fn columns(&self) -> Option<String> {
        match &self.0 {
            Kind::Solved(solution) => solution.schedule().map(Schedule::columns_json),
            Kind::Driven(schedule) => Some(schedule.columns_json()),
            Kind::Broken(_) => None,
        }
    }

    /// `None` unless it was solved.
    fn pack(&self) -> Option<String> {
        if let Kind::Solved(solution) = &self.0 { Some(solution.pack()) } else { None }
    }
}

fn output(format: &str) -> PyResult<Output> {
    choose("format", format, &named(Output::ALL, Output::extension))
}

fn no_schedule(violation: &Violation) -> PyErr {
    InputError::new_err(format!("there is no schedule to write: {violation}"))
}
