//! The reader's flags for the rules of a planner's day.

use tdtsp_model::LatenessAt;

use super::Reader;
use crate::Source;

impl Reader {
    /// Whether the stops table's columns for rules, such as `due`, `priority` and `after`, are known by their headings.
    pub fn rules(mut self, reads_rules: bool) -> Self {
        self.overrides.day.reads_rules = reads_rules;
        self
    }

    /// Adds a break with its length and the window of its begin, such as `30min@11:30-13:30`. This is `--break`.
    pub fn add_break(mut self, rest: impl Into<String>) -> Self {
        self.overrides.day.breaks.push(rest.into());
        self
    }

    /// The longest that the tour may last, such as `8h`.
    pub fn shift(mut self, length: impl Into<String>) -> Self {
        self.overrides.day.shift = Some(length.into());
        self
    }

    /// The latest finish, such as `18:00`.
    pub fn finish_by(mut self, time: impl Into<String>) -> Self {
        self.overrides.day.finish_by = Some(time.into());
        self
    }

    /// The most that may be on board: `40`, or `40,12` for two kinds of load.
    pub fn capacity(mut self, amount: impl Into<String>) -> Self {
        self.overrides.day.capacity = Some(amount.into());
        self
    }

    /// The vehicle's skills, such as `gas,ladder`.
    pub fn skills(mut self, words: impl Into<String>) -> Self {
        self.overrides.day.skills = Some(words.into());
        self
    }

    /// Plans for a fleet, from a table with a row per vehicle. The other flags, such as the
    /// [`capacity`](Self::capacity), hold where a row is silent. This is `--vehicles FILE`.
    pub fn vehicles(mut self, table: Source) -> Self {
        self.files.vehicles = Some(table.into_input());
        self
    }

    /// Plans for a fleet of so many equal vehicles. This is `--vehicles N`.
    pub fn vehicle_count(mut self, count: usize) -> Self {
        self.overrides.day.vehicle_count = Some(count);
        self
    }

    /// The price of using a vehicle of a fleet.
    pub fn fixed_cost(mut self, price: impl Into<String>) -> Self {
        self.overrides.day.fixed_cost = Some(price.into());
        self
    }

    /// The price of an hour from the start to the finish. A price makes money the objective.
    pub fn per_hour(mut self, price: impl Into<String>) -> Self {
        self.overrides.day.per_hour = Some(price.into());
        self
    }

    /// The price of a kilometre.
    pub fn per_km(mut self, price: impl Into<String>) -> Self {
        self.overrides.day.per_km = Some(price.into());
        self
    }

    /// The price of a mile.
    pub fn per_mile(mut self, price: impl Into<String>) -> Self {
        self.overrides.day.per_mile = Some(price.into());
        self
    }

    /// What the legs' costs, such as tolls, are multiplied by. Beside other prices, the default is 1, or 0.01
    /// for a column in cents.
    pub fn cost_weight(mut self, weight: impl Into<String>) -> Self {
        self.overrides.day.cost_weight = Some(weight.into());
        self
    }

    /// The price of being an hour late, for the stops that have none of their own.
    pub fn late_rate(mut self, price: impl Into<String>) -> Self {
        self.overrides.day.late_rate = Some(price.into());
        self
    }

    /// Whether a visit is late if it ends after its due time, and not only if it begins after it.
    pub fn late_at_finish(mut self, at_finish: bool) -> Self {
        self.overrides.day.lateness_at = Some(if at_finish { LatenessAt::Finish } else { LatenessAt::Begin });
        self
    }

    /// Whether visits may be left out: for the greatest sum of priorities, then the most visits, then the least cost.
    pub fn drop_visits(mut self, may_drop: bool) -> Self {
        self.overrides.day.drops_visits = may_drop;
        self
    }

    /// Adds time in reserve: a share of each leg, such as `10%`, or a length at each job, such as `5min`.
    pub fn buffer(mut self, buffer: impl Into<String>) -> Self {
        self.overrides.day.buffers.push(buffer.into());
        self
    }

    /// The table of times and prices that the stops' power is charged at.
    pub fn tariff(mut self, table: Source) -> Self {
        self.files.tariff = Some(table.into_input());
        self
    }

    /// Whether results speak of a machine's changeovers. They do anyway if the stops have families.
    pub fn changeovers(mut self, is_machine: bool) -> Self {
        self.overrides.day.changeovers = is_machine;
        self
    }
}
