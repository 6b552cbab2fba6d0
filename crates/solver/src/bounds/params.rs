//! The thresholds of the bounds. They change how high a bound gets, and never whether it holds.

/// What is stored, and how the multipliers are found.
#[derive(Clone, Copy, Debug)]
pub struct BoundParams {
    /// Above this many arcs, which take 72 MB, values are computed when they are needed, from the extremes of the legs.
    pub most_arcs: usize,
    /// Up to this many nodes, costs that depend on the position are tabled. That takes cubic room.
    pub most_by_position: usize,
    /// With fewer nodes than this, one position of the paths is too little work to share among threads.
    pub parallel_nodes: usize,
    /// For trees and paths.
    pub volume: VolumeParams,
    pub moats: MoatParams,
}

impl Default for BoundParams {
    fn default() -> Self {
        Self {
            most_arcs: 3_000 * 3_000,
            most_by_position: 250,
            parallel_nodes: 300,
            volume: VolumeParams::default(),
            moats: MoatParams::default(),
        }
    }
}

/// When the volume algorithm slows down and stops.
#[derive(Clone, Copy, Debug)]
pub struct VolumeParams {
    /// After this many trials in a row without a gain, the steps are taken to be too long, and are shortened.
    pub patience: u32,
    /// Progress is judged over this many trials, since single trials often gain nothing.
    pub stretch: u32,
    /// The ascent ends when a stretch closes less than this share of what it has closed in all.
    pub worthwhile: f64,
    /// It ends after this many in any case, so that the next relaxation gets its turn.
    pub most_stretches: u32,
}

impl Default for VolumeParams {
    fn default() -> Self {
        Self { patience: 12, stretch: 150, worthwhile: 0.002, most_stretches: 30 }
    }
}

/// How the multipliers of the moats are found.
#[derive(Clone, Copy, Debug)]
pub struct MoatParams {
    /// So many of each node's cheapest pairs are likely ones from the outset.
    pub likely: usize,
    /// All pairs are looked at once in so many trials, which then takes about as long as those do.
    pub trials_per_look: usize,
    /// The steps shrink to nothing over so many trials. More gain next to nothing.
    pub most_trials: usize,
    /// The first step, as a share of a node's likely pairs.
    pub first_step: f64,
    /// The work of a trial.
    pub steps_per_node: usize,
}

impl Default for MoatParams {
    fn default() -> Self {
        Self { likely: 6, trials_per_look: 20, most_trials: 2000, first_step: 0.05, steps_per_node: 400 }
    }
}
