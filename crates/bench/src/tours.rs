//! A CSV file of proved tours, which grows from run to run.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::suite::Case;
use crate::verdict::Answer;

#[derive(Deserialize, Serialize)]
struct Row {
    instance: String,
    flags: String,
    value: String,
    tour: String,
}

/// Adds the answer's tour if it is proved and new. A value other than the one on file is an error.
pub fn record(path: &Path, case: &Case, extra: &[String], answer: &Answer) -> Result<()> {
    let (true, Some(value), Some(tour)) = (answer.is_proved(), answer.value, &answer.tour) else { return Ok(()) };
    // The file and its own folder, whichever folder the run was given.
    let base = case.path.ancestors().nth(2).unwrap_or(Path::new(""));
    let row = Row {
        instance: case.path.strip_prefix(base)?.display().to_string(),
        flags: [&case.flags, extra].concat().join(" "),
        value: value.to_string(),
        tour: tour.iter().map(usize::to_string).collect::<Vec<_>>().join(" "),
    };
    add(path, row).with_context(|| path.display().to_string())
}

fn add(path: &Path, row: Row) -> Result<()> {
    let mut rows: Vec<Row> = Vec::new();
    if path.exists() {
        rows = csv::Reader::from_path(path)?.deserialize().collect::<Result<_, _>>()?;
    }
    if let Some(old) = rows.iter().find(|old| (&old.instance, &old.flags) == (&row.instance, &row.flags)) {
        ensure!(
            old.value == row.value,
            "WRONG: {} was proved at {}, and now at {}",
            row.instance,
            old.value,
            row.value
        );
        return Ok(());
    }
    rows.push(row);
    rows.sort_by(|a, b| (&a.instance, &a.flags).cmp(&(&b.instance, &b.flags)));
    let mut csv = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| csv.serialize(row))?;
    let bytes = csv.into_inner()?;
    Ok(tdtsp_formats::save(path, |out| out.write_all(&bytes))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_merged_and_a_second_optimum_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tours.csv");
        let row = |name: &str, value: &str| Row {
            instance: name.into(),
            flags: String::new(),
            value: value.into(),
            tour: "0 1 0".into(),
        };
        for (name, value) in [("b", "2"), ("a", "1"), ("b", "2")] {
            add(&path, row(name, value)).unwrap();
        }
        assert!(add(&path, row("a", "3")).is_err());
        assert_eq!(std::fs::read_to_string(path).unwrap(), "instance,flags,value,tour\na,,1,0 1 0\nb,,2,0 1 0\n");
    }
}
