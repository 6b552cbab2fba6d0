//! Instances whose value is a sum of fixed leg costs, and on which no rule binds but the order. They are circuits, and
//! `auto` solves them by branch and cut, since a graph by position would be as many times too large as there are stops.

mod batches;
#[cfg(test)]
mod tests;

use tdtsp_circuit::{Circuit, OrderedSearch, Params, Setback, Sharing, Tree};
use tdtsp_model::{CLOSED, Cost, End, Instance, Plan, drive};

use crate::bounds::{Bounds, entry_bound};
use crate::local_search::LocalSearch;
use crate::problem::Problem;
use crate::ruin_recreate::RuinAndRecreate;
use crate::run::{Halt, Run, Settings};
use crate::tour_search::TourSearch;
use crate::verdict::Verdict;

/// The rules that a circuit can state, or that [`sums_legs`] and a timeless structure show to have no effect.
const KNOWN_RULES: [&str; 6] = ["weights", "due", "begin_cost", "after", "skills", "shipments"];

/// An instance as a circuit. Vertex 0 is the start and the end, and the free stops follow in their order.
pub struct StaticLegs<'a> {
    problem: &'a Problem<'a>,
    run: &'a Run<'a>,
    circuit: Circuit,
    params: Params,
    /// The bytes that are left for subproblems and labels.
    spare_memory: usize,
}

impl<'a> StaticLegs<'a> {
    /// `None` if the instance is no such circuit, or too large.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>) -> Option<Self> {
        let (instance, vertices) = (problem.instance, problem.free.len() + 1);
        let params = Params::default();
        if !problem.structure.timeless || !sums_legs(instance) || vertices > params.most_vertices {
            return None;
        }
        // The rest is for the search for tours.
        let spare_memory = (run.memory() / 4 * 3).checked_sub(Tree::least_bytes(vertices, run.settings.threads))?;
        let mut costs = Vec::with_capacity(vertices * vertices);
        for from in [instance.start].into_iter().chain(problem.free.iter().copied()) {
            run.check().ok()?;
            costs.push(problem.end.map_or(0, |end| leg_cost(instance, from, end)));
            costs.extend(problem.free.iter().map(|&to| leg_cost(instance, from, to)));
        }
        let vertex = |stop: usize| problem.free.binary_search(&stop).ok().map(|index| index + 1);
        let precedences = instance.rules.precedences().map(|(first, then)| vertex(first).zip(vertex(then)));
        let visits = problem.free.iter().chain(&problem.end).map(|&stop| visit_cost(instance, stop)).sum();
        let circuit = Circuit::new(vertices, costs, &precedences.collect::<Option<Vec<_>>>()?, visits)?;
        Some(Self { problem, run, circuit, params, spare_memory })
    }

    /// `None` if branch and cut has run out of memory or of precision, and the graph engine should take over.
    pub fn solve(&self) -> Result<Option<Verdict>, Halt> {
        let (problem, run) = (self.problem, self.run);
        if let Some(search) = OrderedSearch::new(&self.circuit, self.params.search, run.settings.seed) {
            let mut search = Ordered { legs: self, search, known: None };
            search.work_together(0)?;
            run.raise_bound(entry_bound(problem, run)?);
            self.solve_with(&mut search)
        } else if problem.instance.has_rules() {
            self.solve_with(&mut RuinAndRecreate::new(problem, run)?)
        } else {
            let mut search = LocalSearch::new(problem, run)?;
            Bounds::new(problem, run)?;
            self.solve_with(&mut search)
        }
    }

    fn solve_with(&self, search: &mut (impl TourSearch + Send)) -> Result<Option<Verdict>, Halt> {
        let run = self.run;
        let mut sharing = Sharing::new(&self.circuit, self.params.sharing);
        let batches = batches::unpack(&run.frontier());
        let is_resumed = batches.is_some();
        search.work_together(if is_resumed { 0 } else { sharing.first_effort() })?;
        let tour = run.best().map(|best| self.tour_of(&best.order()));
        let mut tree = Tree::new(&self.circuit, self.params, tour.as_deref(), run.settings.seed, self.spare_memory);
        batches.into_iter().for_each(|batches| tree.resume(batches));
        let ending = self.close(&mut tree, search, &mut sharing, is_resumed);
        if let Some(journal) = run.journal().filter(|_| !matches!(ending, Ok(Some(_)))) {
            journal.hand_in(batches::pack(&tree, journal));
        }
        ending
    }

    /// A tree that `is_resumed` is not given up for lack of memory, since another run has had enough.
    fn close(
        &self,
        tree: &mut Tree,
        search: &mut (impl TourSearch + Send),
        sharing: &mut Sharing,
        is_resumed: bool,
    ) -> Result<Option<Verdict>, Halt> {
        let run = self.run;
        loop {
            if let Some(proof) = run.bounds_met() {
                return Ok(Some(proof.into()));
            }
            run.value().into_iter().for_each(|value| tree.seek_below(value));
            let effort = sharing.next_effort(tree, run.value());
            let (round, searched) =
                rayon::join(|| tree.advance(&|| run.check().is_err()), || search.work_together(effort));
            let round = match round {
                Ok(round) => round,
                Err(setback) => {
                    run.check()?;
                    if is_resumed && setback == Setback::Memory {
                        return Err(Halt::Memory);
                    }
                    tracing::info!(?setback, "the graph engine takes over");
                    return Ok(None);
                }
            };
            sharing.count(&round);
            round.tour.into_iter().for_each(|(tour, value)| self.offer(&tour, value));
            run.raise_bound(tree.bound());
            run.record_round(tree.edges(), round.labels);
            if let Some(proof) = tree.exhausted() {
                return Ok(Some(proof.into()));
            }
            if !run.is_proved() {
                searched?;
                run.check_slice(tree.open_count())?;
            }
            if let Some(journal) = run.journal().filter(|journal| journal.is_asked()) {
                journal.hand_in(batches::pack(tree, journal));
            }
        }
    }

    fn tour_of(&self, order: &[usize]) -> Vec<usize> {
        let free = order.iter().filter_map(|stop| self.problem.free.binary_search(stop).ok());
        [0].into_iter().chain(free.map(|index| index + 1)).collect()
    }

    fn offer(&self, tour: &[usize], value: Cost) {
        let order = self.problem.order_of(tour[1..].iter().map(|vertex| self.problem.free[vertex - 1]));
        let plan = Plan::prompt(self.problem.instance, order);
        let driven = drive(self.problem.instance, &plan).map(|schedule| schedule.value);
        assert_eq!(driven, Ok(value), "the evaluator agrees with the circuit");
        self.run.offer(&plan);
    }
}

/// The search for tours that keep an order, as it reports to the run.
struct Ordered<'a> {
    legs: &'a StaticLegs<'a>,
    search: OrderedSearch<'a>,
    /// The run's best value when it was last looked at.
    known: Option<Cost>,
}

impl TourSearch for Ordered<'_> {
    fn work_together(&mut self, effort: u64) -> Result<(), Halt> {
        let (legs, run) = (self.legs, self.legs.run);
        if let Some(best) = (run.value() != self.known).then(|| run.best()).flatten() {
            self.search.show(&legs.tour_of(&best.order()));
        }
        let most_iterations = run.settings.iterations.unwrap_or(u64::MAX);
        if let Some((tour, value)) = self.search.work(effort, most_iterations, &|| run.check().is_err()) {
            legs.offer(&tour, value);
        }
        self.known = run.value();
        if self.search.iterations() >= most_iterations { Err(Halt::Iterations) } else { run.check() }
    }
}

/// Whether it is a circuit with an order. Its proof may come from an enumeration over all branches, which no worker could
/// do a part of.
pub fn is_indivisible(instance: &Instance, settings: Settings<'_>) -> bool {
    let run = Run::new(instance, settings, None);
    instance.rules.precedences().next().is_some()
        && sums_legs(instance)
        && StaticLegs::new(&Problem::new(instance, &|| run.check().is_err()), &run).is_some()
}

/// Whether, if nothing depends on the clock, every tour visits every stop and is worth a sum over its legs.
fn sums_legs(instance: &Instance) -> bool {
    let (prices, rules) = (instance.prices(), &instance.rules);
    let is_served = |stop: usize| instance.requests().is_required(stop) && rules.missing_skill(stop).is_none();
    prices.latency == 0
        && prices.latency_of_return == 0
        && rules.keys().iter().all(|key| KNOWN_RULES.contains(key))
        && instance.free_stops().all(is_served)
}

fn leg_cost(instance: &Instance, from: usize, to: usize) -> i64 {
    let prices = instance.prices();
    let Some((travel, cost)) = (from != to).then(|| instance.leg(from, to, instance.start_time.0)).flatten() else {
        return CLOSED;
    };
    prices.for_leg(travel, cost, || instance.distance(from, to).unwrap_or(0)).ticks() + prices.duration * travel.ticks()
}

fn visit_cost(instance: &Instance, stop: usize) -> Cost {
    let (prices, now) = (instance.prices(), instance.start_time.0);
    let service = if instance.end == End::At(stop) { 0 } else { instance.stops[stop].service_at(now).ticks() };
    prices.money * instance.begin_cost(stop, now) + Cost(prices.duration * service)
}
