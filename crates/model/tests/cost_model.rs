//! The cost model's accounts, against the plain evaluator.

use tdtsp_model::testing::Mix;
use tdtsp_model::{Cost, Distances, End, Instance, Legs, Objective, Parts, Plan, Time, drive};

#[test]
fn every_way_to_account_for_a_tour_gives_its_value() {
    let mut driven = 0;
    for seed in 0..2000 {
        let instance = Mix::of(2..=6).instance(seed);
        let end = if let End::At(end) = instance.end { Some(end) } else { None };
        let order = [instance.start].into_iter().chain(instance.free_stops()).chain(end).collect();
        let Ok(schedule) = drive(&instance, &Plan::prompt(&instance, order)) else { continue };

        let (costs, start_time) = (instance.cost_model(), schedule.start_time());
        let (mut sum, mut accrued, mut least) = (costs.opening_sum(start_time), Cost::ZERO, Cost::ZERO);
        for (legs, leg) in schedule.visits.windows(2).enumerate() {
            let (tail, head) = (leg[0], leg[1]);
            let added = costs.added(head.stop, head.arrival - tail.departure, head.cost, head.begin);
            let elapsed = head.ready - tail.ready;
            sum += added;
            accrued += costs.accrued(head.stop, added, elapsed, start_time);
            least += costs.least_spent(legs, added, head.begin - tail.ready, elapsed);
            assert_eq!(least, costs.spent(legs + 1, head.ready, sum), "seed {seed}");
        }
        assert_eq!((least, accrued), (schedule.value, schedule.value), "seed {seed}");
        driven += 1;
    }
    assert!(driven > 500, "{driven}");
}

fn shortest_round_trip() -> Instance {
    let distance = Some(Distances { values: vec![0, 3, 4, 0].into(), decimals: 0, unit: None });
    Instance::new(Parts { objective: Objective::Distance, distance, ..Parts::new(2, Legs::Static(vec![1; 4])) })
        .unwrap()
}

#[test]
#[should_panic(expected = "with_distance_as_cost")]
fn distance_has_no_cost_model() {
    shortest_round_trip().cost_model();
}

#[test]
fn distance_as_a_cost_has_one() {
    let instance = shortest_round_trip().with_distance_as_cost().unwrap();
    assert_eq!(instance.cost_model().summed_legs().unwrap().at(2, 1, 0, Time::ZERO), Some(4));
}
