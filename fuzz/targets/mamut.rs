//! An instance of MAMUT-routing, a form feed, and the file `legs.json` beside it.

#![no_main]

use std::sync::LazyLock;

use tdtsp_formats::{Files, Input, Overrides};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((instance, legs)) = text.split_once('\x0c') else { return };
    let path = FOLDER.path().join("day.vrp.json");
    std::fs::write(&path, instance).unwrap();
    std::fs::write(FOLDER.path().join("legs.json"), legs).unwrap();
    tdtsp_fuzz::check(Files { parts: vec![Input::file(&path).into()], ..Files::default() }, &Overrides::default());
});
