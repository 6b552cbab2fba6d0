//! Iterated local search on one thread: kick, descend, and keep or undo the result.
//!
//! The search runs in *epochs* of growing length. Within one, worse tours are kept less and less readily, as in
//! annealing. It can be interrupted between any two nodes, and goes on from there.

use std::collections::VecDeque;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tdtsp_model::Time;

use super::SearchSpace;
use super::kicks::kick;
use super::merge::merge;
use super::moves::improve_around;
use super::soft_extension::HASTE;
use super::tour::{Candidate, Tour};
use crate::problem::Waits;
use crate::{Halt, Run};

pub struct IteratedSearch<'a> {
    tour: Tour<'a>,
    rng: Pcg64Mcg,
    /// The score of the tour that was last kept.
    kept_score: f64,
    /// An estimate of the median loss of the kicks that lose.
    usual_loss: f64,
    epoch: Epoch,
    valid_lately: u64,
    /// Whether some local optimum has kept every rule.
    pub has_been_valid: bool,
    /// The best tour that this searcher has seen or been shown.
    best: Option<Candidate>,
    /// Tours that may be better than the run's best, once their waits and start time are chosen well.
    pub finds: Vec<Candidate>,
    pub iterations: u64,
    /// Recent good orders, whose parts may improve the best tour.
    donors: VecDeque<Vec<usize>>,
    /// An order of nodes that the next epoch is to begin from.
    pub next_start: Option<Vec<usize>>,
}

struct Epoch {
    length: u64,
    done: u64,
    heat: f64,
    best_value: f64,
}

impl<'a> IteratedSearch<'a> {
    pub fn new(space: &SearchSpace<'a>, order: &[usize], seed: u64) -> Self {
        Self {
            tour: Tour::new(space, order),
            rng: Pcg64Mcg::seed_from_u64(seed),
            kept_score: f64::INFINITY,
            usual_loss: space.unit,
            epoch: Epoch {
                length: order.len() as u64,
                done: 0,
                heat: space.params.iteration.heats[0],
                best_value: f64::INFINITY,
            },
            valid_lately: 0,
            has_been_valid: false,
            best: None,
            finds: Vec::new(),
            iterations: 0,
            donors: VecDeque::new(),
            next_start: None,
        }
    }

    /// Searches for `effort` steps, or until it has made `most_iterations` in all.
    pub fn work(&mut self, run: &Run, effort: u64, most_iterations: u64) -> Result<(), Halt> {
        let goal = self.tour.work_done().saturating_add(effort);
        let matrix = self.tour.space.matrix.clone();
        let check_every = self.tour.space.params.effort.check_every;
        let (mut next_check, mut ending) = (0, Ok(()));
        while self.tour.work_done() < goal && self.iterations < most_iterations && ending.is_ok() {
            if let Some(node) = self.tour.next_node() {
                self.tour.effort += 30;
                improve_around(&mut self.tour, &matrix, node);
            } else {
                self.conclude();
                self.perturb(run);
            }
            if self.tour.work_done() >= next_check {
                (next_check, ending) = (self.tour.work_done() + check_every, run.check());
            }
        }
        self.record();
        ending
    }

    /// Learns of a tour from elsewhere.
    pub fn show(&mut self, candidate: &Candidate) {
        self.remember(candidate.order.clone());
        if self.best.as_ref().is_none_or(|best| candidate.value < best.value) {
            self.best = Some(candidate.clone());
        }
    }

    /// What the search takes an order to be worth. It goes on from there.
    pub fn appraise(&mut self, order: Vec<usize>, start_time: Time) -> Candidate {
        let time_price = self.tour.candidate(0.0).time_price;
        self.go_to(&Candidate { order, start_time, time_price, value: 0.0 });
        self.tour.candidate(self.tour.value().unwrap_or(f64::INFINITY))
    }

    fn remember(&mut self, order: Vec<usize>) {
        self.donors.push_front(order);
        self.donors.truncate(self.tour.space.params.iteration.donors);
    }

    /// Improves the tour that the epoch ended with by parts of the best one, and the best by parts of recent ones.
    fn recombine(&mut self, run: &Run) {
        let Some(best) = self.best.clone() else { return };
        self.remember(self.tour.route.order.clone());
        merge(&mut self.tour, run, &best.order);
        self.record();
        self.go_to(&self.best.clone().unwrap_or(best));
        self.donors.iter().for_each(|donor| merge(&mut self.tour, run, donor));
        self.record();
    }

    fn go_to(&mut self, candidate: &Candidate) {
        if let Some(timing) = &mut self.tour.timing {
            timing.extension.time_price = candidate.time_price;
        }
        self.tour.rearrange(0, &candidate.order[1..candidate.order.len() - 1]);
        self.tour.restart(candidate.start_time);
        self.tour.keep();
        self.kept_score = self.tour.score();
    }

    fn record(&mut self) {
        let Some(value) = self.tour.value() else { return };
        let is_best = self.best.as_ref().is_none_or(|best| value < best.value);
        if is_best {
            self.best = Some(self.tour.candidate(value));
        }
        // Where waits are chosen by a rule of thumb, the best of each epoch may turn out to be the best of all.
        let by_rule = self.tour.space.problem.structure.waits == Waits::Freely;
        if is_best || (by_rule && value < self.epoch.best_value) {
            if self.epoch.best_value.is_finite() || !by_rule {
                self.finds.pop();
            }
            self.finds.push(self.tour.candidate(value));
        }
        self.epoch.best_value = self.epoch.best_value.min(value);
    }

    /// Keeps or undoes the local optimum that has been reached.
    fn conclude(&mut self) {
        self.choose_start_time();
        self.record();
        self.valid_lately += u64::from(self.tour.value().is_some());
        self.has_been_valid |= self.valid_lately > 0;
        (self.iterations, self.epoch.done) = (self.iterations + 1, self.epoch.done + 1);
        let loss = self.tour.score() - self.kept_score;
        if loss > 1e-3 {
            self.usual_loss *= if loss > self.usual_loss { 1.02 } else { 0.98 };
        }
        let left = 1.0 - self.epoch.done as f64 / self.epoch.length as f64;
        // The product of two uniform numbers has a thin tail, and needs no function that differs between platforms.
        let tolerance =
            4.0 * self.epoch.heat * left * self.usual_loss * self.rng.random::<f64>() * self.rng.random::<f64>();
        if loss <= tolerance {
            self.tour.keep();
        } else {
            self.tour.revert();
        }
        if self.iterations.is_multiple_of(self.tour.space.params.iteration.penalty_period) {
            self.adjust_penalty();
        }
        self.kept_score = self.tour.score();
    }

    /// Steers towards most local optima, but not all, keeping every rule.
    fn adjust_penalty(&mut self) {
        let (space, valid) = (&self.tour.space, std::mem::take(&mut self.valid_lately));
        let Some(timing) = &mut self.tour.timing else { return };
        let factor = match 4 * valid / space.params.iteration.penalty_period {
            0 => 2.0,
            1 => 1.2,
            2 => 1.0,
            _ => 0.9,
        };
        let lowest = 0.5 * space.unit / space.extension.pace.to_f64();
        timing.penalty = (timing.penalty * factor).clamp(lowest, 1e3 * space.unit);
        self.tour.restart(self.tour.start_time());
    }

    /// Moves the start time by ever smaller steps for as long as that gains.
    fn choose_start_time(&mut self) {
        let starts = self.tour.space.problem.starts;
        if starts.first == starts.last {
            return;
        }
        let mut best = (self.tour.score(), self.tour.start_time());
        let mut step = Time(starts.ticks() >> self.rng.random_range(0..=starts.ticks().ilog2())).max(Time::TICK);
        for _ in 0..4 {
            for time in [best.1 + step, best.1 - step].map(|time| time.clamp(starts.first, starts.last)) {
                self.tour.restart(time);
                if self.tour.score() < best.0 {
                    best = (self.tour.score(), time);
                    break;
                }
            }
            step = (step / 2).max(Time::TICK);
        }
        self.tour.restart(best.1);
    }

    fn perturb(&mut self, run: &Run) {
        if self.epoch.done >= self.epoch.length {
            return self.begin_epoch(run);
        }
        kick(&mut self.tour, &mut self.rng);
    }

    /// Goes back to the best tour, and often far from it.
    fn begin_epoch(&mut self, run: &Run) {
        self.recombine(run);
        let (space, stops) = (self.tour.space.clone(), self.tour.route.end() as u64);
        let length = (self.epoch.length + self.epoch.length / 4 + 1).min(stops * stops);
        let heats = space.params.iteration.heats;
        let heat = heats[self.rng.random_range(0..heats.len())];
        self.epoch = Epoch { length, done: 0, heat, best_value: f64::INFINITY };
        if let Some(order) = self.next_start.take() {
            self.appraise(order, space.problem.starts.first);
            return;
        }
        if let Some(best) = self.best.clone() {
            self.go_to(&best);
        }
        // An epoch can mend only so many kicks.
        let kicks = if self.rng.random() { (length / 16).min(stops) } else { (length / 256).min(stops / 8) };
        (0..=kicks).take_while(|_| run.check().is_ok()).for_each(|_| kick(&mut self.tour, &mut self.rng));
        if let Some(timing) = self.tour.timing.as_mut().filter(|_| self.rng.random()) {
            let share = [0.0, 0.02, 0.1, 0.3, 1.0, 3.0, f64::INFINITY][self.rng.random_range(0..7)];
            timing.extension.time_price = (share * space.unit / space.extension.pace.to_f64()).min(HASTE);
        }
        let starts = space.problem.starts;
        let anew = Time(self.rng.random_range(starts.first.ticks()..=starts.last.ticks()));
        self.tour.restart(if self.rng.random() { anew } else { self.tour.start_time() });
        self.kept_score = f64::INFINITY;
    }
}
