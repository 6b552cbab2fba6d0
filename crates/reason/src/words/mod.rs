//! Reasons and mends as sentences.

mod fleet;

use tdtsp_model::{Break, End, Instance, RequestKind, Time, Window};
use tdtsp_report::{Words, show};

use crate::cause::MOST_STOPS;
use crate::{Cause, Change, Mend, Rule};
pub(crate) use fleet::describe_bars;

impl Cause {
    /// A sentence in the instance's names and units.
    pub fn describe(&self, instance: &Instance, words: &Words) -> String {
        let Words { tour, leg, stop: noun, stops: nouns, service, travel, .. } = words;
        let name = |stop| show::quoted_stop(instance, stop);
        let close = |stop: usize| instance.show_time(instance.stops[stop].deadline());
        let start = instance.show_time(instance.start_time.0);
        match *self {
            Self::Shortage(ref shortage) => shortage.describe(instance, words),
            Self::Rules { ref rules, .. } => conflict(instance, rules, words),
            Self::Unreachable { stop, soonest: Some(soonest) } => format!(
                "{} closes at {}, and from a start at {start} it cannot be reached before {}",
                name(stop),
                close(stop),
                instance.show_time(soonest)
            ),
            Self::Unreachable { stop, soonest: None } => {
                format!("from a start at {start}, no open {leg}s lead to {}", name(stop))
            }
            Self::DeadEnd { stop } => format!("once {} is served, no open {leg}s lead on to the end", name(stop)),
            Self::ClosedLegs => format!("the {leg}s that are open make no {tour}, even if no {noun} ever closes"),
            Self::Overbooked { ref stops, open, close, needed, ref windows } => {
                let visits = if stops.len() == 1 { "1 visit".into() } else { format!("{} visits", stops.len()) };
                let sum = format!(
                    "{visits} must begin between {} and {}: {service} and {travel} take at least {} of that time, and \
                     there is only {}",
                    instance.show_time(open),
                    instance.show_time(close),
                    length(instance, needed),
                    length(instance, close - open)
                );
                match windows[..] {
                    [] => format!("the day is overbooked, as {sum}"),
                    _ => format!("{}; {sum}", Self::Windows(windows.clone()).describe(instance, words)),
                }
            }
            Self::Windows(ref stops) => match stops[..] {
                [stop] if instance.end == End::At(stop) => format!(
                    "from a start at {start}, no {tour} of all the {nouns} finishes at {} by {}, when it closes",
                    name(stop),
                    close(stop)
                ),
                [stop] => {
                    format!("no {tour} of all the {nouns} reaches {} by {}, when it closes", name(stop), close(stop))
                }
                _ => {
                    let listed: Vec<String> = stops.iter().map(|&stop| with_windows(instance, stop)).collect();
                    format!("from a start at {start}, these windows cannot all be met: {}", listed.join(", "))
                }
            },
        }
    }
}

/// A length of time, to the tick: two that differ never look the same.
fn length(instance: &Instance, ticks: Time) -> String {
    let exact = instance.in_units(ticks);
    if instance.clock.is_some() { format!("{exact} s ({})", show::span(instance, ticks)) } else { exact.to_string() }
}

fn with_windows(instance: &Instance, stop: usize) -> String {
    let (name, place) = (show::quoted_stop(instance, stop), &instance.stops[stop]);
    if instance.end == End::At(stop) {
        return format!("the finish at {name} (by {})", instance.show_time(place.deadline()));
    }
    let windows: Vec<String> = place.windows.iter().map(|&window| show::window(instance, window)).collect();
    format!("{name} ({})", windows.join(" or "))
}

/// Rules that conflict, with the windows and the visits each gathered into one clause.
fn conflict(instance: &Instance, rules: &[Rule], words: &Words) -> String {
    let (mut clauses, mut windows, mut jobs) = (Vec::new(), Vec::new(), Vec::new());
    for &rule in rules {
        match rule {
            Rule::Window(stop) => windows.push(stop),
            Rule::Required(stop) if rule.stops(instance).len() == 1 => jobs.push(stop),
            _ => clauses.push(rule.describe(instance, words)),
        }
    }
    if clauses.len() > MOST_STOPS {
        let more = clauses.split_off(MOST_STOPS - 1).len();
        clauses.push(format!("{more} more rules"));
    }
    match windows.len() {
        ..=MOST_STOPS => clauses.extend(windows.iter().map(|&stop| Rule::Window(stop).describe(instance, words))),
        count => clauses.push(format!("{count} {} have windows", words.stops)),
    }
    match jobs.len() {
        0 => {}
        1..=MOST_STOPS => clauses.push(format!("{} may not be left out", show::stops(instance, &jobs))),
        count => clauses.push(format!("{count} {} may not be left out", words.stops)),
    }
    let (tour, leg, clauses) = (words.tour, words.leg, clauses.join("; "));
    let sentence = match rules {
        [] => format!("the {leg}s that are open make no {tour}"),
        _ if Cause::are_requirements(rules) => format!("the {leg}s that are open make no {tour}, given that {clauses}"),
        _ => format!("these rules cannot all be kept: {clauses}"),
    };
    if instance.is_fleet() { format!("with {}, {sentence}", fleet::vehicles(instance.fleet_size())) } else { sentence }
}

impl Rule {
    /// What the rule asks, in the instance's names and units.
    pub fn describe(self, instance: &Instance, words: &Words) -> String {
        let (name, vehicle, tour) = (|stop| show::quoted_stop(instance, stop), &instance.rules.vehicle, words.tour);
        if let Some(sentence) = fleet::rule(instance, self) {
            return sentence;
        }
        match self {
            Self::Breaks => "the drivers take their breaks".into(),
            Self::Count(index) => {
                format!("the fleet has {} of that type", fleet::vehicles(instance.rules.fleet[index].count))
            }
            Self::Window(stop) => {
                let windows = instance.stops[stop].windows.iter().map(|&window| show::window(instance, window));
                format!("{} is open {}", name(stop), windows.collect::<Vec<_>>().join(" or "))
            }
            Self::Required(stop) => match instance.requests().of(stop).map(|request| (request.kind, &request.stops)) {
                Some((RequestKind::Group(_), stops)) if stops.len() > 1 => {
                    format!("exactly one of {} is needed", show::few_stops(instance, stops))
                }
                _ => format!("{} may not be left out", request(instance, stop)),
            },
            Self::After(first, then) => format!("{} comes after {}", name(then), name(first)),
            Self::Skills(stop) => {
                let skill = instance.rules.missing_skill(stop).unwrap_or_default();
                format!("{} needs the skill {skill:?}, which the vehicle lacks", name(stop))
            }
            Self::Capacity(kind) => format!("{} is {}", capacity(instance, kind), vehicle.capacity[kind]),
            Self::Break(index) => {
                let Break { length, open, close } = vehicle.breaks[index];
                let window = show::window(instance, Window { open, close });
                format!("a break of {} begins from {window}", instance.show_length(length))
            }
            Self::MaxDuration => {
                format!("the {tour} lasts at most {}", instance.show_length(vehicle.max_duration.unwrap_or_default()))
            }
            Self::FinishBy => {
                let [start, latest] = [instance.start_time.0, vehicle.finish_by.unwrap_or_default()];
                let [start, latest] = [start, latest].map(|time| instance.show_time(time));
                format!("the {tour} starts no sooner than {start} and finishes by {latest}")
            }
        }
    }
}

impl Mend {
    /// What to do, in the instance's names and units.
    pub fn describe(&self, instance: &Instance, words: &Words) -> String {
        let (name, vehicle, tour) = (|stop| show::quoted_stop(instance, stop), &instance.rules.vehicle, words.tour);
        let doubt = |smaller: &str| if self.is_least { String::new() } else { format!(" ({smaller} may do)") };
        let a_break =
            |index: usize| format!("the break that is due by {}", instance.show_time(vehicle.breaks[index].close));
        match self.change {
            Change::Raise(rule, by) => {
                if let Some(change) = fleet::raise(instance, rule, by) {
                    return change + &doubt(if matches!(rule, Rule::Count(_)) { "fewer" } else { "less" });
                }
                let length = instance.show_length(Time(by));
                let later = |limit: Time| format!("{}, {length} later", instance.show_time(limit + Time(by)));
                let change = match rule {
                    Rule::Window(stop) => {
                        format!("let {} close at {}", name(stop), later(instance.stops[stop].deadline()))
                    }
                    Rule::Break(index) => {
                        format!("let {} wait until {}", a_break(index), later(vehicle.breaks[index].close))
                    }
                    Rule::Capacity(kind) => {
                        format!("raise {} by {by}, to {}", capacity(instance, kind), vehicle.capacity[kind] + by)
                    }
                    Rule::FinishBy => {
                        format!("let the {tour} finish by {}", later(vehicle.finish_by.unwrap_or_default()))
                    }
                    _ => {
                        let most = instance.show_length(vehicle.max_duration.unwrap_or_default() + Time(by));
                        format!("let the {tour} last {most}, {length} longer")
                    }
                };
                change + &doubt("less")
            }
            Change::Drop(Rule::Window(stop)) => format!("let {} be open at all times", name(stop)),
            Change::Drop(Rule::Break(index)) => format!("drop {}", a_break(index)),
            Change::Drop(Rule::Breaks) => "drop the breaks".into(),
            Change::Drop(Rule::Skills(stop)) => format!("drop the skills that {} asks for", name(stop)),
            Change::Drop(rule) => format!("drop the rule that {}", rule.describe(instance, words)),
            Change::LeaveOut(ref firsts) => {
                let requests = firsts.iter().map(|&stop| request(instance, stop)).collect();
                format!("leave out {}{}", show::list(requests), doubt("fewer"))
            }
        }
    }
}

/// The job, group or shipment that `stop` is in.
fn request(instance: &Instance, stop: usize) -> String {
    let name = |stop| show::quoted_stop(instance, stop);
    match instance.requests().of(stop).map(|request| (request.kind, &request.stops[..])) {
        Some((RequestKind::Shipment(_), &[from, to])) => format!("the shipment from {} to {}", name(from), name(to)),
        Some((RequestKind::Group(_), [_, _, ..])) => format!("the group of {}", name(stop)),
        _ => name(stop),
    }
}

fn capacity(instance: &Instance, kind: usize) -> String {
    format!("the capacity{}", show::of_kind(instance, kind))
}
