//! Random jobs on one machine, and instances that differ from those in one way.

use rand::Rng;

use super::rng;
use crate::{Between, Curve, Due, Instance, Legs, Rules, Shipment, StopRules, Time, Timeline, Window};

/// Takes from an instance with rules all that keeps two neighbours from changing places, but for one thing at times.
/// Lengths and prices are few, so that many orders are as good.
pub(super) fn on_one_machine(instance: Instance, scale: i64, seed: u64) -> Instance {
    let (mut parts, mut rng) = (instance.into_parts(), rng(seed.rotate_left(32)));
    let (stops, kept, start_time) = (parts.stops.len(), rng.random_range(0..20), parts.start_time.0);
    let mut by_head = |is_kept: bool| {
        let mut few = |count| (0..count).map(|_| rng.random_range(0..4) * scale).collect::<Vec<_>>();
        Legs::Static(if is_kept { few(stops * stops) } else { few(stops).repeat(stops) })
    };
    parts.travel_time = by_head(kept == 0).into();
    parts.cost = parts.cost.map(|_| by_head(kept == 1)).map(Into::into);
    if let (11, Legs::Static(first)) = (kept, &*parts.travel_time) {
        let values = first.iter().flat_map(|&first| [first, first + rng.random_range(0..9) * scale]).collect();
        let timeline =
            Timeline { times: vec![start_time, start_time + Time(3 * scale)], between: Between::Steps, period: None };
        parts.travel_time = Legs::Matrices { values, timeline }.into();
    }
    // A leg that was closed may have had no distance.
    for distance in parts.distance.iter_mut().flat_map(|distances| std::sync::Arc::make_mut(&mut distances.values)) {
        *distance = if kept == 2 { (*distance).clamp(0, 20 * scale) } else { scale };
    }
    parts.start_time.1 = if kept == 3 { start_time + Time(9 * scale) } else { start_time };

    let Rules { weights, lateness_at, stops: rules, groups, shipments, vehicle, .. } = std::mem::take(&mut parts.rules);
    parts.rules = Rules { weights, lateness_at, ..Rules::default() };
    (parts.rules.vehicle.max_duration, parts.rules.vehicle.finish_by) = (vehicle.max_duration, vehicle.finish_by);
    for (index, stop) in parts.stops.iter_mut().enumerate() {
        let mut moment = || start_time + Time(rng.random_range(0..=6 * stops as i64 * scale));
        let (open, due) = (if kept == 4 { moment() } else { Time::MIN }, moment());
        let close = if rng.random_bool(0.2) { due.max(open) + Time(12 * scale) } else { Time::MAX };
        stop.windows = vec![Window { open, close }];
        if kept != 5 {
            stop.service = Curve::constant(rng.random_range(0..6) * scale);
        }
        let old = rules.get(index).cloned().unwrap_or_default();
        *parts.rules.of_mut(index) = StopRules {
            due: rng.random_bool(0.9).then(|| Due { time: due, rate: rng.random_range(0..4_i64).into() }),
            begin_cost: old.begin_cost.filter(|_| kept == 6),
            after: if kept == 7 { old.after } else { Vec::new() },
            delivery: if kept == 8 { old.delivery } else { Vec::new() },
            pickup: if kept == 8 { old.pickup } else { Vec::new() },
            penalty: old.penalty,
            ..StopRules::default()
        };
    }
    match kept {
        8 => parts.rules.vehicle.capacity = vehicle.capacity,
        9 => parts.rules.vehicle.breaks = vehicle.breaks,
        10 => {
            (parts.rules.groups, parts.rules.shipments) =
                (groups, shipments.into_iter().map(|shipment| Shipment { amount: Vec::new(), ..shipment }).collect())
        }
        _ => {}
    }
    // It is to have some rule, whatever was drawn.
    parts.rules.of_mut(parts.start).due.get_or_insert(Due { time: start_time, rate: 0_i64.into() });
    Instance::new(parts).expect("drawn parts are valid")
}

#[cfg(test)]
mod tests {
    use crate::testing::Mix;

    #[test]
    fn every_draw_is_a_valid_instance_with_rules() {
        let mix = Mix { rules: true, one_machine: true, free_waiting: true, start_ranges: true, ..Mix::of(3..=9) };
        assert!((0..20_000).all(|seed| mix.instance(seed).has_rules()));
    }
}
