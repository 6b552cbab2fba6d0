//! An order of stops.

#![no_main]

use std::sync::LazyLock;

use tdtsp_formats::{read_instance, read_tour};
use tdtsp_model::{Instance, Plan, drive};

static INSTANCE: LazyLock<Instance> = LazyLock::new(|| {
    read_instance(include_str!("../../examples/three-stops.json"), &Default::default(), &Default::default()).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    match read_tour(text, &INSTANCE) {
        Ok(order) => {
            assert!(order.iter().all(|&stop| stop < INSTANCE.stop_count()));
            _ = drive(&INSTANCE, &Plan::prompt(&INSTANCE, order));
        }
        Err(error) => tdtsp_fuzz::check_message(&error.to_string()),
    }
});
