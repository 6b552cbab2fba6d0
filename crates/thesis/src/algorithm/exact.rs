//! What the bounds at the root come to under the best multipliers, which no ascent is sure to find (5.5).
//!
//! L(0,λ) is not concave, but it is the greatest of one concave function per city (5.3). So its best value is the
//! greatest of their best values, and each of those is a linear program with a column per through-circuit.

use tdtsp_model::limits::MAX_TOTAL;
use tdtsp_model::{Cost, Instance};
use tdtsp_solver::{Refusal, Run, Settings};

use super::abort::Abort;
use super::graph::{Fine, Graph, SOURCE};
use super::labels::{NO_LIMIT, NO_PATH};
use super::options::Expansion;
use super::paths::{Paths, Query, Subproblem};
use super::{METHOD, expand};
use crate::dual::{Column, Dual};
use crate::problem::Problem;
use crate::scope;

const UNLIMITED: &str = "the run has no deadline, and no one can cancel it";

/// Lower bounds in ticks, on the whole graph. They are infinite where it has no path.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BestBounds {
    /// That of the cheapest path. Where costs follow from positions, it is the LP bound of HVPQ.
    pub path: f64,
    /// That of L(0,λ).
    pub through: f64,
}

/// Computes them by column generation, for an instance with at least one city.
pub fn best_bounds(instance: &Instance) -> Result<BestBounds, Refusal> {
    let (run, problem) = (scope::begin(METHOD, instance, Settings::default(), None)?, Problem::new(instance));
    let cities = problem.cities();
    let graph = match expand::build(&problem, Expansion::Reachable, &run) {
        Ok((graph, _)) => graph,
        Err(Abort::Refused(refusal)) => return Err(refusal),
        Err(Abort::Halted(_)) => unreachable!("{UNLIMITED}"),
    };
    let dual =
        Dual { rows: cities, units_per_tick: graph.scale.fine(Cost::TICK), most: MAX_TOTAL / (cities as i64 + 1) };
    let paths = Paths::new(&graph, cities, &run).expect(UNLIMITED);
    let mut pricing =
        Pricing { run: &run, root: Subproblem::new(cities, Vec::new(), problem.start(), SOURCE), graph, paths };
    let path = dual.maximise(|multipliers| pricing.cheapest(multipliers, (0..cities).map(|city| (city, 1))))?;
    let mut through = path;
    for city in 0..cities {
        let places = || (1..=cities).map(|steps| (city, steps));
        through = through.max(dual.maximise(|multipliers| pricing.cheapest(multipliers, places()))?);
    }
    Ok(BestBounds { path, through })
}

struct Pricing<'a> {
    run: &'a Run<'a>,
    root: Subproblem,
    graph: Graph,
    paths: Paths,
}

impl Pricing<'_> {
    /// The cheapest of the through-circuits of these `places`, each a city and a number of steps.
    fn cheapest(&mut self, multipliers: &[Fine], places: impl Iterator<Item = (usize, usize)>) -> Option<Column> {
        let with_depot = [multipliers, &[0]].concat();
        let query = Query { subproblem: &self.root, multipliers: &with_depot, sign: 1, limit: NO_LIMIT };
        self.paths.compute(&mut self.graph, query, self.run).expect(UNLIMITED)?;
        let priced = places.map(|(city, steps)| (self.paths.psi(city, steps), city, steps));
        let (value, city, steps) = priced.min().filter(|&(value, ..)| value < NO_PATH)?;
        let (mut circuit, mut excess) = (vec![0; multipliers.len()], vec![-1; multipliers.len()]);
        self.paths.trace(&self.graph, city, steps, &mut circuit);
        circuit.iter().for_each(|&city| excess[city] += 1);
        Some(Column { value: value.into(), excess })
    }
}
