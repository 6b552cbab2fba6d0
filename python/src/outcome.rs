//! What solving or evaluating came to.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use tdtsp::{Output, Plan, Route, Schedule, Solution, Violation};

use crate::options::{choose, named};
use crate::values::{self, Column, Scalar};
use crate::{InputError, raised};

#[pyclass(frozen, module = "tdtsp._core")]
pub struct Outcome(Kind);

enum Kind {
    Solved(Box<Solution>),
    Driven(Schedule),
    Planned(Plan),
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

impl From<Result<Plan, Violation>> for Outcome {
    fn from(driven: Result<Plan, Violation>) -> Self {
        Self(driven.map_or_else(Kind::Broken, Kind::Planned))
    }
}

impl Outcome {
    fn plan(&self) -> Option<&Plan> {
        match &self.0 {
            Kind::Solved(solution) => solution.plan(),
            Kind::Planned(plan) => Some(plan),
            Kind::Driven(_) | Kind::Broken(_) => None,
        }
    }

    fn schedule(&self) -> Option<&Schedule> {
        match &self.0 {
            Kind::Solved(solution) => solution.schedule(),
            Kind::Driven(schedule) => Some(schedule),
            Kind::Planned(_) | Kind::Broken(_) => None,
        }
    }
}

#[pymethods]
impl Outcome {
    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let output = output(format)?;
        py.detach(|| match &self.0 {
            Kind::Solved(solution) => solution.render(output).map_err(raised),
            Kind::Driven(schedule) => schedule.render(output).map_err(raised),
            Kind::Planned(plan) => plan.render(output).map_err(raised),
            Kind::Broken(violation) if output == Output::Json => Ok(violation.to_json() + "\n"),
            Kind::Broken(violation) => Err(no_schedule(violation)),
        })
    }

    /// What was assumed, or went without, in writing this format or this file.
    fn doubts(&self, path: PathBuf, format: Option<&str>) -> PyResult<Vec<String>> {
        let output = kind_of(&path, format)?;
        let of_plan = || self.plan().map(|plan| plan.warnings_of(output));
        Ok(self.schedule().map(|schedule| schedule.warnings_of(output)).or_else(of_plan).unwrap_or_default())
    }

    fn save(&self, py: Python<'_>, path: PathBuf, format: Option<&str>) -> PyResult<()> {
        let output = kind_of(&path, format)?;
        py.detach(|| match &self.0 {
            Kind::Solved(solution) => solution.save(path, output).map_err(raised),
            Kind::Driven(schedule) => schedule.save(path, output).map_err(raised),
            Kind::Planned(plan) => plan.save(path, output).map_err(raised),
            Kind::Broken(violation) => Err(no_schedule(violation)),
        })
    }

    /// The JSON result.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let tree = py.detach(|| match &self.0 {
            Kind::Solved(solution) => solution.to_value(),
            Kind::Driven(schedule) => schedule.to_value(),
            Kind::Planned(plan) => plan.to_value(),
            Kind::Broken(violation) => violation.to_value(),
        });
        values::of_tree(py, &tree)
    }

    /// The columns of the CSV file, if there is a schedule.
    fn columns(&self) -> Option<Vec<Column>> {
        let columns = self.schedule().map(Schedule::columns).or_else(|| self.plan().map(Plan::columns))?;
        let scalars = |cells: Vec<Option<_>>| cells.into_iter().map(|cell| cell.map(Scalar::from)).collect();
        Some(columns.into_iter().map(|(heading, cells)| (heading, scalars(cells))).collect())
    }

    /// The route of the vehicle with this label, as a tour of its own.
    fn route(&self, label: &str) -> PyResult<Self> {
        let routes = self.plan().map(Plan::routes).unwrap_or_default();
        let route = routes.iter().find(|route| route.label() == label).ok_or_else(|| {
            let labels: Vec<&str> = routes.iter().map(Route::label).collect();
            InputError::new_err(format!("vehicle: no route is of {label:?}; the routes are of {labels:?}"))
        })?;
        Ok(Self(Kind::Driven(route.schedule().clone())))
    }

    fn checkpoint_error(&self) -> Option<String> {
        if let Kind::Solved(solution) = &self.0 { solution.checkpoint_error().map(ToString::to_string) } else { None }
    }

    /// `None` unless it was solved.
    fn pack(&self) -> Option<String> {
        if let Kind::Solved(solution) = &self.0 { Some(solution.pack()) } else { None }
    }
}

fn kind_of(path: &Path, format: Option<&str>) -> PyResult<Output> {
    format.map_or_else(|| Output::of_path(path).map_err(raised), output)
}

fn output(format: &str) -> PyResult<Output> {
    choose("format", format, &named(&[Output::ALL, Output::FOR_DRIVERS].concat(), Output::extension))
}

fn no_schedule(violation: &Violation) -> PyErr {
    InputError::new_err(format!("there is no schedule to write: {violation}"))
}
