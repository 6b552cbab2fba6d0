//! What only an instance with rules has: the parts of its value, and the stops that are left out.

use maud::{Markup, html};

use super::{Page, card};
use crate::{Entry, show};

pub(super) fn value(entries: &[Entry]) -> Markup {
    let content = html! {
        table.prose {
            @for entry in entries {
                tr.part[entry.is_part] { th scope="row" { (entry.label) } td.amount { (entry.amount) } td { (entry.note) } }
            }
        }
    };
    html! { @if entries.len() > 1 { (card("parts", "The value", "What each measure and rule adds.", content)) } }
}

pub(super) fn left_out(page: &Page<'_>) -> Markup {
    let (skipped, run, words) = (page.skipped(), page.run.as_ref(), page.words());
    let why = |stop: usize| run?.left_out.iter().find(|(left_out, _)| *left_out == stop).map(|(_, why)| why);
    let content = html! {
        table.prose {
            @for &stop in &skipped {
                tr { th scope="row" { bdi { (show::stop(page.instance, stop)) } } td {
                        @if let Some(why) = why(stop) { (why) "." }
                        @for (heading, text) in &page.instance.stops[stop].notes {
                            p.note { bdi { (show::line(heading)) } ": " bdi { (show::line(text)) } }
                        }
                    } }
            }
        }
    };
    let note = format!("The {} that are not in this {}.", words.stops, words.tour);
    html! { @if !skipped.is_empty() { (card("left-out", "Left out", &note, content)) } }
}
