//! Every cut that can be made holds for every tour, whichever sets it is made from.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;
use tdtsp_model::testing::rng;

use super::{Drawn, KINDS, random_set, slack};
use crate::circuit::Circuit;
use crate::cut::{Cut, Term};
use crate::incidence::Incidence;
use crate::vertex_set::VertexSet;

pub const FAMILIES: usize = 8;

/// A cut of this family from random sets, if they give one.
pub fn random_cut(circuit: &Circuit, family: usize, rng: &mut Pcg64Mcg) -> Option<Cut> {
    let (vertices, order) = (circuit.vertices, circuit.order.as_ref());
    match family {
        0 => Cut::subtour(circuit, &random_set(vertices, rng)),
        1 => random_comb(circuit, vertices, rng),
        2 => circuit.is_directed.then(|| random_comb(circuit, 2 * vertices, rng))?,
        3 => Cut::first_entry(circuit, order?, &random_set(vertices, rng)),
        4 => Cut::last_exit(circuit, order?, &random_set(vertices, rng)),
        5 | 6 => {
            let &(first, then) = order?.covers.choose(rng)?;
            let mut any = || if rng.random() { 0 } else { rng.random_range(0..vertices) };
            let milestones = if family == 5 { vec![first, then] } else { vec![any(), first, then, any()] };
            Cut::paths(circuit, order?, &milestones, &random_set(vertices, rng))
        }
        _ => {
            let pairs: Vec<_> = (0..rng.random_range(1..=3)).filter_map(|_| order?.covers.choose(rng)).collect();
            let members = |index: usize| {
                let other = rng.random_bool(0.2).then(|| rng.random_range(0..vertices));
                VertexSet::of(vertices, [pairs[index].1, pairs[(index + 1) % pairs.len()].0].into_iter().chain(other))
            };
            let mut sets: Vec<VertexSet> = (0..pairs.len()).map(members).collect();
            if rng.random_bool(0.3) {
                sets.pop();
            }
            Cut::cycle_breaking(circuit, order?, &sets.iter().collect::<Vec<_>>())
        }
    }
}

/// The teeth begin as disjoint pairs across the handle's border. Some then take other vertices, and may meet.
fn random_comb(circuit: &Circuit, vertices: usize, rng: &mut Pcg64Mcg) -> Option<Cut> {
    let mut shuffled: Vec<usize> = (0..vertices).collect();
    shuffled.shuffle(rng);
    let pairs: Vec<&[usize]> = shuffled.chunks_exact(2).take([3, 3, 3, 1, 2, 5][rng.random_range(0..6)]).collect();
    let mut with_others = |members: Vec<usize>| {
        let others: Vec<usize> = (0..vertices).filter(|_| rng.random_bool(0.08)).collect();
        VertexSet::of(vertices, members.into_iter().chain(others))
    };
    let handle = with_others(pairs.iter().map(|pair| pair[0]).collect());
    let teeth: Vec<VertexSet> = pairs.iter().map(|pair| with_others(pair.to_vec())).collect();
    Cut::comb(circuit, vertices, &handle, &teeth)
}

#[test]
fn every_cut_holds_for_every_tour_and_some_are_tight() {
    let mut tight = [0; FAMILIES];
    for seed in 0..300 {
        let mut rng = rng(seed);
        let drawn = Drawn::new(KINDS[seed as usize % 5], rng.random_range(3..=7), &mut rng);
        let circuit = drawn.circuit();
        let tours: Vec<_> = drawn.all_tours().iter().map(|tour| circuit.edges_of(tour)).collect();
        for family in (0..FAMILIES).cycle().take(25 * FAMILIES) {
            let Some(cut) = random_cut(&circuit, family, &mut rng) else { continue };
            let least = tours.iter().map(|edges| slack(&circuit, &cut, edges)).min();
            assert!(least.is_none_or(|least| least >= 0), "seed {seed}: {cut:?}");
            tight[family] += usize::from(least == Some(0));
        }
    }
    assert!(tight.iter().all(|&count| count > 50), "{tight:?}");
}

#[test]
fn a_decision_has_the_slack_of_its_term_and_the_incidence_agrees() {
    for seed in 0..300 {
        let mut rng = rng(seed);
        let drawn = Drawn::new(KINDS[seed as usize % 5], 6, &mut rng);
        let circuit = drawn.circuit();
        let term = Term::new(random_set(circuit.vertices, &mut rng), random_set(circuit.vertices, &mut rng));
        let cuts = [Cut::at_least(&circuit, term.clone(), 2), Cut::at_most(&circuit, term.clone(), 1)];
        let incidence = Incidence::new(&circuit, cuts.iter());
        for edges in drawn.all_tours().iter().map(|tour| circuit.edges_of(tour)) {
            let counts = |from, to| i64::from(term.tails.contains(from) && term.heads.contains(to));
            let both_ways = |(from, to)| counts(from, to) + (circuit.degree() - 1) * counts(to, from);
            let count: i64 = edges.iter().map(|edge| both_ways(edge.ends())).sum();
            let activities = incidence.activities(2, &edges.iter().map(|&edge| (edge, 1.0)).collect::<Vec<_>>());
            for ((cut, activity), expected) in cuts.iter().zip(activities).zip([count - 2, 1 - count]) {
                assert_eq!([slack(&circuit, cut, &edges), activity as i64 - cut.least()], [expected; 2], "seed {seed}");
            }
        }
    }
}

#[test]
fn excluding_a_tour_leaves_every_other() {
    for (seed, kind) in (0..40).zip(KINDS.into_iter().cycle()) {
        let drawn = Drawn::new(kind, 6, &mut rng(seed));
        let circuit = drawn.circuit();
        let tours: Vec<_> = drawn.all_tours().iter().map(|tour| circuit.edges_of(tour)).collect();
        let Some(excluded) = tours.first() else { continue };
        let cut = Cut::not_all(&circuit, excluded);
        for edges in &tours {
            assert_eq!(
                slack(&circuit, &cut, edges) < 0,
                edges.iter().all(|edge| excluded.contains(edge)),
                "seed {seed}"
            );
        }
    }
}
