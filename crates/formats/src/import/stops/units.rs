//! The units that the headings of loads and of money name, which must agree where their numbers are added up.

use crate::Result;
use crate::error::quoted;
use crate::sheet::{Column, Header, Role};
use crate::values::{Currency, currency_among};

/// Units of load that are known for such without brackets.
const LOAD_UNITS: [&str; 12] = ["g", "kg", "t", "ton", "tonne", "lb", "l", "litre", "liter", "m3", "pallet", "crate"];

/// The kinds of load go by the order of their columns, so deliveries and pickups must have them in one order.
pub(super) fn check_kinds(header: &Header<'_>, deliveries: &[&Column], pickups: &[&Column]) -> Result<()> {
    let kind = |column: &Column| column.words().pop();
    let is_astray = |(place, delivery): &(usize, &&Column)| {
        pickups.iter().position(|pickup| kind(pickup) == kind(delivery)).is_some_and(|other| other != *place)
            && pickups.get(*place).is_none_or(|pickup| kind(pickup) != kind(delivery))
    };
    deliveries.iter().enumerate().find(is_astray).map_or(Ok(()), |(_, column)| {
        let heading = quoted(&column.heading);
        Err(header.error(format!("the pickups have the load of {heading} in another place; put both in one order")))
    })
}

/// The unit that the heading of a load names, in the singular.
pub(in crate::import) fn load_unit(column: &Column) -> Option<String> {
    let word = column.words().pop()?;
    let unit = word.strip_suffix('s').unwrap_or(&word);
    (column.heading.ends_with([')', ']']) || LOAD_UNITS.contains(&unit)).then(|| unit.to_owned())
}

/// A delivery and the pickup in the same place are one kind of load.
pub(super) fn check_load_units(header: &Header<'_>, deliveries: &[&Column], pickups: &[&Column]) -> Result<()> {
    for (delivery, pickup) in deliveries.iter().zip(pickups) {
        if load_unit(delivery).zip(load_unit(pickup)).is_some_and(|(one, other)| one != other) {
            let [delivery, pickup] = [delivery, pickup].map(|column| quoted(&column.heading));
            return Err(header.error(format!(
                "{delivery} and {pickup} share the capacity, but not their unit; give both in one unit, or give each \
                 kind of load a column for deliveries and one for pickups"
            )));
        }
    }
    Ok(())
}

/// The one currency that the headings of sums of money name, if any does.
pub(super) fn currency_of_headings(header: &Header<'_>) -> Result<Currency> {
    let mut first = None;
    for column in [Role::LateRate, Role::Penalty, Role::BeginCost].into_iter().flat_map(|role| header.all(role)) {
        let (heading, words) = (quoted(&column.heading), column.words());
        let Some(own) = currency_among(&column.heading, &words) else {
            if !column.is_in_cents() && words.iter().any(|word| word == "p" || word == "c") {
                return Err(header.error(format!(
                    "{heading} may or may not be in hundredths; write \"pence\" or \"cents\", or name the currency"
                )));
            }
            continue;
        };
        let other = *first.get_or_insert(own);
        if own != other {
            return Err(
                header.error(format!("{heading} is in {own}, but another is in {other}; give all in one currency"))
            );
        }
    }
    Ok(first)
}
