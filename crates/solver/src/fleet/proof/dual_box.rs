//! The box that the duals are held in while routes are priced (Marsten, Hogan and Blankenship, 1975).
//!
//! Set partitioning is so degenerate that free duals swing wildly, and most routes found at them are of no use. The box
//! moves and grows until no dual is at its edge. Its upper edges also stand in for routes that have not been found.

use serde::{Deserialize, Serialize};
use tdtsp_model::FleetSchedule;

use super::direction::FORWARDS;
use super::network::Network;

/// By row, for the requests and then the counts. All is in ticks.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DualBox {
    pub centres: Vec<f64>,
    pub widths: Vec<f64>,
}

impl DualBox {
    /// Shares out the value of each route of a `plan` among its requests, by their services and the legs beside them.
    /// The widths are a `share` of the mean.
    pub fn around(network: &Network, plan: Option<&FleetSchedule>, share: f64) -> Self {
        let (instance, requests) = (network.instance, network.request_count());
        let penalty =
            |request: &tdtsp_model::Request| (instance.prices().money * request.penalty.unwrap_or_default()).to_f64();
        let mut centres: Vec<f64> = instance.requests().all().iter().map(penalty).collect();
        let mut mean = network.dearest.to_f64() / (network.jobs.len() + 1) as f64;
        if let Some(plan) = plan.filter(|plan| !plan.routes.is_empty()) {
            let (mut sum, mut count) = (0.0, 0.0);
            for route in &plan.routes {
                let visits = &route.schedule.visits;
                let leg = |at: usize| {
                    let Some((from, to)) = visits.get(at - 1).zip(visits.get(at)) else { return 0.0 };
                    let priced = network.leg(FORWARDS, from.stop, to.stop).least().map_or(0, |least| least.1);
                    (priced + network.time_price * (to.arrival - from.departure).ticks()) as f64
                };
                let own = |at: usize| {
                    (0.5 * (leg(at) + leg(at + 1))
                        + (network.time_price * (visits[at].ready - visits[at].begin).ticks()) as f64)
                        / network.scale as f64
                };
                let jobs = 1..=instance.rules.fleet[route.vehicle].jobs_of(&route.schedule.order()).len();
                let rest = (route.schedule.value.to_f64() - jobs.clone().map(own).sum::<f64>()) / *jobs.end() as f64;
                jobs.clone().for_each(|at| centres[network.requests[visits[at].stop]] = 0.0);
                jobs.clone().for_each(|at| centres[network.requests[visits[at].stop]] += own(at) + rest);
                sum += jobs.clone().map(|at| (leg(at) / network.scale as f64).abs() + rest.abs()).sum::<f64>();
                count += *jobs.end() as f64;
            }
            mean = sum / count;
        }
        centres.resize(requests + instance.rules.fleet.len() + 1, 0.0);
        Self { widths: vec![(share * mean).max(1.0); centres.len()], centres }
    }
}
