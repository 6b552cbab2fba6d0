//! How one type of vehicle drives a leg in the search.
//!
//! Two choices follow a rule of thumb here, and the exact scheduler improves on them later. A break is taken while
//! waiting for a window if that hides half of it, and else at the last chance. Under free waiting, a leg is begun when
//! it arrives soonest.

use tdtsp_model::{Break, CLOSED, Instance, LatenessAt, Tangent, Time, VehicleType, Waiting, Window};

use super::piece::{Cursor, Leeway, Piece};
use crate::extension::Departure;
use crate::fleet::shift::Shift;

/// A wait for a sooner arrival looks so many pieces of the leg ahead.
const PIECES_AHEAD: usize = 64;

/// What most visits need to know of a stop.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// From the first open to the last close.
    pub window: Window,
    /// The shortest service, which is none at a terminal.
    pub service: Time,
    /// No service ends later.
    pub ready_by: Time,
    /// Whether that is all: one window, one length of service, and no price on the time of the visit.
    is_plain: bool,
}

impl Site {
    /// One for each stop, and a last one for the end of a route that may end anywhere.
    pub fn all(instance: &Instance) -> Vec<Self> {
        let site = |index: usize| {
            let (stop, is_job) = (&instance.stops[index], instance.requests().of(index).is_some());
            let service = stop.service.values.iter().copied().min().filter(|_| is_job).unwrap_or(0);
            let is_priced = instance.prices().latency > 0
                || instance.prices().lateness(index) > 0
                || instance.rules.of(index).begin_cost.is_some();
            Self {
                window: Window { open: stop.windows[0].open, close: stop.deadline() },
                service: Time(service),
                ready_by: stop.deadline().saturating_add(Time(stop.service.values.iter().copied().fold(0, i64::max))),
                is_plain: stop.windows.len() == 1 && stop.service.as_constant().is_some() && !is_priced,
            }
        };
        let nowhere = Self { window: Window::ALWAYS, service: Time::ZERO, ready_by: Time::MAX, is_plain: true };
        (0..instance.stop_count()).map(site).chain([nowhere]).collect()
    }
}

/// Why a drive cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    /// No later drive can either.
    ForGood,
    /// A later one may.
    ForNow,
}

/// A route's value, and the start time that gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Priced {
    pub value: f64,
    pub start: Time,
}

pub struct Driver<'a> {
    /// That of one route.
    pub instance: &'a Instance,
    pub of_type: &'a VehicleType,
    pub shift: Shift<'a>,
    sites: Vec<Site>,
    /// The last stop of a route, which is the number of stops if it may end anywhere.
    pub end: usize,
    /// For the first kind of load.
    pub capacity: i64,
    /// What a drive that is too late for something has missed.
    pub late: Miss,
    /// Whether a leg adds something besides its time.
    are_legs_priced: bool,
    waits_to_arrive_sooner: bool,
    duration_price: f64,
    fixed_cost: f64,
}

impl<'a> Driver<'a> {
    /// With `is_monotone`, being ready earlier is never worse.
    pub fn new(fleet: &'a Instance, vehicle: usize, is_monotone: bool) -> Self {
        let (instance, of_type) = (&**fleet.of_route(vehicle), &fleet.rules.fleet[vehicle]);
        let (prices, shift) = (instance.prices(), Shift::of(instance, is_monotone));
        Self {
            instance,
            of_type,
            shift,
            sites: Site::all(fleet),
            end: of_type.last_stop().unwrap_or(fleet.stop_count()),
            capacity: of_type.vehicle.capacity.first().copied().unwrap_or(i64::MAX),
            late: if is_monotone && shift.breaks.is_empty() { Miss::ForGood } else { Miss::ForNow },
            are_legs_priced: prices.travel > 0 || prices.distance > 0 || instance.cost.is_some(),
            waits_to_arrive_sooner: instance.waiting == Waiting::Anywhere && !is_monotone,
            duration_price: duration_price(fleet),
            fixed_cost: (prices.money * of_type.fixed_cost).to_f64(),
        }
    }

    #[inline(always)]
    pub fn site(&self, stop: usize) -> &Site {
        &self.sites[stop]
    }

    /// Whether the exact scheduler may find better breaks or waits.
    pub fn has_rules_of_thumb(&self) -> bool {
        self.waits_to_arrive_sooner || !self.shift.breaks.is_empty()
    }

    /// Drives from being ready at `from` to being ready at `to`.
    #[inline(always)]
    pub fn step(&self, cursor: &mut Cursor, from: usize, to: usize, leeway: &mut Leeway) -> Result<Departure, Miss> {
        if to == self.sites.len() - 1 {
            return Ok(Departure { time: cursor.time, breaks_taken: cursor.breaks_taken.into() });
        }
        if usize::from(cursor.breaks_taken) < self.shift.breaks.len() {
            return self.step_with_breaks(cursor, from, to, leeway);
        }
        let departure = self.travel(cursor, from, to, leeway)?;
        self.visit(cursor, to, leeway).map(|()| departure)
    }

    /// The best of the whole drives in a piece, which have visited so many `jobs`.
    #[inline(always)]
    pub fn best_of(&self, whole: Piece, jobs: usize) -> Option<Priced> {
        let Piece { first, last, cursor } = whole;
        let prices = self.instance.prices();
        let last_latency = self.of_type.last_stop().map_or(0, |end| self.instance.latency_price(end));
        let latency = prices.latency as f64 * jobs as f64 + last_latency as f64;
        let (lasts, growth) = ((cursor.time - first).to_f64(), cursor.slope - 1.0);
        let (mut least, mut most) = (0.0, (last - first).to_f64());
        if let Some(longest) = self.shift.max_duration {
            let room = longest.to_f64() - lasts;
            match (room >= 0.0, growth) {
                (true, ..=0.0) => {}
                (true, _) => most = most.min((room / growth).floor()),
                (false, 0.0..) => return None,
                (false, _) => least = (room / growth).ceil(),
            }
        }
        let slope = cursor.cost_slope + self.duration_price * growth - latency;
        let delay = if slope < 0.0 { most } else { least };
        let value = self.fixed_cost + cursor.cost + self.duration_price * lasts - latency * first.to_f64();
        (least <= most).then(|| Priced { value: value + slope * delay, start: first + Time(delay as i64) })
    }

    #[inline(always)]
    fn travel(&self, cursor: &mut Cursor, from: usize, to: usize, leeway: &mut Leeway) -> Result<Departure, Miss> {
        if self.waits_to_arrive_sooner {
            self.wait_to_arrive_sooner(cursor, from, to, leeway);
        }
        let departure = Departure { time: cursor.time, breaks_taken: cursor.breaks_taken.into() };
        let tangent = self.instance.travel_time.tangent(self.sites.len() - 1, from, to, cursor.time);
        let travel = cursor.read(tangent, leeway).ok_or(self.late)?;
        if self.are_legs_priced {
            let (instance, prices) = (self.instance, self.instance.prices());
            if let Some(costs) = &instance.cost {
                let cost = cursor.read(costs.tangent(self.sites.len() - 1, from, to, cursor.time), leeway);
                cursor.pay(prices.cost as f64, cost.ok_or(self.late)?);
            }
            cursor.pay(prices.travel as f64, travel);
            cursor.cost += (prices.distance * instance.distance(from, to).unwrap_or(0)) as f64;
        }
        cursor.pass(travel);
        Ok(departure)
    }

    fn wait_to_arrive_sooner(&self, cursor: &mut Cursor, from: usize, to: usize, leeway: &mut Leeway) {
        let (instance, stops) = (self.instance, self.instance.stop_count());
        let tangent_at = |time| {
            let travel = instance.travel_time.tangent(stops, from, to, time);
            let Some(cost) = instance.cost.as_ref().map(|costs| costs.tangent(stops, from, to, time)) else {
                return travel;
            };
            let value = if cost.value == CLOSED { CLOSED } else { travel.value };
            Tangent { value, first: travel.first.max(cost.first), last: travel.last.min(cost.last), ..travel }
        };
        let mut tangent = tangent_at(cursor.time);
        let mut soonest = Cursor { time: Time::MAX, slope: 0.0, ..*cursor };
        if let Some(travel) = cursor.read(tangent, leeway) {
            soonest = *cursor;
            soonest.pass(travel);
        }
        for _ in 0..PIECES_AHEAD {
            if tangent.last == Time::MAX || !soonest.is_after(tangent.last + Time::TICK, leeway) {
                break;
            }
            let leave = tangent.last + Time::TICK;
            tangent = tangent_at(leave);
            if tangent.value != CLOSED && soonest.is_after(leave + Time(tangent.value), leeway) {
                (soonest.time, soonest.slope) = (leave + Time(tangent.value), 0.0);
                (cursor.time, cursor.slope) = (leave, 0.0);
            }
        }
    }

    /// Waits for a window, and serves.
    #[inline(always)]
    fn visit(&self, cursor: &mut Cursor, stop: usize, leeway: &mut Leeway) -> Result<(), Miss> {
        let site = &self.sites[stop];
        if cursor.is_after(site.window.close, leeway) {
            return Err(self.late);
        }
        cursor.wait_until(site.window.open, leeway);
        if site.is_plain {
            cursor.time += site.service;
        } else {
            self.visit_with_rules(cursor, stop, leeway);
        }
        if self.shift.finish_by < Time::MAX && cursor.is_after(self.shift.finish_by, leeway) {
            Err(self.late)
        } else {
            Ok(())
        }
    }

    fn visit_with_rules(&self, cursor: &mut Cursor, stop: usize, leeway: &mut Leeway) {
        let (instance, prices, rules) = (self.instance, self.instance.prices(), self.instance.rules.of(stop));
        if let Some(window) = instance.stops[stop].windows.iter().find(|window| !cursor.is_after(window.close, leeway))
        {
            cursor.wait_until(window.open, leeway);
        }
        let begun = *cursor;
        cursor.pay(instance.latency_price(stop) as f64, (begun.time.ticks(), begun.slope));
        if let Some(curve) = &rules.begin_cost {
            cursor.pay(prices.money as f64, begun.read(curve.tangent(begun.time), leeway).unwrap_or_default());
        }
        if stop != self.end {
            cursor.pass(begun.read(instance.stops[stop].service.tangent(begun.time), leeway).unwrap_or_default());
        }
        let moment = if instance.rules.lateness_at == LatenessAt::Finish { *cursor } else { begun };
        if let Some(due) = rules.due.filter(|due| moment.is_after(due.time, leeway)) {
            cursor.pay(prices.lateness(stop) as f64, ((moment.time - due.time).ticks(), moment.slope));
        }
    }

    fn step_with_breaks(
        &self,
        cursor: &mut Cursor,
        from: usize,
        to: usize,
        leeway: &mut Leeway,
    ) -> Result<Departure, Miss> {
        let next_break = |cursor: &Cursor| self.shift.breaks.get(usize::from(cursor.breaks_taken));
        let departure = loop {
            let mut there = *cursor;
            let departure = self.travel(&mut there, from, to, leeway)?;
            if to == self.end {
                self.visit(&mut there, to, leeway)?;
            }
            match next_break(cursor).filter(|rest| there.is_after(rest.close, leeway)) {
                Some(rest) => take(rest, cursor, leeway)?,
                None => {
                    *cursor = there;
                    break departure;
                }
            }
        };
        if to == self.end {
            return Ok(departure);
        }
        loop {
            let (mut served, mut rested) = (*cursor, *cursor);
            self.visit(&mut served, to, leeway)?;
            if let Some(rest) = next_break(cursor) {
                let Window { open, close } = self.sites[to].window;
                let hidden_until = open.saturating_add(rest.length / 2).min(close);
                let is_possible = take(rest, &mut rested, leeway);
                if served.is_after(rest.close, leeway)
                    || (is_possible.is_ok() && !rested.is_after(hidden_until, leeway))
                {
                    *cursor = is_possible.map(|()| rested)?;
                    continue;
                }
            }
            *cursor = served;
            return Ok(departure);
        }
    }
}

/// What the search counts for each tick of a route's duration. If neither time nor any leg has a price, short routes
/// still make room for more jobs. They then get a price at which all together are worth less than any sum of money.
pub fn duration_price(fleet: &Instance) -> f64 {
    let prices = fleet.prices();
    if prices.duration + prices.travel + prices.latency + prices.cost + prices.distance > 0 {
        return prices.duration as f64;
    }
    let penalties = fleet.requests().all().iter().filter_map(|request| request.penalty);
    let sums =
        penalties.chain(fleet.rules.fleet.iter().map(|of_type| of_type.fixed_cost)).filter(|sum| sum.ticks() > 0);
    let is_timed =
        (0..fleet.stop_count()).any(|stop| prices.lateness(stop) > 0 || fleet.rules.of(stop).begin_cost.is_some());
    let least = sums.min().filter(|_| !is_timed).map_or(1.0, |least| (prices.money * least).to_f64());
    least / ((fleet.horizon() - fleet.start_time.0).to_f64() + 1.0) / fleet.fleet_size().min(fleet.stop_count()) as f64
}

fn take(rest: &Break, cursor: &mut Cursor, leeway: &mut Leeway) -> Result<(), Miss> {
    if cursor.is_after(rest.close, leeway) {
        return Err(Miss::ForNow);
    }
    cursor.wait_until(rest.open, leeway);
    cursor.time += rest.length;
    cursor.breaks_taken += 1;
    Ok(())
}
