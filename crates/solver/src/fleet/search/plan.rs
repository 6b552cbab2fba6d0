//! The plan that one searcher works on, whose last changes can be undone.

use std::ops::Range;

use tdtsp_model::Time;

use super::context::Context;
use super::driver::Priced;
use super::route::Route;
use crate::problem::Interval;

/// A route, as it is kept between searches.
#[derive(Clone, Debug)]
pub struct SavedRoute {
    pub vehicle: usize,
    pub jobs: Vec<usize>,
    pub priced: Priced,
    pub starts: Interval,
}

impl SavedRoute {
    pub fn of(route: &Route) -> Self {
        Self { vehicle: route.vehicle, jobs: route.jobs().collect(), priced: route.priced, starts: route.starts }
    }
}

/// A plan, or a part of one, as it is kept between searches.
#[derive(Clone, Debug, Default)]
pub struct SavedPlan {
    /// Each has a job.
    pub routes: Vec<SavedRoute>,
    /// The requests that none of them serves.
    pub absent: Vec<usize>,
}

/// How good a plan is. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Score {
    /// The required requests that are not served.
    pub missing: usize,
    pub value: f64,
}

impl Score {
    pub fn of(context: &Context, routes: impl Iterator<Item = f64>, absent: &[usize]) -> Self {
        let penalties = absent.iter().map(|&request| context.penalties[request]);
        let missing = penalties.clone().filter(|penalty| penalty.is_infinite()).count();
        Self { missing, value: routes.chain(penalties.filter(|penalty| penalty.is_finite())).sum() }
    }
}

impl SavedPlan {
    /// How many vehicles of each type do not drive.
    pub fn spare_vehicles(&self, context: &Context) -> Vec<usize> {
        let mut spare: Vec<usize> = context.drivers.iter().map(|driver| driver.of_type.count).collect();
        self.routes.iter().for_each(|route| spare[route.vehicle] -= 1);
        spare
    }

    pub fn score(&self, context: &Context) -> Score {
        Score::of(context, self.routes.iter().map(|route| route.priced.value), &self.absent)
    }
}

/// Where a job is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub route: usize,
    pub position: usize,
}

pub struct Plan<'a> {
    context: &'a Context<'a>,
    /// Some have no job.
    pub routes: Vec<Route>,
    /// By type: how many more vehicles may drive.
    pub spare: Vec<usize>,
    pub absent: Vec<usize>,
    /// By stop: its route, or `u32::MAX`, and its position.
    places: Vec<(u32, u32)>,
    /// The routes that have been changed, and what they were. There may be more copies, to be used again.
    pub changed: Vec<usize>,
    copies: Vec<Route>,
    absent_before: Vec<usize>,
    /// The routes whose changes were kept last.
    pub committed: Vec<usize>,
}

const NOWHERE: (u32, u32) = (u32::MAX, 0);

impl<'a> Plan<'a> {
    /// `spare` says how many vehicles of each type may drive beside those of `saved`.
    pub fn load(context: &'a Context<'a>, saved: &SavedPlan, spare: Vec<usize>) -> Self {
        let (absent, places) = (saved.absent.clone(), vec![NOWHERE; context.instance.stop_count() + 1]);
        let (changed, copies) = (Vec::new(), Vec::new());
        let mut plan = Self {
            context,
            routes: Vec::new(),
            spare,
            absent_before: absent.clone(),
            absent,
            places,
            changed,
            copies,
            committed: Vec::new(),
        };
        for (index, saved) in saved.routes.iter().enumerate() {
            let mut route = Route::new(context, saved.vehicle);
            route.replace(context, 1..1, &saved.jobs);
            (route.priced, route.starts) = (saved.priced, saved.starts);
            plan.routes.push(route);
            plan.index(index, 1);
        }
        plan
    }

    pub fn save(&self, saved: &mut SavedPlan) {
        let mut count = 0;
        for route in self.routes.iter().filter(|route| route.job_count() > 0) {
            let mut jobs = saved.routes.get_mut(count).map(|old| std::mem::take(&mut old.jobs)).unwrap_or_default();
            jobs.clear();
            jobs.extend(route.jobs());
            let new = SavedRoute { vehicle: route.vehicle, jobs, priced: route.priced, starts: route.starts };
            match saved.routes.get_mut(count) {
                Some(old) => *old = new,
                None => saved.routes.push(new),
            }
            count += 1;
        }
        saved.routes.truncate(count);
        saved.absent.clone_from(&self.absent);
    }

    pub fn score(&self) -> Score {
        Score::of(self.context, self.routes.iter().map(|route| route.priced.value), &self.absent)
    }

    /// How much the values of the routes have risen with the changes.
    pub fn rise(&self) -> f64 {
        self.changed
            .iter()
            .zip(&self.copies)
            .map(|(&route, copy)| self.routes[route].priced.value - copy.priced.value)
            .sum()
    }

    #[inline(always)]
    pub fn place(&self, stop: usize) -> Option<Place> {
        let (route, position) = self.places[stop];
        (route != NOWHERE.0).then_some(Place { route: route as usize, position: position as usize })
    }

    /// A route of this type that has no job.
    pub fn idle_route(&mut self, vehicle: usize) -> usize {
        self.routes.iter().position(|route| route.job_count() == 0 && route.vehicle == vehicle).unwrap_or_else(|| {
            self.routes.push(Route::new(self.context, vehicle));
            self.routes.len() - 1
        })
    }

    /// The route, for a change that can be undone.
    fn change(&mut self, route: usize) {
        if !self.changed.contains(&route) {
            if self.copies.len() == self.changed.len() {
                self.copies.push(Route::new(self.context, 0));
            }
            self.copies[self.changed.len()].copy_from(&self.routes[route]);
            self.changed.push(route);
        }
    }

    /// Puts `stops` in the place of the jobs at `positions`.
    pub fn replace(&mut self, route: usize, positions: Range<usize>, stops: &[usize], priced: Priced) {
        let (context, first) = (self.context, positions.start);
        self.change(route);
        self.unindex(route, positions.clone());
        let changed = &mut self.routes[route];
        self.spare[changed.vehicle] += usize::from(changed.job_count() > 0);
        changed.priced = priced;
        changed.replace(context, positions, stops);
        self.spare[changed.vehicle] -= usize::from(changed.job_count() > 0);
        self.index(route, first);
    }

    /// Keeps the changes if all their routes can be driven, and else undoes them.
    pub fn commit(&mut self) -> bool {
        if !self.changed.iter().all(|&route| self.routes[route].confirm(self.context)) {
            self.undo();
            return false;
        }
        std::mem::swap(&mut self.committed, &mut self.changed);
        self.changed.clear();
        self.absent_before.clone_from(&self.absent);
        true
    }

    pub fn undo(&mut self) {
        let changed = std::mem::take(&mut self.changed);
        for &route in &changed {
            self.unindex(route, 1..self.routes[route].nodes.len() - 1);
            self.spare[self.routes[route].vehicle] += usize::from(self.routes[route].job_count() > 0);
        }
        for (copy, &route) in changed.iter().enumerate() {
            std::mem::swap(&mut self.routes[route], &mut self.copies[copy]);
            self.spare[self.routes[route].vehicle] -= usize::from(self.routes[route].job_count() > 0);
            self.index(route, 1);
        }
        self.changed = changed;
        self.changed.clear();
        self.absent.clone_from(&self.absent_before);
    }

    fn index(&mut self, route: usize, first: usize) {
        for (position, stop) in (1..).zip(self.routes[route].jobs()).skip(first - 1) {
            self.places[stop] = (route as u32, position);
        }
    }

    /// A job that another route has already taken over stays there.
    fn unindex(&mut self, route: usize, positions: Range<usize>) {
        for stop in self.routes[route].stops(positions) {
            if self.places[stop].0 == route as u32 {
                self.places[stop] = NOWHERE;
            }
        }
    }
}

impl Priced {
    /// That of a route without a job.
    pub const IDLE: Self = Self { value: 0.0, start: Time::ZERO };
}
