//! The arguments and the text of `--method lagrangian`.

use std::io::{self, Write};

use super::one_of;
use super::text::fact;
use crate::lagrangian::{Expansion, NodeOrder, Options, Preset, Report, Rule};
use crate::{Error, Method, Number, Result};

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "With --method lagrangian")]
pub(super) struct Switches {
    /// Whose method: the step control, the tours, and the defaults of the options below [default: mueller]
    #[arg(long, value_name = "NAME", value_parser = one_of(Preset::ALL, Preset::name))]
    preset: Option<Preset>,
    /// How the multipliers move [default: hybrid]
    #[arg(long, value_name = "NAME", value_parser = one_of(Rule::ALL, Rule::name))]
    rule: Option<Rule>,
    /// Which open node comes next [default: depth-first-loosest]
    #[arg(long, value_name = "NAME", value_parser = one_of(NodeOrder::ALL, NodeOrder::name))]
    node_order: Option<NodeOrder>,
    /// Which time-expanded graph is built [default: reachable]
    #[arg(long, value_name = "NAME", value_parser = one_of(Expansion::ALL, Expansion::name))]
    graph: Option<Expansion>,
    /// Begin with the best of this many random tours
    #[arg(long, value_name = "N")]
    random_tours: Option<u32>,
    /// Bound by the through-circuits alone, without the assignments over them
    #[arg(long)]
    no_assignments: bool,
    /// Leave out the dominance test
    #[arg(long)]
    no_dominance: bool,
    /// Close a node if swapping two neighbours improves its path
    #[arg(long)]
    swap_test: bool,
    /// Keep the highest value of each through-circuit from step to step
    #[arg(long)]
    carry_psi: bool,
    /// Improve the constructed tours by local search
    #[arg(long)]
    improve_tours: bool,
    /// Also remove the arcs whose dearest path costs less than the bound
    #[arg(long)]
    dearest_paths: bool,
    /// Report each step of the ascent at the root
    #[arg(long)]
    ascent: bool,
}

impl Switches {
    /// Fails if they were given for a method that would ignore them.
    pub(super) fn options(&self, method: Method) -> Result<Options> {
        if method != Method::Lagrangian && *self != Self::default() {
            let method = method.name();
            return Err(Error::input(format!(
                "an option of the lagrangian method does nothing for {method}; add --method lagrangian"
            )));
        }
        let options = self.rule.into_iter().fold(Options::of(self.preset.unwrap_or_default()), Options::rule);
        let options = self.node_order.into_iter().fold(options, Options::node_order);
        let options = self.no_dominance.then_some(false).into_iter().fold(options, Options::dominance);
        let options = self.carry_psi.then_some(true).into_iter().fold(options, Options::carry_psi);
        let options = self.improve_tours.then_some(true).into_iter().fold(options, Options::improve_tours);
        Ok(options
            .expansion(self.graph.unwrap_or_default())
            .random_tours(self.random_tours.unwrap_or(0))
            .assignments(!self.no_assignments)
            .swap_test(self.swap_test)
            .dearest_paths(self.dearest_paths)
            .record_ascent(self.ascent))
    }
}

/// The figures of the root and the tree, and the ascent if it was recorded.
pub(super) fn report(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    if let (Some(share), Some(arcs)) = (report.root_arc_share, report.graph_arcs) {
        let show = |value: Option<Number>| value.map_or("none".into(), |value| value.to_string());
        let (bound, tour, left) = (show(report.root_bound), show(report.root_tour), 100.0 * share);
        fact(out, "root", &format!("bound {bound}, tour {tour}, {left:.1}% of {arcs} arcs left"))?;
    }
    fact(out, "nodes", &report.nodes.to_string())?;
    if !report.ascent.is_empty() {
        writeln!(out, "\nstep  cheapest path        L(0,λ)        L(∞,λ)       arcs  rule")?;
    }
    for (index, step) in report.ascent.iter().enumerate() {
        let [path, through, limit] =
            [step.cheapest_path, step.through_bound, step.assignment_bound].map(|value| value.to_string());
        writeln!(out, "{index:4} {path:>14} {through:>13} {limit:>13} {:10}  {}", step.arcs, step.rule.name())?;
    }
    Ok(())
}
