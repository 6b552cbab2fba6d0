//! The writer of `tdtsp/1`. What it writes reads back with the same value for every leg, service and window.

mod rules;

use std::io::{Result, Write};

use tdtsp_model::{
    Between, CLOSED, Decimal, Distances, Instance, Legs, Location, Speeds, Stop, StopRules, Time, Timeline, Waiting,
    Window,
};

use crate::draft::between_name;
use crate::native::FORMAT;
use crate::{json, printable_json};

/// Writes an instance, with a line per stop and per row of a matrix. `out` should be buffered.
pub fn write_instance(instance: &Instance, out: &mut dyn Write) -> Result<()> {
    Writer::new(instance, out).whole(instance)
}

/// Writes all of an instance but its stops' notes, which change no plan.
pub fn write_without_notes(instance: &Instance, out: &mut dyn Write) -> Result<()> {
    Writer { has_notes: false, ..Writer::new(instance, out) }.whole(instance)
}

/// Writes all the keys of an instance but those of its legs.
pub fn write_outline(instance: &Instance, out: &mut dyn Write) -> Result<()> {
    let mut writer = Writer::new(instance, out);
    writer.outline(instance)?;
    writer.text("\n}\n")
}

struct Writer<'a> {
    out: &'a mut dyn Write,
    count: usize,
    /// The stops that are written, which leaves out a stand-in for the start.
    given: usize,
    decimals: u32,
    cost_places: u32,
    /// The places of the values that are being written: those of times or of costs.
    value_places: u32,
    has_notes: bool,
}

impl<'a> Writer<'a> {
    fn new(instance: &Instance, out: &'a mut dyn Write) -> Self {
        let (count, given, decimals) = (instance.stop_count(), instance.given_stops(), instance.decimals);
        Self {
            out,
            count,
            given,
            decimals,
            cost_places: instance.cost_places(),
            value_places: decimals,
            has_notes: true,
        }
    }

    fn whole(mut self, instance: &Instance) -> Result<()> {
        self.outline(instance)?;
        self.tables(instance)?;
        self.text("\n}\n")
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.out.write_all(text.as_bytes())
    }

    fn outline(&mut self, instance: &Instance) -> Result<()> {
        write!(self.out, "{{\n  \"format\": \"{FORMAT}\"")?;
        if let Some(name) = &instance.name {
            write!(self.out, ",\n  \"name\": {}", printable_json(&json::string(name)))?;
        }
        self.text(",\n  \"objective\": ")?;
        match instance.rules.weights {
            Some(weights) => self.weights(weights)?,
            None => write!(self.out, "\"{}\"", instance.objective.name())?,
        }
        write!(self.out, ",\n  \"decimals\": {}", self.decimals)?;
        if let Some(places) = instance.cost_decimals {
            write!(self.out, ",\n  \"cost_decimals\": {places}")?;
        }
        match instance.clock.map(|clock| clock.date) {
            Some(Some(date)) => write!(self.out, ",\n  \"clock\": \"{date}\"")?,
            Some(None) => self.text(",\n  \"clock\": true")?,
            None => {}
        }
        if !instance.is_fleet() {
            let start = Some(instance.start).filter(|_| !instance.starts_anywhere);
            self.terminals(start, instance.end, instance.start_time, |this, key| write!(this.out, ",\n  \"{key}\": "))?;
        }
        if instance.waiting == Waiting::Anywhere {
            self.text(",\n  \"waiting\": \"anywhere\"")?;
        }
        self.rules(instance)?;
        if instance.stops.iter().any(|stop| *stop != Stop::default()) || !instance.rules.stops.is_empty() {
            self.text(",\n  \"stops\": ")?;
            self.lines(1, 0..self.given, |this, stop| this.stop(&instance.stops[stop], instance.rules.of(stop)))?;
        }
        Ok(())
    }

    fn tables(&mut self, instance: &Instance) -> Result<()> {
        self.text(",\n  \"travel_time\": ")?;
        self.legs(&instance.travel_time)?;
        if let Some(cost) = &instance.cost {
            self.text(",\n  \"cost\": ")?;
            self.in_cost_places(|this| this.legs(cost))?;
        }
        if let Some(distance) = &instance.distance {
            self.distances(distance)?;
        }
        Ok(())
    }

    fn distances(&mut self, distance: &Distances) -> Result<()> {
        if let Some(unit) = distance.unit {
            write!(self.out, ",\n  \"distance_unit\": \"{}\"", unit.name())?;
        }
        self.text(",\n  \"distance\": ")?;
        self.matrix(1, |this, leg| match distance.values[leg] {
            CLOSED => this.text("null"),
            value => write!(this.out, "{}", Decimal::from_ticks(value, distance.decimals)),
        })
    }

    /// Runs `write` with values taken as costs.
    fn in_cost_places(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.value_places = self.cost_places;
        let written = write(self);
        self.value_places = self.decimals;
        written
    }

    /// A time.
    fn ticks(&mut self, time: Time) -> Result<()> {
        self.number(time.ticks(), self.decimals)
    }

    /// A value of a table or a function.
    fn value(&mut self, ticks: i64) -> Result<()> {
        self.number(ticks, self.value_places)
    }

    /// A closed leg and an edge without limit are null.
    fn number(&mut self, ticks: i64, places: u32) -> Result<()> {
        match ticks {
            CLOSED | i64::MIN => self.text("null"),
            _ if places == 0 => write!(self.out, "{ticks}"),
            _ => write!(self.out, "{}", Decimal::from_ticks(ticks, places)),
        }
    }

    fn float(&mut self, number: f64) -> Result<()> {
        if number.is_finite() { write!(self.out, "{number}") } else { self.text("null") }
    }

    fn joined<T>(
        &mut self,
        separator: &str,
        items: impl IntoIterator<Item = T>,
        mut each: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        for (index, item) in items.into_iter().enumerate() {
            self.text(if index == 0 { "" } else { separator })?;
            each(self, item)?;
        }
        Ok(())
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        each: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        self.text("[")?;
        self.joined(",", items, each)?;
        self.text("]")
    }

    /// A list with a line per item, nested `depth` deep.
    fn lines<T>(
        &mut self,
        depth: usize,
        items: impl IntoIterator<Item = T>,
        each: impl FnMut(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        let indent = "  ".repeat(depth);
        write!(self.out, "[\n{indent}  ")?;
        self.joined(&format!(",\n{indent}  "), items, each)?;
        write!(self.out, "\n{indent}]")
    }

    /// A matrix of `entry(leg)`, with null on the diagonal.
    fn matrix(&mut self, depth: usize, mut entry: impl FnMut(&mut Self, usize) -> Result<()>) -> Result<()> {
        let (count, given) = (self.count, self.given);
        self.lines(depth, 0..given, |this, from| {
            this.list(0..given, |this, to| if from == to { this.text("null") } else { entry(this, from * count + to) })
        })
    }

    fn function(&mut self, between: Between, times: &[Time], values: &[i64]) -> Result<()> {
        if let (Between::Steps, [Time::ZERO], &[value]) = (between, times, values) {
            return self.value(value);
        }
        write!(self.out, "{{\"{}\":", between_name(between))?;
        self.list(times.iter().zip(values), |this, (&time, &value)| {
            this.list([(time.ticks(), this.decimals), (value, this.value_places)], |this, (ticks, places)| {
                this.number(ticks, places)
            })
        })?;
        self.text("}")
    }

    fn stop(&mut self, stop: &Stop, rules: &StopRules) -> Result<()> {
        let mut separator = "";
        let mut key =
            |this: &mut Self, key: &str| write!(this.out, "{}\"{key}\": ", std::mem::replace(&mut separator, ", "));
        self.text("{")?;
        if let Some(name) = &stop.name {
            key(self, "name")?;
            self.text(&printable_json(&json::string(name)))?;
        }
        let coordinates = match stop.location {
            Some(Location::Plane { x, y }) => vec![("x", x), ("y", y)],
            Some(Location::Earth { lat, lon }) => vec![("lat", lat), ("lon", lon)],
            _ => Vec::new(),
        };
        for (axis, value) in coordinates {
            key(self, axis)?;
            self.float(value)?;
        }
        if stop.service != Stop::default().service {
            key(self, "service")?;
            self.function(stop.service.between, &stop.service.times, &stop.service.values)?;
        }
        let window = |this: &mut Self, window: &Window| this.list([window.open, window.close], Self::ticks);
        match &stop.windows[..] {
            [Window::ALWAYS] => {}
            [one] => key(self, "window").and_then(|()| window(self, one))?,
            several => key(self, "windows").and_then(|()| self.list(several, window))?,
        }
        if self.has_notes && !stop.notes.is_empty() {
            key(self, "notes")?;
            self.text("{")?;
            self.joined(", ", &stop.notes, |this, (heading, text)| {
                this.text(&printable_json(&format!("{}: {}", json::string(heading), json::string(text))))
            })?;
            self.text("}")?;
        }
        self.stop_rules(rules, key)?;
        self.text("}")
    }

    fn legs(&mut self, legs: &Legs) -> Result<()> {
        let count = self.count;
        match legs {
            Legs::Static(_) | Legs::Points { .. } => {
                return self.matrix(1, |this, leg| {
                    this.value(legs.at(count, leg / count, leg % count, Time::ZERO).unwrap_or(CLOSED))
                });
            }
            Legs::Curves(curves) => {
                return self.matrix(1, |this, leg| {
                    let (between, times, values) = curves.get(leg);
                    this.function(between, times, values)
                });
            }
            Legs::Matrices { timeline, values } => {
                let times = timeline.times.len();
                self.timeline(timeline)?;
                self.text(",\n    \"matrices\": ")?;
                self.lines(2, 0..times, |this, time| {
                    this.matrix(3, |this, leg| this.value(values[leg * times + time]))
                })?;
            }
            Legs::Profile { timeline, matrix, factors, .. } => {
                self.timeline(timeline)?;
                self.text(",\n    \"factors\": ")?;
                self.list(factors, |this, factor| write!(this.out, "{factor}"))?;
                self.text(",\n    \"matrix\": ")?;
                self.matrix(2, |this, leg| match matrix[leg] {
                    Some(number) => write!(this.out, "{number}"),
                    None => this.text("null"),
                })?;
            }
            Legs::Speeds(speeds) => self.speeds(speeds)?,
        }
        self.text("\n  }")
    }

    /// Opens the object of a form with times.
    fn times(&mut self, times: &[Time]) -> Result<()> {
        self.text("{\n    \"times\": ")?;
        self.list(times.iter().copied(), Self::ticks)
    }

    fn timeline(&mut self, timeline: &Timeline) -> Result<()> {
        self.times(&timeline.times)?;
        write!(self.out, ",\n    \"between\": \"{}\"", between_name(timeline.between))?;
        if let Some(period) = timeline.period {
            self.text(",\n    \"period\": ")?;
            self.ticks(period)?;
        }
        Ok(())
    }

    fn speeds(&mut self, speeds: &Speeds) -> Result<()> {
        self.times(&speeds.times)?;
        self.text(",\n    \"speeds\": ")?;
        self.lines(2, &speeds.speeds, |this, row| this.list(row.iter().copied(), Self::float))?;
        self.text(",\n    \"distance\": ")?;
        self.matrix(2, |this, leg| this.float(speeds.distance[leg]))?;
        if !speeds.class.is_empty() {
            self.text(",\n    \"class\": ")?;
            self.matrix(2, |this, leg| write!(this.out, "{}", speeds.class[leg]))?;
        }
        Ok(())
    }
}
