//! A time and a cost as functions of an earlier time, in straight pieces.
//!
//! A piece is found by driving from its first time with the slopes carried along. Each comparison on the way shortens
//! the piece to the times for which it has the same answer. So one plain drive gives a whole piece, under any rule.

use tdtsp_model::{CLOSED, Tangent, Time};

/// How many ticks later a drive could have begun, with every comparison so far having the same answer.
pub type Leeway = f64;

/// Where a drive has got to, and how that changes for each tick that it begins later.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub time: Time,
    pub slope: f64,
    /// In ticks of value, without what is counted from the start time.
    pub cost: f64,
    pub cost_slope: f64,
    pub breaks_taken: u8,
}

impl Cursor {
    /// A drive that begins at `time`.
    #[inline(always)]
    pub fn at(time: Time, breaks_taken: u8) -> Self {
        Self { time, slope: 1.0, cost: 0.0, cost_slope: 0.0, breaks_taken }
    }

    /// Whether its time is after `limit`.
    #[inline(always)]
    pub fn is_after(&self, limit: Time, leeway: &mut Leeway) -> bool {
        let room = limit.saturating_sub(self.time).to_f64();
        if room >= 0.0 {
            if self.slope * *leeway > room {
                *leeway = room / self.slope;
            }
        } else if self.slope * *leeway < room + 1.0 {
            *leeway = (room + 1.0) / self.slope;
        }
        room < 0.0
    }

    /// Keeps the leeway within `first..=last`, which holds its time.
    #[inline(always)]
    pub fn stay_within(&self, first: Time, last: Time, leeway: &mut Leeway) {
        let room = if self.slope < 0.0 { first } else { last }.saturating_sub(self.time).to_f64();
        if (self.slope * *leeway).abs() > room.abs() {
            *leeway = room / self.slope;
        }
    }

    /// The value of a function at its time and the slope of that, unless it is closed.
    #[inline(always)]
    pub fn read(&self, tangent: Tangent, leeway: &mut Leeway) -> Option<(i64, f64)> {
        self.stay_within(tangent.first, tangent.last, leeway);
        (tangent.value != CLOSED).then_some((tangent.value, tangent.slope * self.slope))
    }

    #[inline(always)]
    pub fn wait_until(&mut self, time: Time, leeway: &mut Leeway) {
        if !self.is_after(time.saturating_sub(Time::TICK), leeway) {
            (self.time, self.slope) = (time, 0.0);
        }
    }

    /// Lets an amount of time pass.
    #[inline(always)]
    pub fn pass(&mut self, (ticks, slope): (i64, f64)) {
        self.time += Time(ticks);
        self.slope += slope;
    }

    /// Adds an amount at a price.
    #[inline(always)]
    pub fn pay(&mut self, price: f64, (ticks, slope): (i64, f64)) {
        self.cost += price * ticks as f64;
        self.cost_slope += price * slope;
    }

    /// The same drive, begun so many `ticks` later.
    #[inline(always)]
    pub fn later(self, ticks: Time) -> Self {
        let shift = self.slope * ticks.to_f64();
        let time = self.time + Time((shift + 0.5_f64.copysign(shift)) as i64);
        Self { time, cost: self.cost + self.cost_slope * ticks.to_f64(), ..self }
    }

    /// This drive, followed by one that began at its time.
    #[inline(always)]
    pub fn followed_by(self, next: Self) -> Self {
        let (cost, cost_slope) = (self.cost + next.cost, self.cost_slope + next.cost_slope * self.slope);
        Self { slope: next.slope * self.slope, cost, cost_slope, ..next }
    }
}

/// The drives that begin at `first..=last`.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub first: Time,
    pub last: Time,
    /// The first of them.
    pub cursor: Cursor,
}

impl Piece {
    /// The drives that begin at these times, and have not moved.
    pub fn unmoved(first: Time, last: Time, breaks_taken: u8) -> Self {
        Self { first, last, cursor: Cursor::at(first, breaks_taken) }
    }

    #[inline(always)]
    pub fn at(&self, time: Time) -> Cursor {
        self.cursor.later(time - self.first)
    }

    /// The first of these drives, and as many more as `leeway` allows.
    #[inline(always)]
    pub fn part(&self, first: Time, leeway: Leeway, cursor: Cursor) -> Self {
        Self { first, last: self.last.min(first.saturating_add(Time(leeway as i64))), cursor }
    }
}

/// Functions in pieces, one on top of the other. A route adds one for each stop, and drops those that a change spoils.
#[derive(Debug, Default)]
pub struct Layers {
    pub pieces: Vec<Piece>,
    ends: Vec<u32>,
}

impl Layers {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Where the pieces of a layer are.
    #[inline(always)]
    pub fn range(&self, layer: usize) -> std::ops::Range<usize> {
        self.end_of(layer)..self.ends[layer] as usize
    }

    #[inline(always)]
    pub fn get(&self, layer: usize) -> &[Piece] {
        &self.pieces[self.range(layer)]
    }

    /// The pieces of the layer that is being made.
    #[inline(always)]
    pub fn open_layer(&mut self) -> &mut [Piece] {
        let first = self.end_of(self.len());
        &mut self.pieces[first..]
    }

    #[inline(always)]
    pub fn close_layer(&mut self) {
        self.ends.push(self.pieces.len() as u32);
    }

    #[inline(always)]
    pub fn truncate(&mut self, layers: usize) {
        self.ends.truncate(layers);
        self.pieces.truncate(self.end_of(self.len()));
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.pieces.clone_from(&other.pieces);
        self.ends.clone_from(&other.ends);
    }

    #[inline(always)]
    fn end_of(&self, layers: usize) -> usize {
        layers.checked_sub(1).map_or(0, |last| self.ends[last] as usize)
    }
}
