//! Algorithm 5.1 of the thesis.
//!
//! A tour is a path through the graph of (stop, time) that visits every stop once. The method relaxes "once" with a
//! multiplier per stop, bounds by cheapest paths with a fixed number of steps, removes the arcs that no better tour
//! can use, and branches on the next stop.
//!
//! It needs a fixed start time, no free waiting and no rules but costs on arcs, and shares no pruning with `tdtsp-solver`.

mod abort;
mod ascent;
mod assignment;
mod control;
mod direction;
mod dominance;
mod estimate;
mod exact;
mod expand;
mod graph;
mod greedy;
mod improve;
mod labels;
mod options;
mod paths;
mod report;
mod tours;
mod tree;

use tdtsp_model::Instance;
use tdtsp_solver::{Observer, Outcome, Refusal, Run, Settings, Verdict};

pub use exact::{BestBounds, best_bounds};
pub use options::{Expansion, NodeOrder, Options, Preset, Rule};
pub use report::{AscentStep, GraphSize, Report, TourCounts, Work};

use crate::problem::Problem;
use crate::scope;
use abort::Abort;
use tours::Tours;

const METHOD: &str = "lagrangian";

/// Solves `instance` on one thread, until there is a proof or a limit is reached. An iteration is a node.
pub fn solve(
    instance: &Instance,
    options: &Options,
    settings: Settings<'_>,
    observer: Option<Observer<'_>>,
) -> Result<(Outcome, Report), Refusal> {
    let run = scope::begin(METHOD, instance, settings, observer)?;
    let mut report = Report::default();
    let ending = match prove(&run, options, &mut report) {
        Ok(verdict) => Ok(verdict),
        Err(Abort::Halted(halt)) => Err(halt),
        Err(Abort::Refused(refusal)) => return Err(refusal),
    };
    Ok((run.finish(ending), report))
}

/// Builds the graph and measures it. `None` if a limit other than memory ends the build.
pub fn graph_size(
    instance: &Instance,
    expansion: Expansion,
    settings: Settings<'_>,
) -> Result<Option<GraphSize>, Refusal> {
    match expand::build(&Problem::new(instance), expansion, &scope::begin(METHOD, instance, settings, None)?) {
        Ok((_, size)) => Ok(Some(size)),
        Err(Abort::Halted(_)) => Ok(None),
        Err(Abort::Refused(refusal)) => Err(refusal),
    }
}

fn prove(run: &Run<'_>, options: &Options, report: &mut Report) -> Result<Verdict, Abort> {
    let problem = Problem::new(run.instance);
    expand::check_least_size(&problem, run)?;
    let mut tours = Tours::new(&problem, run, options);
    let ending = tours.construct_first().map_err(Abort::from).and_then(|()| {
        let (graph, size) = expand::build(&problem, options.expansion, run)?;
        report.graph = Some(size);
        // Without cities there is one order, and it has been tried.
        if problem.cities() > 0 {
            tree::search(graph, &mut tours, options, report)?;
        }
        Ok(Verdict::vouched_by(METHOD, report.nodes))
    });
    report.tours = tours.counts;
    ending
}
