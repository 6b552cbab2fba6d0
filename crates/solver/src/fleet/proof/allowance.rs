//! How much work and memory one step of a proof may take.

use crate::Halt;
use crate::fleet::run::FleetRun;

/// About how many nanoseconds a step takes.
const WORK_PER_STEP: u64 = 3;

/// The clock is read once in so much work.
const WORK_PER_CHECK: u64 = 100_000;

/// Why a step was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It needs more work than it was allowed, and may be tried again with more.
    Work,
    /// It needs more memory than there is.
    Memory,
    Halt(Halt),
}

impl From<Halt> for Pause {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

pub struct Allowance<'a> {
    run: &'a FleetRun<'a>,
    /// In steps of about a nanosecond.
    pub spent: u64,
    pub limit: u64,
    /// The bytes that earlier parts of the step still hold.
    pub held: usize,
    next_check: u64,
}

impl<'a> Allowance<'a> {
    pub fn new(run: &'a FleetRun<'a>, limit: u64) -> Self {
        Self { run, spent: 0, limit, held: 0, next_check: 0 }
    }

    /// Allows so much more work from now on.
    pub fn for_another(&mut self, work: u64) -> &mut Self {
        self.limit = self.spent.saturating_add(work);
        self
    }

    /// Counts so many steps, during which `bytes` are held.
    #[inline(always)]
    pub fn spend(&mut self, steps: u64, bytes: usize) -> Result<(), Pause> {
        self.spent += steps * WORK_PER_STEP;
        if self.spent < self.next_check {
            return Ok(());
        }
        self.next_check = self.spent + WORK_PER_CHECK;
        self.run.check()?;
        match (self.held + bytes > self.run.memory() / 4, self.spent > self.limit) {
            (true, _) => Err(Pause::Memory),
            (_, true) => Err(Pause::Work),
            _ => Ok(()),
        }
    }
}
