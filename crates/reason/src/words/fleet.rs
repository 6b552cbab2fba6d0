//! What a fleet lacks, and the rules of its vehicles, as sentences.

use tdtsp_formats::Labels;
use tdtsp_model::{Instance, Time, VehicleType};
use tdtsp_report::{Words, show};

use super::{length, request};
use crate::cause::MOST_STOPS;
use crate::{Bar, Lack, Rule, Shortage};

impl Shortage {
    pub(crate) fn describe(&self, fleet: &Instance, words: &Words) -> String {
        let noun = if self.stops.len() == 1 { words.stop } else { words.stops };
        let (stops, vehicles) = match &self.skill {
            Some(skill) => {
                (format!("{} required {noun} with the skill {skill:?}", self.stops.len()), "the vehicles that have it")
            }
            None => (format!("{} required {noun}", self.stops.len()), "all the vehicles"),
        };
        match self.lack {
            Lack::Vehicle(ref bars) => {
                format!("no vehicle can serve {}: {}", request(fleet, self.stops[0]), describe_bars(fleet, bars))
            }
            Lack::Capacity { kind, are_pickups, needed, available } => {
                let what = if are_pickups { "pickups" } else { "deliveries" };
                let which = show::of_kind(fleet, kind);
                format!("the {what}{which} of the {stops} come to {needed}, and {vehicles} together hold {available}")
            }
            Lack::Hours { needed, available } => format!(
                "the day is overbooked, as {} and {} for the {stops} take at least {}, and the shifts of {vehicles} come \
                 to {}",
                words.service,
                words.travel,
                length(fleet, needed),
                length(fleet, available)
            ),
        }
    }
}

/// A clause for each type of vehicle. Those of which the same is said share one.
pub(crate) fn describe_bars(fleet: &Instance, bars: &[Bar]) -> String {
    let (labels, mut alike) = (Labels::of(fleet), Vec::<(Vec<String>, String)>::new());
    for (vehicle, &bar) in bars.iter().take(fleet.rules.fleet.len()).enumerate() {
        let (label, predicate) = (show::line(&labels.of_type(vehicle)), predicate(fleet.of_route(vehicle), bar));
        match alike.iter_mut().find(|(_, known)| *known == predicate) {
            Some((labels, _)) => labels.push(label),
            None => alike.push((vec![label], predicate)),
        }
    }
    let clause = |(labels, predicate): (Vec<String>, String)| match labels.len() {
        count @ 2.. if count == bars.len() => predicate
            .strip_prefix("cannot ")
            .map_or_else(|| format!("each {predicate}"), |rest| format!("none can {rest}")),
        count if count > MOST_STOPS => format!("{count} types of vehicle {predicate}"),
        _ => format!("{} {predicate}", show::list(labels)),
    };
    let mut clauses: Vec<String> = alike.into_iter().map(clause).collect();
    if clauses.len() > MOST_STOPS {
        clauses.splice(MOST_STOPS - 1.., ["and so on".into()]);
    }
    clauses.join("; ")
}

/// It reads the same after one vehicle and after several.
fn predicate(route: &Instance, bar: Bar) -> String {
    let (vehicle, time) = (&route.rules.vehicle, |time| route.show_time(time));
    match bar {
        Bar::Skill { stop } => {
            format!("would need the skill {:?}", route.rules.missing_skill(stop).unwrap_or_default())
        }
        Bar::Load { kind, load } => {
            format!("would carry {load}{}, and can hold {}", show::of_kind(route, kind), vehicle.capacity[kind])
        }
        Bar::NoWay => "would find no open legs there and on to the end".into(),
        Bar::Closed { stop, soonest } => {
            let (name, close) = (show::quoted_stop(route, stop), time(route.stops[stop].deadline()));
            let verb = if route.is_terminal(stop) { "get on to" } else { "reach" };
            format!("cannot {verb} {name} before {}, and it closes at {close}", time(soonest))
        }
        Bar::LateFinish { soonest } => {
            format!(
                "cannot finish before {}, and must by {}",
                time(soonest),
                time(vehicle.finish_by.unwrap_or_default())
            )
        }
        Bar::Break { stop, close } => {
            let name = show::quoted_stop(route, stop);
            format!("cannot serve {name} before the break that is due by {}, nor in time after it", time(close))
        }
        Bar::TooLong { least } => {
            let most = route.show_length(vehicle.max_duration.unwrap_or_default());
            format!("would take at least {}, and may take {most}", route.show_length(least))
        }
    }
}

/// What a rule asks of a fleet, if that is not the same as for one vehicle.
pub(super) fn rule(fleet: &Instance, rule: Rule) -> Option<String> {
    let limits = |limit: &dyn Fn(&VehicleType) -> Option<String>| {
        let labels = Labels::of(fleet);
        let each =
            |(vehicle, of_type)| Some(format!("{} for {}", limit(of_type)?, show::line(&labels.of_type(vehicle))));
        let mut phrases: Vec<String> = fleet.rules.fleet.iter().enumerate().filter_map(each).collect();
        if phrases.len() > MOST_STOPS {
            phrases.splice(MOST_STOPS - 1.., ["so on".into()]);
        }
        show::list(phrases)
    };
    Some(match rule {
        _ if !fleet.is_fleet() => return None,
        Rule::Skills(stop) => {
            let skills = show::list(fleet.rules.of(stop).skills.iter().map(|skill| format!("{skill:?}")).collect());
            format!("{} needs a vehicle with {skills}", show::quoted_stop(fleet, stop))
        }
        Rule::Capacity(kind) => {
            let each = limits(&|it| Some(it.vehicle.capacity.get(kind)?.to_string()));
            format!("the capacity{} is {each}", show::of_kind(fleet, kind))
        }
        Rule::MaxDuration => {
            format!("a route lasts at most {}", limits(&|it| Some(fleet.show_length(it.vehicle.max_duration?))))
        }
        Rule::FinishBy => {
            format!("the latest finish is {}", limits(&|it| Some(fleet.show_time(it.vehicle.finish_by?))))
        }
        _ => return None,
    })
}

/// To raise a limit of a fleet `by` so much, if that is not the same as for one vehicle.
pub(super) fn raise(fleet: &Instance, rule: Rule, by: i64) -> Option<String> {
    Some(match rule {
        _ if !fleet.is_fleet() => return None,
        Rule::Count(vehicle) => {
            let like = show::line(&Labels::of(fleet).label(vehicle, 0));
            if by == 1 { format!("add a vehicle like {like}") } else { format!("add {by} vehicles like {like}") }
        }
        Rule::Capacity(kind) => format!("raise the capacity{} of each vehicle by {by}", show::of_kind(fleet, kind)),
        Rule::MaxDuration => format!("let each route last {} longer", fleet.show_length(Time(by))),
        Rule::FinishBy => format!("let each vehicle finish {} later", fleet.show_length(Time(by))),
        _ => return None,
    })
}

/// Such as `3 vehicles`.
pub(super) fn vehicles(count: usize) -> String {
    if count == 1 { "1 vehicle".into() } else { format!("{count} vehicles") }
}
