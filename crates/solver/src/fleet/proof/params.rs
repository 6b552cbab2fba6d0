//! The thresholds of a fleet's proof. They change how long it takes, and never what it proves.

#[derive(Clone, Copy, Debug)]
pub struct ProofParams {
    /// Duals are kept to one part in so many of a tick, where the values leave room for that.
    pub finest_scale: i64,
    /// Into how many intervals the start times are cut, where a route's length is limited or latency counts.
    pub lanes: usize,
    /// How many requests each stop remembers at first, and the most that cycles in the linear program add up to.
    pub ng_sizes: (usize, usize),
    /// How many legs from each stop the quickest pricing follows.
    pub quick_legs: usize,
    /// The most routes that one pricing adds, for each lane.
    pub columns_per_pricing: usize,
    /// No request is in more than so many of those.
    pub columns_per_request: usize,
    /// How far the duals may move at first, as a share of what a leg adds.
    pub box_share: f64,
    /// Where all routes within the gap are too many, about so many of the most promising are listed and solved first.
    pub trial_sets: usize,
    /// How often that is done. Each time there are four times as many.
    pub most_trials: u32,
    /// Past so many columns, those with the highest reduced costs leave the linear program.
    pub most_columns: usize,
    /// The most cuts that one round adds.
    pub cuts_per_round: usize,
    /// The most cuts in a linear program whose routes are priced by labelling. It is no more than a set holds.
    pub most_priced_cuts: usize,
    /// The most in one whose routes are listed.
    pub most_listed_cuts: usize,
    /// A round of cuts that closes less than this share of the gap is followed by a branching.
    pub least_gain: f64,
    /// An enumeration may take so many times the work that its subproblem has had.
    pub enumeration_share: f64,
    /// It is taken to have had at least this much.
    pub least_reducing_work: u64,
    /// The most routes that an enumeration lists.
    pub most_listed: usize,
    /// How many branchings are tried on the linear program before one is chosen.
    pub trials: usize,
}

impl Default for ProofParams {
    fn default() -> Self {
        Self {
            finest_scale: 4096,
            lanes: 6,
            ng_sizes: (6, 20),
            quick_legs: 8,
            columns_per_pricing: 100,
            columns_per_request: 10,
            box_share: 0.1,
            trial_sets: 5_000,
            most_trials: 3,
            most_columns: 2_000,
            cuts_per_round: 30,
            most_priced_cuts: 120,
            most_listed_cuts: 300,
            least_gain: 0.03,
            enumeration_share: 1.0,
            least_reducing_work: 20_000_000,
            most_listed: 200_000,
            trials: 8,
        }
    }
}

impl ProofParams {
    /// Thresholds at which small instances take the steps of large ones.
    pub fn eager() -> Self {
        Self {
            lanes: 2,
            ng_sizes: (0, 1),
            quick_legs: 1,
            columns_per_pricing: 2,
            most_columns: 8,
            trial_sets: 2,
            most_trials: 1,
            cuts_per_round: 1,
            least_gain: 0.5,
            most_listed: 3,
            trials: 2,
            ..Self::default()
        }
    }
}
