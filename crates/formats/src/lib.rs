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
mod import;
mod input;
pub mod json;
mod mamut;
mod native;
mod notes;
mod options;
mod output;
mod plane;
mod sheet;
mod solomon;
mod speed_model;
mod tour;
mod tsplib;
mod tsptw;
mod unsupported;
mod values;
mod words;
mod write;

use tdtsp_model::Instance;

pub use budget::{Budget, MAX_FILE_BYTES};
pub use draft::Draft;
pub use error::{Error, ErrorKind, Result, printable, printable_json};
pub use import::{
    Files, GivenTimes, Loaded, Part, Rounding, SettledTimes, SettledVehicle, StopTimes, VehicleTimes, When,
    derive_penalties_again, read,
};
pub use input::{Input, decode};
pub use notes::{Choice, Notes, Omission, Passage, Routing};
pub use options::{Day, Overrides, RoadOptions};
pub use output::{Claim, save, save_unless};
pub use sheet::{Columns, Series, is_workbook};
pub use tour::{
    GivenRoute, GivenRoutes, Labels, SavedFleetPlan, SavedPlan, SavedRoute, read_fleet_plan, read_plan, read_routes,
    read_stops, read_time, read_tour, read_vehicle,
};
pub use values::{DateOrder, Mark, Unit, distance_unit, location, metres_between, point};
pub use write::{write_instance, write_outline, write_without_notes};

/// Reads an instance from one text, in any of the formats.
pub fn read_instance(text: &str, overrides: &Overrides, budget: &Budget) -> Result<Instance> {
    let files = Files { parts: vec![Input::bytes(text.into()).into()], ..Files::default() };
    read(files, overrides, budget).map(|loaded| loaded.instance)
}
