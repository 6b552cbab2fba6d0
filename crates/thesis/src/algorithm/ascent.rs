//! The bound of one node of the tree: the inner loop of Algorithm 5.1.
//!
//! Multipliers move in floating point and are then rounded to integers, so every bound is exact. Arcs go when no tour
//! through them can *beat* the best one, so a bound holds for the better tours alone.

use tdtsp_model::Cost;
use tdtsp_model::limits::MAX_TOTAL;
use tdtsp_solver::{Halt, Run};

use super::assignment::{Assignment, Psi};
use super::control::Control;
use super::direction::{Relaxation, dot};
use super::graph::{Fine, Graph};
use super::greedy;
use super::labels::NO_LIMIT;
use super::options::{Options, Preset, Rule};
use super::paths::{Paths, Query, Subproblem};
use super::report::{AscentStep, Work};
use super::tours::{Construction, Tours};

/// While there is no tour, the step aims this share above the bound.
const BLIND_GAP: f64 = 0.2;

/// The result of an ascent.
pub(crate) struct Bounded {
    /// No better tour of the subproblem costs less. `Cost::MAX` if it has none.
    pub bound: Cost,
    /// λ*
    pub multipliers: Vec<Fine>,
    /// Per city, the highest cost that its through-circuit at the next position has had.
    pub next: Vec<Fine>,
    pub arcs: usize,
}

pub(crate) struct Ascent<'a, 'b> {
    pub graph: Graph,
    pub tours: &'b mut Tours<'a>,
    /// The steps at the root, if the options ask for them.
    pub course: Vec<AscentStep>,
    pub work: Work,
    run: &'a Run<'a>,
    options: &'b Options,
    paths: Paths,
    psi: Psi,
}

impl<'a, 'b> Ascent<'a, 'b> {
    pub fn new(graph: Graph, tours: &'b mut Tours<'a>, options: &'b Options) -> Result<Self, Halt> {
        let paths = Paths::new(&graph, tours.problem.cities(), tours.run)?;
        let (course, work, psi) = Default::default();
        Ok(Self { graph, run: tours.run, tours, course, work, options, paths, psi })
    }

    /// Raises `bound`, a known bound of `subproblem`, starting from `multipliers`.
    pub fn run(&mut self, subproblem: &Subproblem, mut multipliers: Vec<Fine>, bound: Cost) -> Result<Bounded, Halt> {
        let (run, scale, depth) = (self.run, self.graph.scale, subproblem.path.len());
        let mut control = Control::new(self.options, self.tours.problem.cities(), depth);
        let next = vec![Fine::MIN; multipliers.len()];
        let mut result = Bounded { bound, multipliers: multipliers.clone(), next, arcs: 0 };
        let mut direction = vec![0.0; multipliers.len()];
        loop {
            let limit = run.value().map_or(NO_LIMIT, |best| scale.fine(best - Cost::TICK));
            let query = Query { subproblem, multipliers: &multipliers, sign: 1, limit };
            let found = self.paths.compute(&mut self.graph, query, run)?;
            (self.work.steps, self.work.relaxed) = (self.work.steps + 1, self.paths.relaxed);
            let Some((cheapest, arcs)) = found else { return Ok(Bounded { bound: Cost::MAX, ..result }) };
            self.psi.update(&self.paths, subproblem, self.options.carry_psi && result.arcs > 0);
            let Some(assignment) = self.assign()? else { return Ok(Bounded { bound: Cost::MAX, ..result }) };

            let value = if control.rule == Rule::Subgradient { cheapest } else { assignment.bound };
            if control.record(value, arcs) {
                result.multipliers.copy_from_slice(&multipliers);
            }
            (result.bound, result.arcs) = (result.bound.max(scale.round_up(value)), arcs);
            for &city in &subproblem.cities {
                result.next[city] = result.next[city].max(self.paths.psi(city, 1));
            }
            if depth == 0 {
                run.raise_bound(result.bound);
            }

            self.construct(subproblem, &assignment.rows);
            let (graph, paths, psi) = (&self.graph, &self.paths, &self.psi);
            let relaxation = Relaxation { graph, paths, subproblem, psi, assignment: &assignment };
            let mut found = |tour: &[usize]| {
                if self.options.preset == Preset::Mueller {
                    self.tours.offer(Construction::ThroughTour, &subproblem.path, subproblem.reached, tour);
                }
            };
            direction = relaxation.direction(control.rule, &direction, &mut found);
            if dot(&direction, &direction) == 0.0 && control.change_rule() {
                direction = relaxation.direction(control.rule, &direction, &mut found);
            }
            if depth == 0 && self.options.record_ascent {
                self.course.push(AscentStep {
                    cheapest_path: scale.round_up(cheapest),
                    through_bound: scale.round_up(assignment.through_bound),
                    assignment_bound: scale.round_up(assignment.bound),
                    arcs,
                    rule: control.rule,
                });
            }
            self.tours.improve()?;

            // Stopping rules 5, 4, and 1 to 3.
            if is_closed(run, result.bound) {
                return Ok(result);
            }
            if dot(&direction, &direction) == 0.0 || control.stop().is_some() {
                return self.fix_by_dearest_paths(subproblem, result);
            }
            // z* of (3.2) is the value of the Lagrangian problem (3.10): the cheapest path, not the bound above it.
            let blind = (BLIND_GAP * value.abs() as f64).max(scale.fine(Cost::TICK) as f64);
            let gap = run.value().map_or(blind, |best| (scale.fine(best) - cheapest) as f64);
            step(&mut multipliers, &direction, control.tau * gap);
        }
    }

    /// The bounds from Ψ, or `None` if they close the node. An assignment that may not bound still leads the ascent.
    fn assign(&mut self) -> Result<Option<Assignment>, Halt> {
        let assignment = self.psi.assign(self.run)?;
        let through_bound = assignment.as_ref().map(|found| found.through_bound).or_else(|| self.psi.through_bound());
        let Some(through_bound) = through_bound else { return Ok(None) };
        if self.options.assignments {
            self.work.closed_by_assignments += u64::from(assignment.is_none());
            return Ok(assignment);
        }
        let rows = assignment.map(|assignment| assignment.rows).or_else(|| self.psi.cheapest_rows());
        Ok(rows.map(|rows| Assignment { through_bound, bound: through_bound, rows }))
    }

    fn construct(&mut self, subproblem: &Subproblem, rows: &[usize]) {
        let mut offer = |construction: Construction, tour: Option<Vec<usize>>| {
            if let Some(tour) = tour {
                self.tours.offer(construction, &subproblem.path, subproblem.reached, &tour);
            }
        };
        if self.options.preset == Preset::Mueller {
            offer(Construction::ForwardGreedy, greedy::forward(&self.graph, &self.paths, subproblem));
            offer(Construction::BackwardGreedy, greedy::backward(&self.graph, &self.paths, subproblem));
        }
        let is_order = self.options.assignments || (0..rows.len()).all(|row| rows.contains(&row));
        offer(Construction::Assignment, is_order.then(|| rows.iter().map(|&row| subproblem.cities[row]).collect()));
    }

    /// No tour uses an arc whose dearest path, without multipliers, costs less than the bound (5.6).
    fn fix_by_dearest_paths(&mut self, subproblem: &Subproblem, result: Bounded) -> Result<Bounded, Halt> {
        if !self.options.dearest_paths {
            return Ok(result);
        }
        let (none, limit) = (vec![0; result.multipliers.len()], -self.graph.scale.fine(result.bound));
        let query = Query { subproblem, multipliers: &none, sign: -1, limit };
        Ok(match self.paths.compute(&mut self.graph, query, self.run)? {
            Some((_, arcs)) => Bounded { arcs, ..result },
            None => Bounded { bound: Cost::MAX, ..result },
        })
    }
}

/// Whether no tour of at least this value is wanted.
pub(crate) fn is_closed(run: &Run<'_>, bound: Cost) -> bool {
    bound >= run.value().unwrap_or(Cost::MAX)
}

/// The step (3.2) that would raise a linear bound by `rise`. It keeps the multipliers where no sum can overflow.
fn step(multipliers: &mut [Fine], direction: &[f64], rise: f64) {
    let (length, most) = (rise / dot(direction, direction), MAX_TOTAL / multipliers.len() as i64);
    for (multiplier, slope) in multipliers.iter_mut().zip(direction) {
        *multiplier = multiplier.saturating_add((length * slope).round() as Fine).clamp(-most, most);
    }
}
