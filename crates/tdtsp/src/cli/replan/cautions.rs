//! The warnings about what becomes of the jobs in the rest of a day.

use tdtsp_formats::{SavedPlan, printable};
use tdtsp_model::{self as model, Bar, Fate, Time, Vehicle};
use tdtsp_report::show;

pub(super) const OVERDUE: &str =
    "a break is overdue, so it is taken at once; give --breaks-taken if it is over, or is to be left out";

/// The day's jobs, by its indices.
#[derive(Clone, Copy)]
pub(super) struct Outlook<'a> {
    pub fates: &'a [Fate],
    /// Those that the user has cancelled.
    pub cancelled: &'a [usize],
    /// The saved plan's visits.
    pub planned: &'a [(usize, Time)],
}

/// Names the plan's visits that the stops no longer have.
pub(super) fn of_gone(plan: &SavedPlan) -> Option<String> {
    let names: Vec<String> = plan.gone.iter().map(|name| format!("\"{}\"", printable(name))).collect();
    (!names.is_empty()).then(|| {
        format!(
            "the plan has {}, which the stops no longer have, so no goods of theirs count as on board; \
             to count them, keep the rows and name them with --done or --cancel",
            names.join(", ")
        )
    })
}

/// What follows from the situation that the user may not expect.
pub(super) fn of_jobs(
    day: &model::Instance,
    plan: &SavedPlan,
    Outlook { fates, cancelled, planned }: Outlook<'_>,
) -> Vec<String> {
    let names = |is_meant: &dyn Fn(usize, Fate) -> bool| {
        let meant = day.free_stops().filter(|&job| is_meant(job, fates[job]));
        let names: Vec<String> = meant.map(|job| show::quoted_stop(day, job)).collect();
        (!names.is_empty()).then(|| names.join(", "))
    };
    let unloading = names(&|_, fate| fate == Fate::Unloading).map(|names| {
        format!(
            "the room of the goods on board may be needed for pickups, so these visits are no longer optional: {names}; \
             name one with --cancel to keep its goods on board"
        )
    });
    let not_loaded = names(&|_, fate| fate == Fate::Barred(Bar::NotLoaded)).map(|names| {
        let cause = match day.is_fleet() {
            true => "are on no vehicle, and none is left that could load them; name any that are on board",
            false => "were not in the plan, so they are not on board; name any that are",
        };
        format!("the deliveries for {names} {cause} with --loaded")
    });
    let overtaken = planned.iter().filter_map(|&(job, _)| {
        let Fate::Barred(Bar::Before(then)) = fates[job] else { return None };
        let [first, then] = [job, then].map(|stop| show::quoted_stop(day, stop));
        Some(format!(
            "{first} had to come before {then}, which is done, so it is left out; name it with --done if it is done too"
        ))
    });
    let other_ends = names(&|job, fate| fate == Fate::Cancelled && !cancelled.contains(&job))
        .map(|names| format!("a shipment is cancelled as a whole, so these visits are cancelled too: {names}"));
    let stranded = names(&|_, fate| fate == Fate::Barred(Bar::Stranded)).map(|names| {
        format!(
            "the goods for {names} are on a vehicle that drives no more, so they are left out; \
             say with --loaded or --unloaded if they have been moved, or with --done who has taken over a shipment's pickup"
        )
    });
    [forgotten(day, plan), unloading, not_loaded, stranded, other_ends].into_iter().flatten().chain(overtaken).collect()
}

/// Names the flags that the plan seems to have been made with, and the day lacks.
fn forgotten(day: &model::Instance, plan: &SavedPlan) -> Option<String> {
    let all = |lacks: fn(&Vehicle) -> bool| day.rules.vehicles().all(lacks);
    let rules = [
        ("weights", "prices", day.rules.weights.is_none()),
        ("max_duration", "a --shift", all(|vehicle| vehicle.max_duration.is_none())),
        ("finish_by", "a --finish-by", all(|vehicle| vehicle.finish_by.is_none())),
        ("breaks", "a --break", all(|vehicle| vehicle.breaks.is_empty())),
        ("capacity", "a --capacity", all(|vehicle| vehicle.capacity.is_empty())),
    ];
    let lost = rules.into_iter().filter(|&(key, _, is_lacking)| is_lacking && plan.rules.iter().any(|had| had == key));
    let lost: Vec<&str> = lost.map(|(_, words, _)| words).collect();
    (!lost.is_empty()).then(|| {
        format!("the plan was made with {}, which this day lacks; give the same flags as then", lost.join(" and "))
    })
}
