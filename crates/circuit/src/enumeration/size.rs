//! How many labels dynamic programming would make if only the order held it back.
//!
//! This is Knuth's estimate of the size of a tree (1975), on random tours. Each set that a tour has visited stands for
//! as many as there were ways on, over the ways in which it could have been reached.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use crate::circuit::Circuit;
use crate::order::Order;
use crate::vertex_set::VertexSet;

/// The mean of so many `samples`.
pub fn labels(circuit: &Circuit, samples: usize, rng: &mut Pcg64Mcg) -> f64 {
    let order = circuit.order.as_ref().expect("only circuits with an order are enumerated");
    (0..samples).map(|_| sample(order, rng)).sum::<f64>() / samples as f64
}

fn sample(order: &Order, rng: &mut Pcg64Mcg) -> f64 {
    let vertices = order.before.len();
    let mut waiting_for: Vec<usize> = order.earlier.iter().map(Vec::len).collect();
    let mut ready: Vec<usize> = (1..vertices).filter(|&vertex| waiting_for[vertex] == 0).collect();
    let (mut may_be_last, mut sets, mut labels) = (VertexSet::empty(vertices), 1.0, 0.0);
    while !ready.is_empty() {
        let ways_on = ready.len() as f64;
        let vertex = ready.swap_remove(rng.random_range(0..ready.len()));
        for &then in &order.later[vertex] {
            waiting_for[then] -= 1;
            ready.extend((waiting_for[then] == 0).then_some(then));
        }
        may_be_last = may_be_last.without(&order.before[vertex]);
        may_be_last.insert(vertex);
        labels += sets * ways_on;
        sets *= ways_on / may_be_last.len() as f64;
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_is_near_the_count_for_pairs() {
        // Each of five pairs is at one of three stages. A label's last vertex is in a pair at one of two.
        let order = Order::new(11, &[(1, 2), (3, 4), (5, 6), (7, 8), (9, 10)]);
        let mut rng = tdtsp_model::testing::rng(0);
        let mean = (0..2000).map(|_| sample(&order, &mut rng)).sum::<f64>() / 2000.0;
        assert!((mean / f64::from(5 * 2 * 81) - 1.0).abs() < 0.05, "{mean}");
    }
}
