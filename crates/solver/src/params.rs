//! The thresholds of the exact engine, in one small struct per component.
//!
//! Each decides where time and memory are spent, and none can make a result wrong. Work is counted in *steps* of about
//! a nanosecond. A *gap* is the distance from a subproblem's bound to its cutoff.

/// The thresholds of every component.
#[derive(Clone, Debug, Default)]
pub struct Params {
    pub root: RootParams,
    pub grid: GridParams,
    pub ascent: AscentParams,
    pub cuts: CutParams,
    pub core: CoreParams,
    pub labelling: LabellingParams,
    pub functions: FunctionParams,
    pub beam: BeamParams,
    pub refinement: RefinementParams,
    pub guess: GuessParams,
    pub repricing: RepricingParams,
    pub branching: BranchingParams,
    pub tree: TreeParams,
    pub cramp: CrampParams,
    pub tasks: TaskParams,
}

impl Params {
    /// Thresholds at which a small instance gets cuts, refinements and branchings, and hardly any tour from local search.
    pub fn eager() -> Self {
        let root = RootParams { first_steps_per_pair: 0, search_steps_per_arc: 0, ..RootParams::default() };
        let cuts = CutParams { combs_from_arcs: 0, steps_per_comb_step: 0, ..CutParams::default() };
        let beam = BeamParams { narrow_share: 0.0, least_width: 2, attempts: 1, ..BeamParams::default() };
        let tree = TreeParams {
            branch_from_size: 0.0,
            branch_from_size_if_idle: 0.0,
            tailing_off_if_idle: 0.0,
            widest_gap_to_share: f64::INFINITY,
            steps_per_paying_search: u64::MAX,
            steps_per_idle_search: u64::MAX,
            ..TreeParams::default()
        };
        let branching = BranchingParams { core_share: 0.5, steps: 3, ..BranchingParams::default() };
        Self { root, cuts, beam, branching, tree, ..Self::default() }
    }
}

/// The work before the first graph, and that graph's size.
#[derive(Clone, Debug)]
pub struct RootParams {
    /// Steps of local search per pair of stops, for a first tour from which the size of the graph can be guessed.
    pub first_steps_per_pair: u64,
    /// The most of those steps, so that a large instance soon gets a bound.
    pub most_first_steps: u64,
    /// Up to so many stops, those steps come before the look for an overbooked day, which a tour makes needless.
    pub few_stops: usize,
    /// A first graph of more arcs than this would take too long to give a bound.
    pub most_arcs: usize,
    /// The memory that each arc of it needs, with room for the copies that later steps make.
    pub bytes_per_arc: usize,
    /// A graph of more arcs than this is *large*: slow to give its first bound.
    pub large_arcs: usize,
    /// Further steps of local search per arc, since a better tour makes a smaller graph.
    pub search_steps_per_arc: u64,
    /// It gets that up to so many times while it has found no valid tour of its own, as the first one may be very poor.
    pub searches_if_lost: usize,
    /// The steps for a large graph, where a better tour saves more.
    pub search_steps_per_large_arc: u64,
    /// Steps per arc of a large graph for the bounds that need no graph, so that a short run has a bound.
    pub bound_steps_per_large_arc: u64,
}

impl Default for RootParams {
    fn default() -> Self {
        Self {
            first_steps_per_pair: 500,
            most_first_steps: 20_000_000,
            few_stops: 64,
            most_arcs: 40_000_000,
            bytes_per_arc: 48,
            large_arcs: 4_000_000,
            search_steps_per_arc: 8,
            searches_if_lost: 12,
            search_steps_per_large_arc: 40,
            bound_steps_per_large_arc: 5,
        }
    }
}

/// How finely the first graph cuts time.
#[derive(Clone, Debug)]
pub struct GridParams {
    /// The builder keeps a table by stop and slot, which this limits.
    pub most_slots: usize,
    /// How fine a grid is where the size of its graph allows. Buckets are split later, once most have been ruled out.
    pub slots_per_leg: f64,
    /// The same where buckets also count the legs driven, which multiplies the graph.
    pub counted_slots_per_leg: f64,
    /// Where time is free and may be worth wasting, buckets count the legs if the graph can then still be this fine.
    pub gamble_slots_per_leg: f64,
    /// A graph of more arcs than this is slow to pass over, and is made up to twice as coarse.
    pub comfortable_arcs: f64,
    /// Slots are wider or narrower by up to this factor, if their borders then lie on the legs' breakpoints.
    pub leeway: f64,
}

impl Default for GridParams {
    fn default() -> Self {
        Self {
            most_slots: 1 << 16,
            slots_per_leg: 6.0,
            counted_slots_per_leg: 2.0,
            gamble_slots_per_leg: 3.0,
            comfortable_arcs: 3e6,
            leeway: 1.25,
        }
    }
}

/// When the dual ascent has done enough.
#[derive(Clone, Debug)]
pub struct AscentParams {
    /// How far the spare lanes are scattered, in gaps per stop. Each rules out arcs and labels that the best cannot.
    pub spread: f64,
    /// The first step size, in gaps per stop. It is short, since the bundle method soon lengthens it.
    pub first_step: f64,
    /// The ascent ends when the whole graph bears out the core's bound to within this share of the gap.
    pub enough: f64,
    /// From this many passes over the whole graph on, it also ends after one that gains less than that.
    pub patient_passes: usize,
    /// After this many it ends in any case, since refining then pays more.
    pub most_passes: usize,
    /// It ends early if it has shrunk the graph to fewer arcs than this, where labelling is likely to be quicker.
    pub few_arcs: usize,
    /// Steps on a core have come to rest when several gain less than this share of the gap.
    pub little: f64,
    /// The same in a refined graph of more than `patient_from_arcs` arcs, where steps cost little beside the rest.
    pub little_if_patient: f64,
    pub patient_from_arcs: usize,
    /// The most steps on one core, which fits the duals less the further they move.
    pub steps_per_core: usize,
}

impl Default for AscentParams {
    fn default() -> Self {
        Self {
            spread: 4.0,
            first_step: 0.2,
            enough: 0.05,
            patient_passes: 8,
            most_passes: 24,
            few_arcs: 50_000,
            little: 0.01,
            little_if_patient: 0.003,
            patient_from_arcs: 3_000_000,
            steps_per_core: 40,
        }
    }
}

/// Which cuts the ascent adds.
#[derive(Clone, Debug)]
pub struct CutParams {
    /// Limits the cuts, each of which slows every step.
    pub per_stop: usize,
    /// A set becomes a cut if the fractional tour enters it less often than this. Weaker cuts gain next to nothing.
    pub violated: f32,
    /// The entries that a comb must lack, for the same reason.
    pub comb_violation: f32,
    /// In a graph of fewer arcs, combs slow the steps by more than they gain.
    pub combs_from_arcs: usize,
    /// They are sought only once there is at most one new subtour cut for so many stops.
    pub stops_per_late_cut: usize,
    /// Each step of that search waits for so many on cores.
    pub steps_per_comb_step: u64,
    /// The most combs from one search. Those that it finds are much alike.
    pub combs_at_once: usize,
    /// How often it shrinks the fractional tour at random.
    pub shrinkings: usize,
    /// A leg whose weight is within this of 1 counts as whole.
    pub noise: f32,
}

impl Default for CutParams {
    fn default() -> Self {
        Self {
            per_stop: 4,
            violated: 0.95,
            comb_violation: 0.1,
            combs_from_arcs: 1_000_000,
            stops_per_late_cut: 5,
            steps_per_comb_step: 3,
            combs_at_once: 10,
            shrinkings: 4,
            noise: 0.2,
        }
    }
}

/// How much of the graph the ascent steps on.
#[derive(Clone, Debug)]
pub struct CoreParams {
    /// The share of the arcs in the first core, on which a step is then ten times as quick as on the graph.
    pub first_share: f64,
    /// The share never shrinks below this, where the passes over the whole graph already take most of the time.
    pub least_share: f64,
    /// A smaller core than this would save nothing, as a step has other costs.
    pub arcs_per_stop: f64,
    /// The arcs that are looked at to choose a core of that size, which they give to within a few percent of the graph.
    pub samples: usize,
    /// A core is too small if the graph bears out less than this share of what it promised.
    pub too_small: f64,
    /// It is larger than it need be if the graph bears out more than this share.
    pub ample: f64,
    /// The share of the gap that a core is trusted to close. Beyond it, the arcs that were left out are likely to matter.
    pub trust: f64,
    /// The same for a core that holds every arc within the cutoff. It is above 1, so that the bound can pass the cutoff.
    pub trust_in_whole: f64,
}

impl Default for CoreParams {
    fn default() -> Self {
        Self {
            first_share: 0.1,
            least_share: 0.05,
            arcs_per_stop: 1000.0,
            samples: 2000,
            too_small: 0.3,
            ample: 0.75,
            trust: 0.7,
            trust_in_whole: 1.05,
        }
    }
}

/// How a layer of labels is cut into tasks.
#[derive(Clone, Debug)]
pub struct LabellingParams {
    /// Labels are extended in tasks of about this many, which is enough to be worth handing to a thread.
    pub labels_per_task: usize,
    /// Labels with the same stops left are parted at the multiples of this, so that no task takes much time or room.
    /// It costs a little dominance.
    pub most_per_task: usize,
    /// A task may keep this many labels however little memory there is, so that it still finds tours.
    pub least_room: usize,
}

impl Default for LabellingParams {
    fn default() -> Self {
        Self { labels_per_task: 256, most_per_task: 1 << 16, least_room: 64 }
    }
}

/// When labels are functions of time, and what they may take.
#[derive(Clone, Debug)]
pub struct FunctionParams {
    /// A range of start times, or a short leg, of more ticks than this would give too many forward labels.
    pub many_ticks: i64,
    /// Up to so many stops are labelled in full at once, beside the coarsest graph.
    pub few_stops: usize,
    /// The steps that a function takes for each of its lines.
    pub steps_per_line: f64,
    /// A layer may take one part in so many of the memory that is left, since all layers are kept.
    pub layers_in_room: usize,
    /// The band may have so many labels per layer, however narrow the beam is. Its width comes from rounding alone.
    pub least_band: usize,
    /// How often a span of a leg that is not straight is halved before its least value stands for all of it.
    pub halvings: u32,
}

impl Default for FunctionParams {
    fn default() -> Self {
        Self {
            many_ticks: 100,
            few_stops: 10,
            steps_per_line: 2000.0,
            layers_in_room: 3,
            least_band: 1 << 13,
            halvings: 12,
        }
    }
}

/// How many labels per layer a round can afford.
#[derive(Clone, Debug)]
pub struct BeamParams {
    /// The steps that one label takes, by which labelling is weighed against the relaxation.
    pub steps_per_label: f64,
    /// The narrow beam of a round gets this share of the round's work: enough to find tours and to guess a proof's width.
    pub narrow_share: f64,
    /// It is wider by this many labels, which cost next to nothing.
    pub least_width: usize,
    /// The logarithm of the width that closes a share `s` of the gap grows about as `s` to this power.
    pub steepness: f64,
    /// The most beams in a round, each as wide as the last one suggests. A guess that fails so often is of no use.
    pub attempts: usize,
    /// The next round goes without labelling if a proof looks this many times too dear.
    pub hopeless: f64,
    /// From this many times on, a beam of functions is tried too where it may end sooner.
    pub far: f64,
    /// A beam of functions that is filled to less than this share of its layers is widened at once, as that adds few labels.
    pub sparse: f64,
    /// That ends once it has had so many times its share of the work.
    pub sparse_shares: f64,
}

impl Default for BeamParams {
    fn default() -> Self {
        Self {
            steps_per_label: 200.0,
            narrow_share: 0.2,
            least_width: 32,
            steepness: 0.7,
            attempts: 3,
            hopeless: 300.0,
            far: 30.0,
            sparse: 0.5,
            sparse_shares: 4.0,
        }
    }
}

/// How much a round adds to the graph.
#[derive(Clone, Debug)]
pub struct RefinementParams {
    /// The most arcs in any graph, which keeps their numbers well within 32 bits.
    pub most_arcs: usize,
    /// Buckets are split when that alone would close this share of the gap, since it doubles the graph.
    pub split_gain: f64,
    /// The same in a large graph, where doubling costs more.
    pub split_gain_if_large: f64,
    /// A graph of more arcs than this is large.
    pub large_arcs: usize,
    /// Larger ng-sets should make the graph about this much larger in a round, which arc elimination can take back.
    pub growth: f64,
    /// A rule on cargo is tracked, and the start is branched on for the shift, once this share of the fractional tour breaks it.
    pub broken_share: f64,
    /// The same for the share that lasts longer than the best tour. A few long paths make up for many short ones.
    pub overrun_share: f64,
    /// The start times are branched on while they span more than so many buckets.
    pub buckets_of_starts: i64,
}

impl Default for RefinementParams {
    fn default() -> Self {
        Self {
            most_arcs: 400_000_000,
            split_gain: 0.05,
            split_gain_if_large: 0.12,
            large_arcs: 2_000_000,
            growth: 1.3,
            broken_share: 0.3,
            overrun_share: 0.05,
            buckets_of_starts: 8,
        }
    }
}

/// How much strong branching tries.
#[derive(Clone, Debug)]
pub struct BranchingParams {
    /// The most points whose children are tried.
    pub candidates: usize,
    /// A point is passed over if it parts the paths as an earlier one does, with more than this correlation.
    pub most_alike: f64,
    /// The share of the graph's arcs on which they are tried, and the bundle steps per child.
    pub core_share: f64,
    pub steps: usize,
    /// A child counts as closing at least this share of the gap, so that its sibling's gain still matters.
    pub least_gain: f64,
}

impl Default for BranchingParams {
    fn default() -> Self {
        Self { candidates: 8, most_alike: 0.8, core_share: 0.04, steps: 15, least_gain: 0.002 }
    }
}

/// When to branch, and what local search gets meanwhile.
#[derive(Clone, Debug)]
pub struct TreeParams {
    /// Smaller graphs are not branched on: their rounds are cheap, and the best tour is often still poor.
    pub branch_from_size: f64,
    /// The work that is left is taken to grow with the graph's size, and with the gap to this power.
    pub gap_power: i32,
    /// Refining has tailed off after a round that left more than this share of that work.
    pub tailing_off: f64,
    /// The same two while workers of a cluster are idle. More work is then done sooner.
    pub branch_from_size_if_idle: f64,
    pub tailing_off_if_idle: f64,
    /// Past this share of the best tour, idle workers change nothing. That tour may be poor, and every branch would be huge.
    pub widest_gap_to_share: f64,
    /// A stage of a step is done without once so many runs have been halted in it. The first may have begun it late.
    pub most_tries: u32,
    /// With a checkpoint, the waiting subproblems go to disk once they take one part in so many of the memory.
    pub memory_per_waiting_byte: usize,
    /// Local search gets one step for this many of the relaxation's while it finds better tours, or there is none.
    pub steps_per_paying_search: u64,
    /// It gets as much while a graph of more than `far_from_arcs` arcs leaves this share of the best tour's value open.
    pub far_gap: f64,
    pub far_from_arcs: f64,
    /// And one for this many otherwise, since the best tour is then likely to be optimal.
    pub steps_per_idle_search: u64,
}

impl Default for TreeParams {
    fn default() -> Self {
        Self {
            branch_from_size: 4e6,
            gap_power: 4,
            tailing_off: 0.75,
            branch_from_size_if_idle: 1e6,
            tailing_off_if_idle: 0.2,
            widest_gap_to_share: 0.1,
            most_tries: 2,
            memory_per_waiting_byte: 8,
            steps_per_paying_search: 2,
            far_gap: 0.05,
            far_from_arcs: 8e6,
            steps_per_idle_search: 12,
        }
    }
}

/// How far branching may stand in for a graph that has no room.
#[derive(Clone, Debug)]
pub struct CrampParams {
    /// So many levels are tried. Each further one must have closed this share of the gap, or the run is at its memory limit.
    pub trial_levels: usize,
    pub least_gain: f64,
    /// A run with this many times the memory takes those levels back, unless they have closed this share of the gap.
    pub more_memory: f64,
    pub worth_keeping: f64,
}

impl Default for CrampParams {
    fn default() -> Self {
        Self { trial_levels: 6, least_gain: 0.02, more_memory: 1.5, worth_keeping: 0.5 }
    }
}

/// The least work that is worth handing to another thread. Less is over before that thread could join in.
#[derive(Clone, Debug)]
pub struct TaskParams {
    /// The legs to drive for the first graph.
    pub legs_to_build: usize,
    /// The arcs to refine.
    pub arcs_to_refine: usize,
    /// The arcs of a core to pass over.
    pub arcs_to_pass: usize,
    /// The nodes of a core whose arcs are to be reversed.
    pub nodes_to_reverse: usize,
}

impl Default for TaskParams {
    fn default() -> Self {
        Self { legs_to_build: 400, arcs_to_refine: 1000, arcs_to_pass: 10_000, nodes_to_reverse: 5000 }
    }
}

/// How a time potential is guessed from a tour.
#[derive(Clone, Debug)]
pub struct GuessParams {
    /// About the most legs that are driven for it, over all slots.
    pub most_legs: usize,
    /// A path may drift by about this share of a tour's duration.
    pub drift: f64,
    /// The worths are this much higher than would just stop that, since they are only guesses.
    pub margin: f64,
    /// They are raised by no more than this factor, which also widens the reported gap.
    pub greatest_factor: f64,
}

impl Default for GuessParams {
    fn default() -> Self {
        Self { most_legs: 200_000, drift: 0.15, margin: 1.1, greatest_factor: 3.0 }
    }
}

/// How the time potential of an instance with rules is fitted.
#[derive(Clone, Debug)]
pub struct RepricingParams {
    /// It is fitted so many times at the root, and again after a branching on breaks.
    pub rounds: usize,
    /// A slope is taken between the slots so far before and after a visit.
    pub slots_apart: usize,
    /// Slopes are averaged over about so many slots to each side.
    pub slots_smoothed: f64,
}

impl Default for RepricingParams {
    fn default() -> Self {
        Self { rounds: 2, slots_apart: 2, slots_smoothed: 4.0 }
    }
}
