//! Instances and tours in files, in and out.
//!
//! Data flows one way: bytes → text → [`Draft`] → instance. Each reader only transcribes its format into a draft of
//! exact decimals. The [`Overrides`] change the draft, and [`Draft::build`] alone checks it and rounds it to ticks.
//! What that finds wrong is named by its `tdtsp/1` path, which the reader then traces back to a line of its file.
//!
//! This crate is internal to `tdtsp` and makes no promise of stability.

mod budget;
pub mod draft;
mod error;
mod input;
pub mod json;
mod native;
mod output;
mod speed_model;
mod tour;
mod tsplib;
mod tsptw;
mod words;
mod write;

use tdtsp_model::Instance;

pub use budget::Budget;
pub use draft::{Draft, Overrides};
pub use error::{Error, ErrorKind, Result, printable};
pub use input::{Input, MAX_FILE_BYTES, decode};
pub use output::save;
pub use tour::read_tour;
pub use write::write_instance;

/// Reads an instance in any of the formats.
pub fn read_instance(text: &str, overrides: &Overrides, budget: &Budget) -> Result<Instance> {
    let (mut draft, locate) = transcribe(text, budget)?;
    draft.apply(overrides);
    draft.build(budget).map_err(|error| if error.kind() == ErrorKind::Content { locate(text, error) } else { error })
}

/// Finds the place in a file that an error's `tdtsp/1` path stands for.
type Locate = fn(&str, Error) -> Error;

fn transcribe(text: &str, budget: &Budget) -> Result<(Draft, Locate)> {
    if text.trim_start().is_empty() {
        Err(Error::new("the file is empty; check that it was saved, or that the command before the pipe worked"))
    } else if text.trim_start().starts_with(['{', '[']) {
        let document = json::Document::parse(text, budget)?;
        if speed_model::recognises(document.root()) {
            Ok((speed_model::read(document.root(), budget)?, speed_model::locate))
        } else {
            Ok((native::read(document.root(), budget)?, json::locate))
        }
    } else if tsplib::recognises(text) {
        Ok((tsplib::read(text, budget)?, tsplib::locate))
    } else if tsptw::recognises(text) {
        Ok((tsptw::read(text, budget)?, tsptw::locate))
    } else {
        let first = text.trim_start();
        let cause = format!(
            "no known format begins with {}; give tdtsp/1 or speed-model JSON (which begin with {{), \
             TSPLIB (a keyword such as NAME:), or TSPTW text (the number of stops, alone on its line)",
            error::quoted(first.lines().next().unwrap_or_default())
        );
        Err(Error::new(cause).at(text, text.len() - first.len()))
    }
}
