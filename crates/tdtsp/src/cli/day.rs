//! The arguments that state the rules of a planner's day.

use std::path::{Path, PathBuf};

use crate::Reader;

const DAY: &str = "The rules of the day";
const PRICES: &str = "Prices";

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Day {
    /// Read the stops table's columns for rules by their headings: due (which is then soft), late rate, priority or score,
    /// penalty, after, before, group, shipment, delivery, pickup, skills, begin cost, queue, family and power
    #[arg(long, help_heading = DAY)]
    rules: bool,
    /// Plan for a fleet: a number of equal vehicles, or a table with a row per vehicle and the columns name, count, start,
    /// end, shift start, shift end, max duration, break, skills, capacity and fixed cost
    #[arg(long, value_name = "N|FILE", help_heading = DAY)]
    vehicles: Option<PathBuf>,
    /// A break and when it may begin, such as 30min@11:30-13:30; may be given again
    #[arg(long = "break", value_name = "LENGTH@WINDOW", help_heading = DAY)]
    breaks: Vec<String>,
    /// The longest that the tour may last, such as 8h
    #[arg(long, value_name = "LENGTH", help_heading = DAY)]
    shift: Option<String>,
    /// The latest finish, such as 18:00
    #[arg(long, value_name = "TIME", help_heading = DAY)]
    finish_by: Option<String>,
    /// The most that may be on board: 40, or 40,12 for two kinds of load
    #[arg(long, value_name = "AMOUNT", help_heading = DAY)]
    capacity: Option<String>,
    /// The vehicle's skills, such as gas,ladder
    #[arg(long, value_name = "WORDS", help_heading = DAY)]
    skills: Option<String>,
    /// Let visits be left out: for the greatest sum of priorities, then the most visits, then the least cost
    #[arg(long, help_heading = DAY)]
    drop_visits: bool,
    /// A visit is late if it ends after its due time [default: if it begins after it]
    #[arg(long, help_heading = DAY)]
    late_at_finish: bool,
    /// Time in reserve: a share of each leg, such as 10%, or a length at each job, such as 5min; give it twice for both
    #[arg(long, value_name = "SHARE|LENGTH", help_heading = DAY)]
    buffer: Vec<String>,
    /// The legs are a machine's changeovers [default: if the stops have families]
    #[arg(long, help_heading = DAY)]
    changeovers: bool,
    /// The price of an hour from the start to the finish; any price makes money the objective
    #[arg(long, value_name = "PRICE", help_heading = PRICES)]
    per_hour: Option<String>,
    /// The price of using a vehicle of a fleet
    #[arg(long, value_name = "PRICE", help_heading = PRICES)]
    fixed_cost: Option<String>,
    /// The price of a kilometre
    #[arg(long, value_name = "PRICE", help_heading = PRICES)]
    per_km: Option<String>,
    /// The price of a mile
    #[arg(long, value_name = "PRICE", help_heading = PRICES)]
    per_mile: Option<String>,
    /// What the legs' costs, such as tolls, are multiplied by [default: 1, or 0.01 for cents]
    #[arg(long, value_name = "FACTOR", help_heading = PRICES)]
    cost_weight: Option<String>,
    /// The price of being an hour late, for the stops that have none of their own
    #[arg(long, value_name = "PRICE", help_heading = PRICES)]
    late_rate: Option<String>,
    /// A table of time and price, at which the stops' power is charged
    #[arg(long, value_name = "FILE", help_heading = PRICES)]
    pub tariff: Option<PathBuf>,
}

impl Day {
    fn vehicle_count(&self) -> Option<usize> {
        self.vehicles.as_deref()?.to_str()?.trim().parse().ok()
    }

    /// The table of vehicles, unless `--vehicles` is a number.
    pub(super) fn vehicle_table(&self) -> Option<&Path> {
        self.vehicles.as_deref().filter(|_| self.vehicle_count().is_none())
    }

    /// Adds all but the tables to `reader`.
    pub(super) fn configure(&self, mut reader: Reader) -> Reader {
        macro_rules! pass_on {
            ($($flag:ident)*) => { $(reader = self.$flag.iter().fold(reader, Reader::$flag);)* };
        }
        pass_on!(shift finish_by capacity skills buffer fixed_cost per_hour per_km per_mile cost_weight late_rate);
        reader = self.vehicle_count().into_iter().fold(reader, Reader::vehicle_count);
        reader = self.breaks.iter().fold(reader, Reader::add_break);
        if self.late_at_finish {
            reader = reader.late_at_finish(true);
        }
        reader.rules(self.rules).drop_visits(self.drop_visits).changeovers(self.changeovers)
    }
}
