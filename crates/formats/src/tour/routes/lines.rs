//! Routes in plain text: a VRPLIB solution, TSPLIB tours, or typed lists.

use std::collections::HashMap;

use super::{Reading, Vehicle};
use crate::tour::{fields, list_within, offset_in, saved, tour_section, tsplib_stop};
use crate::words::Word;
use crate::{Error, Result, tsplib};

/// A label may have colons of its own, up to so many.
const MOST_COLONS: usize = 8;

impl Reading<'_> {
    pub(super) fn lines(&mut self, text: &str) -> Result<()> {
        if let Some(words) = tour_section(text) {
            return self.tsplib(text, words);
        }
        let first = text.lines().find_map(vrplib_route);
        if first.is_some_and(|(heading, ..)| self.labels.find(heading).is_err()) {
            self.vrplib(text)
        } else {
            self.lists(text)
        }
    }

    /// The numbers are the stops' indices, as the depot is 0 there. Other lines, such as the cost, are passed over.
    fn vrplib(&mut self, text: &str) -> Result<()> {
        let routes = || text.lines().filter_map(vrplib_route);
        let first = usize::from(routes().all(|(_, number, _)| number > 0));
        for (_, number, stops) in routes() {
            let stop = |word: &str| {
                let index = word.parse().map_err(|_| "this is no customer's number; write whole numbers".into());
                let stop = index.and_then(|index| self.stops.index(index));
                stop.map_err(|cause| Error::new(cause).at(text, offset_in(text, word)))
            };
            self.add(self.labels.at(number - first), stops.split_whitespace().map(stop).collect::<Result<_>>()?)?;
        }
        Ok(())
    }

    /// Each tour ends with -1. One that tdtsp saved has a line such as `COMMENT : tour 2 is of Van 2`.
    fn tsplib<'a>(&mut self, text: &str, words: impl Iterator<Item = Word<'a>>) -> Result<()> {
        let labelled = text.lines().filter_map(|line| {
            let (number, label) = line.strip_prefix("COMMENT : tour ")?.split_once(" is of ")?;
            Some((number.parse::<usize>().ok()?, label))
        });
        let (labels, mut nodes, mut lengths): (HashMap<_, _>, _, _) = (labelled.collect(), Vec::new(), vec![0]);
        for word in words.take_while(|word| !tsplib::is_keyword(word.text)) {
            match lengths.last_mut().filter(|_| word.text != "-1") {
                Some(length) => {
                    nodes.push(tsplib_stop(word, self.instance)?);
                    *length += 1;
                }
                None => lengths.push(0),
            }
        }
        let mut stops = saved::from_comments(text, &nodes, &self.stops)?.into_iter();
        for (number, length) in (1..).zip(lengths).filter(|&(_, length)| length > 0) {
            let vehicle = match labels.get(&number) {
                Some(label) => {
                    self.labels.find(label).map_err(|cause| Error::new(cause).at(text, offset_in(text, label)))?
                }
                None => self.next_vehicle(),
            };
            self.add(vehicle, stops.by_ref().take(length).collect())?;
        }
        Ok(())
    }

    /// Routes stand between line breaks, semicolons or bars, and each may begin with a label and a colon.
    fn lists(&mut self, text: &str) -> Result<()> {
        let lines = fields(text, &['\n'], &self.stops).into_iter().map(|line| line.trim().trim_end_matches([';', '|']));
        for line in lines.filter(|line| !line.is_empty()) {
            for route in fields(line, &[';', '|'], &self.stops) {
                let (vehicle, order) = self.list(text, route)?;
                self.add(vehicle, order)?;
            }
        }
        Ok(())
    }

    fn list(&self, text: &str, route: &str) -> Result<(Vehicle, Vec<usize>)> {
        let mut splits = route.match_indices(':').take(MOST_COLONS).map(|(at, _)| (&route[..at], &route[at + 1..]));
        if let Some((vehicle, list)) = splits.find_map(|(label, list)| Some((self.labels.find(label).ok()?, list))) {
            return Ok((vehicle, list_within(text, list, &self.stops)?));
        }
        let unknown_label = || {
            let label = route.split_once(':').map(|(label, _)| label.trim()).filter(|label| !label.contains(','))?;
            Some(Error::new(self.labels.find(label).err()?).at(text, offset_in(text, label)))
        };
        let order = list_within(text, route, &self.stops).map_err(|error| unknown_label().unwrap_or(error))?;
        Ok((self.next_vehicle(), order))
    }
}

/// The heading, the number and the rest of a line such as `Route #2: 4 1 7`.
fn vrplib_route(line: &str) -> Option<(&str, usize, &str)> {
    let (heading, stops) = line.trim_start().split_once(':')?;
    let (_, number) = heading.split_at_checked("route".len()).filter(|(word, _)| word.eq_ignore_ascii_case("route"))?;
    Some((heading, number.trim().trim_start_matches('#').trim_start().parse().ok()?, stops))
}
