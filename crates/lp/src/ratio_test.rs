//! Which variable enters the basis: the ratio test that flips bounds, with the tolerance of Harris (1973).

use crate::variable::Variable;

/// A smaller entry of the pivot row is no pivot.
const LEAST_PIVOT: f64 = 1e-7;

/// A variable whose reduced cost falls towards 0 as the duals move.
#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// How fast it falls.
    rate: f64,
    /// How far it can fall.
    room: f64,
}

#[derive(Default)]
pub struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// The variables that the last step passes, and which must go to their other bounds.
    pub flips: Vec<usize>,
}

impl RatioTest {
    /// Finds the breakpoints along `sign` times the pivot `row`.
    pub fn collect(&mut self, row: &[f64], sign: f64, directions: &[f64], reduced_costs: &[f64]) {
        self.breakpoints.resize(row.len() + 1, Breakpoint { variable: 0, rate: 0.0, room: 0.0 });
        let mut count = 0;
        // Without a branch, since no processor could predict it.
        for (variable, ((&entry, &direction), &cost)) in row.iter().zip(directions).zip(reduced_costs).enumerate() {
            let rate = sign * direction * entry;
            self.breakpoints[count] = Breakpoint { variable, rate, room: direction * cost };
            count += usize::from(rate > LEAST_PIVOT);
        }
        self.breakpoints.truncate(count);
    }

    /// Passes breakpoints while the dual objective, which first rises with `slope`, goes on rising. Returns the
    /// variable at which it stops, or `None` if it rises for ever.
    pub fn choose(&mut self, mut slope: f64, variables: &[Variable], tolerance: f64) -> Option<usize> {
        self.flips.clear();
        while !self.breakpoints.is_empty() {
            let mut reach = f64::INFINITY;
            for point in &self.breakpoints {
                if point.room + tolerance < reach * point.rate {
                    reach = (point.room + tolerance) / point.rate;
                }
            }
            let (flipped, mut steepest) = (self.flips.len(), None::<Breakpoint>);
            self.breakpoints.retain(|point| {
                let is_beyond = point.room > reach * point.rate + 0.5 * tolerance;
                if !is_beyond {
                    slope -= point.rate * (variables[point.variable].upper - variables[point.variable].lower);
                    steepest = steepest.filter(|best| best.rate >= point.rate).or(Some(*point));
                    self.flips.push(point.variable);
                }
                is_beyond
            });
            if slope <= LEAST_PIVOT || steepest.is_none() {
                self.flips.truncate(flipped);
                return steepest.map(|point| point.variable);
            }
        }
        None
    }
}
