//! Sharing out the routes of a large plan, so that each thread improves one region.

use rand::Rng;

use super::context::Context;
use super::plan::SavedPlan;

/// Cuts a plan into so many parts of about equal size.
pub fn split(context: &Context, mut plan: SavedPlan, parts: usize, rng: &mut impl Rng) -> Vec<SavedPlan> {
    if parts == 1 || plan.routes.len() < 2 {
        return [plan].into_iter().chain(std::iter::repeat_n(SavedPlan::default(), parts - 1)).collect();
    }
    let mut any_job = || {
        let jobs = &plan.routes[rng.random_range(0..plan.routes.len())].jobs;
        jobs[rng.random_range(0..jobs.len())]
    };
    let poles = [any_job(), any_job()];
    let side = |job: usize| context.least(poles[0], job).time().to_f64() - context.least(poles[1], job).time().to_f64();
    let mean_side = |jobs: &[usize]| jobs.iter().map(|&job| side(job)).sum::<f64>() / jobs.len() as f64;
    plan.routes.sort_by_cached_key(|route| mean_side(&route.jobs) as i64);
    let routes = plan.routes.split_off((plan.routes.len() * (parts / 2) / parts).max(1));
    let border = mean_side(&routes[0].jobs);
    let requests = context.instance.requests().all();
    let absent = plan.absent.extract_if(.., |request| side(requests[*request].stops[0]) >= border).collect();
    let mut all = split(context, plan, parts / 2, rng);
    all.extend(split(context, SavedPlan { routes, absent }, parts - parts / 2, rng));
    all
}

/// Undoes [`split`].
pub fn join(parts: impl Iterator<Item = SavedPlan>) -> SavedPlan {
    parts.fold(SavedPlan::default(), |mut whole, part| {
        whole.routes.extend(part.routes);
        whole.absent.extend(part.absent);
        whole
    })
}
