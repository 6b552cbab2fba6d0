//! The way down to a local optimum. Two neighbouring segments are exchanged, which is the SOP-3-exchange of Gambardella
//! and Dorigo (2000), or one is reversed. Moves are built arc by arc from cheap neighbours, while they still gain.

use super::route::{Route, Terrain};

/// Tries moves at the `touched` vertices, and at those that these moves touch. Returns the work.
pub fn descend(route: &mut Route, terrain: &Terrain, mut touched: Vec<usize>) -> u64 {
    let mut work = terrain.vertices() as u64;
    while let Some(vertex) = touched.pop() {
        if !touched.contains(&vertex) {
            _ = try_exchange(route, terrain, vertex, &mut touched, &mut work)
                || try_reversal(route, terrain, vertex, &mut touched, &mut work);
        }
    }
    work
}

fn try_exchange(route: &mut Route, terrain: &Terrain, vertex: usize, touched: &mut Vec<usize>, work: &mut u64) -> bool {
    let count = terrain.vertices();
    let cut_before = |head: usize| if head == 0 { count - 1 } else { route.positions[head] - 1 };
    let cost_at = |cut: usize| terrain.cost(route.vertices[cut], route.vertices[cut + 1]);
    let first = route.positions[vertex];
    let ahead = |cut: usize| if cut > first { cut - first } else { cut + count - first } % count;
    let mut found = None;
    'search: for &(head, cost) in terrain.neighbours[vertex].iter().take_while(|&&(_, cost)| cost < cost_at(first)) {
        let second = cut_before(head);
        let gain = cost_at(first) - cost + cost_at(second);
        for &(head, cost) in terrain.neighbours[route.vertices[second]].iter().take_while(|&&(_, cost)| cost < gain) {
            *work += 6;
            let third = cut_before(head);
            let closing = terrain.cost(route.vertices[third], route.vertices[first + 1]);
            if ahead(third) <= ahead(second) || gain - cost + cost_at(third) <= closing {
                continue;
            }
            let mut cuts = [first, second, third];
            cuts.sort_unstable();
            *work += 30;
            if route.is_unordered(terrain, cuts[0] + 1..cuts[1] + 1, cuts[1] + 1..cuts[2] + 1) {
                found = Some(cuts);
                break 'search;
            }
        }
    }
    *work += 30 + if found.is_some() { count as u64 } else { 0 };
    found.map(|cuts| route.exchange(terrain, cuts, touched)).is_some()
}

fn try_reversal(route: &mut Route, terrain: &Terrain, vertex: usize, touched: &mut Vec<usize>, work: &mut u64) -> bool {
    let (here, vertices) = (route.positions[vertex], &route.vertices);
    let cost_at = |cut: usize| terrain.cost(vertices[cut], vertices[cut + 1]);
    for &(other, _) in terrain.neighbours[vertex].iter().take_while(|&&(_, cost)| cost < cost_at(here)) {
        *work += 8;
        let (low, high) = (here.min(route.positions[other]), here.max(route.positions[other]));
        let added = terrain.cost(vertices[low], vertices[high]) + terrain.cost(vertices[low + 1], vertices[high + 1]);
        let gain = cost_at(low) + cost_at(high) - added;
        if gain <= 0 || !route.is_unordered(terrain, low + 1..high + 1, low + 1..high + 1) {
            continue;
        }
        *work += 3 * (high - low) as u64;
        let turned = (low + 1..high).map(|cut| terrain.cost(vertices[cut + 1], vertices[cut]) - cost_at(cut));
        if turned.sum::<i64>() < gain {
            touched.extend([low, low + 1, high - 1, high].map(|position| vertices[position]));
            route.vertices[low + 1..=high].reverse();
            route.measure(terrain);
            return true;
        }
    }
    false
}
