//! The file of results that `tdtsp batch` appends to, and reads to find out what is done.

use std::collections::HashMap;
use std::fmt;
use std::fs::{File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use tdtsp_model::{Legs, Parts, Rules};

use super::files::shown;
use crate::fingerprint::Sink;
use crate::{Error, Instance, Result};

/// How every line begins.
const OPENING: &[u8] = b"{\"file\":";

/// What a line says of an earlier run.
#[derive(Deserialize)]
pub(super) struct Entry {
    file: String,
    pub fingerprint: Option<String>,
    pub status: String,
    pub stopped: Option<String>,
}

/// An open and locked file of results.
pub(super) struct Ledger {
    path: PathBuf,
    file: File,
    /// The last line for each file.
    entries: HashMap<String, Entry>,
}

impl Ledger {
    /// Opens or creates the file. A last line that was cut off is dropped; a file with other content is left alone.
    pub(super) fn open(path: &Path) -> Result<Self> {
        let refuse = |cause: String| Error::input(format!("{}: {cause}", shown(path)));
        let failed = |error: io::Error| refuse(format!("cannot keep results there: {error}"));
        if path.exists() && !path.is_file() {
            return Err(refuse("this is not a plain file; name one, or leave --output out".into()));
        }
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(refuse("another run is writing to it; wait for that, or name another file".into()));
        }
        let (mut text, mut entries, mut whole) = (Vec::new(), HashMap::new(), 0);
        file.read_to_end(&mut text).map_err(failed)?;
        for (index, line) in text.split_inclusive(|&byte| byte == b'\n').enumerate() {
            let is_torn = !line.ends_with(b"\n") && (line.starts_with(OPENING) || OPENING.starts_with(line));
            match serde_json::from_slice::<Entry>(line) {
                Ok(entry) => _ = entries.insert(entry.file.clone(), entry),
                Err(_) if line.trim_ascii().is_empty() => {}
                Err(_) if is_torn => break,
                Err(_) => {
                    return Err(refuse(format!("line {} is not a result of batch; name another file", index + 1)));
                }
            }
            whole += line.len();
        }
        if whole < text.len() {
            // On Windows, a file that is open for appending cannot be shortened.
            File::options().write(true).open(path).and_then(|file| file.set_len(whole as u64)).map_err(failed)?;
        } else if text.last().is_some_and(|&byte| byte != b'\n') {
            file.write_all(b"\n").map_err(failed)?;
        }
        Ok(Self { path: path.into(), file, entries })
    }

    pub(super) fn entry(&self, file: &str) -> Option<&Entry> {
        self.entries.get(file)
    }

    pub(super) fn append(&self, line: &str) -> Result<()> {
        (&self.file)
            .write_all(line.as_bytes())
            .map_err(|error| Error::input(format!("{}: cannot add a result: {error}", shown(&self.path))))
    }
}

/// A checksum of the instance as it was read, so that a changed file or flag is noticed.
pub(super) fn fingerprint(instance: &Instance) -> String {
    let mut sum = crc32fast::Hasher::new();
    let mut out = io::BufWriter::new(Sink(|bytes: &[u8]| sum.update(bytes)));
    // Points would be written out as a whole matrix.
    let is_points = matches!(*instance.model().travel_time, Legs::Points { .. });
    _ = if is_points {
        write!(out, "{:?}", Described(instance.model()))
    } else {
        tdtsp_formats::write_without_notes(instance.model(), &mut out)
    };
    drop(out);
    format!("{:08x}", sum.finalize())
}

/// The parts of an instance among points. Saved checksums are of this text, so it must not change.
struct Described<'a>(&'a Parts);

impl fmt::Debug for Described<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = self.0;
        let mut fields = f.debug_struct("Parts");
        fields
            .field("name", &parts.name)
            .field("decimals", &parts.decimals)
            .field("stops", &parts.stops.iter().map(DescribedStop).collect::<Vec<_>>())
            .field("travel_time", &parts.travel_time)
            .field("cost", &parts.cost)
            .field("objective", &parts.objective)
            .field("start", &parts.start)
            .field("end", &parts.end)
            .field("start_time", &parts.start_time)
            .field("waiting", &parts.waiting)
            .field("clock", &parts.clock);
        if parts.rules != Rules::default() {
            fields.field("rules", &DescribedRules(&parts.rules)).field("distance", &parts.distance);
        }
        if let Some(places) = parts.cost_decimals {
            fields.field("cost_decimals", &places);
        }
        fields.finish()
    }
}

/// The rules as a part of that text, which names a fleet only where there is one.
struct DescribedRules<'a>(&'a Rules);

impl fmt::Debug for DescribedRules<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rules { weights, lateness_at, stops, groups, shipments, vehicle, fleet, driven_by: _ } = self.0;
        let mut fields = f.debug_struct("Rules");
        fields
            .field("weights", weights)
            .field("lateness_at", lateness_at)
            .field("stops", stops)
            .field("groups", groups)
            .field("shipments", shipments)
            .field("vehicle", vehicle);
        if !fleet.is_empty() {
            fields.field("fleet", fleet);
        }
        fields.finish()
    }
}

/// A stop without its notes, as a part of that text.
struct DescribedStop<'a>(&'a tdtsp_model::Stop);

impl fmt::Debug for DescribedStop<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tdtsp_model::Stop { name, location, service, windows, notes: _ } = self.0;
        f.debug_struct("Stop")
            .field("name", name)
            .field("location", location)
            .field("service", service)
            .field("windows", windows)
            .finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use tdtsp_model::{Cost, Time};

    use super::*;
    use crate::{Reader, Source};

    #[test]
    fn the_rules_of_one_vehicle_keep_the_text_that_saved_fingerprints_are_of() {
        let vehicle = "Vehicle { capacity: [], max_duration: None, finish_by: None, skills: [], breaks: [] }";
        let saved = format!(
            "Rules {{ weights: None, lateness_at: Begin, stops: [], groups: [], shipments: [], vehicle: {vehicle} }}"
        );
        assert_eq!(format!("{:?}", DescribedRules(&Rules::default())), saved);
    }

    #[test]
    fn rules_change_the_fingerprint_among_points_and_in_a_matrix() {
        let points = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n";
        let changes: [fn(&mut Rules); 4] = [
            |_| {},
            |rules| rules.vehicle.finish_by = Some(Time(9)),
            |rules| rules.vehicle.finish_by = Some(Time(10)),
            |rules| rules.of_mut(1).penalty = Some(Cost(9)),
        ];
        for text in [points, r#"{"travel_time": [[0, 1], [1, 0]]}"#] {
            let plain = Reader::new().read(Source::bytes(text)).unwrap();
            let changed = changes.iter().map(|change| {
                let mut parts = plain.model().clone().into_parts();
                change(&mut parts.rules);
                fingerprint(&Instance::new(tdtsp_model::Instance::new(parts).unwrap(), Vec::new()))
            });
            assert_eq!(changed.collect::<HashSet<_>>().len(), changes.len());
        }
    }
}
