//! Recognising what a file holds.

use std::path::Path;

use super::tiles::Tile;
use super::{Context, long_table, services, square, vehicles, vroom};
use crate::draft::Draft;
use crate::error::{printable, quoted};
use crate::input::decode_within;
use crate::json::{self, Document};
use crate::sheet::{self, Header, Kind, Sheet};
use crate::{Error, Input, Result, mamut, native, solomon, speed_model, tsplib, tsptw};

/// Finds the place in a file's text that an error's `tdtsp/1` path stands for.
pub(super) type Locate = fn(&str, Error) -> Error;

/// What a file of travel times holds.
pub(super) enum Content {
    /// A whole instance, and its text.
    Whole(Box<Draft>, String, Locate),
    LongTable(Sheet),
    Square(Sheet),
    /// A routing service's answer.
    Answer(Tile),
}

pub(super) fn of_travel_times(input: Input, context: &Context, doubts: &mut Vec<Error>) -> Result<Content> {
    let (overrides, budget) = (context.overrides, context.budget);
    // A matrix's stops may have any names, those of headings and keywords too.
    let is_long = |sheet: &Sheet| {
        long_table::recognises(&Header::find(sheet, Kind::Trips, &context.roles)) && !square::is_mirrored(sheet)
    };
    let long_or_matrix = |sheet| if is_long(&sheet) { Ok(Content::LongTable(sheet)) } else { matrix(sheet, context) };
    if let Some(columns) = input.as_columns() {
        return long_or_matrix(Sheet::from_columns(columns, overrides.decimal_mark, budget)?);
    }
    let folder = input.folder().map(Path::to_owned);
    let bytes = input.load(budget)?;
    if sheet::is_workbook(&bytes) {
        let mut sheets = sheet::sheets(&bytes, overrides.sheet.as_deref(), overrides.decimal_mark, budget)?;
        // With its starts and ends, a table of vehicles looks like one of legs.
        let is_of_vehicles = |sheet: &Sheet| {
            context.vehicles.as_ref().is_some_and(|vehicles| vehicles.is_from(sheet))
                && (sheet.is_named_for(Kind::Vehicles)
                    || vehicles::recognises(&Header::find(sheet, Kind::Vehicles, &context.roles)))
        };
        if !sheets.iter().all(is_of_vehicles) {
            sheets.retain(|sheet| !is_of_vehicles(sheet));
        }
        let is_square = |sheet: &Sheet| {
            square::is_mirrored(sheet)
                || (square::recognises(sheet) && Header::find(sheet, Kind::Stops, &[]).known() < 2)
        };
        let sheet = choose(sheets, [&is_long, &is_square], "choose one with --sheet")?;
        return long_or_matrix(sheet);
    }
    let text = decode_within(bytes, budget)?;
    check_filled(&text)?;
    if text.trim_start().starts_with(['{', '[']) {
        return of_json(text, folder.as_deref(), context, doubts);
    }
    if solomon::recognises(&text) {
        let draft = solomon::read(&text, overrides.decimals, budget)?;
        return Ok(Content::Whole(draft.into(), text, |_, error| error.without_path()));
    }
    let sheet = Sheet::from_text(text, overrides.decimal_mark, budget);
    if is_long(&sheet) {
        Ok(Content::LongTable(sheet))
    } else if square::is_mirrored(&sheet) {
        matrix(sheet, context)
    } else if tsplib::recognises(sheet.text()) && Header::find(&sheet, Kind::Stops, &[]).known() < 2 {
        let draft = tsplib::read(sheet.text(), overrides.decimals, budget, doubts)?;
        Ok(Content::Whole(draft.into(), sheet.into_text(), tsplib::locate))
    } else if tsptw::recognises(sheet.text()) && !(overrides.symmetric && square::recognises(&sheet)) {
        Ok(Content::Whole(tsptw::read(sheet.text(), budget)?.into(), sheet.into_text(), tsptw::locate))
    } else if let Some(line) = sheet.text().lines().take(30).position(opens_json) {
        Err(sheet.error(line + 1, "JSON begins here, but nothing may stand before it; remove the lines above"))
    } else if let Some(spaced) = sheet.split_at_spaces()?.filter(square::recognises) {
        Ok(Content::Square(spaced))
    } else {
        matrix(sheet, context)
    }
}

/// As [`not_long`], but a cell without a value comes first as the reason, and none may name a column of the matrix.
fn matrix(sheet: Sheet, context: &Context) -> Result<Content> {
    let head = sheet.checked_head()?;
    let top = head.iter().find(|row| row.cells().filter(|cell| !cell.is_empty()).count() > 2);
    if let Some(fault) = top.and_then(|row| sheet.first_fault(row)) {
        return Err(fault);
    }
    let fault = head.iter().filter(|row| row.width() > 1).find_map(|row| sheet.first_fault(row));
    drop(head);
    not_long(sheet, context).map_err(|error| fault.unwrap_or(error))
}

/// Comments and HTTP headers are often saved in front of JSON.
fn opens_json(line: &str) -> bool {
    line.starts_with(['{', '[']) && (line.trim_end().len() == 1 || line.contains("\":"))
}

fn check_filled(text: &str) -> Result<()> {
    if text.trim_start().is_empty() {
        return Err(Error::new(
            "the file is empty; check that it was saved, or that the command before the pipe worked",
        ));
    }
    Ok(())
}

fn of_json(text: String, folder: Option<&Path>, context: &Context, doubts: &mut Vec<Error>) -> Result<Content> {
    let (document, budget) = (Document::parse(&text, context.budget)?, context.budget);
    let root = document.root();
    let (draft, locate): (Draft, Locate) = if speed_model::recognises(root) {
        (speed_model::read(root, budget, doubts)?, speed_model::locate)
    } else if mamut::recognises(root) {
        (mamut::read(root, folder, context.overrides.decimals, budget)?, mamut::locate)
    } else if vroom::recognises(root) {
        let (may_drop, is_fleet) = (context.overrides.day.drops_visits, context.wants_fleet());
        (vroom::read(root, may_drop, is_fleet, budget, doubts)?, |_, error| error.without_path())
    } else if services::recognises(root) {
        return services::read(root, budget, doubts).map(Content::Answer);
    } else {
        (native::read(root, budget)?, json::locate)
    };
    Ok(Content::Whole(draft.into(), text, locate))
}

/// A matrix, or else the best account of why this is no table of travel times.
fn not_long(sheet: Sheet, context: &Context) -> Result<Content> {
    if square::is_mirrored(&sheet) {
        return Ok(Content::Square(sheet));
    }
    let (trips, stops) = (Header::find(&sheet, Kind::Trips, &context.roles), Header::find(&sheet, Kind::Stops, &[]));
    let lacking = if trips.has(sheet::Role::From) { sheet::Role::To } else { sheet::Role::From };
    if trips.known() >= 2 && trips.known() >= stops.known() {
        trips.check_given(Kind::Trips, &context.roles)?;
        return Err(trips.lacks(lacking));
    }
    if stops.known() >= 3 {
        return Err(stops.error(
            "this is a stops table, and has no travel times; give those first and this with --stops, \
             or add --map FILE.osm.pbf, or add --speed 30km/h for an estimate from coordinates",
        ));
    }
    let profile = Header::find(&sheet, Kind::Profile, &[]);
    if profile.has(sheet::Role::Time) && profile.has(sheet::Role::Factor) {
        return Err(profile.error("this is a profile, and has no travel times; give it with --profile"));
    }
    if square::recognises(&sheet) {
        return Ok(Content::Square(sheet));
    }
    if sheet.head().iter().filter(|row| row.width() >= 3).count() >= 2 {
        trips.check_given(Kind::Trips, &context.roles)?;
        return Err(trips.lacks(lacking));
    }
    Err(Error::new(format!(
        "no known format begins with {}; give tdtsp/1, TSPLIB, TSPTW text, a routing service's JSON, a square matrix, \
         or a table with the columns from, to, departure and seconds",
        quoted(&sheet.first_line())
    )))
}

/// The table of stops, of factors or of prices in a file. In a workbook, it is the sheet that `fits`.
pub(super) fn table(input: Input, kind: Kind, fits: fn(&Header<'_>) -> bool, context: &Context) -> Result<Sheet> {
    let mark = context.overrides.decimal_mark;
    if let Some(columns) = input.as_columns() {
        return Sheet::from_columns(columns, mark, context.budget);
    }
    let bytes = input.load(context.budget)?;
    let sheet = if sheet::is_workbook(&bytes) {
        let (sheets, name) = (sheet::sheets(&bytes, None, mark, context.budget)?, kind.name());
        let is_named = |sheet: &Sheet| sheet.is_named_for(kind);
        let is_fit = |sheet: &Sheet| fits(&Header::find(sheet, kind, &context.roles));
        let is_named_hidden = sheets.iter().any(|sheet| sheet.is_hidden && is_named(sheet));
        let mut sheet = choose(sheets, [&is_named, &is_fit], &format!("name the right one \"{name}\""))?;
        if is_named_hidden && !sheet.is_hidden {
            let tab = quoted(sheet.tab.as_deref().unwrap_or_default());
            let cause = format!("the sheet \"{name}\" is hidden, so {tab} is read; unhide it to have it read");
            sheet.doubts.push(Error::new(cause));
        }
        sheet
    } else {
        let text = decode_within(bytes, context.budget)?;
        check_filled(&text)?;
        Sheet::from_text(text, mark, context.budget)
    };
    sheet.checked_head()?;
    Ok(sheet)
}

/// The one sheet that passes the first test that any passes, with hidden sheets tried last. If none does, the first,
/// whose reader will say why.
fn choose(mut sheets: Vec<Sheet>, tests: [&dyn Fn(&Sheet) -> bool; 2], mend: &str) -> Result<Sheet> {
    sheets.sort_by_key(|sheet| sheet.is_hidden);
    let passing = |is_hidden: bool, test: &dyn Fn(&Sheet) -> bool| -> Vec<usize> {
        (0..sheets.len()).filter(|&index| sheets[index].is_hidden == is_hidden && test(&sheets[index])).collect()
    };
    let mut rounds = [false, true].into_iter().flat_map(|is_hidden| tests.map(|test| passing(is_hidden, test)));
    let fitting = rounds.find(|fitting| !fitting.is_empty()).unwrap_or_default();
    if fitting.len() > 1 {
        let tabs: Vec<String> =
            fitting.iter().filter_map(|&index| sheets[index].tab.as_deref()).map(printable).collect();
        return Err(Error::new(format!("several sheets could be meant ({}); {mend}", tabs.join(", "))));
    }
    let mut sheet = sheets.swap_remove(fitting.first().copied().unwrap_or(0));
    if sheet.is_hidden {
        let tab = quoted(sheet.tab.as_deref().unwrap_or_default());
        let cause = format!("the hidden sheet {tab} is read, as no visible one fits; unhide it if it is the right one");
        sheet.doubts.push(Error::new(cause));
    }
    Ok(sheet)
}
