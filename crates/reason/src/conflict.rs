//! A small set of rules that no tour keeps, by a deletion filter.
//!
//! Rules are dropped wherever the solver proves that there is still no tour without them. So those that remain
//! conflict, however soon the time runs out.

use std::time::Duration;

use tdtsp_model::Instance;
use tdtsp_solver::Settings;

use crate::Rule;
use crate::copy::without_prices;
use crate::trial::{shrink, within};

/// The longest that is spent on narrowing down the stops. A day that is too full needs many of them anyway.
const PATIENCE_FOR_STOPS: Duration = Duration::from_millis(500);

pub(super) fn find(instance: &Instance, settings: Settings<'_>) -> Vec<Rule> {
    let (windows, others, required) = (Rule::windows(instance), Rule::others(instance), Rule::requirements(instance));
    let narrow = |rules, held: [&[Rule]; 2], settings| {
        shrink(instance, rules, settings, |kept| keeping(instance, &[kept, held[0], held[1]].concat()))
    };
    let windows = narrow(windows, [&others, &required], settings.share(2));
    let others = narrow(others, [&windows, &required], settings);
    let required = narrow(required, [&windows, &others], within(settings, PATIENCE_FOR_STOPS));
    [others, windows, required].concat()
}

/// The instance that has no rule but those in `kept`.
pub(super) fn keeping(instance: &Instance, kept: &[Rule]) -> Option<Instance> {
    let mut parts = without_prices(instance);
    let all = [Rule::windows(instance), Rule::others(instance), Rule::requirements(instance)].concat();
    all.into_iter().filter(|rule| !kept.contains(rule)).for_each(|rule| rule.drop_from(&mut parts, instance));
    Instance::new(parts).ok()
}
