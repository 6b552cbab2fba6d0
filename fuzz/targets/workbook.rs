//! A workbook. Each section is a path and its XML, and they are packed here so that the checksums hold.

#![no_main]

use std::io::{Cursor, Write};

use tdtsp_formats::{Files, Input, Overrides};
use zip::write::{SimpleFileOptions, ZipWriter};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, xml) in text.split(tdtsp_fuzz::SEPARATOR).filter_map(|section| section.split_once('\n')) {
        if zip.start_file(path, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored)).is_ok()
        {
            zip.write_all(xml.as_bytes()).unwrap();
        }
    }
    let parts = vec![Input::bytes(zip.finish().unwrap().into_inner()).into()];
    tdtsp_fuzz::check(Files { parts, ..Files::default() }, &Overrides::default());
});
