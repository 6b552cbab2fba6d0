//! A route in the search, which prices a change without being driven again (Visser and Spliet, 2020).
//!
//! Its *prefix* at a stop gives the time and the cost so far by the start time. Its *suffix* gives the finish and the
//! cost to come by the time of being ready there. A change is priced by sweeping a prefix over the new legs into a
//! suffix. Both are made when they are first needed, and a change keeps those on either side of it.

use std::cell::Cell;
use std::ops::Range;

use tdtsp_model::{Plan, Time};

use super::context::{Context, Least};
use super::driver::{Driver, Miss, Priced};
use super::piece::{Cursor, Layers, Leeway, Piece};
use crate::problem::Interval;
use crate::schedule::plan_along;

thread_local! {
    /// The legs that this thread has driven. They measure the work of a search.
    pub static STEPS: Cell<u64> = const { Cell::new(0) };
}

/// A stop of a route, with bounds that hold whatever the start time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    pub stop: usize,
    /// The route is not ready here sooner.
    pub earliest: Time,
    /// It may not arrive here later.
    pub latest: Time,
    /// The deliveries of the first kind up to here.
    pub delivered: i64,
    /// The leg to the next stop.
    pub leg: Least,
}

#[derive(Debug)]
pub struct Route {
    pub vehicle: usize,
    /// From the start to the end.
    pub nodes: Vec<Node>,
    /// The value is 0 without a job.
    pub priced: Priced,
    /// The start times that the prefixes cover. They are narrowed where all would take too many pieces.
    pub starts: Interval,
    /// By position.
    prefixes: Layers,
    /// From the end backwards, without the end itself. A piece's `breaks_taken` are those that it begins with.
    suffixes: Layers,
    /// Whether the next suffix would have too many pieces.
    is_suffix_capped: bool,
}

/// The end of a route from some position on.
#[derive(Clone, Copy)]
pub struct Tail<'a> {
    pub route: &'a Route,
    pub position: usize,
}

impl Route {
    pub fn new(context: &Context, vehicle: usize) -> Self {
        let driver = &context.drivers[vehicle];
        let mut route = Self {
            vehicle,
            nodes: [driver.of_type.start, driver.end].map(|stop| Node { stop, ..Node::default() }).into(),
            priced: Priced { value: 0.0, start: driver.shift.starts.first },
            starts: driver.shift.starts,
            prefixes: Layers::default(),
            suffixes: Layers::default(),
            is_suffix_capped: false,
        };
        route.replace(context, 1..1, &[]);
        route
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.nodes.clone_from(&other.nodes);
        self.prefixes.copy_from(&other.prefixes);
        self.suffixes.copy_from(&other.suffixes);
        (self.vehicle, self.priced, self.starts) = (other.vehicle, other.priced, other.starts);
        self.is_suffix_capped = other.is_suffix_capped;
    }

    #[inline(always)]
    pub fn job_count(&self) -> usize {
        self.nodes.len() - 2
    }

    /// The stops at these positions.
    #[inline(always)]
    pub fn stops(&self, positions: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        self.nodes[positions].iter().map(|node| node.stop)
    }

    pub fn jobs(&self) -> impl Iterator<Item = usize> + Clone {
        self.stops(1..self.nodes.len() - 1)
    }

    /// All its deliveries of the first kind.
    #[inline(always)]
    pub fn delivered(&self) -> i64 {
        self.nodes[self.nodes.len() - 1].delivered
    }

    /// Whether the loads are in order with `stops` in the place of the jobs at `positions`, given that the sum of the
    /// deliveries of the first kind is.
    #[inline(always)]
    pub fn keeps_loads_with(&self, context: &Context, positions: Range<usize>, stops: &[usize]) -> bool {
        let all = || {
            self.stops(1..positions.start)
                .chain(stops.iter().copied())
                .chain(self.stops(positions.end..self.nodes.len()))
        };
        context.is_load_a_sum || context.keeps_loads(self.vehicle, all())
    }

    /// Puts `stops` in the place of the jobs at `positions`. The caller sets the new price.
    pub fn replace(&mut self, context: &Context, positions: Range<usize>, stops: &[usize]) {
        let (shift, first, next) =
            (&context.drivers[self.vehicle].shift, positions.start, positions.start + stops.len());
        self.prefixes.truncate(first);
        let unspoilt = self.nodes.len() - 1 - positions.end;
        self.is_suffix_capped &= self.suffixes.len() < unspoilt;
        self.suffixes.truncate(unspoilt);
        self.nodes.splice(positions, stops.iter().map(|&stop| Node { stop, ..Node::default() }));
        if self.job_count() == 0 {
            self.priced.value = 0.0;
            self.keep_to(shift.starts);
        }
        let nodes = &mut self.nodes[..];
        nodes[0].earliest = shift.starts.first;
        for position in first..nodes.len() {
            if position <= next {
                nodes[position - 1].leg = context.least(nodes[position - 1].stop, nodes[position].stop);
            }
            let (before, node) = (nodes[position - 1], &mut nodes[position]);
            let site = context.site(node.stop);
            let begin = before.earliest.saturating_add(before.leg.time()).max(site.window.open);
            node.earliest = begin.saturating_add(site.service);
            node.delivered = before.delivered + context.deliveries[node.stop];
        }
        for position in (1..=next).rev() {
            let (site, leg) = (context.site(nodes[position].stop), nodes[position].leg.time());
            let ready_by = nodes.get(position + 1).map_or(shift.finish_by, |next| next.latest.saturating_sub(leg));
            nodes[position].latest = ready_by.saturating_sub(site.service).min(site.window.close);
        }
    }

    /// Has the prefixes cover these start times.
    pub fn keep_to(&mut self, starts: Interval) {
        self.starts = starts;
        self.prefixes.truncate(0);
    }

    /// Makes the prefix at `position`.
    #[inline(always)]
    pub fn prepare_prefix(&mut self, context: &Context, position: usize) {
        while self.prefixes.len() <= position {
            self.add_prefix(context);
        }
    }

    /// Makes the suffix at `position`, or the nearest one after it that is not too large.
    #[inline(always)]
    pub fn prepare_suffix(&mut self, context: &Context, position: usize) {
        while !self.is_suffix_capped && self.suffixes.len() + position + 1 < self.nodes.len() {
            self.add_suffix(context);
        }
    }

    /// The price of this route up to `position`, then `middle`, then `tail`, which is of the same type of vehicle. The
    /// prefix must have been made. It does not look at loads or skills.
    #[inline(always)]
    pub fn price(&self, context: &Context, position: usize, middle: &[usize], tail: Tail) -> Option<Priced> {
        let jobs = position + middle.len() + tail.route.nodes.len() - 1 - tail.position;
        if jobs == 0 {
            return Some(Priced { value: 0.0, ..self.priced });
        }
        let (driver, from) = (&context.drivers[self.vehicle], self.nodes[position].stop);
        let mut best: Option<Priced> = None;
        let drive = |cursor: &mut Cursor, leeway: &mut Leeway| {
            let mut from = from;
            for &to in middle {
                driver.step(cursor, from, to, leeway)?;
                from = to;
            }
            tail.finish(driver, cursor, from, leeway)
        };
        let steps = middle.len() + tail.legs_to_drive();
        sweep(self.prefixes.get(position), (steps as u64, context.params.most_sweep_steps), drive, |whole| {
            if let Some(priced) =
                driver.best_of(whole, jobs).filter(|new| best.is_none_or(|best| new.value < best.value))
            {
                best = Some(priced);
            }
            true
        });
        best
    }

    /// The price with `middle` in the place of the jobs at `positions`.
    #[inline(always)]
    pub fn price_with(&mut self, context: &Context, positions: Range<usize>, middle: &[usize]) -> Option<Priced> {
        self.prepare_prefix(context, positions.start - 1);
        self.prepare_suffix(context, positions.end);
        self.price(context, positions.start - 1, middle, Tail { route: self, position: positions.end })
    }

    /// Looks at all start times, and then keeps to those around the best. Returns whether there is one.
    pub fn reprice(&mut self, context: &Context) -> bool {
        let (all, half) = (context.drivers[self.vehicle].shift.starts, self.starts.length() / 2);
        let around = |start: Time| Interval { first: start - half, last: start + half }.meet(all);
        let is_narrowed = self.starts != all;
        self.keep_to(all);
        let found = self.price_with(context, 1..1, &[]);
        self.priced = found.unwrap_or(self.priced);
        if is_narrowed {
            self.keep_to(around(self.priced.start));
        }
        found.is_some()
    }

    /// Drives it leg by leg from its start time, or else from one a few ticks away, where rounding has made a piece
    /// promise too much. Returns whether it can be driven, and then the price is exact.
    pub fn confirm(&mut self, context: &Context) -> bool {
        let (driver, start) = (&context.drivers[self.vehicle], self.priced.start);
        STEPS.set(STEPS.get() + self.nodes.len() as u64);
        let driven = |start: Time| {
            let mut cursor = Cursor::at(start, 0);
            self.nodes
                .windows(2)
                .try_for_each(|leg| driver.step(&mut cursor, leg[0].stop, leg[1].stop, &mut 0.0).map(drop))
                .ok()?;
            driver.best_of(Piece { first: start, last: start, cursor }, self.job_count())
        };
        let near = [0, -1, 1, -3, 3, -10, -40].map(|ticks| start + Time(ticks));
        let mut near = near.into_iter().filter(|&start| driver.shift.starts.contains(start));
        self.job_count() == 0 || near.find_map(driven).map(|priced| self.priced = priced).is_some()
    }

    fn add_prefix(&mut self, context: &Context) {
        let (driver, position) = (&context.drivers[self.vehicle], self.prefixes.len());
        if position == 0 {
            self.prefixes.pieces.push(Piece::unmoved(self.starts.first, self.starts.last, 0));
            return self.prefixes.close_layer();
        }
        let (from, to) = (self.nodes[position - 1].stop, self.nodes[position].stop);
        let drive = |cursor: &mut Cursor, leeway: &mut Leeway| driver.step(cursor, from, to, leeway).map(drop);
        for index in self.prefixes.range(position - 1) {
            let before = [self.prefixes.pieces[index]];
            let goes_on = sweep(
                &before,
                (1, context.params.most_sweep_steps / context.params.most_pieces as u64),
                drive,
                |mut piece| {
                    let cursor = piece.cursor;
                    if cursor.slope == 0.0 && cursor.cost_slope == 0.0 {
                        // Of drives that are ready at one time and cost the same, the last to start is the best.
                        piece.first = piece.last;
                        if let Some(known) =
                            self.prefixes.open_layer().last_mut().filter(|known| outlasts(&cursor, known))
                        {
                            *known = piece;
                            return true;
                        }
                    }
                    self.prefixes.pieces.push(piece);
                    true
                },
            );
            if !goes_on {
                break;
            }
        }
        let (layer, most) = (self.prefixes.open_layer(), context.params.most_pieces);
        if layer.len() <= most {
            return self.prefixes.close_layer();
        }
        let own = layer.partition_point(|piece| piece.last < self.priced.start);
        let first = own.saturating_sub(most / 4).min(layer.len() - most / 2);
        let starts = Interval { first: layer[first].first, last: layer[first + most / 2 - 1].last };
        self.keep_to(starts);
    }

    fn add_suffix(&mut self, context: &Context) {
        let (driver, params) = (&context.drivers[self.vehicle], &context.params);
        let position = self.nodes.len() - 2 - self.suffixes.len();
        let (from, site) = (self.nodes[position].stop, context.site(self.nodes[position].stop));
        let most = if driver.shift.starts.ticks() == 1 { params.most_pieces_if_fixed } else { params.most_pieces };
        let tail = Tail { route: self, position: position + 1 };
        let drive = |cursor: &mut Cursor, leeway: &mut Leeway| tail.finish(driver, cursor, from, leeway);
        let mut layer = smallvec::SmallVec::<[Piece; 16]>::new();
        let mut first = site.window.open.saturating_add(site.service).max(driver.shift.starts.first);
        for taken in 0..=driver.shift.breaks.len() {
            let last = driver.shift.ready_by(taken).min(site.ready_by).min(context.instance.horizon());
            sweep(&[Piece::unmoved(first, last, taken as u8)], (1, u64::MAX), drive, |mut piece| {
                piece.cursor.breaks_taken = taken as u8;
                match layer.last_mut() {
                    Some(known) if is_same_level(known, &piece) => known.last = piece.last,
                    _ => layer.push(piece),
                }
                layer.len() <= most
            });
            first = driver.shift.breaks.get(taken).map_or(first, |rest| first.max(rest.open + rest.length));
        }
        self.is_suffix_capped = layer.len() > most;
        if !self.is_suffix_capped {
            self.suffixes.pieces.extend_from_slice(&layer);
            self.suffixes.close_layer();
        }
    }
}

/// The plan that drives these `jobs` from `start`, as the search does.
pub fn plan_of(driver: &Driver, jobs: &[usize], start: Time) -> Option<Plan> {
    let (order, mut cursor, mut legs) =
        (driver.of_type.order_of(jobs.iter().copied()), Cursor::at(start, 0), Vec::new());
    for leg in order.windows(2) {
        let departure = driver.step(&mut cursor, leg[0], leg[1], &mut 0.0).ok()?;
        legs.push((departure, cursor.breaks_taken.into()));
    }
    Some(plan_along(order, start, legs.into_iter()))
}

impl Tail<'_> {
    /// How many legs are driven before a suffix takes over.
    #[inline(always)]
    fn legs_to_drive(self) -> usize {
        (self.route.nodes.len() - self.position).saturating_sub(self.route.suffixes.len()).max(1)
    }

    /// Drives from being ready at `from` to the finish.
    #[inline(always)]
    fn finish(self, driver: &Driver, cursor: &mut Cursor, mut from: usize, leeway: &mut Leeway) -> Result<(), Miss> {
        let (nodes, next) = (&self.route.nodes, self.position + self.legs_to_drive());
        for node in &nodes[self.position..next] {
            driver.step(cursor, from, node.stop, leeway)?;
            from = node.stop;
        }
        let Some(layer) = (nodes.len() - next).checked_sub(1) else { return Ok(()) };
        let mut gap = Time::MIN;
        for piece in
            self.route.suffixes.get(layer).iter().filter(|piece| piece.cursor.breaks_taken == cursor.breaks_taken)
        {
            if cursor.time < piece.first {
                cursor.stay_within(gap, piece.first - Time::TICK, leeway);
                return Err(Miss::ForNow);
            }
            if cursor.time <= piece.last {
                cursor.stay_within(piece.first, piece.last, leeway);
                *cursor = cursor.followed_by(piece.at(cursor.time));
                return Ok(());
            }
            gap = piece.last + Time::TICK;
        }
        cursor.stay_within(gap, Time::MAX, leeway);
        Err(driver.late)
    }
}

/// Takes every drive of `pieces` further, and gives `each` the new pieces for as long as it returns true. Each drive
/// takes so many `steps`, and some are skipped after the `most`. Returns whether later drives might get through.
#[inline(always)]
fn sweep(
    pieces: &[Piece],
    (steps, most): (u64, u64),
    drive: impl Fn(&mut Cursor, &mut Leeway) -> Result<(), Miss>,
    mut each: impl FnMut(Piece) -> bool,
) -> bool {
    let (mut made, mut goes_on) = (0, true);
    'all: for piece in pieces {
        let mut first = piece.first;
        while first <= piece.last {
            let (mut cursor, mut leeway) = (piece.at(first), (piece.last - first).to_f64());
            let ending = drive(&mut cursor, &mut leeway);
            let part = piece.part(first, leeway, cursor);
            made += steps;
            goes_on = ending.map_or_else(|miss| miss == Miss::ForNow, |()| each(part));
            if !goes_on {
                break 'all;
            }
            let stride =
                if made > most { (piece.last - piece.first) / (most / steps).max(1) as i64 } else { Time::ZERO };
            first = part.last.max(first + stride) + Time::TICK;
        }
    }
    STEPS.set(STEPS.get() + made);
    goes_on
}

/// Whether a drive that started later than all of `known` is ready with them, and has cost no more.
#[inline(always)]
fn outlasts(later: &Cursor, known: &Piece) -> bool {
    let earlier = &known.cursor;
    (known.first, earlier.time, earlier.breaks_taken) == (known.last, later.time, later.breaks_taken)
        && earlier.cost >= later.cost
}

/// Whether two pieces follow each other, and all their drives end alike.
#[inline(always)]
fn is_same_level(first: &Piece, next: &Piece) -> bool {
    let ending = |Cursor { time, slope, cost, cost_slope, breaks_taken }| {
        (slope == 0.0 && cost_slope == 0.0).then_some((time, cost, breaks_taken))
    };
    first.last + Time::TICK == next.first
        && ending(first.cursor).is_some_and(|first| Some(first) == ending(next.cursor))
}
