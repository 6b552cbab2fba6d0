//! The largest inputs that are accepted. Readers check these before they allocate.

/// The most stops in an instance.
pub const MAX_STOPS: usize = 20_000;

/// The most breakpoints in one function of time.
pub const MAX_BREAKPOINTS: usize = 1_000_000;

/// The most decimal places that can be worked to.
pub const MAX_DECIMALS: u32 = 9;

/// The largest magnitude of one time or cost, in ticks.
pub const MAX_TICKS: i64 = 10_000_000_000_000_000;

/// The largest magnitude that any time, or any tour's value, may reach. It leaves room to add a few of them.
pub const MAX_TOTAL: i64 = 1 << 59;

/// The most breaks of a vehicle.
pub const MAX_BREAKS: usize = 64;

/// The most kinds of load in an amount.
pub const MAX_LOAD_KINDS: usize = 16;

/// The largest number in an amount. Those of all stops can be added up.
pub const MAX_AMOUNT: i64 = 1_000_000_000_000;

/// The most types of vehicle in a fleet.
pub const MAX_VEHICLE_TYPES: usize = 1_000;

/// The most that the types of vehicle times the stops may come to, as each type has its own copy of the stops.
pub const MAX_TYPES_TIMES_STOPS: usize = 1_000_000;

/// About what each of those copies of a stop takes, with its rules and what a search keeps for it.
pub const BYTES_PER_TYPE_AND_STOP: usize = 900;

/// The most vehicles of one type.
pub const MAX_VEHICLE_COUNT: usize = 1_000_000;
