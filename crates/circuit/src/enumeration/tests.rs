//! The two claims on which a pass rests, checked tour by tour.

use rand::Rng;
use tdtsp_model::testing::rng;

use super::half::Half;
use super::penalties::{Direction, Penalties};
use crate::certificate::Multipliers;
use crate::tests::bounds::{excess_of, random_certificate};
use crate::tests::{Drawn, Kind};
use crate::vertex_set::VertexSet;

/// The vertices of a tour after vertex 0, in this direction, each with the penalty of the path up to it.
fn walk(penalties: &Penalties, direction: Direction, tour: &[usize]) -> Vec<(usize, u32)> {
    let mut vertices = tour[1..].to_vec();
    if direction == Direction::Backward {
        vertices.reverse();
    }
    let (mut here, mut tokens, mut paid) = (0, penalties.tokens_at_first, 0);
    let step_to = |next: usize| {
        let step = penalties.steps[here].iter().find(|step| step.to == next).unwrap();
        (here, paid) = (next, paid + penalties.pay(step, &mut tokens, u32::MAX).unwrap());
        (next, paid)
    };
    vertices.into_iter().map(step_to).collect()
}

#[test]
fn two_paths_that_meet_pay_no_more_than_their_tour() {
    for seed in 0..400 {
        let mut rng = rng(seed);
        let drawn = Drawn::new(Kind::Ordered, rng.random_range(3..=6), &mut rng);
        let circuit = drawn.circuit();
        let certificate = random_certificate(&circuit, Multipliers::Duals, &mut rng);
        let excess = certificate.excess(circuit.edges(), circuit.greatest_length());
        let [forward, backward] =
            [Direction::Forward, Direction::Backward].map(|way| Penalties::new(&circuit, &excess, way));
        for tour in drawn.all_tours() {
            let whole = excess_of(&circuit, &excess, &circuit.edges_of(&tour));
            let (ahead, behind) =
                (walk(&forward, Direction::Forward, &tour), walk(&backward, Direction::Backward, &tour));
            assert!(ahead.iter().zip(behind.iter().rev()).all(|(one, other)| one.1 + other.1 <= whole), "seed {seed}");
        }
    }
}

#[test]
fn each_part_of_an_optimal_tour_has_a_label_while_its_penalty_is_below_the_limit() {
    for seed in 0..1500 {
        let (mut rng, direction) = (rng(seed), [Direction::Forward, Direction::Backward][seed as usize % 2]);
        let drawn = Drawn::new(Kind::Ordered, rng.random_range(5..=7), &mut rng).with_ties();
        let (circuit, tours) = (drawn.circuit(), drawn.all_tours());
        let Some(least) = tours.iter().map(|tour| circuit.length(tour)).min() else { continue };
        let certificate = random_certificate(&circuit, Multipliers::Duals, &mut rng);
        let excess = certificate.excess(circuit.edges(), circuit.greatest_length());
        let penalties = Penalties::new(&circuit, &excess, direction);
        let optimal = tours.iter().filter(|tour| circuit.length(tour) == least);
        let walks: Vec<_> = optimal.map(|tour| walk(&penalties, direction, tour)).collect();
        // The tightest limit at which one of them must still be listed whole.
        let limit = walks.iter().map(|walk| walk[walk.len() - 1].1 + 1).min().unwrap();
        let mut half = Half::new(&circuit, direction, penalties, limit);
        half.extend_for(u64::MAX, [5, 1000][rng.random_range(0..2)], usize::MAX, &|| false).unwrap();
        for walk in walks {
            let mut set = VertexSet::empty(circuit.vertices);
            for (depth, (vertex, _)) in (1..).zip(walk.into_iter().take_while(|&(_, paid)| paid < half.limit)) {
                set.insert(vertex);
                let layer = &half.layers[depth];
                let group = (0..layer.groups()).find(|&group| layer.set(group) == set.words());
                let mut labels = group.into_iter().flat_map(|group| &layer.labels[layer.members(group)]);
                assert!(labels.any(|label| label.vertex as usize == vertex), "seed {seed}");
            }
        }
    }
}
