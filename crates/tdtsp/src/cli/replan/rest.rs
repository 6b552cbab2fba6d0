//! The rest of a day, with the notes and the warnings that its results need.

use tdtsp_formats::{Budget, SavedPlan, read_plan};
use tdtsp_model::{Rest, Situation, check_order};

use super::cautions::{self, Outlook};
use super::notes::{Numbering, with_notes};
use super::progress::{Progress, changed_jobs};
use super::so_far::{SoFar, Words};
use crate::{Error, Instance, Result};

pub(super) struct RestOfDay {
    /// The instance of `rest`, ready to be solved or saved.
    pub instance: Instance,
    pub(super) day: Instance,
    pub(super) plan: SavedPlan,
    pub(super) situation: Situation,
    pub(super) rest: Rest,
}

impl RestOfDay {
    pub(super) fn new(flags: &SoFar, now: &str, day: &Instance, budget: &Budget) -> Result<Self> {
        let (model, words) = (day.model(), Words(day.model()));
        let plan = flags.read_plan(budget, |text| read_plan(text, model, budget))?;
        let now = words.time(now, "--now")?;
        let (cancel, add) = (words.stops(&flags.cancel, "--cancel")?, words.stops(&flags.add, "--add")?);
        let progress = Progress { day: model, plan: &plan, told: &flags.of_one_vehicle(words)?, prefix: "", now };
        let (newly_done, mut warnings) = (progress.newly_done(&cancel)?, day.warnings().to_vec());
        warnings.extend(flags.doubt_of_numbers(model, &plan));
        let underway = progress.underway(&newly_done, &mut warnings)?;
        let [cancelled, added] = changed_jobs(&plan, [&cancel, &add], &newly_done);
        let situation = Situation { now, underway, cancelled, added };

        let rest = Rest::new(model, &situation).map_err(Error::input)?;
        let outlook = Outlook { fates: &rest.fates, cancelled: &situation.cancelled, planned: &plan.visits };
        warnings.extend(cautions::of_gone(&plan).into_iter().chain(cautions::of_jobs(model, &plan, outlook)));
        warnings.extend((rest.overdue_breaks > 0).then(|| cautions::OVERDUE.into()));
        let set_down = rest.here.filter(|&here| here != rest.instance.start);
        let numbering = Numbering { stops: &rest.stops, jobs: &rest.jobs, set_offs: set_down.as_slice() };
        let mut notes = numbering.notes(&day.notes, &rest.instance);
        notes.staying_on_board.clone_from(&rest.staying);
        if let Some(&place) = set_down.and_then(|here| notes.places.get(here)) {
            notes.places[rest.instance.start] = place;
        }
        let instance = with_notes(&rest.instance, notes, warnings, budget)?;
        Ok(Self { instance, day: day.clone(), plan, situation, rest })
    }

    /// What is left of the plan's order, unless it lacks a job that is now required or breaks a rule on order or load.
    pub(super) fn old_order(&self) -> Option<Vec<usize>> {
        let order = self.rest.order_of(self.plan.visits.iter().map(|&(stop, _)| stop));
        check_order(self.instance.model(), &order).is_ok().then(|| self.instance.given_order(&order).to_vec())
    }
}
