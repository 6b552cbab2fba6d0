//! The tour and the bound closing in.

use maud::{Markup, html};
use tdtsp_model::{Cost, Instance};

use super::axis::{Axis, Kind, padded};
use super::chart::{Chart, Sample};
use super::{Run, Step, card, legend};

/// A line changes at most this often.
const MOST_STEPS: i64 = 500;

pub(super) fn section(instance: &Instance, run: &Run) -> Markup {
    let micros = |step: &Step| step.elapsed.as_micros() as i64;
    let (begin, end) = (run.history.first().map_or(0, micros), micros(&run.last));
    let steps = |pick: fn(&Step) -> Option<Cost>| {
        let mut samples: Vec<Sample> = Vec::new();
        for (index, step) in run.history.iter().chain([&run.last]).enumerate() {
            let (time, before) = (micros(step), samples.last().copied());
            let is_crowded = before.is_some_and(|(last, _)| time - last < (end - begin) / MOST_STEPS);
            let value = pick(step).map(Cost::ticks);
            if value.is_some() && is_crowded && index < run.history.len() && samples.len() > 1 {
                samples.pop();
                samples.push((before.map_or(time, |before| before.0), value));
            } else if value.is_some() {
                samples.extend(before.map(|(_, held)| (time, held)).into_iter().chain([(time, value)]));
            }
        }
        samples
    };
    let (tour, bound) = (steps(|step| step.value), steps(|step| step.lower_bound));
    let Some(&(_, Some(best))) = tour.last() else { return html! {} };
    // The first tours and bounds can be so far off that they would flatten the rest.
    let last_bound = bound.last().and_then(|sample| sample.1).unwrap_or(best);
    let sight = (best.abs() / 3).max(1);
    let values = tour.iter().chain(&bound).filter_map(|sample| sample.1);
    let (low, high) = padded(values.map(|value| value.clamp(last_bound.min(best) - sight, best + sight)));

    let x = Axis::decimal((begin - (end - begin) / 20).max(0), end, 5, |micros| match end {
        ..1_000_000 => format!("{} ms", micros as f64 / 1e3),
        _ => format!("{} s", micros as f64 / 1e6),
    });
    let chart = Chart { x, y: Axis::new(instance, Kind::of_objective(instance), low, high, 6) };
    let shapes = html! { (chart.line("service", &bound)) (chart.line("drive", &tour)) };
    let tour = if instance.is_fleet() { "plan" } else { "tour" };
    let content = html! {
        (chart.draw(&format!("The best {tour} and the lower bound during the search"), shapes, None))
        (legend([("drive", &*format!("best {tour}")), ("service", "lower bound")]))
    };
    card(
        "proof",
        "The search",
        &format!("No {tour} is below the bound. Where the two lines meet, the {tour} is proved the best."),
        content,
    )
}
