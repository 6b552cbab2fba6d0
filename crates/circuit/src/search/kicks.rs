//! The ways to disturb a tour. Each keeps the order.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;

use super::route::{Route, Terrain};
use crate::params::SearchParams;
use crate::vertex_set::VertexSet;

/// Notes the vertices whose arcs have changed, and returns the work.
pub fn kick(
    route: &mut Route,
    terrain: &Terrain,
    params: &SearchParams,
    rng: &mut Pcg64Mcg,
    touched: &mut Vec<usize>,
) -> u64 {
    let before = route.vertices.clone();
    let work = if rng.random_bool(params.reinsertions) {
        let removed = ruin(route, terrain, params.most_removed, rng);
        reinsert(route, terrain, removed, rng)
    } else {
        (0..rng.random_range(1..=3)).for_each(|_| push_past(route, terrain, params.longest_segment, rng));
        route.measure(terrain);
        20 * terrain.vertices() as u64
    };
    touched.extend(
        before.windows(2).filter(|arc| route.vertices[route.positions[arc[0]] + 1] != arc[1]).map(|arc| arc[0]),
    );
    work
}

/// Makes a new tour by inserting all vertices in a random sequence.
pub fn rebuild(route: &mut Route, terrain: &Terrain, rng: &mut Pcg64Mcg) -> u64 {
    reinsert(route, terrain, (1..terrain.vertices()).collect(), rng)
}

/// Moves a segment past its neighbour, and with it the vertices of that neighbour that the order ties to it.
fn push_past(route: &mut Route, terrain: &Terrain, longest: usize, rng: &mut Pcg64Mcg) {
    let count = terrain.vertices();
    let middle = rng.random_range(2..count);
    let longest = rng.random_range(1..=longest);
    let (first, end) = (
        middle - rng.random_range(1..=longest.min(middle - 1)),
        middle + rng.random_range(1..=longest.min(count - middle)),
    );
    let is_forward: bool = rng.random();
    let (segment, ties) =
        if is_forward { (first..middle, &terrain.order.after) } else { (middle..end, &terrain.order.before) };
    let mut moved = VertexSet::empty(count);
    for &vertex in &route.vertices[segment] {
        moved.insert(vertex);
        moved.join(&ties[vertex]);
    }
    route.vertices[first..end].sort_by_key(|&vertex| moved.contains(vertex) == is_forward);
}

/// Some short strings near each other, and at times the vertices that the order ties to theirs.
fn ruin(route: &Route, terrain: &Terrain, most: usize, rng: &mut Pcg64Mcg) -> Vec<usize> {
    let count = terrain.vertices();
    let (wanted, takes_partners) = (rng.random_range(1..=most), rng.random_bool(0.7));
    let (mut removed, mut seed) = (VertexSet::empty(count), rng.random_range(1..count));
    for _ in 0..3 {
        let length = rng.random_range(1..=wanted);
        let first = route.positions[seed].saturating_sub(rng.random_range(0..length)).max(1);
        for &vertex in &route.vertices[first..count.min(first + length)] {
            removed.insert(vertex);
            let partners =
                [&terrain.order.earlier[vertex], &terrain.order.later[vertex]].map(|others| others.choose(rng));
            partners.into_iter().flatten().filter(|_| takes_partners).for_each(|&other| removed.insert(other));
        }
        if removed.len() >= wanted {
            break;
        }
        seed = terrain.neighbours[seed].choose(rng).map_or(seed, |&(neighbour, _)| neighbour);
    }
    removed.members().collect()
}

/// Takes vertices out, and puts each back at about the cheapest place that the order allows.
fn reinsert(route: &mut Route, terrain: &Terrain, mut removed: Vec<usize>, rng: &mut Pcg64Mcg) -> u64 {
    let (order, vertices) = (terrain.order, &mut route.vertices);
    let is_removed = VertexSet::of(terrain.vertices(), removed.iter().copied());
    vertices.retain(|&vertex| !is_removed.contains(vertex));
    removed.shuffle(rng);
    for &vertex in &removed {
        let first = vertices.iter().rposition(|&other| order.before[vertex].contains(other)).unwrap_or(0);
        let (mut best, skipped) = ((i64::MAX, first), rng.random_range(0..4 * vertices.len()));
        for (cut, arc) in vertices.windows(2).enumerate().skip(first) {
            let detour = terrain.cost(arc[0], vertex) + terrain.cost(vertex, arc[1]) - terrain.cost(arc[0], arc[1]);
            if detour < best.0 && cut != skipped {
                best = (detour, cut);
            }
            if order.after[vertex].contains(arc[1]) {
                break;
            }
        }
        vertices.insert(best.1 + 1, vertex);
    }
    route.measure(terrain);
    (terrain.vertices() * (10 + 2 * removed.len())) as u64
}
