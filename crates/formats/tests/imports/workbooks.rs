use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::*;

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A cell is text, a number, or a serial number after `@` with the format of a date and time.
fn sheet_xml(table: &str) -> String {
    let row = |(row, line): (usize, &str)| {
        let cells = ('A'..).zip(line.split(',')).filter(|(_, text)| !text.is_empty()).map(|(column, text)| {
            let (kind, value) = match text.strip_prefix('@') {
                Some(serial) => ("s=\"1\"", format!("<v>{serial}</v>")),
                None if text.parse::<f64>().is_ok() => ("", format!("<v>{text}</v>")),
                None => ("t=\"inlineStr\"", format!("<is><t>{text}</t></is>")),
            };
            format!("<c r=\"{column}{row}\" {kind}>{value}</c>")
        });
        format!("<row r=\"{row}\">{}</row>", cells.collect::<String>())
    };
    format!("<worksheet><sheetData>{}</sheetData></worksheet>", (1..).zip(table.lines()).map(row).collect::<String>())
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |path: &str, xml: String| {
        zip.start_file(path, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let relation = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
    };
    let (mut tabs, mut relations) = (String::new(), String::new());
    for (name, table) in sheets {
        add(&format!("xl/worksheets/{name}.xml"), sheet_xml(table));
        tabs += &format!(r#"<sheet name="{name}" r:id="{name}"/>"#);
        relations += &relation(name, "worksheet", &format!("worksheets/{name}.xml"));
    }
    add(
        "_rels/.rels",
        format!("<Relationships>{}</Relationships>", relation("book", "officeDocument", "xl/workbook.xml")),
    );
    add("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{tabs}</sheets></workbook>"#));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>"));
    add("xl/styles.xml", r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#.into());
    zip.finish().unwrap().into_inner()
}

#[test]
fn one_workbook_holds_times_and_stops() {
    let times = TIMES.replace("07:00", "@0.29166666666666669").replace("08:00", "@0.33333333333333331");
    let times = format!("March\n\n{}", times.replace(",300", ",@0.003472222222222222"));
    let book = workbook(&[("Notes", "hello"), ("Round", "name,close\nYard\nMill,@1.0625\nCafé"), ("Times", &times)]);
    assert_eq!(job(&book).stops(&book).clean(), job(TIMES).stops("name,close\nYard\nMill,25:30\nCafé").clean());
}

#[test]
fn date_cells_keep_their_day() {
    let book =
        workbook(&[("Times", &TIMES.replace("07:00", "@46083.291666666664").replace("08:00", "@46083.99999999999"))]);
    let loaded = job(book).load();
    assert_eq!((loaded.instance.show_time(0), loaded.data_end), ("2026-03-02T00:00:00".into(), Some(24 * HOUR)));
}

#[test]
fn a_choice_of_sheets_is_left_to_the_user() {
    let book = workbook(&[("Monday", &TIMES.replace("300", "soon")), ("Friday", TIMES)]);
    job(&book).fails("several sheets could be meant (Monday, Friday)");
    job(&book).with(|it| it.sheet = Some("monday".into())).fails("sheet \"Monday\", row 5, column \"seconds\"");
    job(&book[..book.len() / 2]).fails("not a readable xlsx workbook");
}
