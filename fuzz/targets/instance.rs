//! One file, in any format and encoding.

#![no_main]

use tdtsp_formats::{Files, Input, Overrides};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let files = Files { parts: vec![Input::bytes(bytes.into()).into()], ..Files::default() };
    tdtsp_fuzz::check(files, &Overrides::default());
});
