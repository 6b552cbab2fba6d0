//! The options and the figures of [`Method::Lagrangian`](crate::Method::Lagrangian).
//!
//! Section numbers are those of M. C. Müller, *Das dynamische Travelling Salesman Problem* (1996).
//!
//! ```
//! use tdtsp::lagrangian::{Options, Rule};
//! use tdtsp::{Family, Generator, Method, Solver};
//!
//! let instance = Generator::new(Family::D2, 10).generate()?;
//! let solver = Solver::new().method(Method::Lagrangian).lagrangian(Options::default().rule(Rule::Binding));
//! let solution = solver.solve(&instance)?;
//! assert!(solution.lagrangian().unwrap().root_bound <= solution.value());
//! # Ok::<(), tdtsp::Error>(())
//! ```

use serde::Serialize;
use tdtsp_report::json::Exact;
pub use tdtsp_thesis::algorithm::{Expansion, NodeOrder, Options, Preset, Rule, TourCounts};

use crate::{Instance, Number};

/// What a run measured: the columns of the thesis's tables.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The lower bound after the root of the tree, if the root was finished.
    pub root_bound: Option<Number>,
    /// The value of the best tour then.
    pub root_tour: Option<Number>,
    /// The share of the arcs that the root left, from 0 to 1.
    pub root_arc_share: Option<f64>,
    /// The nodes of the tree whose bound was computed.
    pub nodes: u64,
    /// The nodes of the time-expanded graph, if it was finished.
    pub graph_nodes: Option<usize>,
    /// Its arcs.
    pub graph_arcs: Option<usize>,
    /// Which constructions found the better tours.
    pub tours: TourCounts,
    /// The steps at the root, with [`Options::record_ascent`].
    pub ascent: Vec<Step>,
}

/// One step of the ascent. Its bounds hold for the tours that beat the best one at that step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The Lagrangian cost of the cheapest path.
    pub cheapest_path: Number,
    /// L(0,λ).
    pub through_bound: Number,
    /// L(∞,λ).
    pub assignment_bound: Number,
    /// The arcs that are left.
    pub arcs: usize,
    /// The rule that leads to the next step.
    pub rule: Rule,
}

impl Report {
    pub(crate) fn new(instance: &Instance, report: &tdtsp_thesis::algorithm::Report) -> Self {
        let step = |step: &tdtsp_thesis::algorithm::AscentStep| Step {
            cheapest_path: instance.value(step.cheapest_path),
            through_bound: instance.value(step.through_bound),
            assignment_bound: instance.value(step.assignment_bound),
            arcs: step.arcs,
            rule: step.rule,
        };
        Self {
            root_bound: report.root_bound.map(|ticks| instance.value(ticks)),
            root_tour: report.root_tour.map(|ticks| instance.value(ticks)),
            root_arc_share: report.root_arc_share(),
            nodes: report.nodes,
            graph_nodes: report.graph.map(|graph| graph.nodes),
            graph_arcs: report.graph.map(|graph| graph.arcs),
            tours: report.tours,
            ascent: report.ascent.iter().map(step).collect(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct ReportJson {
    root_bound: Option<Exact>,
    root_tour: Option<Exact>,
    root_arc_share: Option<f64>,
    nodes: u64,
    graph_nodes: Option<usize>,
    graph_arcs: Option<usize>,
    tours: TourCounts,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ascent: Vec<StepJson>,
}

#[derive(Serialize)]
struct StepJson {
    cheapest_path: Exact,
    through_bound: Exact,
    assignment_bound: Exact,
    arcs: usize,
    rule: &'static str,
}

impl ReportJson {
    pub(crate) fn new(report: &Report) -> Self {
        let step = |step: &Step| StepJson {
            cheapest_path: step.cheapest_path.exact(),
            through_bound: step.through_bound.exact(),
            assignment_bound: step.assignment_bound.exact(),
            arcs: step.arcs,
            rule: step.rule.name(),
        };
        Self {
            root_bound: report.root_bound.map(Number::exact),
            root_tour: report.root_tour.map(Number::exact),
            root_arc_share: report.root_arc_share,
            nodes: report.nodes,
            graph_nodes: report.graph_nodes,
            graph_arcs: report.graph_arcs,
            tours: report.tours,
            ascent: report.ascent.iter().map(step).collect(),
        }
    }
}
