use tdtsp_formats::Mark;

use crate::*;

#[test]
fn saved_files_read_like_clean_ones() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let semicolons = TIMES.replace(',', ";");
    let variants: Vec<Vec<u8>> = vec![
        format!("\u{feff}{}", TIMES.replace('\n', "\r\n")).into(),
        utf16(&format!("\u{feff}{}", TIMES.replace(',', "\t"))),
        TIMES.chars().map(|letter| letter as u8).collect(),
        semicolons.replace(";100", ";99,6").replace("1310", "1.310").into(),
        format!("sep=;\n{semicolons}").into(),
        format!("Times, March\n,,,\n\n{}", TIMES.replace('\n', "\n,,,\n")).into(),
        TIMES.replace("from,to,departure,seconds", "FROM,To,Departure Time,SECONDS").into(),
        TIMES.replace(',', " , ").replace("Mill , Yard", "\"mill\" , \"YARD\"").into(),
        TIMES.replace("Mill,Café", "Mill,Cafe\u{301}").into(),
        TIMES.replace("07:00", "7:00:00 AM").replace(",300", ",0:05:00").into(),
        TIMES.lines().map(|row| format!(",{row},,\n")).collect::<String>().into(),
    ];
    let clean = job(TIMES).clean();
    for (index, variant) in variants.into_iter().enumerate() {
        assert_eq!(job(variant).clean(), clean, "variant {index}");
    }
}

#[test]
fn an_ambiguous_number_needs_evidence_or_a_flag() {
    let table = TIMES.replace(',', ";").replace("1310", "1,310");
    job(&table).fails("line 7, column \"seconds\": \"1,310\" may be 1.31 or 1310");
    let read = |job: Job| travel(&job.clean(), 2, 1, 0);
    assert_eq!(read(job(&table).with(|it| it.decimal_mark = Some(Mark::Point))), Some(1310));
    assert_eq!(read(job(table.replace(";100", ";100,5"))), Some(1));
    assert_eq!(read(job(table.replace(";100", ";100.5"))), Some(1310));
}

#[test]
fn lines_are_counted_through_empty_rows() {
    job(format!("Title\r\n\r\n{}", TIMES.replace(",300", ",soon").replace('\n', "\r\n\r\n"))).fails("line 11,");
}
