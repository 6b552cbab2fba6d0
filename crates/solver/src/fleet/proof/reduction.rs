//! What a small gap allows: removing the legs that no route within it drives, and listing the routes that are left.

use super::allowance::{Allowance, Pause};
use super::direction::{BACKWARDS, FORWARDS};
use super::duals::Duals;
use super::enumeration::{Listing, enumerate};
use super::extension::Extension;
use super::graph::{Graph, NgSets};
use super::labelling::{Arrival, Before, Completions, Interruption, Label, Labelling, Rigour, Visitor};
use super::pricing::Pricer;

/// The first listing that is tried is for so small a part of the gap.
const FIRST_PART: i64 = 32;

/// How hard to try for a listing.
#[derive(Clone, Copy, Debug)]
pub enum Effort {
    /// It fails unless all routes are listed within so much work.
    All(u64),
    /// It lists all if there are no more than so many `sets`, and that takes no more `work`. Else it may settle for a
    /// part of the gap that has about `trial_sets`.
    Within { work: u64, sets: usize, trial_sets: Option<usize> },
}

pub struct Reduction {
    /// It has the legs of every route within the gap.
    pub graph: Graph,
    /// A reduced cost, and the sets of all routes below it.
    pub listing: Option<(i64, Listing)>,
}

/// Looks at the routes whose reduced cost is below `ceiling`.
pub fn reduce(
    pricer: &mut Pricer,
    (graph, duals): (&Graph, &Duals),
    ceiling: i64,
    effort: Effort,
    allowance: &mut Allowance,
) -> Result<Reduction, Pause> {
    let (network, extensions) = (pricer.network, pricer.extensions(graph, duals));
    pricer.without_cycles(|pricer| {
        let (mut useful, mut lanes) = (Graph::empty(network), Vec::new());
        for extension in &extensions {
            let setting = (extension, &pricer.ng_sets);
            let ends =
                Labelling::run(setting, BACKWARDS, Rigour::Exact, &mut Before(i64::MAX), allowance)?.into_completions();
            mark_legs(setting, &ends, ceiling, &mut useful, allowance)?;
            allowance.held += ends.0.bytes();
            lanes.push((extension.lane, ends));
        }
        let list = |below: i64, most: usize, allowance: &mut Allowance| {
            let mut listing = Listing::default();
            for (lane, ends) in &lanes {
                enumerate(network, (lane, &useful, duals), ends, (below, most), &mut listing, allowance)?;
            }
            Ok((below, listing))
        };
        let listing = match effort {
            Effort::All(work) => Some(list(ceiling, usize::MAX, allowance.for_another(work))?),
            Effort::Within { work, sets, trial_sets } => {
                widening(ceiling, (sets, trial_sets), allowance.for_another(work), list)?
            }
        };
        Ok(Reduction { graph: useful, listing })
    })
}

/// Lists the routes of ever larger parts of the gap, for as long as their growth lets the whole seem within reach.
fn widening(
    ceiling: i64,
    (most, trial_sets): (usize, Option<usize>),
    allowance: &mut Allowance,
    list: impl Fn(i64, usize, &mut Allowance) -> Result<(i64, Listing), Pause>,
) -> Result<Option<(i64, Listing)>, Pause> {
    let (mut below, mut trial, mut before) = ((ceiling / FIRST_PART).max(1).min(ceiling), None, 0);
    loop {
        let (_, listing) = match list(below, most, allowance) {
            Ok(all) if below == ceiling => return Ok(Some(all)),
            Ok(part) => part,
            Err(Pause::Halt(halt)) => return Err(halt.into()),
            Err(_) => return Ok(trial),
        };
        let count = listing.len();
        let growth = (count as f64 / before.max(1) as f64).max(1.0);
        let expected = count as f64 * growth.powf((ceiling as f64 / below as f64).log2());
        if trial_sets.is_some_and(|wanted| count <= 2 * wanted) {
            trial = Some((below, listing));
        }
        if before > 0 && expected > most as f64 && trial_sets.is_none_or(|wanted| 2 * count > wanted) {
            return Ok(trial);
        }
        (below, before) = (below.saturating_mul(2).min(ceiling), count);
        if ceiling - below < FIRST_PART {
            below = ceiling;
        }
    }
}

/// Adds to `useful` the legs of every route of a lane whose reduced cost is below `ceiling`.
fn mark_legs(
    setting: (&Extension, &NgSets),
    ends: &Completions,
    ceiling: i64,
    useful: &mut Graph,
    allowance: &mut Allowance,
) -> Result<(), Interruption> {
    let mut marks = Marks { extension: setting.0, ends, ceiling, useful, steps: 0 };
    Labelling::run(setting, FORWARDS, Rigour::Exact, &mut marks, allowance).map(drop)
}

struct Marks<'a> {
    extension: &'a Extension<'a>,
    ends: &'a Completions<'a>,
    ceiling: i64,
    useful: &'a mut Graph,
    steps: u64,
}

impl Visitor for Marks<'_> {
    #[inline(always)]
    fn admits(&mut self, Arrival { from, stop, front, breaks_taken }: Arrival) -> bool {
        let is_useful =
            self.ends.best((&from.0.state, front, breaks_taken), stop, self.ceiling, true, &mut self.steps).is_some();
        if is_useful {
            self.useful.set(self.extension.lane.vehicle, (from.0.stop.into(), stop), true);
        }
        is_useful
    }

    fn extends(&mut self, label: &Label, _: u32) -> bool {
        let value = self.extension.finish(label.stop.into(), &label.state, label.front, label.breaks_taken.into());
        if value.is_some_and(|value| value < self.ceiling) {
            self.useful.set(self.extension.lane.vehicle, (label.stop.into(), self.useful.terminal), true);
        }
        true
    }

    fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.steps)
    }
}
