//! Solves models with an embedded solver.
#![allow(dead_code, reason = "each test file uses a part")]

use std::collections::HashMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem};
use rand::Rng;
use tdtsp_model::testing::{Mix, rng};
use tdtsp_model::{Between, CLOSED, Cost, Curve, Instance, Legs, Objective, Parts, Stop, Time, Timeline};
use tdtsp_thesis::mip::{Column, Domain, Model, ModelOptions, Name, Sense, Sink, Stopped};

/// The sense, the right-hand side, and the coefficients by column.
type Row = (Sense, i64, Vec<(usize, i64)>);

/// A model, held whole.
#[derive(Default)]
pub struct Program {
    pub rows: Vec<Row>,
    pub columns: Vec<(String, Cost, Domain)>,
    pub products: Vec<(String, String, Cost)>,
    numbers: HashMap<Name, usize>,
}

impl Sink for Program {
    fn row(&mut self, name: Name, sense: Sense, side: i64) -> Result<(), Stopped> {
        assert!(self.numbers.insert(name, self.rows.len()).is_none(), "two rows are {name}");
        self.rows.push((sense, side, Vec::new()));
        Ok(())
    }

    fn column(&mut self, column: Column<'_>) -> Result<(), Stopped> {
        assert!(self.numbers.insert(column.name, usize::MAX).is_none(), "two columns are {}", column.name);
        column
            .entries
            .iter()
            .for_each(|(row, value)| self.rows[self.numbers[row]].2.push((self.columns.len(), *value)));
        self.columns.push((column.name.to_string(), column.cost, column.domain));
        Ok(())
    }

    fn product(&mut self, one: Name, other: Name, cost: Cost) -> Result<(), Stopped> {
        self.products.push((one.to_string(), other.to_string(), cost));
        Ok(())
    }
}

impl Program {
    pub fn new(instance: &Instance, options: ModelOptions) -> Result<Self, String> {
        let mut program = Self::default();
        Model::new(instance, options)?.describe(&mut program).unwrap();
        Ok(program)
    }

    /// The optimum, and a solution file.
    pub fn solve(&self) -> Option<(f64, String)> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let add = |&(_, cost, domain): &(String, Cost, Domain)| match domain {
            Domain::Integer(least, most) => problem.add_integer_var(cost.to_f64(), (least as f64, most as f64)),
            Domain::Real(least, most) => problem.add_var(cost.to_f64(), (least as f64, most as f64)),
        };
        let variables: Vec<_> = self.columns.iter().map(add).collect();
        for (sense, side, sum) in &self.rows {
            let sum: Vec<_> = sum.iter().map(|&(column, value)| (variables[column], value as f64)).collect();
            problem.add_constraint(
                sum,
                [ComparisonOp::Le, ComparisonOp::Eq, ComparisonOp::Ge][*sense as usize],
                *side as f64,
            );
        }
        let found = match problem.solve() {
            Err(microlp::Error::Infeasible) => return None,
            outcome => outcome.unwrap().into_solution().unwrap(),
        };
        let lines = self
            .columns
            .iter()
            .zip(variables)
            .map(|(column, variable)| format!("{} {}\n", column.0, found.var_value(variable)));
        Some((found.objective(), lines.collect()))
    }

    /// The objective where the named variables are 1 and the rest 0, if that is feasible.
    pub fn value(&self, ones: &[String]) -> Option<Cost> {
        let is_one = |column: usize| ones.contains(&self.columns[column].0);
        let holds = |(sense, side, sum): &Row| {
            let sum: i64 = sum.iter().filter(|term| is_one(term.0)).map(|term| term.1).sum();
            [sum <= *side, sum == *side, sum >= *side][*sense as usize]
        };
        let chosen = || self.columns.iter().filter(|column| ones.contains(&column.0));
        let products = self.products.iter().filter(|(one, other, _)| ones.contains(one) && ones.contains(other));
        (self.rows.iter().all(holds) && chosen().all(|column| column.2 != Domain::Integer(0, 0)))
            .then(|| chosen().map(|column| column.1).chain(products.map(|product| product.2)).sum())
    }
}

/// The optimum of the linear relaxation.
pub fn bound(instance: &Instance, options: ModelOptions) -> f64 {
    Program::new(instance, options.relax(true)).unwrap().solve().map_or(f64::INFINITY, |found| found.0)
}

/// Static latency with any ends, with services, and with some closed legs.
pub fn latency(stops: usize, seed: u64) -> Instance {
    let (mut parts, mut rng) = (Mix::of(stops..=stops).instance(seed).into_parts(), rng(seed));
    let legs = (0..stops * stops).map(|_| if rng.random_bool(0.1) { CLOSED } else { rng.random_range(0..20) });
    (parts.travel_time, parts.cost) = (Legs::Static(legs.collect()).into(), None);
    parts.stops.fill_with(|| Stop { service: Curve::constant(rng.random_range(0..4)), ..Stop::default() });
    parts.objective = [Objective::Latency, Objective::LatencyWithReturn][seed as usize % 2];
    Instance::new(parts).unwrap()
}

/// Legs that take 1, at a random cost for each position.
pub fn by_position(stops: usize, seed: u64) -> Instance {
    let mut rng = rng(seed);
    let timeline = Timeline { times: (0..stops as i64).map(Time).collect(), between: Between::Steps, period: None };
    let cost = Some(Legs::Matrices { timeline, values: (0..stops.pow(3)).map(|_| rng.random_range(0..100)).collect() });
    Instance::new(Parts {
        cost: cost.map(Into::into),
        objective: Objective::Cost,
        ..Parts::new(stops, Legs::Static(vec![1; stops * stops]))
    })
    .unwrap()
}

pub fn permutations(items: &[usize]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for &item in items {
        all = all
            .iter()
            .flat_map(|order| (0..=order.len()).map(move |at| [&order[..at], &[item], &order[at..]].concat()))
            .collect();
    }
    all
}
