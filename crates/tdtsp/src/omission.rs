//! What a run may claim when the legs leave out some of the ways that the user's data has.

use tdtsp_formats::Omission;
use tdtsp_model::{self as model, CLOSED, FleetSchedule, Legs, Parts, Stop};
use tdtsp_solver::{self as engine, Method, Observer, Outcome, Progress, Settings};

use crate::{Error, Instance, Result};

/// Calls `run`, and keeps of its bounds and its proof only what holds for the ways that were left out too.
pub(crate) fn heed<T>(
    instance: &Instance,
    settings: Settings<'_>,
    observer: Observer<'_>,
    run: impl FnOnce(Observer<'_>) -> Result<(Outcome, T)>,
) -> Result<(Outcome, T)> {
    let relaxed = match instance.notes.omission_under(instance.model()) {
        None => return run(observer),
        Some(Omission::QuickerWays) => Some(solve_without_clock(instance.engine(), settings)?),
        Some(Omission::OtherWays) => None,
    };
    let lower_bound = relaxed.as_ref().and_then(|relaxed| relaxed.lower_bound);
    let (outcome, report) = run(&|progress| observer(Progress { lower_bound, ..progress }))?;
    Ok((outcome.within(relaxed.as_ref()), report))
}

/// The same for a fleet. It has rules, and so no bound that ignores the clock.
pub(crate) fn heed_fleet(
    instance: &Instance,
    observer: Observer<'_>,
    run: impl FnOnce(Observer<'_>) -> Result<Outcome<FleetSchedule>>,
) -> Result<Outcome<FleetSchedule>> {
    match instance.notes.omission_under(instance.model()) {
        None => run(observer),
        Some(_) => Ok(run(&|progress| observer(Progress { lower_bound: None, ..progress }))?.within(None)),
    }
}

/// Spends up to half of the time on the instance in which every leg costs its least, and no stop closes.
fn solve_without_clock(instance: &model::Instance, settings: Settings<'_>) -> Result<Outcome> {
    let count = instance.stop_count();
    let least = |from: usize, to: usize| {
        instance.travel_time.extremes(count, from, to).filter(|_| from != to)?;
        Some(instance.cost.as_deref()?.extremes(count, from, to)?.0)
    };
    let costs = (0..count * count).map(|leg| least(leg / count, leg % count).unwrap_or(CLOSED)).collect();
    let parts = Parts {
        stops: vec![Stop::default(); count],
        cost: Some(Legs::Static(costs).into()),
        objective: instance.objective,
        start: instance.start,
        end: instance.end,
        ..Parts::new(count, Legs::Static(vec![1; count * count]))
    };
    let relaxed = model::Instance::new(parts).map_err(Error::input)?;
    let memory = engine::Run::new(instance, settings, None).memory();
    let settings = Settings { memory, initial_tour: None, ..settings.share(2) };
    engine::solve(&relaxed, Method::Auto, settings, None).map_err(Error::input)
}

#[cfg(test)]
mod tests {
    use tdtsp_model::{Cost, Due, Rules, Time};

    use super::*;
    use crate::{Objective, Reader, Solver, Source, Status};

    /// From A to B, the way through C is cheaper and slower.
    const ROADS: &str = "from,to,seconds,cost\nA,B,10,9\nB,A,10,1\nA,C,20,1\nC,B,20,1\n";

    fn status(objective: Objective, change: fn(&mut Rules)) -> Status {
        let reader = Reader::new().pass_through(true).objective(objective).stops(Source::bytes("name\nA\nB\n"));
        let plain = reader.read(Source::bytes(ROADS)).unwrap();
        let mut parts = plain.model().clone().into_parts();
        change(&mut parts.rules);
        let ruled = Instance::new(model::Instance::new(parts).unwrap(), Vec::new()).with_notes((*plain.notes).clone());
        let status = Solver::new().threads(1).solve(&ruled).unwrap().status();
        assert_eq!(ruled.warnings().is_empty(), status == Status::Optimal);
        status
    }

    #[test]
    fn nothing_is_proved_where_a_rule_could_prefer_a_way_that_was_left_out() {
        let due = |rules: &mut Rules| rules.of_mut(1).due = Some(Due { time: Time(15), rate: 1.into() });
        assert_eq!(status(Objective::Cost, due), Status::Feasible);
        assert_eq!(status(Objective::Duration, due), Status::Optimal);
        assert_eq!(status(Objective::Cost, |rules| rules.vehicle.max_duration = Some(Time(30))), Status::Unknown);
        assert_eq!(status(Objective::Cost, |rules| rules.of_mut(1).penalty = Some(Cost(50))), Status::Optimal);
    }
}
