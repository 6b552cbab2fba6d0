//! An inspection in words.

use std::fmt;

use tdtsp_formats::{Labels, printable};
use tdtsp_model::VehicleType;
use tdtsp_thesis::structure::{Departure, Holds, Path, Variation, Witness};

use super::{Graph, Inspection, Property};
use crate::{End, Instance, Waiting};

fn name(instance: &Instance, stop: usize) -> String {
    if instance.starts_anywhere() && stop == instance.start() {
        return "anywhere".into();
    }
    instance.stop_name(stop).map_or_else(|| stop.to_string(), printable)
}

fn course(instance: &Instance, start: usize, end: End) -> String {
    let end = match end {
        End::At(end) if end == start => "and back".into(),
        End::At(end) => format!("to {}", name(instance, end)),
        _ => "to anywhere".into(),
    };
    format!("from {} {end}", name(instance, start))
}

fn route(instance: &Instance, stops: &[usize]) -> String {
    stops.iter().map(|&stop| name(instance, stop)).collect::<Vec<_>>().join(" → ")
}

fn departures(instance: &Instance, [one, other]: &[Departure; 2]) -> String {
    let model = instance.model();
    let unit = if model.clock.is_some() { " s" } else { "" };
    let what = |leg: &Departure| match super::value_of(instance, leg) {
        None => format!("is closed at {}", model.show_time(leg.time)),
        Some(value) if leg.is_cost => format!("costs {value} at {}", model.show_time(leg.time)),
        Some(value) => format!("takes {value}{unit} at {}", model.show_time(leg.time)),
    };
    let back = if one.from == other.from { "" } else { "the way back " };
    format!("{} {}, and {back}{}", route(instance, &[one.from, one.to]), what(one), what(other))
}

fn witness(instance: &Instance, witness: &Witness) -> String {
    let model = instance.model();
    match witness {
        Witness::Legs(pair) => departures(instance, pair),
        Witness::Times(paths) => {
            let [one, other] = paths
                .each_ref()
                .map(|path| format!("{} is done at {}", route(instance, &path.stops), model.show_time(path.time)));
            format!("{one}, but {other}")
        }
        Witness::Uncontinued { best, continued, multipliers, denominator } => {
            let show = |path: &Path| {
                let (cost, time) = (model.value_in_units(path.cost), model.show_time(path.time));
                format!("{} (cost {cost}, time {time})", route(instance, &path.stops))
            };
            let over = if *denominator == 1 { String::new() } else { format!("/{denominator}") };
            let charged = multipliers.iter().enumerate().filter(|&(_, &value)| value != tdtsp_model::Cost::ZERO);
            let charges: Vec<String> = charged
                .map(|(stop, &value)| format!("λ({}) = {}{over}", name(instance, stop), model.value_in_units(value)))
                .collect();
            let under = if charges.is_empty() { String::new() } else { format!("with {}, ", charges.join(", ")) };
            match continued {
                Some(other) => format!("{under}{} beats the best continued path, {}", show(best), show(other)),
                None => format!("{under}{} reaches a stop that no continued path does", show(best)),
            }
        }
    }
}

/// What the property means where it holds, the witness where it does not, or why it was not decided.
pub(super) fn reason(instance: &Instance, property: Property, verdict: &Holds) -> String {
    let meaning = match property {
        Property::Static => "no leg changes with the time of leaving",
        Property::Symmetric => "each leg is the same both ways",
        Property::PositionDependent => "what a leg adds follows from its position in the tour",
        Property::Fifo => "leaving later never arrives earlier",
        Property::MonotoneCosts => "no leg gets cheaper later",
        Property::Partitioned => "all paths of as many steps reach a stop at the same time",
        Property::Continuation => "a fastest cheapest path always continues a shorter one",
        Property::LambdaStable => "the continuation property holds under any multipliers",
    };
    match verdict {
        Holds::Yes => meaning.into(),
        Holds::No(found) => witness(instance, found),
        Holds::Undecided(reason) => reason.clone(),
    }
}

fn variation(instance: &Instance, Variation { open, varying, swing, widest }: Variation) -> String {
    match widest {
        _ if varying == 0 => format!("none of the {open} open legs changes"),
        None => format!("{varying} of the {open} open legs close at times"),
        Some(pair) => {
            let (swing, most) = (100.0 * swing, departures(instance, &pair));
            format!(
                "{varying} of {open} legs change; on average the best time saves {swing:.0}% on the worst\nthe widest range: {most}"
            )
        }
    }
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (instance, model) = (&self.instance, self.instance.model());
        let mut fact =
            |label: &str, text: String| writeln!(f, "{label:19} {}", text.replace('\n', &format!("\n{:20}", "")));
        instance.name().map_or(Ok(()), |name| fact("name", printable(name)))?;
        let (stops, windows) = (instance.stop_count(), self.stops_with_windows());
        if instance.is_fleet() {
            fact("stops", format!("{stops}, {windows} with windows; {} are jobs", model.free_stops().count()))?;
            let labels = Labels::of(model);
            let line = |(index, of_type): (usize, &VehicleType)| {
                format!("{}: {}", printable(&labels.of_type(index)), course(instance, of_type.start, of_type.end))
            };
            fact("vehicles", model.rules.fleet.iter().enumerate().map(line).collect::<Vec<_>>().join("\n"))?;
        } else {
            let course = course(instance, model.start, model.end);
            fact("stops", format!("{stops}, {windows} with windows; the tour runs {course}"))?;
        }
        fact("objective", model.objective.name().into())?;
        if model.has_rules() {
            fact("rules", model.rules.keys().join(", "))?;
        }
        let [earliest, latest, finish] =
            [model.start_time.0, model.start_time.1, self.latest_finish].map(|time| model.show_time(time));
        let leaves = if model.start_time.0 == model.start_time.1 {
            format!("at {earliest}")
        } else {
            format!("between {earliest} and {latest}")
        };
        let waits = if model.waiting == Waiting::Anywhere { "may wait anywhere" } else { "waits only for windows" };
        let tick = model.in_units(1);
        fact("horizon", format!("starts {leaves}, {waits}, and has ended by {finish}; a tick is {tick}"))?;
        fact("travel times", variation(instance, self.travel))?;
        self.cost.map_or(Ok(()), |cost| fact("costs", variation(instance, cost)))?;
        for (property, verdict) in &self.verdicts {
            let label = match property {
                Property::PositionDependent => "position-dependent",
                Property::Fifo => "FIFO",
                Property::MonotoneCosts => "monotone costs",
                Property::LambdaStable => "λ-stable",
                other => other.name(),
            };
            let answer = self.holds(*property).map_or("not decided", |holds| if holds { "yes" } else { "no" });
            fact(label, format!("{answer}: {}", reason(instance, *property, verdict)))?;
        }
        let Graph { nodes, arcs, exact } = self.graph;
        let about = if exact { "" } else { "at most " };
        fact("time-expanded graph", format!("{about}{nodes} nodes and {arcs} arcs"))?;
        fact("auto will use", self.engine.clone())
    }
}
