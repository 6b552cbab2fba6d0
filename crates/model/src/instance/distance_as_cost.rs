//! The least distance, stated as the least cost.

use super::{Instance, Parts};
use crate::{CLOSED, Curves, Legs, Objective};

impl Instance {
    /// If distance is minimised without rules, the instance that minimises it as a cost. Every plan keeps its times and its value.
    ///
    /// The solving methods know nothing of distances, and are given this instead: the other has no
    /// [`cost_model`](Self::cost_model).
    pub fn with_distance_as_cost(&self) -> Option<Self> {
        let distances = self.distance.as_ref().filter(|_| self.terms().sums_distances() && !self.has_rules())?;
        let parts = Parts {
            name: self.name.clone(),
            stops: self.stops.clone(),
            travel_time: self.travel_time.clone(),
            cost: Some(open_with(self.cost.as_deref(), &distances.values).into()),
            cost_decimals: Some(distances.decimals),
            distance: None,
            objective: Objective::Cost,
            rules: self.rules.clone(),
            ..**self
        };
        Some(Self::new(parts).expect("distances are checked as costs are"))
    }
}

/// Legs with these values, which are closed whenever `cost` is.
fn open_with(cost: Option<&Legs>, values: &[i64]) -> Legs {
    let masked = |leg: usize, cost: i64| if cost == CLOSED { CLOSED } else { values[leg] };
    let fixed = |is_open: &dyn Fn(usize) -> bool| {
        Legs::Static((0..values.len()).map(|leg| if is_open(leg) { values[leg] } else { CLOSED }).collect())
    };
    match cost {
        None | Some(Legs::Points { .. }) => fixed(&|_| true),
        Some(Legs::Static(costs)) => fixed(&|leg| costs[leg] != CLOSED),
        Some(Legs::Profile { matrix, .. }) => fixed(&|leg| matrix[leg].is_some()),
        Some(Legs::Speeds(speeds)) => fixed(&|leg| speeds.distance[leg].is_finite()),
        Some(Legs::Matrices { timeline, values: costs }) => {
            let times = timeline.times.len();
            let values = costs.iter().enumerate().map(|(index, &cost)| masked(index / times, cost)).collect();
            Legs::Matrices { timeline: timeline.clone(), values }
        }
        Some(Legs::Curves(costs)) => {
            let mut curves = Curves::default();
            for leg in 0..costs.len() {
                let (between, times, costs) = costs.get(leg);
                curves.push(between, times.iter().zip(costs).map(|(&time, &cost)| (time, masked(leg, cost))));
            }
            Legs::Curves(curves)
        }
    }
}
