//! The thresholds of the search for a fleet's plans. They change only how soon good plans are found.

#[derive(Clone, Copy, Debug)]
pub struct SearchParams {
    /// How many jobs a ruin takes out on average.
    pub mean_removed: f64,
    /// The most jobs that it takes out of one route.
    pub longest_string: usize,
    /// How often a string keeps some jobs in its middle.
    pub split_share: f64,
    /// How often a ruin takes out a whole route, so that a vehicle can be saved.
    pub dissolving_share: f64,
    /// How often the first request is given a vehicle of its own, whose fixed cost it alone might not pay for.
    pub opening_share: f64,
    /// How often an insertion overlooks a place.
    pub blink_share: f64,
    /// How many stops are tried before a job, and as many after it.
    pub neighbours: usize,
    /// How many of the places with the shortest detours are priced.
    pub priced_places: usize,
    /// How many exchanges between two routes are tried with each ruin.
    pub exchanges: usize,
    /// An exchange is not priced if the least values of its legs put it so many short legs above what is allowed.
    pub hope: f64,
    /// A change that misses acceptance by less than this share of that is priced again over all start times, where the
    /// routes keep to some.
    pub repricing_margin: f64,
    /// The first and the last temperature, as shares of what a short leg adds.
    pub temperatures: (f64, f64),
    /// A cooling for the archive begins up to so many times as hot.
    pub reheating: f64,
    /// A route whose prefix has more pieces keeps to the start times near its own.
    pub most_pieces: usize,
    /// A route with one start time drives to its end rather than keep a suffix of more pieces than this.
    pub most_pieces_if_fixed: usize,
    /// A sweep over all start times skips some once it has made so many steps.
    pub most_sweep_steps: u64,
    /// The work between two meetings of the threads, in steps of about a nanosecond.
    pub epoch: u64,
    /// The threads share out the routes if each gets at least so many, and else each takes the whole plan.
    pub routes_per_thread: usize,
    /// After how many of the epochs the worst of the threads' plans makes way for the best.
    pub selecting_share: f64,
    /// Routes are archived from plans that are within so many short legs of the best of their epoch.
    pub archived_within: f64,
    /// The most routes in the archive.
    pub most_archived: usize,
    /// Past so many stops, the least of each leg is not kept in a table.
    pub most_tabled_stops: usize,
}

pub fn env(name: &str, default: f64) -> f64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
} // TUNE

impl Default for SearchParams {
    fn default() -> Self {
        Self {
            mean_removed: env("RM", 7.0),
            longest_string: env("LS", 10.0) as usize,
            split_share: 0.5,
            dissolving_share: env("DS", 0.01),
            opening_share: env("OS", 0.02),
            blink_share: env("BL", 0.01),
            neighbours: env("NB", 20.0) as usize,
            priced_places: env("PP", 8.0) as usize,
            exchanges: env("EX", 40.0) as usize,
            hope: env("HO", 3.0),
            repricing_margin: env("RP", 1.0),
            temperatures: (env("T0", 1.0), env("T1", 0.03)),
            reheating: env("RH", 4.0),
            most_pieces: env("MP", 32.0) as usize,
            most_pieces_if_fixed: 12,
            most_sweep_steps: 50_000,
            epoch: 20_000_000,
            routes_per_thread: env("RT", 10.0) as usize,
            selecting_share: env("SS", 0.1),
            archived_within: env("AW", 5.0),
            most_archived: env("MA", 10000.0) as usize,
            most_tabled_stops: 3_000,
        }
    }
}
