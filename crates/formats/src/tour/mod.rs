//! The readers of an order of stops: a TSPLIB tour, JSON, a saved schedule, or a plain list. Those of
//! a fleet's routes are in [`routes`].

mod labels;
mod plan;
mod routes;
mod saved;
mod stops;

use tdtsp_model::Instance;

use crate::json::{Document, Value};
use crate::words::{Word, Words};
use crate::{Budget, Error, Result, tsplib};
pub use labels::Labels;
pub use plan::{
    SavedFleetPlan, SavedPlan, SavedRoute, read_fleet_plan, read_plan, read_stops, read_time, read_vehicle,
};
pub use routes::{GivenRoute, GivenRoutes, read_routes};
use stops::Stops;

/// Reads an order of stops, each of which exists. A round trip that does not name its return gets it added.
///
/// The text is a TSPLIB tour, a JSON list, a JSON object with such a list as `tour`, a schedule saved as CSV, or
/// indices and names between commas, semicolons or line breaks. In a saved plan, names beat indices.
pub fn read_tour(text: &str, instance: &Instance) -> Result<Vec<usize>> {
    let stops = Stops::of(instance);
    let mut order = if text.trim_start().starts_with(['{', '[']) {
        order_in(Document::parse(text, &Budget::default())?.root(), &stops)?
    } else if let Some(words) = tour_section(text) {
        from_tsplib(words, |order| saved::from_comments(text, order, &stops), instance)?
    } else if tsplib::recognises(text) && text.contains(':') && stops.by_name.is_empty() {
        return Err(Error::new("this TSPLIB file has no TOUR_SECTION; give a .tour file"));
    } else if let Some(delimiter) = saved::delimiter(text).filter(|_| !stops.by_name.contains_key("position")) {
        saved::from_csv(text, delimiter, &stops)?
    } else {
        from_list(text, &stops)?
    };
    if order.is_empty() {
        return Err(Error::new("the tour is empty; list its stops, such as 0,2,1"));
    }
    if instance.is_round_trip() && (order.len() == 1 || order.last() != Some(&instance.start)) {
        order.push(instance.start);
    }
    Ok(order)
}

/// The stops of a JSON list, or of an object that has one as its `tour`.
fn order_in(root: Value<'_>, stops: &Stops<'_>) -> Result<Vec<usize>> {
    let list = if root.is_object() { root.require("tour")? } else { root };
    if list.is_null() {
        return Err(list.error("this result has no tour; give one that has, or a list of stops such as 0,2,1"));
    }
    if root.items_of("schedule").next().is_some() {
        return saved::from_result(root, list, stops);
    }
    list.list(|item: Value<'_>| {
        let stop = if item.is_string() { stops.named(item.text()?.trim()) } else { stops.index(item.count()?) };
        stop.map_err(|cause| item.error(cause))
    })
}

/// The words that follow a TSPLIB file's `TOUR_SECTION`.
fn tour_section(text: &str) -> Option<impl Iterator<Item = Word<'_>>> {
    let is_section = |word: Word<'_>| word.text.trim_end_matches(':').eq_ignore_ascii_case("TOUR_SECTION");
    // A stop's name in a comment may be that word too.
    let (before, _) = Words::new(text).enumerate().filter(|(_, word)| is_section(*word)).last()?;
    Some(Words::new(text).skip(before + 1).filter(|word| word.text != ":"))
}

/// TSPLIB counts nodes from 1.
fn tsplib_stop(word: Word<'_>, instance: &Instance) -> Result<usize> {
    let count = instance.stop_count();
    match word.count()? {
        node if (1..=count).contains(&node) => Ok(node - 1),
        node => Err(word.error(format!("there is no node {node}; a TSPLIB tour numbers the nodes from 1 to {count}"))),
    }
}

/// A TSPLIB cycle may begin anywhere.
fn from_tsplib<'a>(
    words: impl Iterator<Item = Word<'a>>,
    by_name: impl FnOnce(&[usize]) -> Result<Vec<usize>>,
    instance: &Instance,
) -> Result<Vec<usize>> {
    let nodes = words.take_while(|word| word.text != "-1" && !tsplib::is_keyword(word.text));
    let mut order = by_name(&nodes.map(|word| tsplib_stop(word, instance)).collect::<Result<Vec<_>>>()?)?;
    if instance.is_round_trip() {
        if order.len() > 1 && order.first() == order.last() {
            order.pop();
        }
        let start = order.iter().position(|&stop| stop == instance.start).unwrap_or(0);
        order.rotate_left(start);
    }
    Ok(order)
}

fn from_list(text: &str, stops: &Stops<'_>) -> Result<Vec<usize>> {
    list_within(text, text, stops)
}

/// The parts of `text` between `marks`, other than those within a name in quotes.
fn fields<'a>(text: &'a str, marks: &[char], stops: &Stops<'_>) -> Vec<&'a str> {
    let (mut position, mut name_ends) = (0, 0);
    let is_mark = |letter: char| {
        position += letter.len_utf8();
        if letter == '"'
            && let Some((name, _)) = text[position..].split_once('"')
            && stops.by_name.contains_key(name)
        {
            name_ends = position + name.len();
        }
        position > name_ends && marks.contains(&letter)
    };
    text.split(is_mark).collect()
}

/// Where a `part` of `text` begins.
fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// The stops of a `list`, which is a part of `text`.
fn list_within(text: &str, list: &str, stops: &Stops<'_>) -> Result<Vec<usize>> {
    let mut order = Vec::new();
    for field in
        fields(list, &[',', ';', '\n', '\t'], stops).into_iter().map(str::trim).filter(|field| !field.is_empty())
    {
        let is_name = stops.by_name.contains_key(field);
        let field = if is_name { field } else { field.trim_matches('"') };
        let are_indices = !is_name && field.split_whitespace().all(|word| word.parse::<usize>().is_ok());
        for word in field.split(|letter: char| are_indices && letter.is_whitespace()).filter(|word| !word.is_empty()) {
            order.push(stops.word(word).map_err(|cause| Error::new(cause).at(text, offset_in(text, word)))?);
        }
    }
    Ok(order)
}
