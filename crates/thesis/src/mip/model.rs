//! An instance and a formulation, checked against each other and against the limit on size.

use tdtsp_model::{Cost, Instance, Time};

use super::options::{Formulation, ModelOptions};
use super::program::{self, Counter, Domain, Name, Sink, Size, Stopped};
use super::{by_position, cumulative, expanded, flm, md, qap};
use crate::scope;
use crate::structure::{Holds, Positions};

enum Source<'a> {
    Positions(Positions<'a>),
    Md(md::Md<'a>),
    Expanded(expanded::Expanded<'a>),
}

/// A program that fits its size limit. Its optimum is the instance's, or for CAP a lower bound.
pub struct Model<'a> {
    pub(super) instance: &'a Instance,
    pub(super) options: ModelOptions,
    source: Source<'a>,
    size: Size,
}

impl<'a> Model<'a> {
    /// Fails, with the cause and the mend, if the formulation cannot express the instance or would be too large.
    pub fn new(instance: &'a Instance, options: ModelOptions) -> Result<Self, String> {
        let (formulation, name, most) = (options.formulation, options.formulation.name(), options.max_nonzeros);
        let cities = instance.free_stops().count();
        if cities == 0 {
            return Err("there is only one order, so there is nothing to model; use solve".into());
        }
        if let Some(rules) = scope::rules_beyond_arcs(instance) {
            return Err(format!("no formulation can state {rules}; export the instance without, or use solve"));
        }
        if let Some(rules) = scope::any_rules(instance).filter(|_| formulation != Formulation::TimeExpanded) {
            return Err(format!("{name} cannot state {rules}; use time-expanded"));
        }
        if options.cuts > 0 && formulation != Formulation::Md {
            return Err(format!("{name} has no cuts; use md, or leave out --cuts"));
        }
        let too_large = |Stopped| {
            let mend = match formulation {
                Formulation::Md if options.cuts > 2 => "use fewer --cuts or --decimals, or raise --max-nonzeros",
                Formulation::Md | Formulation::TimeExpanded => "use fewer --decimals or stops, or raise --max-nonzeros",
                _ => "use fewer stops, or raise --max-nonzeros",
            };
            format!("the {name} model of this instance would pass the limit of {most} nonzeros; {mend}")
        };
        let source = match formulation {
            _ if cities * cities > most => return Err(too_large(Stopped)),
            Formulation::Md => Source::Md(md::Md::new(instance, options.cuts, most).map_err(too_large)?),
            Formulation::TimeExpanded => Source::Expanded(expanded::Expanded::new(instance, most).map_err(too_large)?),
            _ if formulation != Formulation::Flm && cities.pow(3) > most => return Err(too_large(Stopped)),
            _ => Source::Positions(positions(instance, formulation, most)?),
        };
        let mut model = Self { instance, options, source, size: Size::default() };
        let mut counter = Counter { size: Size::default(), most };
        model.describe(&mut counter).map_err(too_large)?;
        model.size = counter.size;
        Ok(model)
    }

    /// The rows, columns and nonzeros.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Why a solver's optimum may not be the instance's, if there is a known cause.
    pub fn warning(&self) -> Option<String> {
        let places = self.instance.value_decimals();
        if 10_i128.pow(places) % i128::from(self.instance.prices().denominator) != 0 {
            return Some(format!(
                "the costs are fractions, which the file rounds to {places} places, so its optimum may be a little \
                 off; multiply the objective so that \"per\" is 1, or check the solution with evaluate"
            ));
        }
        if self.options.formulation == Formulation::Cap {
            return Some("cap allows subtours, so its optimum is only a lower bound; use hmdl for a tour".into());
        }
        let Source::Md(md) = &self.source else { return None };
        (md.horizon > Time(100_000)).then(|| {
            format!(
                "the model's large constant is {} ticks, so a solver's usual tolerance of 1e-6 may let times slip; \
                 use fewer --decimals, and check the solution with evaluate",
                md.horizon
            )
        })
    }

    /// Tells `sink` every row, then every column, then the products in the objective.
    pub fn describe(&self, sink: &mut dyn Sink) -> Result<(), Stopped> {
        let out = &mut program::Out { sink, relax: self.options.relax, columns: 0 };
        match (&self.source, self.options.formulation) {
            (Source::Md(md), _) => md.describe(out),
            (Source::Expanded(graph), _) => graph.describe(out),
            (Source::Positions(positions), Formulation::Flm) => flm::describe(positions, out),
            (Source::Positions(positions), Formulation::Cap) => cumulative::describe_cap(positions, out),
            (Source::Positions(positions), Formulation::Hmd) => cumulative::describe_hmd(positions, out),
            (
                Source::Positions(positions),
                kind @ (Formulation::Qap | Formulation::Qapl1 | Formulation::Qapl2 | Formulation::Qapl2Continuous),
            ) => qap::describe(positions, kind, out),
            (Source::Positions(positions), kind) => by_position::describe(positions, kind, out),
        }?;
        // Neither file format can state a row without any variable.
        if out.columns == 0 { out.column(Name::new("unused", []), Cost::ZERO, Domain::Real(0, 0), &[]) } else { Ok(()) }
    }
}

fn positions(instance: &Instance, formulation: Formulation, most: usize) -> Result<Positions<'_>, String> {
    let name = formulation.name();
    let found = Positions::new(instance, most.saturating_mul(2));
    let is_latency = found.as_ref().is_ok_and(|positions| positions.first_weight().is_some());
    if matches!(formulation, Formulation::Hmdl | Formulation::Flm | Formulation::Cap | Formulation::Hmd) && !is_latency
    {
        let others = if found.is_ok() { "hvpq" } else { "time-expanded or md" };
        return Err(format!(
            "{name} needs a latency objective, legs and services that never change, and no windows; use {others}"
        ));
    }
    found.map_err(|answer| {
        let cause = match answer {
            Holds::Undecided(reason) => reason,
            _ => "here they depend on the time of day (inspect shows where)".into(),
        };
        format!(
            "{name} needs costs that follow from a leg's position in the tour, but {cause}; use time-expanded or md"
        )
    })
}
