//! The routes of a fleet.

#![no_main]

use std::sync::LazyLock;

use tdtsp_formats::{read_instance, read_routes};
use tdtsp_model::{Instance, Route, check_routes};

const FLEET: &str = r#"{
    "stops": [{"name": "Yard"}, {"name": "Mill"}, {"name": "Farm"}, {}, {"name": "Farm"}],
    "travel_time": [[0, 1, 1, 1, 1], [1, 0, 1, 1, 1], [1, 1, 0, 1, 1], [1, 1, 1, 0, 1], [1, 1, 1, 1, 0]],
    "vehicles": [{"name": "Van", "count": 2}, {"name": "A/B", "end": "anywhere"}, {"end": 4}]
}"#;

static INSTANCE: LazyLock<Instance> =
    LazyLock::new(|| read_instance(FLEET, &Default::default(), &Default::default()).unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match read_routes(bytes.into(), &INSTANCE, &Default::default()) {
        Ok(given) => {
            given.warnings.iter().for_each(|warning| tdtsp_fuzz::check_message(warning));
            let routes: Vec<Route> =
                given.routes.into_iter().map(|route| Route { vehicle: route.vehicle, order: route.order }).collect();
            assert!(routes.iter().all(|route| route.vehicle < INSTANCE.rules.fleet.len()));
            assert!(routes.iter().flat_map(|route| &route.order).all(|&stop| stop < INSTANCE.stop_count()));
            _ = check_routes(&INSTANCE, &routes);
        }
        Err(error) => tdtsp_fuzz::check_message(&error.to_string()),
    }
});
