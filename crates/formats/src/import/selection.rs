//! Which of the data's stops the tour visits, and in which order they are numbered.

use tdtsp_model::Location;

use super::names::Names;
use super::stops::{Listed, Stops};
use super::tiles::Label;
use crate::Result;
use crate::error::{nearest, printable, quoted};
use crate::values::{metres_between, name_key};

/// A stop this far from its place in the matrix, in metres, may be in the wrong row.
const FAR: f64 = 500.0;

/// The stops of the instance, each with its number in the trips.
pub(super) type Selection = Vec<(u32, Listed)>;

/// Every stop that a table names: as they came, or by number if all names are numbers.
pub(super) fn all_named(names: &Names) -> Selection {
    let stop = |(number, name): (u32, &String)| (number, Listed { name: Some(name.clone()), ..Listed::default() });
    let mut stops: Selection = (0..).zip(&names.list).map(stop).collect();
    let ids: Option<Vec<u64>> = names.list.iter().map(|name| name_key(name).parse().ok()).collect();
    if let Some(ids) = ids {
        stops.sort_by_key(|&(number, _)| ids[number as usize]);
    }
    stops
}

/// Makes the stops' families their ids, if it is those that the travel times name.
pub(super) fn find_families(stops: &mut Stops, names: &Names, warnings: &mut Vec<String>) -> Result<()> {
    let is_found = |name: &Option<String>| name.as_ref().is_some_and(|name| names.find(name).is_some());
    let with_family = || stops.list.iter().filter(|stop| stop.rules.family.is_some());
    let Some(unknown) = with_family().find(|stop| !is_found(&stop.rules.family)) else {
        for stop in stops.list.iter_mut().filter(|stop| stop.rules.family.is_some()) {
            stop.name = stop.name.take().or(stop.id.clone());
            stop.rules.job_id = std::mem::replace(&mut stop.id, stop.rules.family.clone());
            stops.has_families = true;
        }
        return Ok(());
    };
    let (spellings, family) = (names.spellings(), unknown.rules.family.as_deref().unwrap_or_default());
    if spellings.is_empty() || with_family().all(|stop| is_found(&stop.name) || is_found(&stop.id)) {
        let cause = format!(
            "the families are ignored, as the travel times do not name {}; give --column family= if that is right",
            quoted(family)
        );
        warnings.push(stops.error(unknown, cause).to_string());
        return Ok(());
    }
    let mend = match nearest(family, spellings) {
        Some(near) => format!("did you mean \"{}\"?", printable(near)),
        None => "add it there, or give --column family= to ignore this column".into(),
    };
    Err(stops.error(unknown, format!("the changeovers have no family {}; {mend}", quoted(family))))
}

/// Makes a spare column the stops' ids if it alone holds names that the travel times have, and no other column does.
pub(super) fn find_ids(stops: &mut Stops, names: &Names, warnings: &mut Vec<String>) {
    let is_found = |name: Option<&String>| name.is_some_and(|name| names.find(name).is_some());
    let all_found =
        |key: fn(&Listed) -> Option<&String>| stops.list.iter().all(|stop| is_found(key(stop).or(stop.name.as_ref())));
    if all_found(|stop| stop.name.as_ref()) || all_found(|stop| stop.id.as_ref()) {
        return;
    }
    let fits = |&index: &usize| stops.spare[index].cells.iter().all(|cell| is_found(Some(cell)));
    let mut fitting = (0..stops.spare.len()).filter(fits);
    let first = fitting.next();
    let Some(index) = first.filter(|&first| fitting.all(|other| stops.spare[other].cells == stops.spare[first].cells))
    else {
        return;
    };
    let spare = stops.spare.remove(index);
    let cause = format!(
        "the stops are matched to the travel times by the column {}; give --column id=HEADING to choose",
        quoted(&spare.heading)
    );
    warnings.push(crate::Error::new(cause).in_file(&stops.file).to_string());
    for (stop, cell) in stops.list.iter_mut().zip(&spare.cells) {
        stop.name = stop.name.take().or(stop.id.take());
        stop.id = Some(cell.clone());
    }
}

/// What to call the start or the end that the user gave as `word`, so that the instance knows it. If only the travel
/// times have it, it is added after the listed stops.
pub(super) fn include(word: &str, selection: &mut Selection, names: &Names) -> String {
    let is_word = |name: &Option<String>| name.as_deref().is_some_and(|name| name_key(name) == name_key(word));
    let is_index = word.trim().parse().is_ok_and(|index: usize| index < selection.len());
    if is_index
        || ["anywhere", "start"].contains(&name_key(word).as_str())
        || selection.iter().any(|(_, stop)| is_word(&stop.name))
    {
        return word.into();
    }
    if let Some((index, (_, stop))) = selection.iter().enumerate().find(|(_, (_, stop))| is_word(&stop.id)) {
        let is_unique =
            |name: &&String| selection.iter().filter(|(_, other)| other.name.as_ref() == Some(name)).count() == 1;
        return stop
            .name
            .as_ref()
            .or(stop.id.as_ref())
            .filter(|name| stop.name.is_none() || is_unique(name))
            .cloned()
            .unwrap_or(index.to_string());
    }
    selection.extend(unlisted(word, names));
    word.into()
}

/// The stop that a vehicle's start or end is, by name or by id. If only the travel times have it, it is added after the
/// listed stops.
pub(super) fn include_depot(word: &str, selection: &mut Selection, names: &Names) -> Option<usize> {
    let key = Some(name_key(word));
    let keys: [fn(&Listed) -> Option<&str>; 2] =
        [|stop| stop.name.as_deref(), |stop| stop.id.as_deref().filter(|_| stop.rules.family.is_none())];
    for own in keys {
        let mut found = (0..selection.len()).filter(|&stop| own(&selection[stop].1).map(name_key) == key);
        if let Some(stop) = found.next() {
            return found.next().is_none().then_some(stop);
        }
    }
    selection.push(unlisted(word, names)?);
    Some(selection.len() - 1)
}

/// A place of the travel times as a stop.
fn unlisted(word: &str, names: &Names) -> Option<(u32, Listed)> {
    let number = names.find(word)?;
    Some((number, Listed { name: Some(names.list[number as usize].clone()), ..Listed::default() }))
}

/// The listed stops, found by their ids, or else by their names.
pub(super) fn by_name(stops: &Stops, names: &Names) -> Result<Selection> {
    let keys: [fn(&Listed) -> Option<&str>; 2] = [|stop| stop.name.as_deref(), |stop| stop.id.as_deref()];
    let found = |key: &fn(&Listed) -> Option<&str>| stops.list.iter().filter_map(|stop| names.find(key(stop)?)).count();
    let key = keys.into_iter().max_by_key(found).unwrap_or(keys[0]);
    let select = |stop: &Listed| {
        let Some(name) = key(stop).or(stop.name.as_deref()) else {
            return Err(stops.error(stop, "the travel times name their stops, but this has no name; add a name column"));
        };
        let number = names.find(name).ok_or_else(|| {
            let spellings = names.spellings();
            let mend = match nearest(name, spellings.iter().copied()) {
                Some(near) => format!("did you mean \"{}\"?", printable(near)),
                None => {
                    let example =
                        spellings.first().map(|name| format!(", such as {}", quoted(name))).unwrap_or_default();
                    format!("use their names{example}, in the name column or in an id column")
                }
            };
            stops.error(stop, format!("the travel times have no stop {}; {mend}", quoted(name)))
        })?;
        Ok((number, stop.clone()))
    };
    stops.list.iter().map(select).collect()
}

/// Every stop of a matrix without names.
pub(super) fn all_placed(places: &[Option<Label>]) -> Selection {
    (0..places.len()).map(|row| placed(row, Listed::default(), places)).collect()
}

/// Fills in what the service said about a stop.
fn placed(row: usize, stop: Listed, places: &[Option<Label>]) -> (u32, Listed) {
    let label = places[row].as_ref();
    let address = label.filter(|label| label.location.is_none() && !label.text.is_empty());
    let name = stop.name.clone().or(stop.id.clone()).or(address.map(|label| label.text.clone()));
    (row as u32, Listed { name, location: stop.location.or(label.and_then(|label| label.location)), ..stop })
}

/// The listed stops, found in a matrix without names by their index, their address or their position.
pub(super) fn by_position(stops: &Stops, places: &[Option<Label>], warnings: &mut Vec<String>) -> Result<Selection> {
    let (count, listed) = (places.len(), stops.list.len());
    let addresses: Vec<Option<String>> = places.iter().map(|place| Some(name_key(&place.as_ref()?.text))).collect();
    let by_address = |stop: &Listed| {
        let key = Some(name_key(stop.name.as_ref()?));
        let mut rows = (0..count).filter(|&row| addresses[row] == key);
        rows.next().filter(|_| rows.next().is_none())
    };
    let has_indices = stops.list.iter().any(|stop| stop.index.is_some());
    let by_addresses: Option<Vec<usize>> = stops.list.iter().map(by_address).collect();
    let is_misplaced = |(position, stop): &(usize, &Listed)| by_address(stop).is_some_and(|row| row != *position);
    if let Some((_, stop)) =
        stops.list.iter().enumerate().find(is_misplaced).filter(|_| !has_indices && by_addresses.is_none())
    {
        let cause = "the matrix has this stop in another row, and not all stops can be found by name; list them in the \
                     matrix's order, or add an index column with each stop's row, counted from 0";
        return Err(stops.error(stop, cause));
    }
    let mut selection = Selection::new();
    for (position, stop) in stops.list.iter().enumerate() {
        let row = match (stop.index, &by_addresses) {
            (Some(index), _) if index < count => index,
            _ if has_indices => {
                return Err(
                    stops.error(stop, format!("the matrix has {count} rows; give an index from 0 to {}", count - 1))
                );
            }
            (_, Some(rows)) => rows[position],
            _ if listed == count => position,
            _ => {
                return Err(crate::Error::new(format!(
                    "this lists {listed} stops, but the matrix has {count} and no names; list all in the matrix's \
                     order, or add an index column with each stop's row, counted from 0"
                ))
                .in_file(&stops.file));
            }
        };
        selection.push(placed(row, stop.clone(), places));
    }
    warnings.extend(selection.iter().find_map(|(row, stop)| {
        let metres = displacement(stop.location?, *row as usize, places)?;
        let cause = format!(
            "this stop is {:.1} km from row {row} of the matrix; check the order of the stops, and of lat and lon",
            metres / 1000.0
        );
        Some(stops.error(stop, cause).to_string())
    }));
    Ok(selection)
}

/// How far a stop is from its row's place, if that is far.
fn displacement(location: Location, row: usize, places: &[Option<Label>]) -> Option<f64> {
    metres_between(location, places[row].as_ref()?.location?, None).filter(|&metres| metres > FAR)
}
