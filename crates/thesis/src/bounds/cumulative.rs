//! The bounds on latency that let the legs take the falling factors in any order: CAP (2.2.1) and the matroid (2.3).

use tdtsp_model::pairs;
use tdtsp_solver::Refusal;

use super::{UNITS_PER_TICK, dual, units};
use crate::dual::Column;
use crate::structure::Positions;

/// An instance of static latency.
pub struct Cumulative {
    /// The thesis's n, which is also the depot.
    cities: usize,
    /// How often each position counts.
    factors: Vec<i64>,
    /// The open legs: tail, head, and length in units.
    legs: Vec<(usize, usize, i128)>,
}

impl Cumulative {
    /// `None` unless the objective is latency and the clock does not matter.
    pub fn new(positions: &Positions<'_>) -> Option<Self> {
        let (cities, first) = (positions.problem.cities(), positions.first_weight()?);
        let legs = pairs(cities + 1).filter_map(|(from, to)| Some((from, to, units(positions.length(from, to)?))));
        Some(Self {
            cities,
            factors: (0..=cities as i64).map(|position| first - position).collect(),
            legs: legs.collect(),
        })
    }

    /// The LP bound of CAP, in which each stop is left and entered once, and each factor goes to one leg.
    pub fn assignment(&self) -> Result<f64, Refusal> {
        let nodes = self.cities + 1;
        dual(2 * nodes).maximise(|multipliers| {
            let mut column = Column {
                value: -multipliers.iter().map(|&each| i128::from(each)).sum::<i128>(),
                excess: vec![-1; 2 * nodes],
            };
            for &factor in &self.factors {
                let priced = |&(from, to, length): &(usize, usize, i128)| {
                    (
                        i128::from(factor) * length
                            + i128::from(multipliers[from])
                            + i128::from(multipliers[nodes + to]),
                        from,
                        to,
                    )
                };
                let (value, from, to) = self.legs.iter().map(priced).min()?;
                column.value += value;
                column.excess[from] += 1;
                column.excess[nodes + to] += 1;
            }
            Some(column)
        })
    }

    /// The bound of the cumulative matroid, in which each stop is only entered once.
    pub fn matroid(&self) -> f64 {
        self.greedy(&vec![0; self.cities]).map_or(f64::INFINITY, |column| column.value as f64 / UNITS_PER_TICK as f64)
    }

    /// The same, with a multiplier on each city's row (2.69), which says that the factor falls by 1 there.
    pub fn strengthened_matroid(&self) -> Result<f64, Refusal> {
        dual(self.cities).maximise(|multipliers| self.greedy(multipliers))
    }

    /// The multipliers only change the lengths. So greedy stays optimal: the shortest leg into each stop, the shortest first.
    fn greedy(&self, multipliers: &[i64]) -> Option<Column> {
        let multiplier = |city: usize| multipliers.get(city).map_or(0, |&each| i128::from(each));
        let shortest_into = |head: usize| {
            let legs = self.legs.iter().filter(|leg| leg.1 == head);
            legs.map(|&(from, to, length)| (length + multiplier(to) - multiplier(from), from, to)).min()
        };
        let mut chosen: Vec<_> = (0..=self.cities).map(shortest_into).collect::<Option<_>>()?;
        // The return stays last (2.68).
        chosen[..self.cities].sort_unstable();
        let (mut value, mut excess) = (-(0..self.cities).map(multiplier).sum::<i128>(), vec![-1; self.cities + 1]);
        for (&factor, (length, from, to)) in self.factors.iter().zip(chosen) {
            value += i128::from(factor) * length;
            excess[to] += factor;
            excess[from] -= factor;
        }
        excess.pop();
        Some(Column { value, excess })
    }
}
