//! When to label, and how wide: a narrow beam in every round, and a wide one when that looks like a proof.

use std::ops::ControlFlow::{self, Break, Continue};

use serde::{Deserialize, Serialize};
use tdtsp_model::Schedule;

use super::verdicts::LeafVerdict;
use crate::labelling::{self, LabelBounds, LabelKind, bytes_per_width};
use crate::relaxation::{PathBounds, Relaxation};
use crate::run::Halt;
use crate::tour_search::TourSearch;
use crate::worker::Worker;

/// What the beams of a subproblem have shown so far.
#[derive(Clone, Serialize, Deserialize)]
pub struct BeamPolicy {
    kind: LabelKind,
    /// The lines per function in the last beam.
    lines: f64,
    /// The work on the relaxation since the last wide beam.
    saved: u64,
    /// The last width.
    width: usize,
    /// The last guess at the width of a proof.
    needed: f64,
    /// Whether the next round can go without labelling.
    may_rest: bool,
    /// Whether a proof looked far off, or the guesses at its width failed.
    is_far: bool,
    /// The attempt that was halted. It is made again, at the same width.
    halted: Option<usize>,
}

impl BeamPolicy {
    pub fn new(kind: LabelKind) -> Self {
        Self { kind, lines: 1.0, saved: 0, width: 0, needed: 0.0, may_rest: false, is_far: true, halted: None }
    }

    /// Shares what was saved with the policy of a second child.
    pub fn share(&mut self) -> Self {
        self.saved /= 2;
        self.may_rest = false;
        self.clone()
    }

    /// Forgets the attempt that was halted, and what was saved for it.
    pub fn give_up(&mut self) {
        (self.halted, self.saved) = (None, 0);
    }

    /// Labels in proportion to the `work` of a round. Returns the verdict if that was a proof.
    pub fn probe(
        &mut self,
        worker: &mut Worker,
        relaxation: &mut Relaxation,
        path_bounds: &PathBounds,
        work: u64,
    ) -> Result<Option<LeafVerdict>, Halt> {
        let attempts = worker.params.beam.attempts;
        let verdict = self.try_beams(worker, relaxation, path_bounds, (work, attempts))?;
        if verdict.is_none() && self.is_far && self.kind == LabelKind::Forward && is_decided_by_its_end(worker) {
            return Self::new(LabelKind::Function).try_beams(worker, relaxation, path_bounds, (work, attempts.min(1)));
        }
        Ok(verdict)
    }

    /// Labels in proportion to some `work`, and again as wide as a proof is guessed to be, in at most so many `attempts`.
    fn try_beams(
        &mut self,
        worker: &mut Worker,
        relaxation: &mut Relaxation,
        path_bounds: &PathBounds,
        (work, attempts): (u64, usize),
    ) -> Result<Option<LeafVerdict>, Halt> {
        if self.halted.is_none() {
            self.saved += work;
        }
        if std::mem::take(&mut self.may_rest) {
            return Ok(None);
        }
        relaxation.cutoff.catch_up(worker);
        let first_cutoff = relaxation.cutoff.value();
        let bounds = match LabelBounds::new(self.kind, worker, relaxation, path_bounds)? {
            Continue(bounds) => bounds,
            Break(proof) => return Ok(Some(LeafVerdict::Fathomed(proof))),
        };

        let params = &worker.params.beam;
        let most = widest(worker, relaxation, &bounds);
        let (stops, steps_per_label) =
            (worker.problem.stops() as f64, self.kind.steps_per_label(self.lines, worker.params));
        let width_for = |work: f64| work / steps_per_label / stops;
        let narrow = width_for(params.narrow_share * work as f64) as usize
            + (params.least_width as f64 / self.lines.sqrt()).ceil() as usize;
        let first = self.kind.full_width(worker.problem, worker.params).unwrap_or(narrow);
        self.width = if self.halted.is_some() { self.width } else { first }.min(most);
        // A proof needs its full width in only a few layers.
        let affordable = 2.5 * width_for(2.0 * work as f64 + 0.5 * self.saved as f64);
        let bound = f64::from(path_bounds.best().map_or(i32::MIN, |(_, bound)| bound));

        let share = params.narrow_share * work as f64;
        self.is_far = true;
        for attempt in self.halted.take().unwrap_or(0)..attempts {
            let labelled = self.label_within(worker, relaxation, &bounds, (share, most));
            let raised = match labelled.inspect_err(|_| self.halted = Some(attempt))? {
                Continue(raised) => f64::from(raised),
                Break(verdict) => return Ok(Some(verdict)),
            };
            let gap = f64::from(relaxation.cutoff_units()) - bound;
            let closed = (raised - bound).max(1.0) / gap.max(1.0);
            let needed = (self.width as f64).powf(closed.powf(-params.steepness));
            // More rounds are worth waiting for only while they make the proof much narrower.
            let is_stuck = if attempt == 0 { 3.0 * needed > self.needed } else { closed > 0.8 };
            let allowed = if is_stuck { 4.0 * affordable } else { affordable };
            self.needed = needed;
            if needed > allowed.min(most as f64) || self.width == most {
                let is_same_tour = relaxation.cutoff.value() == first_cutoff && worker.run.value().is_some();
                self.may_rest = is_same_tour && needed > params.hopeless * affordable;
                self.is_far = attempt > 0 || self.width == most || needed > params.far * affordable;
                break;
            }
            self.widen(most);
        }
        Ok(None)
    }

    /// Labels, and again with a wider beam for as long as that is likely to keep all within a `share` of steps. Among
    /// windows, a beam of functions is full in only a few layers.
    fn label_within(
        &mut self,
        worker: &mut Worker,
        relaxation: &mut Relaxation,
        bounds: &LabelBounds,
        (share, most): (f64, usize),
    ) -> Result<ControlFlow<LeafVerdict, i32>, Halt> {
        let params = &worker.params.beam;
        loop {
            let before = (worker.labels, worker.lines);
            let ending = label(worker, relaxation, bounds, self.width)?;
            let labels = (worker.labels - before.0) as f64;
            self.lines = ((worker.lines - before.1) as f64 / labels).max(1.0);
            let is_sparse = self.kind == LabelKind::Function
                && labels < params.sparse * (self.width * worker.problem.free.len()) as f64;
            let steps = labels * self.kind.steps_per_label(self.lines, worker.params);
            if ending.is_break() || self.width == most || !is_sparse || steps > params.sparse_shares * share {
                return Ok(ending);
            }
            self.width = (4 * self.width).min(most);
        }
    }

    /// Spends savings on the width that a proof is guessed to need, but at most `most`.
    fn widen(&mut self, most: usize) {
        // The guess is rough, so there is a step in between where it is far off.
        let is_far_off = self.needed > 64.0 * self.width as f64;
        let width = if is_far_off { self.needed / 8.0 } else { 3.0 * self.needed };
        self.width = (width as usize).min(most);
        self.saved /= 2;
    }

    /// Labels ever wider, until there is a proof or no more room.
    pub fn exhaust(
        &mut self,
        worker: &mut Worker,
        relaxation: &mut Relaxation,
        path_bounds: &PathBounds,
        local_search: &mut dyn TourSearch,
    ) -> Result<LeafVerdict, Halt> {
        let bounds = match LabelBounds::new(self.kind, worker, relaxation, path_bounds)? {
            Continue(bounds) => bounds,
            Break(proof) => return Ok(LeafVerdict::Fathomed(proof)),
        };
        let most = widest(worker, relaxation, &bounds);
        self.width = self.width.min(most - 1);
        while self.width < most {
            let labels = (self.width * worker.problem.stops()) as u64;
            local_search.work_together(labels * self.kind.steps_per_label(self.lines, worker.params) as u64 / 2)?;
            relaxation.cutoff.catch_up(worker);
            let width = (4 * self.width).clamp(1, most);
            if let Break(verdict) = label(worker, relaxation, &bounds, width)? {
                return Ok(verdict);
            }
            self.width = width;
        }
        Err(Halt::Memory)
    }
}

/// Whether the best tour's duration is made after a wait in its later half. Labels that run backwards then come to an end
/// before that wait, where forward ones would go through countless orders that are all as good.
fn is_decided_by_its_end(worker: &Worker) -> bool {
    let problem = worker.problem;
    let is_timed = problem.is_plain_duration() && !problem.structure.timeless;
    let waits_late =
        |best: Schedule| best.visits[best.visits.len() / 2..].iter().any(|visit| visit.begin > visit.arrival);
    is_timed && worker.run.best().is_some_and(waits_late)
}

/// The greatest width that there is room for.
fn widest(worker: &Worker, relaxation: &Relaxation, bounds: &LabelBounds) -> usize {
    let spare = worker.memory.left_after(relaxation.graph.bytes() + bounds.bytes());
    (spare / bytes_per_width(worker.problem)).clamp(1, 1 << 30)
}

/// Labels once. Returns the verdict, or else the bound in units that the beam has shown.
fn label(
    worker: &mut Worker,
    relaxation: &mut Relaxation,
    bounds: &LabelBounds,
    width: usize,
) -> Result<ControlFlow<LeafVerdict, i32>, Halt> {
    Ok(match labelling::solve(worker, relaxation, bounds, width)? {
        Break(proof) => Break(LeafVerdict::SearchedThrough(proof)),
        Continue(bound) => {
            worker.run.bounds_met().map_or(Continue(bound), |proof| Break(LeafVerdict::BoundsMet(proof)))
        }
    })
}
