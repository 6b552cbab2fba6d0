//! The loads that labels keep track of: the two kinds that are tightest, in units that fit 30 bits.

use tdtsp_model::{Instance, component};

use super::direction::{BACKWARDS, Both, FORWARDS};

const KINDS: usize = 2;

/// For each kind: the most that has been on board, and what has been taken on and is still there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Loads([i32; 2 * KINDS]);

impl Loads {
    #[inline(always)]
    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).fold(true, |all, (&own, other)| all & (own <= other))
    }
}

/// What a visit does to one kind of load.
#[derive(Clone, Copy, Debug, Default)]
struct Change {
    /// What was on board all the way here.
    brought: i32,
    /// What is taken on, less what a shipment leaves here.
    taken: i32,
}

/// The loads of one type of vehicle. Amounts are rounded down, so no route that fits is refused.
pub struct Loading {
    capacity: [i32; KINDS],
    /// By stop.
    changes: Vec<Both<[Change; KINDS]>>,
}

impl Loading {
    pub fn of(instance: &Instance, vehicle: usize) -> Self {
        let (rules, capacity) = (&instance.rules, &instance.rules.fleet[vehicle].vehicle.capacity);
        let total = |kind: usize| -> i64 {
            let most = |stop| component(&rules.of(stop).delivery, kind).max(component(&rules.of(stop).pickup, kind));
            instance.free_stops().map(|stop| most(stop) + instance.shipped_at(stop, kind).max(0)).sum()
        };
        let mut kinds: Vec<usize> = (0..capacity.len()).filter(|&kind| total(kind) > capacity[kind]).collect();
        kinds.sort_by_key(|&kind| std::cmp::Reverse(i128::from(total(kind)) * 1024 / i128::from(capacity[kind] + 1)));
        let mut loading = Self { capacity: [0; KINDS], changes: vec![Default::default(); instance.stop_count()] };
        for (slot, &kind) in kinds.iter().take(KINDS).enumerate() {
            let shift = (64 - capacity[kind].leading_zeros()).saturating_sub(28);
            let units = |amount: i64| (amount >> shift).min((capacity[kind] >> shift) + 1) as i32;
            loading.capacity[slot] = units(capacity[kind]);
            for (stop, change) in loading.changes.iter_mut().enumerate() {
                let [delivery, pickup] =
                    [&rules.of(stop).delivery, &rules.of(stop).pickup].map(|amount| units(component(amount, kind)));
                let shipped = instance.shipped_at(stop, kind);
                let shipped = shipped.signum() as i32 * units(shipped.abs());
                change[FORWARDS][slot] = Change { brought: delivery, taken: pickup + shipped };
                change[BACKWARDS][slot] = Change { brought: pickup, taken: delivery - shipped };
            }
        }
        loading
    }

    /// The loads after a visit, unless they pass the capacity.
    #[inline(always)]
    pub fn visit(&self, Loads(mut loads): Loads, direction: usize, stop: usize) -> Option<Loads> {
        let mut fits = true;
        for (kind, change) in self.changes[stop][direction].iter().enumerate() {
            loads[KINDS + kind] += change.taken;
            loads[kind] = (loads[kind] + change.brought).max(loads[KINDS + kind]);
            fits &= loads[kind] <= self.capacity[kind];
        }
        fits.then_some(Loads(loads))
    }

    /// Whether the two parts of a route may fit together. Shipments that pass from one to the other are in both.
    #[inline(always)]
    pub fn may_join(&self, Loads(one): &Loads, Loads(other): &Loads, shares_shipments: bool) -> bool {
        let fits =
            |kind: usize| (one[kind] + other[KINDS + kind]).max(other[kind] + one[KINDS + kind]) <= self.capacity[kind];
        shares_shipments || (0..KINDS).all(fits)
    }

    pub fn fits(&self, jobs: &[usize]) -> bool {
        jobs.iter().try_fold(Loads::default(), |loads, &job| self.visit(loads, FORWARDS, job)).is_some()
    }
}
