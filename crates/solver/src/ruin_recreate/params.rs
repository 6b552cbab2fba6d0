//! The thresholds of ruin and recreate. None can make a result wrong.

/// Work is counted in steps of about a nanosecond.
#[derive(Clone, Copy, Debug)]
pub struct RuinParams {
    /// The threads meet after so many steps.
    pub round: u64,
    /// What it takes to drive a leg, and to make a label of a schedule.
    pub steps_per_leg: u64,
    pub steps_per_label: u64,
    /// The search for the best schedule of a find is given up after so many labels.
    pub labels_per_schedule: u64,
    /// The most jobs that one iteration takes out.
    pub most_removed: usize,
    /// The most requests that one iteration tries to add besides those.
    pub most_added: usize,
    /// So many of the places that look best for a request are driven to the end.
    pub verified_places: usize,
    /// The share of places that are passed over (Christiaens and Vanden Berghe, 2020).
    pub blink: f64,
    /// The share of iterations that add a few optional requests whatever they cost, since a cluster may pay where its
    /// first stop does not.
    pub forcing: f64,
    /// The share of iterations that move the start time or the breaks.
    pub retiming: f64,
    /// Each iteration also tries so many changes of order, where those suit. They take about as long as the rest of it.
    pub exchanges: usize,
    /// The share of the temperature at which they are kept.
    pub exchange_heat: f64,
    /// The iterations of the first epoch, per job.
    pub first_epoch: u64,
    /// Each epoch is longer by this factor.
    pub epoch_growth: f64,
    /// The temperatures at the beginning and the end of an epoch, as shares of what a leg costs on average.
    pub temperatures: (f64, f64),
    /// Where time limits what can be served, every other epoch prices an average leg at this share of a penalty.
    pub pressure: f64,
    /// Its temperatures are then higher, as if a leg cost so many penalties more.
    pub heat: f64,
    /// The share of its iterations that add first what is worth most for the time that it takes.
    pub by_ratio: f64,
    /// The price of time warp is adjusted after so many iterations.
    pub repricing: u64,
}

impl Default for RuinParams {
    fn default() -> Self {
        Self {
            round: 4_000_000,
            steps_per_leg: 50,
            steps_per_label: 200,
            labels_per_schedule: 50_000,
            most_removed: 14,
            most_added: 12,
            verified_places: 2,
            blink: 0.02,
            forcing: 0.1,
            retiming: 0.15,
            exchanges: 200,
            exchange_heat: 1.0,
            first_epoch: 4,
            epoch_growth: 1.25,
            temperatures: (0.4, 0.02),
            pressure: 0.3,
            heat: 3.0,
            by_ratio: 0.5,
            repricing: 16,
        }
    }
}
