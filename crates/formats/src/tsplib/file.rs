//! What a TSPLIB file says, keyword by keyword.

use tdtsp_model::Decimal;

use super::keywords::{LAYOUTS, PROBLEMS, Problem, WEIGHTS, Weights, choice, keyword};
use super::layout::Layout;
use super::scale::MAX_SCALE;
use super::sections::{self, PerNode};
use crate::draft::{Cells, check_stop_count};
use crate::error::quoted;
use crate::words::{Word, Words};
use crate::{Budget, Result};

/// The `SCALE` that `EXACT_2D` and `EXACT_3D` have by default.
const EXACT_SCALE: i64 = 1000;

/// What a file has said so far.
#[derive(Default)]
pub(super) struct File<'a> {
    pub name: Option<String>,
    pub problem: Option<Problem>,
    pub dimension: Option<usize>,
    pub weights: Option<Weights>,
    pub layout: Option<Layout>,
    in_space: bool,
    pub scale: Option<i64>,
    pub points: Option<PerNode<[f64; 3]>>,
    pub display: Option<PerNode<[f64; 3]>>,
    /// The weights, and the text from the first of them on.
    pub listed: Option<(Cells, Words<'a>)>,
    pub windows: Option<PerNode<[Decimal; 2]>>,
    /// That of every node but the depot.
    pub service: Option<Decimal>,
    pub services: Option<PerNode<Decimal>>,
    pub depot: Option<Word<'a>>,
}

impl<'a> File<'a> {
    pub(super) fn parse(text: &'a str, budget: &Budget) -> Result<Self> {
        Self::parse_with(text, budget, |_, _, _| Ok(false))
    }

    /// `takes` is shown each keyword first, with the text after it and the dimension, and says whether it read it.
    pub(super) fn parse_with(
        text: &'a str,
        budget: &Budget,
        mut takes: impl FnMut(Word<'a>, &mut Words<'a>, Option<usize>) -> Result<bool>,
    ) -> Result<Self> {
        let (mut file, mut words, mut seen) = (Self::default(), Words::new(text), Vec::new());
        while let Some(word) = words.keyword() {
            budget.check()?;
            if takes(word, &mut words, file.dimension)? {
                continue;
            }
            let keyword = keyword(word)?;
            if seen.contains(&keyword) {
                return Err(word.error(format!("{keyword} is given twice; keep one")));
            }
            match keyword {
                "EOF" => break,
                "COMMENT" => _ = words.rest_of_line(),
                _ if keyword.ends_with("_SECTION") => file.section(keyword, word, &mut words, budget)?,
                _ => file.header(keyword, words.rest_of_line())?,
            }
            seen.extend(Some(keyword).filter(|&keyword| keyword != "COMMENT"));
        }
        Ok(file)
    }

    /// The number of the first node, if a section shows it.
    pub(super) fn first_node(&self) -> Option<usize> {
        let first = self.points.as_ref().map(|section| section.first);
        let first = first.or(self.windows.as_ref().map(|section| section.first));
        first.or(self.services.as_ref().map(|section| section.first))
    }

    /// A time or a price in the unit of the legs.
    pub(super) fn scaled(&self, number: Decimal) -> Result<Decimal> {
        super::scale::product(number, self.scale.unwrap_or(1))
    }

    fn header(&mut self, keyword: &str, value: Word<'a>) -> Result<()> {
        let first = value.first_word();
        let is = |name: &str| first.text.eq_ignore_ascii_case(name);
        match keyword {
            "NAME" => self.name = Some(value.text.to_owned()).filter(|name| !name.is_empty()),
            "TYPE" if is("TOUR") => {
                return Err(value.error("this is a tour, not an instance; give it to `tdtsp evaluate INSTANCE --tour`"));
            }
            "TYPE" => self.problem = Some(problem(first)?),
            "VEHICLES" | "SALESMEN" if first.count()? != 1 => {
                return Err(value.error("a tour is for one vehicle; set this to 1"));
            }
            "SCALE" => self.scale = Some(scale(first)?),
            "SERVICE_TIME" => self.service = Some(first.service_time()?),
            "DIMENSION" => self.dimension = Some(check_stop_count(value.count()?).map_err(|error| value.blame(error))?),
            "EDGE_WEIGHT_TYPE" if self.points.is_some() => {
                return Err(value.error("EDGE_WEIGHT_TYPE comes after the nodes; move it before them"));
            }
            "EDGE_WEIGHT_TYPE" => {
                self.weights = Some(choice(keyword, first, WEIGHTS)?);
                self.scale = self.scale.or((is("EXACT_2D") || is("EXACT_3D")).then_some(EXACT_SCALE));
            }
            "EDGE_WEIGHT_FORMAT" => self.layout = choice(keyword, first, LAYOUTS)?,
            "NODE_COORD_TYPE" => self.in_space = is("THREED_COORDS"),
            _ => {}
        }
        Ok(())
    }

    fn section(&mut self, keyword: &str, word: Word<'a>, words: &mut Words<'a>, budget: &Budget) -> Result<()> {
        let needs = |what: &str| word.error(format!("{keyword} needs {what}; add it above this line"));
        let count = self.dimension.ok_or_else(|| needs("a DIMENSION"))?;
        match keyword {
            "EDGE_WEIGHT_SECTION" => {
                let layout = self.layout.ok_or_else(|| needs("an EDGE_WEIGHT_FORMAT such as FULL_MATRIX"))?;
                // TSPLIB's own files of this type say their dimension again, where the unused diagonal would begin.
                let is_dimension = |word: Word<'_>| word.count().is_ok_and(|number| number == count);
                if self.problem == Some(Problem::SequentialOrdering) && words.peek().is_some_and(is_dimension) {
                    words.next();
                }
                let section = words.clone();
                self.listed = Some((sections::weights(words, layout, count, budget)?, section));
            }
            "NODE_COORD_SECTION" => {
                let axes = match self.weights {
                    Some(Weights::Between(_, axes)) => axes,
                    _ => 2 + usize::from(self.in_space),
                };
                self.points = Some(sections::points(words, count, axes)?);
            }
            "TIME_WINDOW_SECTION" => self.windows = Some(sections::windows(words, count)?),
            "SERVICE_TIME_SECTION" => self.services = Some(sections::service_times(words, count)?),
            "DEPOT_SECTION" => self.depot = sections::depot(words)?,
            _ => self.display = Some(sections::points(words, count, 2)?),
        }
        Ok(())
    }
}

fn problem(word: Word<'_>) -> Result<Problem> {
    let known = PROBLEMS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word.text));
    known.map(|&(_, problem)| problem).ok_or_else(|| {
        word.error(format!("the TYPE {} is not supported; give a TSP, ATSP, SOP, TSPTW, TRP or MLP, or for a fleet a CVRP, OVRP, VRPTW, PDPTW, VRPSPD, HFVRP or MDVRPTW", quoted(word.text)))
    })
}

fn scale(word: Word<'_>) -> Result<i64> {
    match word.count()? as i64 {
        scale @ 1..=MAX_SCALE => Ok(scale),
        _ => Err(word.error(format!("this SCALE is out of range; use 1 to {MAX_SCALE}"))),
    }
}
