//! Driving a given order, or given routes.

use tdtsp_model as model;
use tdtsp_solver::fleet::{self, FleetEvaluation};
use tdtsp_solver::{Halt, Settings};

use crate::{Assignment, Instance, Plan, Schedule, Violation};

impl Instance {
    /// The best schedule for an order, with the start time and the waits chosen where they are free.
    ///
    /// The order runs from the start to the end, so a round trip names the start twice. It may leave out what has a
    /// penalty. If it has no schedule, [`Violation::all`] lists every rule that it breaks.
    pub fn evaluate(&self, order: &[usize]) -> Result<Schedule, Violation> {
        let order = self.engine_order(order)?;
        match tdtsp_solver::evaluate(self.engine(), &order) {
            Ok(schedule) => Ok(Schedule::new(self, schedule)),
            Err(found) => Err(Violation::of_order(self, &order, found, Settings::default())),
        }
    }

    /// The best schedules for the routes of a fleet, each as [`evaluate`](Self::evaluate) would choose it.
    ///
    /// A vehicle that is given no job does not drive. If there is no plan, [`Violation::all`] lists every rule that the
    /// routes break.
    pub fn evaluate_plan(&self, routes: &[Assignment]) -> Result<Plan, Violation> {
        self.drive_routes(routes, Settings { memory: usize::MAX, ..Settings::default() }).0
    }

    /// The same under limits, with the one that was reached.
    pub(crate) fn drive_routes(
        &self,
        routes: &[Assignment],
        settings: Settings<'_>,
    ) -> (Result<Plan, Violation>, Option<Halt>) {
        if !self.model().is_fleet() {
            return (Err(Violation::of_kind(self)), None);
        }
        let FleetEvaluation { driven, halt } = fleet::evaluate(self.model(), &Assignment::routes(routes), settings);
        let plan = driven.map(|driven| Plan::new(self, driven, routes));
        (plan.map_err(|found| Violation::of_routes(self, routes, found, settings)), halt)
    }

    /// An order as the solving methods take it: after the stand-in, if the tour may start anywhere.
    pub(crate) fn engine_order(&self, order: &[usize]) -> Result<Vec<usize>, Violation> {
        if self.model().is_fleet() {
            return Err(Violation::of_kind(self));
        }
        if let Some(&stop) = order.iter().find(|&&stop| stop >= self.stop_count()) {
            return Err(Violation::new(self, model::Violation::UnknownStop { stop }));
        }
        let stand_in = self.starts_anywhere().then_some(self.model.start);
        Ok(stand_in.into_iter().chain(order.iter().copied()).collect())
    }
}
