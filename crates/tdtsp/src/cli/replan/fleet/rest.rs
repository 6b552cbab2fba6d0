//! The rest of a fleet's day, with the notes and the warnings that its results need.

use tdtsp_formats::{Budget, Labels, SavedFleetPlan, printable, read_fleet_plan};
use tdtsp_model::{FleetRest, FleetSituation, Member};

use super::situation::Standing;
use crate::cli::replan::cautions::{self, Outlook};
use crate::cli::replan::notes::{Numbering, with_notes};
use crate::cli::replan::so_far::SoFar;
use crate::{Assignment, Error, Instance, Result};

pub(in crate::cli::replan) struct RestOfFleet {
    /// The instance of `rest`, ready to be solved or saved.
    pub instance: Instance,
    pub(super) day: Instance,
    pub(super) labels: Labels,
    pub(super) plan: SavedFleetPlan,
    pub(super) situation: FleetSituation,
    pub(super) rest: FleetRest,
    /// What is left of the plan's routes.
    pub old_routes: Vec<Assignment>,
}

impl RestOfFleet {
    pub(in crate::cli::replan) fn new(flags: &SoFar, now: &str, day: &Instance, budget: &Budget) -> Result<Self> {
        let model = day.model();
        let plan = flags.read_plan(budget, |text| read_fleet_plan(text, model, budget))?;
        let Standing { situation, members, mut warnings } = Standing::of(flags, now, model, &plan)?;
        let rest = FleetRest::new(model, &situation).map_err(Error::input)?;

        let planned: Vec<_> = plan.routes.iter().flat_map(|route| route.plan.visits.iter().copied()).collect();
        let outlook = Outlook { fates: &rest.fates, cancelled: &situation.cancelled, planned: &planned };
        warnings.extend(cautions::of_gone(&plan.shared).into_iter().chain(cautions::of_jobs(
            model,
            &plan.shared,
            outlook,
        )));
        for (member, _) in situation
            .members
            .iter()
            .zip(&rest.members)
            .filter(|(_, it)| it.as_ref().is_some_and(|it| it.overdue_breaks > 0))
        {
            warnings.push(format!("{}: {}", printable(label(member)), cautions::OVERDUE));
        }
        let set_offs: Vec<usize> = rest.members.iter().flatten().filter_map(|carried| carried.set_off).collect();
        let numbering = Numbering { stops: &rest.stops, jobs: &rest.jobs, set_offs: &set_offs };
        let notes = numbering.notes(&day.notes, &rest.instance);
        let instance = with_notes(&rest.instance, notes, [day.warnings(), &warnings].concat(), budget)?;

        let old_route = |(unit, &(member, own)): (&_, _)| {
            let saved = plan.routes.iter().filter(|route| route.vehicle == *unit).flat_map(|route| &route.plan.visits);
            let route = rest.route_of(member, saved.map(|&(stop, _)| stop))?;
            Some(Assignment::new(route.vehicle, route.order).unit(own))
        };
        let old_routes = members.iter().filter_map(old_route).filter(|route| route.drives(&rest.instance)).collect();
        Ok(Self { instance, day: day.clone(), labels: Labels::of(model), plan, situation, rest, old_routes })
    }
}

/// What results call a member that is one vehicle.
pub(super) fn label(member: &Member) -> &str {
    member.name.as_deref().unwrap_or_default()
}
