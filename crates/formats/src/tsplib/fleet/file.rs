//! What a VRPLIB file says beyond TSPLIB.

use tdtsp_model::limits::MAX_LOAD_KINDS;
use tdtsp_model::{Amount, Decimal};

use super::keywords::{VARIANTS, Variant, refusal};
use crate::Result;
use crate::tsplib::keywords::choice;
use crate::tsplib::sections::{self, PerNode};
use crate::words::{Word, Words};

/// The numbers that a keyword gives all vehicles, or that its section gives each.
pub(super) enum PerVehicle<'a> {
    Shared(Vec<Word<'a>>),
    Own(Vec<Vec<Word<'a>>>),
}

impl<'a> PerVehicle<'a> {
    pub(super) fn of(&self, vehicle: usize) -> &[Word<'a>] {
        match self {
            Self::Shared(words) => words,
            Self::Own(lines) => &lines[vehicle],
        }
    }
}

/// A value comes with its word where a later check may point at it.
#[derive(Default)]
pub(super) struct Additions<'a> {
    seen: Vec<String>,
    pub variant: Option<Variant>,
    pub vehicles: Option<usize>,
    pub depots: Vec<Word<'a>>,
    pub demands: Option<PerNode<(Word<'a>, Amount)>>,
    pub returns: Option<PerNode<(Word<'a>, Amount)>>,
    pub prizes: Option<PerNode<(Word<'a>, Decimal)>>,
    /// A demand, a window, a service time, a pickup and a delivery.
    pub shipments: Option<PerNode<Vec<Word<'a>>>>,
    /// The limit on a route's length and its service times together.
    pub distance: Option<Word<'a>>,
    pub capacity: Option<PerVehicle<'a>>,
    pub depot: Option<PerVehicle<'a>>,
    pub fixed_cost: Option<PerVehicle<'a>>,
    pub max_duration: Option<PerVehicle<'a>>,
    pub unit_cost: Option<PerVehicle<'a>>,
}

impl<'a> Additions<'a> {
    pub(super) fn has(&self, keyword: &str) -> bool {
        self.seen.iter().any(|seen| seen == keyword)
    }

    /// Takes what follows `word` if that is one of the additions, and says whether it is.
    pub(super) fn take(&mut self, word: Word<'a>, words: &mut Words<'a>, nodes: Option<usize>) -> Result<bool> {
        let keyword = word.text.to_ascii_uppercase();
        if let Some(cause) = refusal(&keyword) {
            return Err(word.error(format!("{keyword}: {cause}")));
        }
        let nodes = || nodes.ok_or_else(|| word.error(format!("{keyword} needs a DIMENSION; add it above this line")));
        let first = |words: &mut Words<'a>| words.rest_of_line().first_word();
        let twice = || word.error(format!("{keyword} is given twice, perhaps under another name; keep one"));
        let is_repeated = match &*keyword {
            "TYPE" => self.variant.replace(choice("TYPE", first(words), VARIANTS)?).is_some(),
            "VEHICLES" | "SALESMEN" => self.vehicles.replace(first(words).vehicles()?).is_some(),
            "DISTANCE" => self.distance.replace(first(words)).is_some(),
            "DEPOT_SECTION" => !std::mem::replace(&mut self.depots, sections::list(words)).is_empty(),
            "DEMAND_SECTION" | "LINEHAUL_SECTION" => self.demands.replace(amounts(words, nodes()?)?).is_some(),
            "BACKHAUL_SECTION" | "PICKUP_AND_DELIVERY_SECTION"
                if self.variant.and_then(Variant::needs) != Some(&keyword) =>
            {
                let kind = if keyword.starts_with('B') { "VRPSPD" } else { "PDPTW" };
                return Err(
                    word.error(format!("{keyword} is read only after \"TYPE : {kind}\"; remove it and its numbers"))
                );
            }
            "BACKHAUL_SECTION" => self.returns.replace(amounts(words, nodes()?)?).is_some(),
            "PRIZE_SECTION" => {
                let prize = |fields: &[Word<'a>]| Ok((fields[0], fields[0].not_negative("prize")?));
                self.prizes.replace(sections::per_node(words, nodes()?, (1, "its prize"), prize)?).is_some()
            }
            "PICKUP_AND_DELIVERY_SECTION" => {
                let holds = (6, "its demand, earliest and latest time, service time, pickup and delivery");
                self.shipments.replace(sections::per_node(words, nodes()?, holds, |it| Ok(it.to_vec()))?).is_some()
            }
            _ => {
                let vehicles = self.vehicles;
                let (field, most) = match keyword.trim_end_matches("_SECTION") {
                    "CAPACITY" => (&mut self.capacity, MAX_LOAD_KINDS),
                    "VEHICLES_DEPOT" => (&mut self.depot, 1),
                    "VEHICLES_FIXED_COST" => (&mut self.fixed_cost, 1),
                    "VEHICLES_MAX_DURATION" => (&mut self.max_duration, 1),
                    "VEHICLES_UNIT_DISTANCE_COST" => (&mut self.unit_cost, 1),
                    _ => {
                        self.seen.extend(keyword.ends_with("_SECTION").then_some(keyword));
                        return Ok(false);
                    }
                };
                field.replace(per_vehicle(word, words, vehicles, most)?).is_some()
            }
        };
        if is_repeated {
            return Err(twice());
        }
        self.seen.push(keyword);
        Ok(true)
    }
}

/// The first line shows how many kinds of load there are.
fn amounts<'a>(words: &mut Words<'a>, nodes: usize) -> Result<PerNode<(Word<'a>, Amount)>> {
    let kinds = words.clone().line().map_or(1, |line| line.skip(1).take(MAX_LOAD_KINDS).count().max(1));
    let amount = |fields: &[Word<'a>]| Ok((fields[0], fields.iter().map(|it| it.amount()).collect::<Result<_>>()?));
    sections::per_node(words, nodes, (kinds, "as many amounts as the first"), amount)
}

/// Up to `most` numbers for all vehicles, or a line of them for each.
fn per_vehicle<'a>(
    keyword: Word<'a>,
    words: &mut Words<'a>,
    count: Option<usize>,
    most: usize,
) -> Result<PerVehicle<'a>> {
    let name = keyword.text.to_ascii_uppercase();
    let numbers = |line: Words<'a>| match line.clone().take(most + 1).collect::<Vec<_>>() {
        fields if (1..=most).contains(&fields.len()) => Ok(fields),
        _ if most == 1 => Err(line.error(format!("{name} takes one number here; correct this line"))),
        _ => Err(line.error(format!("{name} takes 1 to {most} numbers here; correct this line"))),
    };
    if !name.ends_with("_SECTION") {
        return numbers(words.rest_of_line().words()).map(PerVehicle::Shared);
    }
    let count = count.ok_or_else(|| keyword.error(format!("{name} needs VEHICLES; add it above this line")))?;
    let mut lines = Vec::new();
    while let Some(number) = words.peek().filter(|word| word.number().is_ok())
        && let Some(mut line) = words.line()
        && number.text != "-1"
    {
        if number.count()? != lines.len() + 1 {
            return Err(number.error(format!("vehicle {} belongs here; number them in order", lines.len() + 1)));
        }
        line.next();
        lines.push(numbers(line)?);
    }
    if lines.len() != count {
        return Err(keyword.error(format!("there are {count} VEHICLES, but this lists {}; give one each", lines.len())));
    }
    Ok(PerVehicle::Own(lines))
}
