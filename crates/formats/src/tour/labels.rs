//! What each vehicle of a fleet is called in results, and the way back from such a label.
//!
//! A vehicle whose name no other has goes by that name. Those that share one, or have none, are numbered from 1 in the
//! order of the fleet. No two labels are alike, even where letter case and spaces are ignored.

use std::collections::{HashMap, HashSet};

use tdtsp_model::Instance;

use super::saved::saved_key;
use crate::error::{printable, quoted};
use crate::values::Parsed;

/// The name of the vehicles that have none.
const NAMELESS: &str = "Vehicle";

/// The most that a sheet's name may have, in UTF-16.
const LONGEST_PLAIN_NAME: usize = 31;
/// Taken by the other sheets of a workbook, by Excel, and by Windows, which also takes the last two with any digit.
const RESERVED: [&str; 9] = ["overview", "summary", "history", "con", "prn", "aux", "nul", "com", "lpt"];

/// The labels of a fleet. A vehicle is given by the index of its type, and by its `unit`: which of that type it is,
/// from 0.
#[derive(Clone, Debug)]
pub struct Labels {
    types: Vec<Naming>,
}

#[derive(Clone, Debug)]
struct Naming {
    name: String,
    key: String,
    /// What stands before the number, and the number of the first unit, unless the name alone is the label.
    numbering: Option<(String, usize)>,
    prefix_key: Option<String>,
    count: usize,
}

impl Labels {
    /// Those of the vehicles of `instance`.
    pub fn of(instance: &Instance) -> Self {
        let fleet = instance.rules.fleet.iter();
        let names: Vec<Option<&str>> = fleet
            .clone()
            .map(|it| it.name.as_deref().map(str::trim).filter(|name| !label_key(name).is_empty()))
            .collect();
        let keys: Vec<String> = names.iter().map(|name| label_key(name.unwrap_or(NAMELESS))).collect();
        let mut bearers: HashMap<&str, usize> = HashMap::new();
        keys.iter().zip(fleet.clone()).for_each(|(key, of_type)| *bearers.entry(key).or_default() += of_type.count);

        // Beside one that is named "Van 2", the others become "Van #1" and "Van #2".
        let single = keys.iter().filter(|key| bearers[key.as_str()] == 1);
        let mut taken: HashSet<String> = single.filter_map(|key| Some(split_number(key)?.0)).collect();
        let mut next: HashMap<&str, (String, usize)> = HashMap::new();
        let mut types = Vec::new();
        for ((of_type, name), key) in fleet.zip(names).zip(&keys) {
            let is_numbered = name.is_none() || bearers[key.as_str()] > 1;
            let name = name.unwrap_or(NAMELESS).to_owned();
            let numbering = is_numbered.then(|| {
                let (prefix, number) = next.entry(key).or_insert_with(|| {
                    let mut prefix = format!("{name} ");
                    while !taken.insert(label_key(&prefix)) {
                        prefix.push('#');
                    }
                    (prefix, 1)
                });
                (prefix.clone(), std::mem::replace(number, *number + of_type.count))
            });
            let prefix_key = numbering.as_ref().map(|(prefix, _)| label_key(prefix));
            types.push(Naming { name, key: key.clone(), numbering, prefix_key, count: of_type.count });
        }
        Self { types }
    }

    /// The label of one vehicle, such as `Van 2`.
    pub fn label(&self, vehicle: usize, unit: usize) -> String {
        let Naming { name, numbering, .. } = &self.types[vehicle];
        numbering.as_ref().map_or_else(|| name.clone(), |(prefix, first)| format!("{prefix}{}", first + unit))
    }

    /// The label of all the vehicles of a type, such as `Van 1 to 3`.
    pub fn of_type(&self, vehicle: usize) -> String {
        match &self.types[vehicle] {
            Naming { numbering: Some((_, first)), count: count @ 2.., .. } => {
                format!("{} to {}", self.label(vehicle, 0), first + count - 1)
            }
            _ => self.label(vehicle, 0),
        }
    }

    /// The label as the name of a sheet or a file. One that had to be changed for that ends in the numbers of its type
    /// and unit, as in `A_B (2.1)`, so that these names differ too.
    pub fn plain_name(&self, vehicle: usize, unit: usize) -> String {
        let label = self.label(vehicle, unit);
        let tag = format!(" ({}.{})", vehicle + 1, unit + 1);
        let plain = |(index, letter): (usize, char)| {
            if letter.is_alphanumeric() || (index > 0 && " -_#&+,".contains(letter)) { letter } else { '_' }
        };
        let mut name: String = label.chars().enumerate().map(plain).take(LONGEST_PLAIN_NAME).collect();
        let is_reserved = RESERVED.contains(&name.to_lowercase().trim_end_matches(|it: char| it.is_ascii_digit()));
        if name == label && !is_reserved && name.encode_utf16().count() <= LONGEST_PLAIN_NAME {
            return name;
        }
        while name.encode_utf16().count() + tag.len() > LONGEST_PLAIN_NAME {
            name.pop();
        }
        name + &tag
    }

    /// The type and the unit that a label or a plain name means. The name that equal vehicles share means any of them.
    pub(super) fn find(&self, label: &str) -> Parsed<(usize, Option<usize>)> {
        let (key, types) = (label_key(label), || self.types.iter().enumerate());
        let named: Vec<usize> = types().filter(|(_, naming)| naming.key == key).map(|(vehicle, _)| vehicle).collect();
        let numbered = split_number(label).and_then(|(prefix, number)| {
            types().filter(|(_, naming)| naming.prefix_key.as_ref() == Some(&prefix)).find_map(|(vehicle, naming)| {
                let unit = number.checked_sub(naming.numbering.as_ref()?.1)?;
                (unit < naming.count).then_some((vehicle, Some(unit)))
            })
        });
        let by_name = if let [vehicle] = named[..] { Some((vehicle, None)) } else { None };
        numbered.or(by_name).or_else(|| self.tagged(label)).ok_or_else(|| {
            let mut known: Vec<String> = (0..self.types.len().min(8)).map(|it| printable(&self.of_type(it))).collect();
            known.extend((self.types.len() > known.len()).then(|| "…".into()));
            format!("no vehicle is called {}; use one of {}", quoted(label), known.join(", "))
        })
    }

    fn tagged(&self, name: &str) -> Option<(usize, Option<usize>)> {
        let (vehicle, unit) = name.strip_suffix(')')?.rsplit_once('(')?.1.split_once('.')?;
        let [vehicle, unit] = [vehicle, unit].map(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let (vehicle, unit) = vehicle.zip(unit)?;
        (unit < self.types.get(vehicle)?.count && self.plain_name(vehicle, unit) == name)
            .then_some((vehicle, Some(unit)))
    }

    /// The vehicle at a place in the whole fleet, from 0. Those past its end are more of the last type.
    pub(super) fn at(&self, mut place: usize) -> (usize, Option<usize>) {
        for (vehicle, naming) in self.types.iter().enumerate() {
            if place < naming.count {
                return (vehicle, Some(place));
            }
            place -= naming.count;
        }
        (self.types.len() - 1, None)
    }
}

/// The key of what stands before the number at the end of a label, and that number.
fn split_number(label: &str) -> Option<(String, usize)> {
    let label = label.trim();
    let prefix = label.trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((label_key(prefix), label[prefix.len()..].parse().ok()?))
}

/// What two spellings of a label have in common. A file may have its control characters as escapes.
fn label_key(label: &str) -> String {
    saved_key(&printable(label))
}
