//! Forward labelling: dynamic programming over true partial tours, pruned and ranked by completion bounds.
//!
//! Each layer keeps a *beam* of labels, those with the lowest bounds. If none had to be dropped, the labelling is a
//! proof; otherwise the lowest bound among the dropped labels is a bound on every tour that was not found.

mod beam_search;
mod completion;
mod extend;
mod functions;
mod labels;
mod layers;
mod ruled_extend;
mod ruled_search;
mod set_duals;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow::{self, Break, Continue};

pub use beam_search::BeamResult;
use completion::CompletionBounds;
use functions::{FunctionLegs, PrefixBounds, function_search};
pub use labels::bytes_per_width;
use ruled_extend::Guide;
pub use ruled_search::ruled_search;
use serde::{Deserialize, Serialize};

use crate::params::Params;
use crate::problem::{Extent, Problem, Waits};
use crate::relaxation::{Fathomed, PathBounds, Relaxation};
use crate::run::Halt;
use crate::worker::Worker;

/// The proof that labelling has dropped no label that could lead to a tour within the cutoff, and has handed over the
/// best tour that it found.
#[derive(Clone, Copy, Debug)]
pub struct SearchedThrough(());

/// What a label stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum LabelKind {
    /// The beginning of a tour, at its true time.
    Forward,
    /// The ends of tours, as a function of time. The instance must have no rules, and depend on the clock.
    Function,
}

impl LabelKind {
    /// Functions, where very many forward labels would differ only in their times.
    pub fn suited_to(problem: &Problem, params: &Params) -> Self {
        let (structure, many) = (problem.structure, params.functions.many_ticks);
        let is_fine = || Extent::of(problem).short_leg.ticks() > many;
        let has_many_times = || problem.starts.ticks() > many || (structure.waits == Waits::Freely && is_fine());
        if !problem.instance.has_rules() && !structure.timeless && has_many_times() {
            Self::Function
        } else {
            Self::Forward
        }
    }

    /// A width that holds every label, if there are so few that a bound would take longer than it saves.
    pub fn full_width(self, problem: &Problem, params: &Params) -> Option<usize> {
        let stops = problem.free.len();
        (self == Self::Function && stops <= params.functions.few_stops).then(|| (stops << stops).max(1))
    }

    /// About the steps that one label takes, if a function has so many `lines`.
    pub fn steps_per_label(self, lines: f64, params: &Params) -> f64 {
        match self {
            Self::Forward => params.beam.steps_per_label,
            Self::Function => lines * params.functions.steps_per_line,
        }
    }
}

/// The relaxation, as labels of one kind are bounded by it.
pub enum LabelBounds<'a> {
    Completions(CompletionBounds),
    Prefixes(PrefixBounds, FunctionLegs<'a>),
}

impl<'a> LabelBounds<'a> {
    /// The bounds for the tours within the cutoff, or the proof that the graph holds none.
    pub fn new(
        kind: LabelKind,
        worker: &Worker<'a>,
        relaxation: &Relaxation,
        path_bounds: &PathBounds,
    ) -> Result<ControlFlow<Fathomed, Self>, Halt> {
        Ok(match kind {
            LabelKind::Forward => {
                CompletionBounds::new(worker, relaxation, path_bounds)?.map_continue(Self::Completions)
            }
            LabelKind::Function => PrefixBounds::new(worker, relaxation, path_bounds)?.map_continue(|prefixes| {
                let legs = FunctionLegs::new(worker, &prefixes, relaxation.cutoff.times);
                Self::Prefixes(prefixes, legs)
            }),
        })
    }

    pub fn bytes(&self) -> usize {
        match self {
            Self::Completions(completion) => completion.bytes(),
            Self::Prefixes(prefixes, _) => prefixes.bytes(),
        }
    }
}

/// Labels with at most `width` labels per layer.
pub fn beam_search(
    worker: &mut Worker,
    relaxation: &Relaxation,
    bounds: &LabelBounds,
    width: usize,
) -> Result<BeamResult, Halt> {
    match bounds {
        LabelBounds::Prefixes(prefixes, legs) => function_search(worker, relaxation, (prefixes, legs), width),
        LabelBounds::Completions(completion) if worker.problem.instance.has_rules() => {
            ruled_search(worker, Some(Guide { relaxation, completion }), width)
        }
        LabelBounds::Completions(completion) => beam_search::beam_search(worker, relaxation, completion, width),
    }
}

/// Labels with at most `width` labels per layer, and reports the best tour and the bound. Returns the proof, or else
/// that bound in units.
pub fn solve(
    worker: &mut Worker,
    relaxation: &mut Relaxation,
    bounds: &LabelBounds,
    width: usize,
) -> Result<ControlFlow<SearchedThrough, i32>, Halt> {
    let found = beam_search(worker, relaxation, bounds, width)?;
    if let Some((claimed, plan)) = found.tour {
        let value = worker.incumbent.offer(claimed, plan);
        relaxation.cutoff.lower_below(value);
    }
    relaxation.cutoff.catch_up(worker);
    if let Some(bound) = found.dropped {
        relaxation.raise_bound(worker, bound);
        if bound <= relaxation.cutoff_units() {
            return Ok(Continue(bound));
        }
    }
    Ok(Break(SearchedThrough(())))
}
