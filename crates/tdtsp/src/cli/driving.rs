//! Driving a given order, or given routes, under limits.

use std::time::{Duration, Instant};

use tdtsp_solver::{Evaluation, Halt, Settings, evaluate_within};

use crate::{Assignment, Cancel, Error, Instance, Plan, Result, Schedule, Stopped, Violation};

impl Instance {
    /// As [`evaluate`](Self::evaluate), until `time` or `memory` runs out or `cancel` is triggered. Then a schedule
    /// warns that it may not be the best, and without one the error is of the kind [`Stopped`](crate::ErrorKind::Stopped).
    pub(super) fn evaluate_within(
        &self,
        order: &[usize],
        time: Duration,
        memory: usize,
        cancel: &Cancel,
    ) -> Result<std::result::Result<Schedule, Violation>> {
        let order = match self.engine_order(order) {
            Ok(order) => order,
            Err(violation) => return Ok(Err(violation)),
        };
        let settings = limits(time, memory, cancel);
        let Evaluation { driven, halt } = evaluate_within(self.engine(), &order, settings);
        let Some(halt) = halt else {
            let schedule = driven.map(|schedule| Schedule::new(self, schedule));
            return Ok(schedule.map_err(|found| Violation::of_order(self, &order, found, settings)));
        };
        let (schedule, warned) = self.cut_short(driven, halt, "this order may have a better schedule")?;
        Ok(Ok(Schedule::new(&warned, schedule)))
    }

    /// The same for the routes of a fleet.
    pub(super) fn evaluate_plan_within(
        &self,
        routes: &[Assignment],
        time: Duration,
        memory: usize,
        cancel: &Cancel,
    ) -> Result<std::result::Result<Plan, Violation>> {
        let (driven, halt) = self.drive_routes(routes, limits(time, memory, cancel));
        let Some(halt) = halt else { return Ok(driven) };
        let (plan, warned) = self.cut_short(driven, halt, "these routes may have better schedules")?;
        Ok(Ok(Plan::new(&warned, plan.model().clone(), routes)))
    }

    /// What was found before a limit, and the instance with a warning of this `doubt`.
    fn cut_short<T, E>(&self, driven: std::result::Result<T, E>, halt: Halt, doubt: &str) -> Result<(T, Self)> {
        let (stopped, cause, mend) = match halt {
            Halt::Memory => (Stopped::MemoryLimit, "the memory limit was reached", "raise --memory-limit"),
            Halt::Time => (Stopped::TimeLimit, "the time limit passed", "raise --time-limit"),
            _ => (Stopped::Cancelled, "the run was cancelled", "let it finish"),
        };
        let cause = format!("{cause} while the start time and the waits were being chosen");
        let Ok(found) = driven else { return Err(Error::stopped(stopped, format!("{cause}; {mend}"))) };
        let mut warned = self.clone();
        warned.warnings = self.warnings().iter().cloned().chain([format!("{cause}, so {doubt}; {mend}")]).collect();
        Ok((found, warned))
    }
}

fn limits(time: Duration, memory: usize, cancel: &Cancel) -> Settings<'_> {
    Settings { deadline: Instant::now().checked_add(time), memory, cancel: Some(&cancel.0), ..Settings::default() }
}
