//! Writing the rules of a planner's day.

use std::io::Result;

use tdtsp_model::{Cost, End, Instance, LatenessAt, StopRules, Time, Vehicle, VehicleType, Weights};

use super::Writer;
use crate::{json, printable_json};

impl Writer<'_> {
    pub(super) fn weights(&mut self, weights: Weights) -> Result<()> {
        self.text("{")?;
        for (measure, weight) in weights.given() {
            write!(self.out, "\"{}\": {weight}, ", measure.name())?;
        }
        write!(self.out, "\"per\": {}}}", weights.per)
    }

    /// The keys of the file.
    pub(super) fn rules(&mut self, instance: &Instance) -> Result<()> {
        let rules = &instance.rules;
        let key = |this: &mut Self, key: &str| write!(this.out, ",\n  \"{key}\": ");
        if rules.lateness_at == LatenessAt::Finish {
            key(self, "lateness_at").and_then(|()| self.text("\"finish\""))?;
        }
        self.vehicle(&rules.vehicle, 1, key)?;
        if !rules.fleet.is_empty() {
            key(self, "vehicles").and_then(|()| self.lines(1, rules.fleet.iter(), Self::vehicle_type))?;
        }
        if !rules.groups.is_empty() {
            key(self, "groups")?;
            self.lines(1, &rules.groups, |this, group| {
                this.text("{\"stops\": ").and_then(|()| this.indices(&group.stops))?;
                this.close_with_penalty(group.penalty)
            })?;
        }
        if !rules.shipments.is_empty() {
            key(self, "shipments")?;
            self.lines(1, &rules.shipments, |this, shipment| {
                write!(this.out, "{{\"pickup\": {}, \"delivery\": {}", shipment.pickup, shipment.delivery)?;
                if !shipment.amount.is_empty() {
                    this.text(", \"amount\": ").and_then(|()| this.amount(&shipment.amount))?;
                }
                this.close_with_penalty(shipment.penalty)
            })?;
        }
        Ok(())
    }

    /// The keys that say where and when a vehicle starts and ends, each begun with `key`.
    pub(super) fn terminals(
        &mut self,
        start: Option<usize>,
        end: End,
        start_time: (Time, Time),
        key: impl Fn(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        for (name, stop) in [("start", start), ("end", if let End::At(end) = end { Some(end) } else { None })] {
            key(self, name)?;
            self.text(&stop.map_or_else(|| "\"anywhere\"".into(), |stop| stop.to_string()))?;
        }
        key(self, "start_time")?;
        match start_time {
            (earliest, latest) if earliest == latest => self.ticks(earliest),
            (earliest, latest) => self.list([earliest, latest], Self::ticks),
        }
    }

    /// The keys of what a vehicle can do, each begun with `key`.
    fn vehicle(&mut self, vehicle: &Vehicle, depth: usize, key: impl Fn(&mut Self, &str) -> Result<()>) -> Result<()> {
        if !vehicle.capacity.is_empty() {
            key(self, "capacity").and_then(|()| self.amount(&vehicle.capacity))?;
        }
        for (name, time) in [("max_duration", vehicle.max_duration), ("finish_by", vehicle.finish_by)] {
            time.map_or(Ok(()), |time| key(self, name).and_then(|()| self.ticks(time)))?;
        }
        if !vehicle.skills.is_empty() {
            key(self, "skills").and_then(|()| self.words(&vehicle.skills))?;
        }
        if !vehicle.breaks.is_empty() {
            key(self, "breaks")?;
            self.lines(depth, &vehicle.breaks, |this, rest| {
                this.text("{\"length\": ").and_then(|()| this.ticks(rest.length))?;
                this.text(", \"window\": ").and_then(|()| this.list([rest.open, rest.close], Self::ticks))?;
                this.text("}")
            })?;
        }
        Ok(())
    }

    fn vehicle_type(&mut self, of_type: &VehicleType) -> Result<()> {
        let key = |this: &mut Self, key: &str| write!(this.out, ", \"{key}\": ");
        self.text("{")?;
        if let Some(name) = &of_type.name {
            write!(self.out, "\"name\": {}, ", printable_json(&json::string(name)))?;
        }
        write!(self.out, "\"count\": {}", of_type.count)?;
        if of_type.fixed_cost != Cost::ZERO {
            key(self, "fixed_cost")
                .and_then(|()| self.in_cost_places(|this| this.value(of_type.fixed_cost.ticks())))?;
        }
        self.terminals(Some(of_type.start), of_type.end, of_type.start_time, key)?;
        self.vehicle(&of_type.vehicle, 2, key)?;
        self.text("}")
    }

    /// The keys of a stop, each begun with `key`.
    pub(super) fn stop_rules(
        &mut self,
        rules: &StopRules,
        mut key: impl FnMut(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        if let Some(due) = rules.due {
            key(self, "due").and_then(|()| self.ticks(due.time))?;
            key(self, "late_rate").and_then(|()| write!(self.out, "{}", due.rate))?;
        }
        if let Some(curve) = &rules.begin_cost {
            key(self, "begin_cost")?;
            self.in_cost_places(|this| this.function(curve.between, &curve.times, &curve.values))?;
        }
        if let Some(penalty) = rules.penalty {
            key(self, "penalty").and_then(|()| self.in_cost_places(|this| this.value(penalty.ticks())))?;
        }
        if !rules.after.is_empty() {
            key(self, "after").and_then(|()| self.indices(&rules.after))?;
        }
        for (name, amount) in [("delivery", &rules.delivery), ("pickup", &rules.pickup)] {
            if !amount.is_empty() {
                key(self, name).and_then(|()| self.amount(amount))?;
            }
        }
        if !rules.skills.is_empty() {
            key(self, "skills").and_then(|()| self.words(&rules.skills))?;
        }
        Ok(())
    }

    fn close_with_penalty(&mut self, penalty: Option<Cost>) -> Result<()> {
        if let Some(penalty) = penalty {
            self.text(", \"penalty\": ").and_then(|()| self.in_cost_places(|this| this.value(penalty.ticks())))?;
        }
        self.text("}")
    }

    fn amount(&mut self, amount: &[i64]) -> Result<()> {
        match amount {
            [number] => write!(self.out, "{number}"),
            _ => self.list(amount, |this, number| write!(this.out, "{number}")),
        }
    }

    fn indices(&mut self, stops: &[usize]) -> Result<()> {
        self.list(stops, |this, stop| write!(this.out, "{stop}"))
    }

    fn words(&mut self, words: &[String]) -> Result<()> {
        self.list(words, |this, word| this.text(&printable_json(&json::string(word))))
    }
}
