//! Distances and free starts, which the solving methods see as costs and as a further stop, against exhaustive search.

use rand::Rng;
use tdtsp::{Instance, Method, Objective, Reader, Solver, Source, Status};
use tdtsp_model::testing::{Mix, exhaustive, rng};
use tdtsp_model::{self as model, Distances, End};

/// The instance as a user would load it.
fn load(instance: &model::Instance, reader: Reader) -> Instance {
    let mut text = Vec::new();
    tdtsp_formats::write_instance(instance, &mut text).unwrap();
    reader.read(Source::bytes(text)).unwrap()
}

fn solved(instance: &Instance, method: Method) -> Option<i64> {
    let solution = Solver::new().threads(1).method(method).solve(instance).unwrap();
    assert!(matches!(solution.status(), Status::Optimal | Status::Infeasible));
    let best = solution.schedule()?;
    assert_eq!(instance.evaluate(&best.tour()).unwrap().value(), best.value());
    Some((best.value().to_f64() * 1000.0).round() as i64)
}

#[test]
fn the_shortest_tour_keeps_every_rule() {
    let mix = Mix { free_waiting: true, start_ranges: true, ..Mix::of(2..=5) };
    for seed in 0..400 {
        let (mut parts, mut rng) = (mix.instance(seed).into_parts(), rng(seed));
        let values = (0..parts.stops.len().pow(2)).map(|_| rng.random_range(0..5000)).collect::<Vec<_>>().into();
        (parts.distance, parts.objective) = (Some(Distances { values, decimals: 3, unit: None }), Objective::Distance);
        let instance = model::Instance::new(parts).unwrap();
        for method in [Method::Auto, Method::Dp] {
            assert_eq!(
                solved(&load(&instance, Reader::new()), method),
                exhaustive(&instance).map(i64::from),
                "seed {seed}"
            );
        }
    }
}

/// The best tour that begins by serving `first`.
fn best_from(instance: &model::Instance, first: usize) -> Option<i64> {
    let start_time = instance.start_time.0;
    let begin = instance.stops[first].begin(start_time)?;
    let ready = instance.ready(first, begin);
    let rest = model::Parts { start: first, start_time: (ready, ready), ..instance.clone().into_parts() };
    let value = exhaustive(&model::Instance::new(rest).unwrap())?.ticks();
    let (waited, served) = ((begin - start_time).ticks(), (ready - start_time).ticks());
    Some(match instance.objective {
        Objective::Duration => value + served,
        Objective::Travel | Objective::Cost => value,
        _ => value + waited + (instance.stop_count() as i64 - 1) * served,
    })
}

#[test]
fn a_free_start_is_the_best_of_all_starts() {
    for seed in 0..400 {
        let mut parts = Mix::of(2..=5).instance(seed).into_parts();
        parts.end = if seed % 2 == 0 { End::Anywhere } else { End::At(1) };
        let instance = model::Instance::new(parts).unwrap();
        let firsts = (0..instance.stop_count()).filter(|&stop| instance.end != End::At(stop));
        let best = firsts.filter_map(|first| best_from(&instance, first)).min();

        let free = load(&instance, Reader::new().start("anywhere").end(if seed % 2 == 0 { "anywhere" } else { "1" }));
        assert_eq!(solved(&free, Method::Auto), best.map(|best| 1000 * best), "seed {seed}");
        assert_eq!(free.stop_count(), instance.stop_count());
        let saved = load(free.model(), Reader::new());
        assert_eq!(solved(&saved, Method::Dp), best.map(|best| 1000 * best), "seed {seed}");
    }
}

#[test]
fn a_distance_is_exact_and_is_printed_to_six_places() {
    let text = r#"{"objective": "distance", "travel_time": [[0, 1], [1, 0]], "distance": [[0, 0.1234567], [2, null]]}"#;
    let solution = Solver::new().solve(&Instance::parse(text).unwrap()).unwrap();
    assert_eq!(solution.value().unwrap().to_string(), "2.1234567");
    assert!(solution.to_json().contains(r#""value":2.123457,"lower_bound":2.123457,"#));
    assert!(solution.to_json().contains(r#""decimals":0,"#));
    let refusal = Instance::parse(&text.replace("[2,", "[null,")).unwrap_err().to_string();
    assert!(refusal.contains("distance: the leg from 1 to 0 is open, but has no distance"), "{refusal}");
}

#[test]
fn a_free_start_cannot_put_off_its_first_visit() {
    let read = |waiting: &str| {
        let stop = r#"{"service": {"steps": [[0, 100], [1, 0]]}}"#;
        let rules = format!(r#""start": "anywhere", "end": "anywhere", "waiting": "{waiting}""#);
        Instance::parse(&format!(r#"{{{rules}, "travel_time": [[0, 5], [5, 0]], "stops": [{stop}, {stop}]}}"#))
    };
    assert!(read("anywhere").unwrap_err().to_string().contains("wait only for windows"));
    assert_eq!(solved(&read("windows").unwrap(), Method::Auto), Some(105_000));
}
