//! What the work on a subproblem borrows from its run. The subproblem itself is a plain value, and borrows nothing.

use tdtsp_model::Cost;

use crate::incumbent::LocalIncumbent;
use crate::params::Params;
use crate::problem::Problem;
use crate::run::Run;

/// The context in which one subproblem is worked on for one round.
pub struct Worker<'a> {
    pub problem: &'a Problem<'a>,
    pub run: &'a Run<'a>,
    pub params: &'a Params,
    pub memory: MemoryBudget,
    pub incumbent: LocalIncumbent<'a>,
    /// How many labels it has kept.
    pub labels: u64,
    /// How many lines those had that are functions.
    pub lines: u64,
}

impl<'a> Worker<'a> {
    /// The worker on the whole problem, which has all the memory.
    pub fn new(problem: &'a Problem<'a>, run: &'a Run<'a>, params: &'a Params) -> Self {
        let incumbent = LocalIncumbent::new(&run.incumbent, None);
        Self { problem, run, params, memory: MemoryBudget::of(run), incumbent, labels: 0, lines: 0 }
    }

    /// A worker on one subproblem. `bound_elsewhere` is the least bound of the other open ones, if there are any.
    pub fn for_subproblem(&self, memory: MemoryBudget, bound_elsewhere: Option<Cost>) -> Self {
        let incumbent = LocalIncumbent::new(&self.run.incumbent, bound_elsewhere);
        Self { memory, incumbent, labels: 0, lines: 0, ..*self }
    }
}

/// The memory that graphs and labels may take.
#[derive(Clone, Copy, Debug)]
pub struct MemoryBudget {
    pub bytes: usize,
}

impl MemoryBudget {
    /// Four fifths of the run's. The rest is for local search, other bounds and the allocator's gaps.
    fn of(run: &Run) -> Self {
        Self { bytes: run.memory() / 5 * 4 }
    }

    /// The most bytes that one graph may have. Labelling takes two more copies of its arcs.
    pub fn per_graph(self) -> usize {
        self.bytes / 3
    }

    /// The bytes that are left beside `used`.
    pub fn left_after(self, used: usize) -> usize {
        self.bytes.saturating_sub(used)
    }
}
