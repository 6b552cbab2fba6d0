mod formats;
mod layout;
mod limits;
mod xlsx;

use tdtsp_formats::Mark;

use crate::*;
use xlsx::{Book, book};

const MATRIX: &str = "seconds,Yard,Mill,Farm\nYard,0,500,800\nMill,500,0,400\nFarm,800,400,0";

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    sheets.iter().fold(Book::default(), |book, (name, table)| book.sheet(name, table)).save()
}

/// A job with [`MATRIX`] and this stops table.
fn stops(table: impl AsRef<[u8]>) -> Job {
    job(MATRIX).stops(table)
}

#[test]
fn one_workbook_holds_times_and_stops() {
    let times = TIMES.replace("07:00", "@0.29166666666666669").replace("08:00", "@0.33333333333333331");
    let times = format!("March\n\n{}", times.replace(",300", ",@0.003472222222222222"));
    let book = workbook(&[("Notes", "hello"), ("Round", "name,close\nYard\nMill,@1.0625\nCafé"), ("Times", &times)]);
    assert_eq!(job(&book).stops(&book).clean(), job(TIMES).stops("name,close\nYard\nMill,25:30\nCafé").clean());
}

#[test]
fn a_sheet_of_vehicles_is_not_taken_for_the_legs() {
    for (tab, heading) in [("Vans", "van"), ("Vehicles", "name")] {
        let vans = format!("{heading},start,end,duration\nAnn,Yard,Mill,7h");
        let book = workbook(&[(tab, &vans), ("Legs", MATRIX)]);
        let mut job = job(&book);
        job.files.vehicles = Some(input("times", &book));
        assert_eq!(job.clean().rules.fleet[0].vehicle.max_duration, Some(Time(7 * HOUR)));
    }
}

#[test]
fn date_cells_keep_their_day() {
    let book =
        workbook(&[("Times", &TIMES.replace("07:00", "@46083.291666666664").replace("08:00", "@46083.99999999999"))]);
    let loaded = job(book).load();
    assert_eq!(
        (loaded.instance.show_time(Time(0)), loaded.notes.data_end),
        ("2026-03-02T00:00:00".into(), Some(Time(24 * HOUR)))
    );
}

#[test]
fn a_choice_of_sheets_is_left_to_the_user() {
    let book = workbook(&[("Monday", &TIMES.replace("300", "soon")), ("Friday", TIMES)]);
    job(&book).fails("several sheets could be meant (Monday, Friday)");
    job(&book).with(|it| it.sheet = Some("monday".into())).fails("sheet \"Monday\", row 5, column \"seconds\"");
    job(&book[..book.len() / 2]).fails("not a readable xlsx workbook");
}

#[test]
fn a_hidden_sheet_comes_after_a_visible_one() {
    let old = || Book::default().sheet("Old", TIMES).hidden();
    let both = old().sheet("New", MATRIX).save();
    assert_eq!(job(&both).clean(), job(MATRIX).clean());
    assert_eq!(job(&both).with(|it| it.sheet = Some("Old".into())).clean(), job(TIMES).clean());
    assert_eq!(job(old().sheet("Notes", "hello").save()).warns("the hidden sheet \"Old\" is read"), job(TIMES).clean());

    let tables = Book::default().sheet("Stops", "name\nYard\nMill").hidden().sheet("Today", "name\nYard\nFarm");
    assert_eq!(names(&stops(tables.save()).warns("the sheet \"Stops\" is hidden")), ["Yard", "Farm"]);
}

#[test]
fn text_cells_follow_the_decimal_mark_and_number_cells_do_not() {
    let table = "seconds|Yard|Mill|Farm\nYard|0|'1.750|2.625\nMill|500.5|0|400\nFarm|800|400|0";
    let first_row = |job: Job| matrix(&job.load().instance).swap_remove(0);
    let given = |mark| job(book(table).save()).with(|it| it.decimal_mark = Some(mark));
    job(book(table).save()).fails("\"1.750\" may be 1.75 or 1750; give --decimal-mark");
    assert_eq!(first_row(given(Mark::Comma)), [-1, 1750, 3]);
    assert_eq!(first_row(given(Mark::Point)), [-1, 2, 3]);
    assert_eq!(first_row(job(book(&table.replace("800", "800,5")).save())), [-1, 1750, 3]);
    assert_eq!(first_row(job(book(&table.replace("'1.750", "900,5")).save())), [-1, 901, 3]);
}

#[test]
fn a_formula_without_a_value_is_refused_where_it_is_used() {
    let table = "name,service (min),note\nYard,0,=\nMill,=,=\nFarm,='',=";
    stops(book(table).save()).fails("sheet \"Sheet\", row 3, column B: this formula has no stored value");
    let calculated = book(&table.replace("Mill,=", "Mill,=6")).sheet("Sums", "=,=,=").save();
    assert_eq!(stops(calculated).clean(), stops("name,service (min)\nYard,0\nMill,6\nFarm,").clean());

    assert_eq!(stops(book("note,name\n=,Yard\n=,Mill").save()).clean(), stops("name\nYard\nMill").clean());
    stops(book("name,service (min)\nYard,0\n=,5").save()).fails("row 3, column A: this formula has no stored value");
    job(book(&MATRIX.replace("400", "=").replace("500", "=")).save()).fails("row 2, column C: this formula has no");
    job(book(&MATRIX.replacen("Farm", "=", 1)).save()).fails("row 1, column D: this formula has no");
}

#[test]
fn a_zero_is_no_value_in_a_workbook_that_was_never_calculated() {
    let table = "name,service (min)\nYard,0\nMill,=0\nFarm,=0";
    let awaiting = |table: &str| book(table).setting(r#"<calcPr fullCalcOnLoad="1"/>"#).save();
    stops(awaiting(table)).fails("row 3, column B: this formula has no stored value");
    assert_eq!(stops(book(table).save()).clean(), stops(table.replace('=', "")).clean());
    let table = table.replace("Farm,=0", "Farm,=4");
    assert_eq!(stops(awaiting(&table)).clean(), stops(table.replace('=', "")).clean());
}

#[test]
fn a_formulas_error_is_neither_a_name_nor_a_time() {
    stops(book("name,service (min)\nYard,0\nMill,#DIV/0!").save()).fails("row 3, column B: this cell shows the error");
    job(book(&TIMES.replace("Mill,Yard", "#REF!,Yard")).save()).fails("row 6, column A: this cell shows the error");
    job(TIMES.replace("Mill,Yard", "#REF!,Yard")).fails("line 6, column 1: this cell shows the error \"#REF!\"");
    assert_eq!(names(&stops(book("name,note\nYard,#REF!\nMill").save()).clean()), ["Yard", "Mill"]);

    let instance = job(book(&MATRIX.replacen("800", "#N/A", 1)).save()).warns("row 2, column D: #N/A counts as no");
    assert_eq!(matrix(&instance)[0], [-1, 500, -1]);
}
