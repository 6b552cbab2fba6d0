//! What one heading says: the role of its column, and the unit and the zone of the values below it.

use tdtsp_model::DistanceUnit;

use super::rule_headings::{self, split_hour};
use super::{Kind, Role, vehicle_headings};
use crate::values::{Notation, Unit, Zone, distance_unit};

/// Words that may follow a heading's name without changing what it stands for.
const TRAILERS: [&str; 11] = ["in", "hh", "mm", "ss", "eur", "usd", "gbp", "chf", "cents", "deg", "local"];

/// How good a match a bare unit is, the word `time`, and a GIS's total. 0 is the best.
const BARE_UNIT: usize = 4;
const TIME: usize = 5;
pub(super) const LAST_RESORT: usize = 6;

/// The role of a heading, and how good a match it is.
pub(super) fn recognise(kind: Kind, stem: &str, heading: &str, notation: Notation) -> Option<(Role, usize)> {
    let is_plural = heading.to_lowercase().trim_end_matches(|letter: char| !letter.is_alphabetic()).ends_with('s');
    let is_short = matches!(words(heading).concat().as_str(), "sec" | "min");
    match (kind, stem) {
        (Kind::Vehicles, _) => vehicle_headings::recognise(words(heading.split(['(', '（', '[']).next()?)),
        (Kind::RuledStops, _) => {
            let hourly = split_hour(heading);
            let name = hourly.as_ref().map_or(heading, |(name, _)| name);
            let rule = rule_headings::recognise(
                words(&name.replace("kW", "kw")[..name.find(['(', '（', '[']).unwrap_or(name.len())]),
                hourly.is_some(),
            );
            let rule =
                rule.filter(|&(role, _)| !matches!(role, Role::Delivery | Role::Pickup) || notation.unit.is_none());
            rule.or_else(|| recognise(Kind::Stops, stem, heading, notation))
        }
        (Kind::Tariff, _)
            if ["price", "tariff", "rate", "cost", "kwh", "mwh"].iter().any(|word| stem.contains(word)) =>
        {
            Some((Role::Price, 0))
        }
        (Kind::Trips, "time") => Some((Role::Time, TIME)),
        // A unit alone is a length if it is "minutes", and a point in time if it is "hour".
        (Kind::Trips, "") if notation.unit.is_some() => {
            Some((if is_plural || is_short { Role::TravelTime } else { Role::Departure }, BARE_UNIT))
        }
        // "travel (m)" may be in minutes.
        (Kind::Trips, "" | "total" | "travel" | "drive" | "driving")
            if notation.distance.is_some() && notation.unit.is_none() && !words(heading).ends_with(&["m".into()]) =>
        {
            Some((Role::Distance, BARE_UNIT))
        }
        // ArcGIS and r5r.
        (Kind::Trips, "total") if notation.unit.is_some() => Some((Role::TravelTime, LAST_RESORT)),
        (
            Kind::Trips,
            "totaltime" | "totaltraveltime" | "totaldrivetime" | "totalwalktime" | "totalduration" | "traveltimep50",
        ) => Some((Role::TravelTime, LAST_RESORT)),
        // pgRouting and QNEAT3 call whatever they minimised a cost.
        (Kind::Trips, "aggcost" | "totalcost") => Some((Role::TravelTime, LAST_RESORT + 1)),
        (Kind::WaySpeeds, "" | "kph" | "kmh" | "mph" | "speedkph" | "speedkmh" | "speedmph")
            if notation.distance.is_some() || !stem.is_empty() =>
        {
            Some((Role::Speed, 0))
        }
        (Kind::Profile | Kind::RoadProfile | Kind::WaySpeeds | Kind::Tariff, "") if notation.unit.is_some() => {
            Some((Role::Time, BARE_UNIT))
        }
        (Kind::Stops, "opening") if notation.unit == Some(Unit::Hours) => Some((Role::Windows, 0)),
        _ => kind.roles().iter().find_map(|&role| {
            let stem =
                if role.repeats() { stem.replace(|letter: char| letter.is_ascii_digit(), "") } else { stem.into() };
            Some((role, role.rank(&stem)?))
        }),
    }
}

/// Splits `travelTime (min)` into `travel`, `time` and `min`.
pub(super) fn words(heading: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in heading.chars().take(100) {
        if previous.is_lowercase() && letter.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        previous = letter;
    }
    spaced.to_lowercase().split_whitespace().map(String::from).collect()
}

/// A heading's name without its unit and spaces, and what it says about the values below it.
pub(crate) fn notation_of(heading: &str) -> (String, Notation) {
    let (heading, zone) = split_zone(heading);
    let (mut words, mut notation) = (words(heading), Notation { zone, ..Notation::default() });
    if words.len() > 1 && words != ["utc", "offset"] && words.iter().any(|word| word == "utc" || word == "gmt") {
        words.retain(|word| word != "utc" && word != "gmt");
        notation.zone = Some(Zone::UTC);
    }
    if matches!(words.concat().as_str(), "hod" | "hourofday") {
        return (String::new(), Notation { unit: Some(Unit::Hours), ..notation });
    }
    while let Some(word) = words.last() {
        match (word.as_str(), Unit::named(word), distance_unit(word)) {
            ("hh" | "h", ..) if notation.before_colon.is_some() => notation.before_colon = Some(Unit::Hours),
            ("mm", ..) => notation.before_colon = Some(Unit::Minutes),
            ("hhmm", ..) => notation.is_hhmm = true,
            (_, Some(unit), _) if notation.unit.is_none() => notation.unit = Some(unit),
            (_, _, Some(unit)) if notation.distance.is_none() => notation.distance = Some(unit),
            (word, ..) if TRAILERS.contains(&word) => {}
            _ => break,
        }
        words.pop();
    }
    if notation.distance == Some(DistanceUnit::Miles)
        && words.pop_if(|word| word == "nautical" || word == "sea").is_some()
    {
        notation.distance = Some(DistanceUnit::NauticalMiles);
    }
    (words.concat(), notation)
}

/// Takes `(Europe/Berlin)`, `UTC+1` or `_cet` off the end of a heading.
fn split_zone(heading: &str) -> (&str, Option<Zone>) {
    let bracketed = || {
        let (name, inner) = heading.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
        // "(est)" is an estimate.
        Some((name, inner)).filter(|_| inner != "est" && inner != "0")
    };
    let is_plainly_a_zone = |word: &str| {
        let word = word.to_lowercase();
        word.contains('/') || ["utc", "gmt", "cet", "cest", "eet", "eest"].iter().any(|zone| word.starts_with(zone))
    };
    let last_word =
        || heading.rsplit_once(' ').or(heading.rsplit_once('_')).filter(|(_, word)| is_plainly_a_zone(word));
    let split = bracketed().or_else(last_word).and_then(|(name, zone)| Some((name, Some(Zone::parse(zone).ok()?))));
    split.unwrap_or((heading, None))
}
