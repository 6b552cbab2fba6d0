//! The properties of legs and the costs by position, against every tick and every order.

use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{Instance, Legs, Objective, Parts, Time, pairs};
use tdtsp_thesis::structure::{Departure, Holds, MOST_LEGS, Positions, Shape, Witness, latest_finish};

/// Whether some leg has two ticks in a row, with closed as infinite, for which `breaks` holds.
fn some_tick(instance: &Instance, legs: Option<&Legs>, breaks: impl Fn(f64, f64) -> bool) -> bool {
    let (stops, times) = (instance.stop_count(), instance.start_time.0.through(latest_finish(instance) - Time::TICK));
    let Some(legs) = legs else { return false };
    let at = |(from, to), time| legs.at(stops, from, to, time).map_or(f64::INFINITY, |value| value as f64);
    pairs(stops).any(|leg| times.clone().any(|time| breaks(at(leg, time), at(leg, time + Time::TICK))))
}

#[test]
fn each_verdict_is_what_every_tick_gives_and_each_witness_is_real() {
    let mut holds = [0; 4];
    for seed in 0..1500 {
        let instance = Mix::of(2..=4).instance(seed);
        let (shape, times, costs) = (Shape::of(&instance), Some(&*instance.travel_time), instance.cost.as_deref());
        let summed = costs.filter(|_| instance.objective != Objective::Travel).or(times);
        let (stops, ticks) = (instance.stop_count(), instance.start_time.0.through(latest_finish(&instance)));
        let one_way = |legs: &Legs| {
            pairs(stops).any(|(i, j)| ticks.clone().any(|t| legs.at(stops, i, j, t) != legs.at(stops, j, i, t)))
        };
        let broken = [
            some_tick(&instance, times, |a, b| a != b) || some_tick(&instance, costs, |a, b| a != b),
            times.into_iter().chain(costs).any(one_way),
            some_tick(&instance, times, |a, b| b + 1.0 < a)
                || some_tick(&instance, costs, |a, b| a.is_infinite() && b < a),
            some_tick(&instance, summed, |a, b| b < a),
        ];
        for (index, verdict) in [shape.is_static, shape.symmetric, shape.fifo, shape.monotone].into_iter().enumerate() {
            assert_eq!(verdict != Holds::Yes, broken[index], "seed {seed}, property {index}");
            holds[index] += usize::from(!broken[index]);
            if let Holds::No(Witness::Legs(pair)) = verdict {
                assert_ne!(pair[0].value, pair[1].value);
                for Departure { from, to, time, is_cost, value } in pair {
                    assert_eq!(if is_cost { costs } else { times }.unwrap().at(stops, from, to, time), value);
                }
            }
        }
    }
    assert!(holds.iter().all(|count| (50..1450).contains(count)), "{holds:?}");
}

#[test]
fn variation_counts_the_legs_that_change_and_names_the_widest() {
    let mut curves = tdtsp_model::Curves::default();
    for most in [0, 10, 40, 0] {
        curves.push(tdtsp_model::Between::Steps, [(Time::ZERO, 10), (Time(5), most)]);
    }
    let travel = Shape::of(&Instance::new(Parts::new(2, Legs::Curves(curves))).unwrap()).travel;
    assert_eq!((travel.open, travel.varying, travel.swing), (2, 1, 30.0 / 50.0));
    assert_eq!(
        travel.widest.unwrap().map(|leg| (leg.from, leg.time, leg.value)),
        [(1, Time::ZERO, Some(10)), (1, Time(5), Some(40))]
    );
}

#[test]
fn conversion_to_positions_keeps_the_optimum_also_with_free_waiting_and_start_ranges() {
    let mut converted = 0;
    for seed in 0..2500 {
        let instance = Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=5) }.instance(seed);
        if let Ok(positions) = Positions::new(&instance, MOST_LEGS) {
            assert_eq!(exhaustive(&positions.instance().unwrap()), exhaustive(&instance), "seed {seed}");
            converted += usize::from(instance.stop_count() > 3);
        }
    }
    assert!(converted > 50, "{converted}");
}
