//! A part of the tours of interest, and one round of work on it.

use super::growth::Growth;
use super::probe::Prober;
use crate::Halt;
use crate::relax::{Divide, Relaxation, Valuation};
use crate::tours::Improver;

/// Smaller graphs are not halved: their rounds are cheap, and the best tour is often still poor.
const HALVED_FROM: f64 = 4e6;

/// The work that is left is taken to grow with the graph's size, and with the gap to this power.
const GAP_POWER: i32 = 4;

/// A branch is halved after a round that left more than this share of that work.
const SLOW: f64 = 0.75;

/// What a round leaves of a branch.
pub enum Rest<'a> {
    /// It holds no better tour.
    Nothing,
    Itself,
    /// It has become its early half, and this is the late one.
    Halves(Box<Branch<'a>>),
}

pub struct Branch<'a> {
    pub relaxation: Relaxation<'a>,
    prober: Prober,
    growth: Growth,
    /// Whether local search found a better tour in the last round.
    tours_pay: bool,
    /// The bound and the graph's size before it was refined. `None` if the last step was not to refine it.
    before: Option<(i32, f64)>,
}

impl<'a> Branch<'a> {
    pub fn new(relaxation: Relaxation<'a>) -> Self {
        let growth = Growth::new(relaxation.frame.problem.stops());
        Self { relaxation, prober: Prober::default(), growth, tours_pay: false, before: None }
    }

    /// Ascends, improves the tour and searches. Then refines the graph, or halves it if refining has stopped paying.
    pub fn round(&mut self, improver: &mut Improver) -> Result<Rest<'a>, Halt> {
        let run = self.relaxation.frame.run;
        let Some(valuation) = self.relaxation.ascend()? else { return Ok(Rest::Nothing) };
        let (work, value) = (std::mem::take(&mut self.relaxation.work), run.value());
        improver.work(work / if self.tours_pay || value.is_none() { 2 } else { 12 })?;
        self.tours_pay = run.value() != value;
        if self.prober.probe(&mut self.relaxation, &valuation, work)? {
            return Ok(Rest::Nothing);
        }
        let divide = self.relaxation.divide().filter(|_| self.relaxation.has_room_to_halve());
        let must_refine = !self.is_tailing_off(&valuation) || divide.is_none();
        if must_refine && self.growth.refine(&mut self.relaxation, &valuation)? {
            self.relaxation.recycle(valuation);
            return Ok(Rest::Itself);
        }
        match divide {
            Some(divide) => Ok(self.halve(divide, valuation)),
            None => self.prober.exhaust(&mut self.relaxation, &valuation, improver).map(|()| Rest::Nothing),
        }
    }

    pub fn halve(&mut self, divide: Divide, valuation: Valuation) -> Rest<'a> {
        self.before = None;
        let relaxation = self.relaxation.halve(divide, valuation);
        Rest::Halves(Box::new(Self { relaxation, prober: self.prober.halve(), growth: self.growth.clone(), ..*self }))
    }

    /// Whether the last refinement of a large graph gained too little for what it added.
    fn is_tailing_off(&mut self, valuation: &Valuation) -> bool {
        let Relaxation { frame, graph, .. } = &self.relaxation;
        let now = valuation.best().map(|(_, bound)| (bound, (graph.arc_count() + 4 * graph.node_count()) as f64));
        let Some((before, now)) = std::mem::replace(&mut self.before, now).zip(now) else { return false };
        let left = |(bound, size): (i32, f64)| size * (f64::from(frame.limit()) - f64::from(bound)).powi(GAP_POWER);
        frame.run.value().is_some() && now.1 > HALVED_FROM && left(now) > SLOW * left(before)
    }
}
