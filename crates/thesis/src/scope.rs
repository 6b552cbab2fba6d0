//! Which instances the thesis's methods take, and which rules of a planner's day its graph of (stop, time) can state.

use tdtsp_model::{Instance, Plan, Violation, Waiting, check_order};
use tdtsp_solver::{Observer, Refusal, Run, Settings};

/// These rules only change what an arc costs, or which end arcs there are.
const ON_ARCS: [&str; 5] = ["weights", "due", "begin_cost", "max_duration", "finish_by"];

/// Begins a run of the `method` with its initial tour, unless an order of the cities does not decide the times.
pub(crate) fn begin<'a>(
    method: &str,
    instance: &'a Instance,
    settings: Settings<'a>,
    observer: Option<Observer<'a>>,
) -> Result<Run<'a>, Refusal> {
    if let Some(cause) = obstacle(instance) {
        return Err(Refusal(format!("the {method} method {cause}, or use --method auto")));
    }
    let run = Run::new(instance, settings, observer);
    if let Some(order) = settings.initial_tour {
        let refusal = |violation: Violation| Refusal(format!("the initial tour: {}", violation.describe(instance)));
        check_order(instance, order).map_err(refusal)?;
        run.offer(&Plan::prompt(instance, order.to_vec()));
    }
    Ok(run)
}

fn obstacle(instance: &Instance) -> Option<String> {
    if instance.start_time.0 != instance.start_time.1 {
        Some("needs a fixed start time, and \"start_time\" is a range; give one time".into())
    } else if let Some(rules) = rules_beyond_arcs(instance) {
        Some(format!("cannot take {rules}; solve without"))
    } else {
        let cause = "waits only for windows, and \"waiting\" is \"anywhere\"; set it to \"windows\"";
        (instance.waiting != Waiting::Windows).then(|| cause.into())
    }
}

/// The rules in use, in words, if there are any.
pub(crate) fn any_rules(instance: &Instance) -> Option<String> {
    listed(instance.rules.keys())
}

/// Those among them that no cost on an arc can state.
pub(crate) fn rules_beyond_arcs(instance: &Instance) -> Option<String> {
    let has_range = instance.start_time.0 != instance.start_time.1;
    let mut keys = instance.rules.keys();
    // An arc does not know when its tour began.
    keys.retain(|&key| !ON_ARCS.contains(&key) || (key == "max_duration" && has_range));
    listed(keys)
}

fn listed(keys: Vec<&str>) -> Option<String> {
    let word = |key: &&str| if *key == "weights" { "weights in \"objective\"".into() } else { format!("\"{key}\"") };
    let words: Vec<String> = keys.iter().map(word).collect();
    Some(match words.split_last()? {
        (last, []) => last.clone(),
        (last, others) => format!("{} and {last}", others.join(", ")),
    })
}
