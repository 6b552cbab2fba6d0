//! Where time and memory are spent. None of these can make a result wrong. Work is in steps of about a nanosecond.

/// The thresholds of branch and cut.
#[derive(Clone, Copy, Debug)]
pub struct Params {
    /// The most vertices. With more, the root takes seconds to pass the bounds from spanning trees, and a proof is far.
    pub most_vertices: usize,
    /// The first program has this many of the cheapest edges at each vertex. Pricing finds the few others that matter.
    pub first_neighbours: usize,
    /// A subproblem hands on at most this many columns per vertex, since a pivot takes time for each.
    pub columns_per_vertex: usize,
    /// Between two pricings, other work takes this many times as long as one of them.
    pub work_per_pricing: u64,
    /// A round adds at most this many cuts, and one more for each four vertices. More are mostly alike.
    pub cuts_per_round: usize,
    /// A cut is left out if it has a greater cosine with one that the round has taken, as it would add little to that.
    pub most_cosine: f64,
    /// A cut that is violated by less would hardly move the bound.
    pub least_violation: f64,
    /// A cut is dropped once it has been slack in this many rounds in a row. Sooner, and it would often come back.
    pub most_slack_rounds: u8,
    /// How long the root looks for cuts. They serve every subproblem, so it is patient.
    pub at_root: Patience,
    /// How long any other subproblem does.
    pub below_root: Patience,
    /// The most cuts in the pool, per vertex. All of them are checked in every round.
    pub pool_per_vertex: usize,
    /// How many ways to branch are tried. A good choice halves the tree several times over.
    pub candidates: usize,
    /// The pivots for each child of such a trial, which are enough to rank them.
    pub trial_pivots: usize,
    /// The subproblems that a thread is dealt for a round, which is enough that it seldom runs out.
    pub hand: usize,
    /// A round takes this part of all the work so far, so that little is done after the proof could have been had.
    pub rounds_per_doubling: u64,
    /// A thread works for at least this long between meetings, which keeps their cost small.
    pub least_round: u64,
    /// And for at most this long, so that tours, cuts and the bound are passed on in good time.
    pub longest_round: u64,
    /// The open subproblems are handed to other runs in at least so many batches, if there are enough.
    pub least_batches: usize,
    /// A batch has at most so many, which is about a worker's slice of work.
    pub largest_batch: usize,
    /// For the enumeration.
    pub enumeration: EnumerationParams,
    /// For the search for tours that keep an order.
    pub search: SearchParams,
    /// For sharing the work with a search for tours.
    pub sharing: SharingParams,
}

/// How much work a search for tours gets beside the tree.
#[derive(Clone, Copy, Debug)]
pub struct SharingParams {
    /// Before the root, per pair of vertices. A fair tour lets the first pricing eliminate most edges.
    pub first_steps_per_pair: u64,
    /// And at most this, so that a large instance soon has a bound.
    pub most_first_steps: u64,
    /// The search has stalled once it has worked this many times as long as it took to find the best tour.
    pub patience: u64,
    /// Its work over that of the tree until then. The size of the tree depends much on the best tour.
    pub share: f64,
    /// And from then on.
    pub stalled_share: f64,
    /// Both shares grow in proportion above this many vertices, where a good tour is likelier than a proof. They do not
    /// for directed costs without an order, whose programs lead to good tours sooner than local search does.
    pub many_vertices: usize,
}

/// The thresholds of the enumeration.
#[derive(Clone, Copy, Debug)]
pub struct EnumerationParams {
    /// The labels in a layer of the first pass, which then takes about a millisecond.
    pub first_width: usize,
    /// Each pass is this many times as wide as the last, so that the earlier ones cost little.
    pub growth: usize,
    /// How many vertices may be looked at to count the sets that the order allows, which takes a few milliseconds.
    pub counting_looks: usize,
    /// A whole pass of at most this work comes straight after the first program, since cuts would take longer.
    pub quick_work: f64,
    /// The width that a limit needs grows about as this power of it.
    pub width_exponent: f64,
    /// It is hopeful while it expects to close the gap in this many times the work that the subproblems have had.
    pub horizon: f64,
    /// Its work over theirs, while it is hopeful.
    pub hopeful_share: f64,
    /// And otherwise, since that forecast is rough.
    pub least_share: f64,
}

/// The thresholds of the search for tours that keep an order.
#[derive(Clone, Copy, Debug)]
pub struct SearchParams {
    /// A move adds arcs only to this many of the cheapest heads.
    pub neighbours: usize,
    /// The share of kicks that take vertices out and insert them again. The others move segments.
    pub reinsertions: f64,
    /// About the most vertices that such a kick takes out.
    pub most_removed: usize,
    /// The longest segment that a kick moves.
    pub longest_segment: usize,
    /// An epoch begins at about this temperature, as a share of an ordinary arc's cost.
    pub temperature: f64,
    /// It ends at this share of that.
    pub cooling: f64,
    /// Each epoch is longer than the last by one part in this many.
    pub epoch_growth: u64,
    /// The share of epochs that begin from a new tour, since the order makes deep valleys that no kick leaves.
    pub fresh_starts: f64,
}

/// When rounds of cuts have stopped paying.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// A round is poor if it closes less than this share of the gap.
    pub least_gain: f64,
    /// This many poor rounds in a row end the search.
    pub poor_rounds: u32,
    /// Subtour cuts are sought up to this many. Where costs tie, it takes several before the bound moves.
    pub subtour_rounds: u32,
    /// How often in a round the point is shrunk at random in search of combs.
    pub shrinkings: usize,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            most_vertices: 1500,
            first_neighbours: 5,
            columns_per_vertex: 8,
            work_per_pricing: 2,
            cuts_per_round: 20,
            most_cosine: 0.8,
            least_violation: 0.01,
            most_slack_rounds: 4,
            at_root: Patience { least_gain: 0.003, poor_rounds: 6, subtour_rounds: 50, shrinkings: 2 },
            below_root: Patience { least_gain: 0.03, poor_rounds: 1, subtour_rounds: 5, shrinkings: 1 },
            pool_per_vertex: 20,
            candidates: 12,
            trial_pivots: 20,
            hand: 32,
            rounds_per_doubling: 16,
            least_round: 1_500_000,
            longest_round: 50_000_000,
            least_batches: 8,
            largest_batch: 32,
            enumeration: EnumerationParams {
                first_width: 256,
                growth: 4,
                counting_looks: 100_000,
                quick_work: 1e7,
                width_exponent: 3.4,
                horizon: 10.0,
                hopeful_share: 3.0,
                least_share: 0.1,
            },
            sharing: SharingParams {
                first_steps_per_pair: 200,
                most_first_steps: 20_000_000,
                patience: 4,
                share: 1.0,
                stalled_share: 0.15,
                many_vertices: 300,
            },
            search: SearchParams {
                neighbours: 16,
                reinsertions: 0.5,
                most_removed: 12,
                longest_segment: 30,
                temperature: 1.0,
                cooling: 0.1,
                epoch_growth: 8,
                fresh_starts: 0.5,
            },
        }
    }
}
