//! One run of the solver.

use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::Duration;

use pyo3::exceptions::PyBaseException;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tdtsp::lagrangian::{self, Expansion, NodeOrder, Preset, Rule};
use tdtsp::{Cancel, Method, Number, Progress, Solver};

use crate::cluster::{Part, Workers, parts_of};
use crate::file::File;
use crate::instance::Instance;
use crate::options::{Options, named, pass_on};
use crate::outcome::Outcome;
use crate::watch::watched;
use crate::{raised, routes};

/// Returns the outcome, its parts if a `cluster` has helped, and the exception that cut the run short if one did.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    instance: &Instance,
    options: &Bound<'_, PyDict>,
    watch: &Bound<'_, PyAny>,
    cluster: Option<Workers>,
) -> PyResult<(Outcome, Vec<Part>, Option<Py<PyBaseException>>)> {
    let (options, cancel, instance) = (Options::new(options)?, Cancel::new(), &instance.0);
    let mut solver = Solver::new().cancel(&cancel);
    pass_on!(options => solver: memory_limit: usize, threads: usize, seed: u64, iteration_limit: u64, compare_static: bool);
    pass_on!(options => solver: explain: bool, width: usize, checkpoint: PathBuf);
    solver = options.choice("method", &named(Method::ALL, Method::name))?.into_iter().fold(solver, Solver::method);
    if let Some(seconds) = options.take::<f64>("time_limit")? {
        solver = solver.time_limit(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX));
    }
    if let Some(tour) = options.take::<File>("initial_tour")? {
        solver = match instance.model().is_fleet() {
            true => solver.initial_plan(routes::read(py, instance, tour, 3)?),
            false => solver.initial_tour(instance.read_tour(tour.into()).map_err(raised)?),
        };
    }

    if let Some(switches) = options.take::<Bound<'_, PyDict>>("lagrangian")? {
        solver = solver.lagrangian(lagrangian(&switches)?);
    }
    options.finish()?;

    let cluster = cluster.as_ref().map(Workers::cluster);
    let work = |sender: Sender<Progress>| {
        solver.solve_across(instance, cluster.as_ref(), move |progress| _ = sender.send(progress))
    };
    let figures =
        |now: Progress| (now.elapsed.as_secs_f64(), now.value.map(Number::to_f64), now.lower_bound.map(Number::to_f64));
    let (solution, interruption) = watched(py, &cancel, work, |news| watch.call1((news.map(figures),))?.is_truthy())?;
    let parts = cluster.map(parts_of).unwrap_or_default();
    Ok((solution.map_err(raised)?.into(), parts, interruption.map(|error| error.into_value(py))))
}

fn lagrangian(switches: &Bound<'_, PyDict>) -> PyResult<lagrangian::Options> {
    type Switches = lagrangian::Options;
    let given = Options::new(switches)?;
    let mut switches = Switches::of(given.choice("preset", &named(Preset::ALL, Preset::name))?.unwrap_or_default());
    pass_on!(given => switches: random_tours: u32, dominance: bool, swap_test: bool, carry_psi: bool,
        improve_tours: bool, dearest_paths: bool, assignments: bool);
    let (orders, graphs) = (named(NodeOrder::ALL, NodeOrder::name), named(Expansion::ALL, Expansion::name));
    switches = given.choice("rule", &named(Rule::ALL, Rule::name))?.into_iter().fold(switches, Switches::rule);
    switches = given.choice("node_order", &orders)?.into_iter().fold(switches, Switches::node_order);
    switches = given.choice("graph", &graphs)?.into_iter().fold(switches, Switches::expansion);
    switches = given.take("ascent")?.into_iter().fold(switches, Switches::record_ascent);
    given.finish().map(|()| switches)
}
