//! The readers of an order of stops: a TSPLIB tour, JSON, or a plain list.

use std::collections::HashMap;

use tdtsp_model::Instance;

use crate::error::{nearest, printable, quoted};
use crate::import::name_key;
use crate::json::{Document, Value};
use crate::words::{Word, Words};
use crate::{Budget, Error, Result, tsplib};

/// Reads an order of stops, each of which exists. A round trip that does not name its return gets it added.
///
/// The text is a TSPLIB tour, a JSON list, a JSON object with such a list as `tour`, or indices and names between
/// commas, semicolons or line breaks.
pub fn read_tour(text: &str, instance: &Instance) -> Result<Vec<usize>> {
    let stops = Stops::of(instance);
    let is_tsplib = |word: &str| word.trim_end_matches(':').eq_ignore_ascii_case("TOUR_SECTION");
    let mut order = if text.trim_start().starts_with(['{', '[']) {
        from_json(text, &stops)?
    } else if Words::new(text).any(|word| is_tsplib(word.text)) {
        from_tsplib(Words::new(text).skip_while(|word| !is_tsplib(word.text)).skip(1), instance)?
    } else if tsplib::recognises(text) && text.contains(':') && stops.by_name.is_empty() {
        return Err(Error::new("this TSPLIB file has no TOUR_SECTION; give a .tour file"));
    } else if text.trim_start_matches('\u{feff}').starts_with("position,") && !stops.by_name.contains_key("position") {
        return Err(Error::new("this is a schedule; save the tour as .json or .tour, or give a list of its stops"));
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

struct Stops<'a> {
    count: usize,
    /// `None` for a name that several stops share.
    by_name: HashMap<&'a str, Option<usize>>,
}

impl<'a> Stops<'a> {
    fn of(instance: &'a Instance) -> Self {
        let mut by_name = HashMap::new();
        for (index, stop) in instance.stops.iter().enumerate() {
            if let Some(name) = &stop.name {
                by_name.entry(name.trim()).and_modify(|shared| *shared = None).or_insert(Some(index));
            }
        }
        Self { count: instance.stop_count(), by_name }
    }

    fn index(&self, index: usize) -> std::result::Result<usize, String> {
        if index < self.count {
            return Ok(index);
        }
        Err(format!("there is no stop {index}; use indices from 0 to {}", self.count - 1))
    }

    fn named(&self, name: &str) -> std::result::Result<usize, String> {
        // Letter case and spaces matter only where they tell stops apart.
        let alike = || {
            let key = name_key(name);
            let mut alike = self.by_name.iter().filter(|(known, _)| name_key(known) == key).map(|(_, index)| index);
            alike.next().map(|index| if alike.next().is_none() { index } else { &None })
        };
        match self.by_name.get(name).or_else(alike) {
            Some(Some(index)) => Ok(*index),
            Some(None) => Err(format!("several stops are named {}; use the index", quoted(name))),
            None => Err(match nearest(name, self.by_name.keys().copied()) {
                Some(near) => format!("no stop is named {}; did you mean \"{}\"?", quoted(name), printable(near)),
                None => format!("no stop is named {}; use a stop's name or its index", quoted(name)),
            }),
        }
    }

    /// A number is an index, unless it is also the name of another stop.
    fn word(&self, word: &str) -> std::result::Result<usize, String> {
        match (word.parse::<usize>(), self.by_name.get(word)) {
            (Ok(index), Some(&named)) if index < self.count && named != Some(index) => Err(format!(
                "{index} is the index of one stop and the name of another; \
                 give a JSON list, in which names are in quotes and indices are not"
            )),
            (Ok(index), None) => self.index(index),
            _ => self.named(word),
        }
    }
}

fn from_json(text: &str, stops: &Stops<'_>) -> Result<Vec<usize>> {
    let document = Document::parse(text, &Budget::default())?;
    let list = if document.root().is_object() { document.root().require("tour")? } else { document.root() };
    list.list(|item: Value<'_>| {
        let stop = if item.is_string() { stops.named(item.text()?.trim()) } else { stops.index(item.count()?) };
        stop.map_err(|cause| item.error(cause))
    })
}

/// TSPLIB counts nodes from 1, and its cycle may begin anywhere.
fn from_tsplib<'a>(words: impl Iterator<Item = Word<'a>>, instance: &Instance) -> Result<Vec<usize>> {
    let count = instance.stop_count();
    let nodes =
        words.filter(|word| word.text != ":").take_while(|word| word.text != "-1" && !tsplib::is_keyword(word.text));
    let stop = |word: Word<'_>| match word.count()? {
        node if (1..=count).contains(&node) => Ok(node - 1),
        node => Err(word.error(format!("there is no node {node}; a TSPLIB tour numbers the nodes from 1 to {count}"))),
    };
    let mut order = nodes.map(stop).collect::<Result<Vec<_>>>()?;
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
    let mut order = Vec::new();
    for field in text.split([',', ';', '\n', '\t']).map(str::trim).filter(|field| !field.is_empty()) {
        let is_name = stops.by_name.contains_key(field);
        let field = if is_name { field } else { field.trim_matches('"') };
        let are_indices = !is_name && field.split_whitespace().all(|word| word.parse::<usize>().is_ok());
        for word in field.split(|letter: char| are_indices && letter.is_whitespace()).filter(|word| !word.is_empty()) {
            let offset = word.as_ptr().addr() - text.as_ptr().addr();
            order.push(stops.word(word).map_err(|cause| Error::new(cause).at(text, offset))?);
        }
    }
    Ok(order)
}
