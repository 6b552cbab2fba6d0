//! Certificates and the enumeration, with multipliers that are near those of a program and with any others.

use std::sync::Arc;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use tdtsp_model::testing::rng;

use super::cuts::{FAMILIES, random_cut};
use super::{Drawn, KINDS, Kind, slack};
use crate::certificate::{Certificate, Costs, Excess, Multipliers};
use crate::circuit::{Circuit, Edge};
use crate::enumeration::Enumeration;
use crate::params::{EnumerationParams, Params};

/// A certificate over all edges with random cuts. Its multipliers may have either sign, and a few are no numbers.
pub fn random_certificate<'a>(circuit: &'a Circuit, kind: Multipliers, rng: &mut Pcg64Mcg) -> Certificate<'a> {
    let cuts: Vec<_> = (0..2 * FAMILIES).filter_map(|n| random_cut(circuit, n % FAMILIES, rng)).map(Arc::new).collect();
    let scale = circuit.greatest_length() as f64 / circuit.vertices as f64 * rng.random_range(0.0..0.15);
    let mut multipliers: Vec<f64> =
        (0..circuit.degree_rows() + cuts.len()).map(|_| scale * rng.random_range(-0.3..1.0)).collect();
    if rng.random_bool(0.05) {
        let index = rng.random_range(0..multipliers.len());
        multipliers[index] = [f64::NAN, f64::INFINITY, -1e300][rng.random_range(0..3)];
    }
    let mut certificate = Certificate::new(Costs::new(circuit, circuit.edges()), &cuts, &multipliers, kind);
    certificate.price(&circuit.edges().collect::<Vec<_>>());
    certificate
}

/// What the tour with these edges pays above the bound.
pub fn excess_of(circuit: &Circuit, excess: &Excess, edges: &[Edge]) -> u32 {
    let of_edges = excess.edges.iter().filter(|(edge, _)| edges.contains(edge)).map(|&(_, amount)| amount);
    let of_cuts = excess.cuts.iter().map(|(cut, dual)| dual * slack(circuit, cut, edges) as u32);
    of_edges.chain(of_cuts).sum()
}

#[test]
fn no_multipliers_rule_out_a_tour() {
    let (mut positive, mut eliminated) = (0, 0);
    for seed in 0..1500 {
        let mut rng = rng(seed);
        let drawn = Drawn::new(KINDS[seed as usize % 5], rng.random_range(2..=6), &mut rng);
        let circuit = drawn.circuit();
        let all: Vec<Edge> = circuit.edges().collect();
        let ray = random_certificate(&circuit, Multipliers::Ray, &mut rng);
        let certificate = random_certificate(&circuit, Multipliers::Duals, &mut rng);
        for tour in drawn.all_tours() {
            let (length, edges) = (circuit.length(&tour), circuit.edges_of(&tour));
            assert_eq!(Some(circuit.value(length)), drawn.value(&tour), "seed {seed}");
            assert!(ray.bound() == 0 && certificate.bound() <= length, "seed {seed}");
            for index in (0..all.len()).filter(|&index| certificate.eliminates(index, length)) {
                assert!(!edges.contains(&all[index]), "seed {seed}");
                eliminated += 1;
            }
            let excess = certificate.excess(all.iter().copied(), length);
            let paid = excess_of(&circuit, &excess, &edges);
            assert!(paid < excess.of_length(length) && excess.length_at(paid) <= length, "seed {seed}");
        }
        positive += usize::from(certificate.bound() > 0);
    }
    assert!(positive > 200 && eliminated > 300, "{positive} positive bounds and {eliminated} eliminations");
}

#[test]
fn each_pass_of_the_enumeration_finds_the_optimum_or_stays_below_it() {
    let (mut short, mut cramped) = (0, 0);
    for seed in 0..2500 {
        let mut rng = rng(seed);
        let drawn = Drawn::new([Kind::Ordered, Kind::Shipments][seed as usize % 2], rng.random_range(3..=9), &mut rng);
        let (circuit, Some(optimum)) = (drawn.circuit(), drawn.optimum()) else { continue };
        let longest = circuit.longest_below(optimum) + 1 + if rng.random() { 0 } else { rng.random_range(0..20) };
        let params = EnumerationParams { first_width: 1, growth: 2, ..Params::default().enumeration };
        let mut enumeration = Enumeration::new(&circuit, params, if seed % 10 < 2 { 4000 } else { 1 << 30 });
        enumeration
            .take_up(random_certificate(&circuit, Multipliers::Duals, &mut rng).excess(circuit.edges(), longest));
        loop {
            if !enumeration.is_due(u64::MAX) {
                assert!(seed % 10 < 2, "seed {seed}");
                cramped += 1;
                break;
            }
            let Some(finding) = enumeration.advance(longest, 1000, &|| false).unwrap() else { continue };
            if finding.tour.is_some_and(|tour| drawn.value(&tour).unwrap() == optimum) {
                break;
            }
            assert!(circuit.value(finding.bound) <= optimum, "seed {seed}");
            short += 1;
        }
    }
    assert!(short > 2000 && cramped > 20, "{short} passes fell short, and {cramped} ran out of memory");
}
