//! Choosing the question that splits a subproblem. Any choice is valid, as long as both answers rule something out.

use std::collections::BTreeMap;

use super::master::{Master, NEGLIGIBLE};
use super::network::Network;
use super::set::{Set, members};
use super::subproblem::{Decision, Listed, Question, Routes};

/// The pivots that one answer is tried for.
const TRIAL_PIVOTS: usize = 60;

/// The question whose answers raise the linear program most, of so many on which it is most undecided. It comes with
/// the work that the choice took.
pub fn choose(network: &Network, master: &mut Master, routes: &Routes, trials: usize) -> Option<(Question, u64)> {
    let mut questions = undecided(network, master, routes);
    questions.truncate(trials);
    let (objective, mut work) = (master.objective(), 0);
    let mut score = |question: Question| {
        let gain = |yes| {
            let decision = Decision { question, yes };
            let is_kept: Vec<bool> =
                master.columns.iter().map(|column| decision.allows_column(network, column)).collect();
            let (raised, spent) = master.probe(&is_kept, decision.count(&master.rows), TRIAL_PIVOTS);
            work += spent;
            (raised - objective).clamp(NEGLIGIBLE, objective.abs() + 1.0)
        };
        [false, true].map(gain).iter().product::<f64>()
    };
    let best = questions
        .into_iter()
        .map(|question| (score(question), question))
        .reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    Some((best.1, work))
}

/// The questions that the linear program answers with a fraction. Those about all routes come first, and then the
/// others by how near that is to a half.
fn undecided(network: &Network, master: &Master, routes: &Routes) -> Vec<Question> {
    let (support, rows, types) = (master.support(), &master.rows, network.loadings.len());
    let (mut counts, mut served) = (vec![0.0; types + 1], vec![vec![0.0; types]; network.request_count()]);
    let mut pairs: BTreeMap<(usize, usize), f64> = BTreeMap::new();
    for &(share, column) in &support {
        [column.vehicle, types].into_iter().for_each(|row| counts[row] += share);
        members(column.requests).for_each(|request| served[request][column.vehicle] += share);
        let mut add = |pair| *pairs.entry(pair).or_default() += share;
        match routes {
            Routes::Along(_) => column.jobs.windows(2).for_each(|leg| add((leg[0], leg[1]))),
            Routes::Listed(_) => members(column.requests).for_each(|one| {
                members(column.requests).filter(|&other| other > one).for_each(|other| add((one, other)))
            }),
        }
    }
    let mut all: Vec<(f64, Question)> = Vec::new();
    let mut add = |share: f64, weight: f64, question: Question| {
        let doubt = (share - share.round()).abs();
        all.extend((doubt > 100.0 * NEGLIGIBLE).then_some((weight * doubt, question)));
    };
    for (row, &count) in counts.iter().enumerate().skip(usize::from(types == 1)) {
        if (*rows.counts[row].start()..*rows.counts[row].end()).contains(&(count as usize)) {
            add(count, 100.0, Question::MoreRoutes { row, than: count as usize });
        }
    }
    for (request, by_type) in served.iter().enumerate() {
        let sum: f64 = by_type.iter().sum();
        if rows.required >> request & 1 == 0 {
            add(sum, 2.0, Question::Served(request));
        }
        for (vehicle, &share) in by_type.iter().enumerate().filter(|&(_, &share)| share < sum - NEGLIGIBLE) {
            add(share, 1.5, Question::OnlyBy { request, vehicle });
        }
    }
    for ((one, other), share) in pairs {
        add(
            share,
            1.0,
            if matches!(routes, Routes::Along(_)) { Question::Leg(one, other) } else { Question::Together(one, other) },
        );
    }
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    let rules_out = |question: Question| match question {
        Question::MoreRoutes { .. } | Question::Served(_) => true,
        _ => [false, true]
            .iter()
            .all(|&yes| support.iter().any(|(_, column)| !Decision { question, yes }.allows_column(network, column))),
    };
    all.into_iter().map(|(_, question)| question).filter(|&question| rules_out(question)).take(64).collect()
}

/// A question about one listed route that some plans drive and others might not. Without one, there is no plan but
/// that of all the routes.
pub fn about_a_route(listed: &[Listed], required: Set) -> Option<Question> {
    let shared =
        listed.iter().fold((0, 0), |(once, twice), route| (once | route.requests, twice | once & route.requests)).1;
    let open = listed.iter().find(|route| route.requests & shared != 0 || route.requests & required == 0)?;
    Some(Question::Driven { vehicle: open.vehicle, requests: open.requests })
}
