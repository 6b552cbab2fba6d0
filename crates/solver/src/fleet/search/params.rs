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

impl Default for SearchParams {
    fn default() -> Self {
        Self {
            mean_removed: 7.0,
            longest_string: 10,
            split_share: 0.5,
            dissolving_share: 0.01,
            opening_share: 0.02,
            blink_share: 0.01,
            neighbours: 20,
            priced_places: 8,
            exchanges: 40,
            hope: 3.0,
            repricing_margin: 0.5,
            temperatures: (1.0, 0.04),

            most_pieces: 16,
            most_pieces_if_fixed: 12,
            most_sweep_steps: 50_000,
            epoch: 20_000_000,
            routes_per_thread: 10,
            selecting_share: 0.1,
            archived_within: 5.0,
            most_archived: 10_000,
            most_tabled_stops: 3_000,
        }
    }
}
