//! The n-path bound without loops i → j → i, which Lucena's paths avoid and the thesis's do not (5.5).

use tdtsp_solver::Refusal;

use super::{dual, units};
use crate::dual::Column;
use crate::structure::Positions;

/// A path to some city: its value, the city before, and which of that city's paths it goes on from.
type Label = (i128, usize, usize);

/// The bound of the cheapest path that never goes straight back to a city.
pub fn loopless_paths(positions: &Positions<'_>) -> Result<f64, Refusal> {
    dual(positions.problem.cities()).maximise(|multipliers| cheapest(positions, multipliers))
}

/// Each city keeps its two best paths that come from different cities, as one of them may go on to any other.
fn cheapest(positions: &Positions<'_>, multipliers: &[i64]) -> Option<Column> {
    let depot = positions.problem.cities();
    let mut layers: Vec<Vec<Vec<Label>>> = vec![vec![Vec::new(); depot + 1]];
    layers[0][depot].push((-multipliers.iter().map(|&each| i128::from(each)).sum::<i128>(), depot, 0));
    for position in 0..=depot {
        let best_two = |to: usize| {
            let multiplier = multipliers.get(to).map_or(0, |&each| i128::from(each));
            let way = |(from, labels): (usize, &Vec<Label>)| {
                let rank = labels.iter().position(|&(_, before, _)| before != to || to == depot)?;
                Some((labels[rank].0 + units(positions.cost(from, to, position)?) + multiplier, from, rank))
            };
            let mut ways: Vec<Label> =
                layers[position].iter().enumerate().filter(|way| way.0 != to).filter_map(way).collect();
            ways.sort_unstable();
            ways.truncate(2);
            ways
        };
        layers.push((0..=depot).map(best_two).collect());
    }
    let &(value, mut city, mut rank) = layers[depot + 1][depot].first()?;
    let mut excess = vec![-1; depot];
    for layer in layers[1..=depot].iter().rev() {
        excess[city] += 1;
        (_, city, rank) = layer[city][rank];
    }
    Some(Column { value, excess })
}
