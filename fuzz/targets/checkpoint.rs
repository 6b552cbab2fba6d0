//! A checkpoint, as it is and as the index of one whose checksum is right. A run then goes on from it.

#![no_main]

use std::sync::LazyLock;

use tdtsp_formats::read_instance;
use tdtsp_model::Instance;
use tdtsp_solver::{Continuation, Fingerprint, Journal, Method, Settings, Store, go_on_for_value};

const LEGS: &str = r#""start_time": [0, 9], "travel_time": {"times": [0, 9, 20], "factors": [1, 3, 1],
    "matrix": [[0, 2, 3, 4, 5], [2, 0, 6, 1, 7], [3, 6, 0, 2, 1], [4, 1, 2, 0, 3], [5, 7, 1, 3, 0]]}"#;

static INSTANCES: LazyLock<[Instance; 2]> = LazyLock::new(|| {
    let read = |more| read_instance(&format!("{{{LEGS}{more}}}"), &Default::default(), &Default::default()).unwrap();
    [read(""), read(r#", "vehicles": [{"count": 2}]"#)]
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let checksum = format!("\n{:08x}\n", crc32fast::hash(bytes));
    for file in [bytes, &[b"tdtsp-checkpoint/1\n", bytes, checksum.as_bytes()].concat()] {
        for instance in &*INSTANCES {
            match Journal::read(&mut &file[..], Fingerprint(String::new()), Store::default()) {
                Ok(journal) => resume(instance, &journal),
                Err(cause) => tdtsp_fuzz::check_message(&cause.to_string()),
            }
        }
    }
});

fn resume(instance: &Instance, journal: &Journal) {
    let (settings, continuation) = (Settings::default(), Continuation { journal: Some(journal), cluster: None });
    let refusal = go_on_for_value(instance, Method::Eager, settings, None, continuation).err();
    refusal.iter().for_each(|refusal| tdtsp_fuzz::check_message(&refusal.0));
}
