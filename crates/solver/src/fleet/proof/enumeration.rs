//! Listing every set of requests that a route within the gap may serve (Baldacci, Christofides and Mingozzi, 2008).
//!
//! Here no request is served twice, and cuts remember everything. So a route's reduced cost differs from its value by
//! an amount that depends only on its set, and each set is listed with a lower bound on its value, without an order.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::allowance::{Allowance, Pause};
use super::direction::FORWARDS;
use super::duals::Duals;
use super::extension::{Extension, State};
use super::front::Front;
use super::graph::Graph;
use super::labelling::Completions;
use super::loads::Loads;
use super::network::{Lane, Network};
use super::set::Set;

/// By type of vehicle and set of requests: the least reduced cost.
pub type Listing = FxHashMap<(usize, Set), i64>;

/// Partial routes that have served the same, and are at one stop after the same breaks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    served: Set,
    open: Set,
    stop: u16,
    breaks_taken: u8,
}

/// Their odd cuts, and their fronts with their loads.
type Layer = FxHashMap<Key, (Set, SmallVec<[(Front, Loads); 1]>)>;

/// Adds the sets of a lane's routes whose reduced cost is below `ceiling`. It fails once there are more than `most`.
pub fn enumerate(
    network: &Network,
    (lane, graph, duals): (&Lane, &Graph, &Duals),
    ends: &Completions,
    (ceiling, most): (i64, usize),
    listing: &mut Listing,
    allowance: &mut Allowance,
) -> Result<(), Pause> {
    let mut duals = duals.clone();
    duals.cuts.iter_mut().for_each(|(cut, _)| cut.memory = Set::MAX);
    let extension = Extension::new(network, lane, graph, &duals, true);
    let terminal = extension.graph.terminal;
    let next_jobs: Vec<Vec<usize>> = (0..=terminal).map(|here| extension.next_jobs(FORWARDS, here)).collect();
    let mut layer = Layer::default();
    extension.set_out(FORWARDS, |front, _| {
        layer.insert(
            Key { served: 0, open: 0, stop: terminal as u16, breaks_taken: 0 },
            (0, [(front, Loads::default())].into()),
        );
    });
    while !layer.is_empty() {
        let mut next_layer = Layer::default();
        for (key, &(odd_cuts, ref fronts)) in &layer {
            let (here, taken, mut steps) = (usize::from(key.stop), usize::from(key.breaks_taken), 0);
            for &(front, loads) in fronts {
                let state = State { memory: key.served, open: key.open, odd_cuts, loads };
                if let Some(value) = (here != terminal)
                    .then(|| extension.finish(here, &state, front, taken))
                    .flatten()
                    .filter(|&value| value < ceiling)
                {
                    let least = listing.entry((extension.lane.vehicle, key.served)).or_insert(value);
                    *least = value.min(*least);
                }
                for &stop in &next_jobs[here] {
                    let Some((next, paid)) = extension.enter(FORWARDS, &state, stop, Set::MAX) else { continue };
                    steps += 15;
                    extension.travel(FORWARDS, (here, stop), front, taken, |front, taken| {
                        if ends.best((&state, front, taken), stop, ceiling, true, &mut steps).is_none() {
                            return;
                        }
                        extension.visit(FORWARDS, stop, front.raised(paid), taken, |front| {
                            let key = Key {
                                served: next.memory,
                                open: next.open,
                                stop: stop as u16,
                                breaks_taken: taken as u8,
                            };
                            steps += 50;
                            insert(
                                &mut next_layer.entry(key).or_insert((next.odd_cuts, SmallVec::new())).1,
                                front,
                                next.loads,
                            );
                        });
                    });
                }
            }
            allowance.spend(steps, 256 * (layer.len() + next_layer.len()) + 96 * listing.len())?;
            if listing.len() > most {
                return Err(Pause::Memory);
            }
        }
        layer = next_layer;
    }
    Ok(())
}

fn insert(fronts: &mut SmallVec<[(Front, Loads); 1]>, front: Front, loads: Loads) {
    let mut lighter = fronts.iter().filter(|known| known.1.is_within(&loads));
    let Some(front) = lighter.try_fold(front, |front, known| front.without(&known.0)) else { return };
    fronts.retain(|known| !loads.is_within(&known.1) || known.0.without(&front).map(|rest| known.0 = rest).is_some());
    fronts.push((front, loads));
}
