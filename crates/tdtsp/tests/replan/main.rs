//! Planning the rest of a day.

mod command;
mod fleet_command;
mod fleet_properties;
mod properties;
