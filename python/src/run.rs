//! Long work, without the interpreter's lock and with an eye on Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::{PyBaseException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use tdtsp::lagrangian::{self, Expansion, NodeOrder, Rule};
use tdtsp::{Cancel, Method, Number, Progress, Solver};

use crate::file::File;
use crate::instance::Instance;
use crate::options::{Options, named, pass_on};
use crate::outcome::Outcome;
use crate::{raised, routes};

/// The longest that a signal waits to be noticed.
const GLANCE: Duration = Duration::from_millis(50);

/// Does `work` on another thread. This one handles signals, and shows `watch` each report of progress, or `None`
/// when there has been none for a while. If `watch` returns true, or it or a signal raises, `cancel` is triggered.
///
/// What was raised is returned beside the result.
pub fn watched<T: Send>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce(Sender<Progress>) -> T + Send,
    mut watch: impl FnMut(Option<Progress>) -> PyResult<bool>,
) -> PyResult<(T, Option<PyErr>)> {
    let (sender, mut receiver) = mpsc::channel();
    if watch(None)? {
        cancel.cancel();
    }
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || work(sender))?;
        let mut interruption = None;
        loop {
            let waiting = &mut receiver;
            let news = py.detach(move || waiting.recv_timeout(GLANCE));
            if news == Err(RecvTimeoutError::Disconnected) {
                break;
            }
            if interruption.is_none() {
                let verdict = py.check_signals().and_then(|()| watch(news.ok()));
                if !matches!(verdict, Ok(false)) {
                    cancel.cancel();
                }
                interruption = verdict.err();
            }
        }
        let result = py.detach(|| worker.join());
        Ok((result.map_err(|_| PyRuntimeError::new_err("tdtsp has a fault; standard error says where"))?, interruption))
    })
}

/// Returns the outcome, and the exception that cut the run short if one did.
#[pyfunction]
pub fn solve(
    py: Python<'_>,
    instance: &Instance,
    options: &Bound<'_, PyDict>,
    watch: &Bound<'_, PyAny>,
) -> PyResult<(Outcome, Option<Py<PyBaseException>>)> {
    let (options, cancel, instance) = (Options::new(options)?, Cancel::new(), &instance.0);
    let mut solver = Solver::new().cancel(&cancel);
    pass_on!(options => solver: memory_limit: usize, threads: usize, seed: u64, iteration_limit: u64, compare_static: bool);
    pass_on!(options => solver: explain: bool);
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
    if let Some((cutoff,)) = options.take::<(Option<i64>,)>("part")? {
        solver = solver.part(cutoff);
    }
    if let Some(switches) = options.take::<Bound<'_, PyDict>>("lagrangian")? {
        solver = solver.lagrangian(lagrangian(&switches)?);
    }
    options.finish()?;

    let work = |sender: Sender<Progress>| solver.solve_with(instance, move |progress| _ = sender.send(progress));
    let figures =
        |now: Progress| (now.elapsed.as_secs_f64(), now.value.map(Number::to_f64), now.lower_bound.map(Number::to_f64));
    let (solution, interruption) = watched(py, &cancel, work, |news| watch.call1((news.map(figures),))?.is_truthy())?;
    Ok((solution.map_err(raised)?.into(), interruption.map(|error| error.into_value(py))))
}

fn lagrangian(switches: &Bound<'_, PyDict>) -> PyResult<lagrangian::Options> {
    type Switches = lagrangian::Options;
    let (given, mut switches) = (Options::new(switches)?, Switches::default());
    pass_on!(given => switches: random_tours: u32, dominance: bool, swap_test: bool, carry_psi: bool,
        improve_tours: bool, dearest_paths: bool);
    let (orders, graphs) = (named(NodeOrder::ALL, NodeOrder::name), named(Expansion::ALL, Expansion::name));
    switches = given.choice("rule", &named(Rule::ALL, Rule::name))?.into_iter().fold(switches, Switches::rule);
    switches = given.choice("node_order", &orders)?.into_iter().fold(switches, Switches::node_order);
    switches = given.choice("graph", &graphs)?.into_iter().fold(switches, Switches::expansion);
    switches = given.take("ascent")?.into_iter().fold(switches, Switches::record_ascent);
    given.finish().map(|()| switches)
}
