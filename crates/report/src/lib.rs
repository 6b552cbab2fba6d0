//! Results as people read them: the page, the table, the driver's files, and the words for times and amounts.
//!
//! Every writer takes an [`Itinerary`], or a [`FleetItinerary`] with one for each route. This crate is internal to
//! `tdtsp` and makes no promise of stability.

mod account;
mod calendar;
mod call;
mod colour;
mod doubts;
mod fleet;
mod geojson;
mod itinerary;
pub mod json;
pub mod links;
mod page;
mod rows;
pub mod show;
mod slack;
mod table;
mod tracks;
mod tsplib;
mod words;
mod workbook;

pub use account::{Entry, account, fleet_account, without_penalties};
pub use calendar::{calendar, today};
pub use doubts::{doubts, fleet_doubts};
pub use fleet::FleetItinerary;
pub use geojson::geojson;
pub use itinerary::Itinerary;
pub use page::{Page, Run, Step};
pub use rows::{note_lines, rows};
pub use table::{Cell, Column, columns, csv};
pub use tracks::{fleet_gpx, fleet_kml, gpx, kml};
pub use tsplib::{tsplib_tour, tsplib_tours};
pub use words::Words;
pub use workbook::{fleet_workbook, workbook};
