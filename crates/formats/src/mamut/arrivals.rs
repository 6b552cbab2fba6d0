//! The model `atf-ndcpwlf`: per arc, the arrival as a piecewise-linear function of the departure.
//!
//! A departure that is listed twice is a jump, at which the smaller arrival holds. A function of `tdtsp/1` has no
//! jumps, so it is given the value on the jump and the value one tick later.

use tdtsp_model::limits::MAX_DECIMALS;
use tdtsp_model::{Between, Decimal};

use super::sidecar::MISMATCH;
use crate::draft::{Cells, Function, Legs, Table};
use crate::error::quoted;
use crate::json::Value;
use crate::{Budget, Error, Result};

pub(super) const FORMAT: &str = "mamut-td-atf";

/// The functions of all arcs, row by row. Those on the diagonal are empty.
pub(super) struct Arcs {
    count: usize,
    functions: Vec<Arrivals>,
}

/// Departures and their arrivals, neither of which ever falls.
#[derive(Clone, Default)]
struct Arrivals(Vec<[Decimal; 2]>);

impl Arcs {
    pub(super) fn read(
        file: Value<'_>,
        name: Option<&str>,
        count: usize,
        horizon: [Decimal; 2],
        budget: &Budget,
    ) -> Result<Self> {
        if let Some((name, own)) = name.zip(file.given("instance_name"))
            && own.text()? != name
        {
            return Err(own.error(format!("the instance is named {}; {MISMATCH}", quoted(name))));
        }
        let (list, wanted) = (file.require("arcs")?, count * (count - 1));
        let listed = list.items()?.count();
        if listed != wanted {
            return Err(
                list.error(format!("{count} nodes have {wanted} arcs, but this lists {listed}; give each once"))
            );
        }
        let (mut functions, mut points) = (vec![Arrivals::default(); count * count], 0);
        for arc in list.items()? {
            // Each point is also in the text and in the draft.
            budget.afford(100 * points)?;
            let [from, to, departures, arrivals] = arc.items()?.take(5).collect::<Vec<_>>()[..] else {
                return Err(arc.expected("[from, to, departures, arrivals]"));
            };
            let (from, to) = (from.count()?, to.count()?);
            if from == to || from.max(to) >= count || !functions[from * count + to].0.is_empty() {
                return Err(arc.error(format!("this is no new arc among the nodes 0 to {}; give each once", count - 1)));
            }
            functions[from * count + to] = Arrivals::read(departures, arrivals, horizon)?;
            points += functions[from * count + to].0.len();
        }
        Ok(Self { count, functions })
    }

    /// Whether a whole departure always has a whole arrival, and the best times of any route are whole too.
    pub(super) fn are_whole(&self) -> bool {
        self.functions.iter().all(Arrivals::is_whole)
    }

    /// The travel times on a clock of `decimals` places.
    pub(super) fn legs(self, decimals: u32, budget: &Budget) -> Result<Legs> {
        let (mut table, mut functions) = (Table::default(), Vec::new());
        for (leg, arrivals) in self.functions.into_iter().enumerate() {
            if !table.is_at_diagonal() {
                let too_late = || Error::new(format!("the times are too large for {decimals} decimals; use fewer"));
                functions.push((leg, arrivals.travel_times(decimals.min(MAX_DECIMALS)).ok_or_else(too_late)?));
            }
            table.push(None);
            if (leg + 1) % self.count == 0 {
                table.end_row();
                budget.check()?;
            }
        }
        Ok(Legs::Array { table, functions })
    }
}

impl Arrivals {
    fn read(departures: Value<'_>, arrivals: Value<'_>, horizon: [Decimal; 2]) -> Result<Self> {
        if departures.items()?.count() != arrivals.items()?.count() {
            return Err(arrivals.error("there must be one arrival for each departure; correct the lists"));
        }
        let mut points: Vec<[Decimal; 2]> = Vec::new();
        for (departure, arrival) in departures.items()?.zip(arrivals.items()?) {
            let point = [departure.number()?, arrival.number()?];
            let before = points.last().copied().unwrap_or(point);
            if point[0] < before[0] {
                return Err(departure.error(format!("this departure comes after {}; sort them", before[0])));
            }
            if point[1] < before[1].max(point[0]) {
                return Err(arrival.error("this arrival is before its departure, or before the last one; correct it"));
            }
            points.push(point);
        }
        if points.first().zip(points.last()).map(|(first, last)| [first[0], last[0]]) != Some(horizon) {
            let cause = format!("these must span the horizon, from {} to {}; {MISMATCH}", horizon[0], horizon[1]);
            return Err(departures.error(cause));
        }
        Ok(Self(points))
    }

    /// Whether all breakpoints are whole, and each piece is level, a jump or of slope 1.
    fn is_whole(&self) -> bool {
        let is_plain = |piece: &[[Decimal; 2]]| {
            let [run, rise] = [0, 1].map(|axis| piece[1][axis].to_f64() - piece[0][axis].to_f64());
            run == 0.0 || rise == 0.0 || rise == run
        };
        self.0.iter().flatten().all(|time| time.places() == 0) && self.0.windows(2).all(is_plain)
    }

    /// The travel time on leaving at `time`. Outside the horizon it is that of the nearer end.
    fn travel_time(&self, time: Decimal) -> f64 {
        let next = self.0.partition_point(|point| point[0] < time);
        let [to_x, to_y] = self.0[next.min(self.0.len() - 1)].map(Decimal::to_f64);
        if next == 0 || next == self.0.len() || self.0[next][0] == time {
            return to_y - to_x;
        }
        let [from_x, from_y] = self.0[next - 1].map(Decimal::to_f64);
        let slope = if to_x > from_x { (to_y - from_y) / (to_x - from_x) } else { 0.0 };
        from_y - from_x + (slope - 1.0) * (time.to_f64() - from_x)
    }

    /// Has a point on each tick next to a breakpoint, so that it is straight between them.
    fn travel_times(&self, decimals: u32) -> Option<Function> {
        let (mut points, mut last, ticks_per_unit) = (Cells::default(), i64::MIN, 10_f64.powi(decimals as i32));
        for (index, &[departure, _]) in self.0.iter().enumerate() {
            let nearest = departure.ticks(decimals)?;
            let below = nearest - i64::from(Decimal::from_ticks(nearest, decimals) > departure);
            let is_jump = index > 0 && self.0[index - 1][0] == departure;
            let above = below + i64::from(is_jump || departure.places() > decimals);
            for tick in below.max(last.saturating_add(1))..=above {
                let time = Decimal::from_ticks(tick, decimals);
                let ticks = (self.travel_time(time) * ticks_per_unit).round().max(0.0) as i64;
                [time, Decimal::from_ticks(ticks, decimals)].into_iter().for_each(|number| points.push(Some(number)));
                last = tick;
            }
        }
        Some(Function { between: Between::Linear, points })
    }
}
