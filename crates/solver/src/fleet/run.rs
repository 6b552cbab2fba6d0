//! A run whose incumbent is the plan of a fleet.

use tdtsp_model::{FleetSchedule, Plan, drive_fleet};

use crate::Run;

pub type FleetRun<'a> = Run<'a, FleetSchedule>;

impl FleetRun<'_> {
    /// Drives a plan for each route with the plain evaluator, and keeps them if they are valid and better than the best.
    pub(super) fn offer_routes(&self, mut plans: Vec<(usize, Plan)>) -> bool {
        plans.sort_by(|a, b| (a.0, a.1.start_time, &a.1.order).cmp(&(b.0, b.1.start_time, &b.1.order)));
        drive_fleet(self.instance, &plans).is_ok_and(|driven| self.incumbent.keep(driven))
    }
}
