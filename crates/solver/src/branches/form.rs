//! A record as bytes, which are the same for a checkpoint, a task and its answer.
//!
//! Three lines of text come first: the form and its version, the index as JSON, and the CRC-32 of the index. Then
//! the states of the open branches follow each other. Every later release must read the index. Only the build that
//! wrote the states uses them.

use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tdtsp_model::Cost;

use super::closed::ClosedNodes;
use super::decision::Decision;
use super::frontier::{Best, Branch, Engine, Frontier, Record, State};
use super::store::Store;

const FORM: &str = "tdtsp-checkpoint/";
const VERSION: u32 = 1;

/// A hash of this engine's source.
const BUILD: &str = env!("TDTSP_BUILD");

const MOST_INDEX_BYTES: u64 = 1 << 30;

/// Far deeper than any tree, and shallow enough to check quickly.
const MOST_DECISIONS: usize = 10_000;

/// A hash of all in an instance that can change a tour's value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint(pub String);

/// Why some bytes are no record of this instance.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    /// There are none.
    #[error("it is empty")]
    Empty,
    /// They are something else.
    #[error("it is not a checkpoint")]
    OtherForm,
    /// They have this version.
    #[error("it is from a later release of tdtsp, in version {0} of its form, and this one reads version {VERSION}")]
    Later(u32),
    /// They have changed since they were written.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// They have another fingerprint.
    #[error("it is for another instance")]
    OtherInstance,
    /// They could not be read or stored.
    #[error("{0}")]
    Io(io::Error),
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof { damaged("it is cut off") } else { Self::Io(error) }
    }
}

fn damaged(cause: impl ToString) -> Unreadable {
    Unreadable::Damaged(cause.to_string())
}

#[derive(Serialize, Deserialize)]
struct Index<N> {
    instance: Fingerprint,
    build: String,
    runs: u64,
    best: Option<Best>,
    bound: Option<Cost>,
    engine: Option<Engine>,
    closed: ClosedNodes,
    open: Vec<Entry>,
    /// What a task or an answer adds.
    note: N,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    decisions: Vec<Decision>,
    bound: Cost,
    state: Option<StateEntry>,
}

#[derive(Serialize, Deserialize)]
struct StateEntry {
    bytes: usize,
    checksum: u32,
    working_bytes: usize,
}

/// What was read.
pub struct Opened<N> {
    /// It has no states if another build wrote it.
    pub record: Record,
    pub note: N,
    pub is_of_this_build: bool,
}

impl Record {
    pub fn write(&self, instance: &Fingerprint, note: impl Serialize, out: &mut dyn Write) -> io::Result<()> {
        let Frontier { engine, open, closed } = &self.frontier;
        let of_state = |State { parcel, working_bytes }: &State| StateEntry {
            bytes: parcel.len(),
            checksum: parcel.checksum(),
            working_bytes: *working_bytes,
        };
        let entry = |Branch { decisions, bound, state }: &Branch| Entry {
            decisions: decisions.clone(),
            bound: *bound,
            state: state.as_ref().map(of_state),
        };
        let index = serde_json::to_string(&Index {
            instance: instance.clone(),
            build: BUILD.into(),
            runs: self.runs,
            best: self.best.clone(),
            bound: self.bound,
            engine: *engine,
            closed: closed.clone(),
            open: open.iter().map(entry).collect(),
            note,
        })?;
        writeln!(out, "{FORM}{VERSION}\n{index}\n{:08x}", crc32fast::hash(index.as_bytes()))?;
        open.iter().flat_map(|branch| &branch.state).try_for_each(|state| state.parcel.copy_to(out))
    }

    /// Puts the states into the `store`. Whether the leaves cover what they should is for the caller to check.
    pub fn read<N: DeserializeOwned>(
        source: &mut dyn BufRead,
        instance: &Fingerprint,
        store: &Store,
    ) -> Result<Opened<N>, Unreadable> {
        let index: Index<N> = read_index(source)?;
        if index.instance != *instance {
            return Err(Unreadable::OtherInstance);
        }
        let mut open = Vec::new();
        for Entry { decisions, bound, state } in index.open {
            if decisions.len() > MOST_DECISIONS {
                return Err(damaged(format_args!("a branch has more than {MOST_DECISIONS} decisions")));
            }
            let state = state.map(|state| read_state(source, &state, store)).transpose()?;
            open.push(Branch { decisions, bound, state });
        }
        if !source.fill_buf()?.is_empty() {
            return Err(damaged("there are bytes after its end"));
        }

        let mut frontier = Frontier { engine: index.engine, open, closed: index.closed };
        let is_of_this_build = index.build == BUILD;
        if !is_of_this_build {
            frontier.forget_states();
        }
        let record = Self { best: index.best, bound: index.bound, frontier, runs: index.runs };
        Ok(Opened { record, note: index.note, is_of_this_build })
    }
}

fn read_index<N: DeserializeOwned>(source: &mut dyn BufRead) -> Result<Index<N>, Unreadable> {
    if source.fill_buf()?.is_empty() {
        return Err(Unreadable::Empty);
    }
    let mut line = |most: u64| {
        let mut bytes = Vec::new();
        source.take(most).read_until(b'\n', &mut bytes)?;
        io::Result::Ok(bytes.pop_if(|&mut last| last == b'\n').map(|_| bytes))
    };
    let first = line(64)?.ok_or(Unreadable::OtherForm)?;
    match String::from_utf8_lossy(&first).strip_prefix(FORM).map(str::parse) {
        None | Some(Ok(0)) => return Err(Unreadable::OtherForm),
        Some(Ok(VERSION)) => {}
        Some(Ok(later)) => return Err(Unreadable::Later(later)),
        Some(Err(_)) => return Err(damaged("its first line has changed, as when a file is copied as text")),
    }
    let (index, checksum) = line(MOST_INDEX_BYTES)?.zip(line(64)?).ok_or_else(|| damaged("its index is cut off"))?;
    if checksum != format!("{:08x}", crc32fast::hash(&index)).as_bytes() {
        return Err(damaged("its index fails its checksum"));
    }
    let place = |error: serde_json::Error| damaged(format_args!("its index is wrong at column {}", error.column()));
    serde_json::from_slice(&index).map_err(place)
}

fn read_state(source: &mut dyn Read, entry: &StateEntry, store: &Store) -> Result<State, Unreadable> {
    let parcel = store.take(source, entry.bytes)?;
    match parcel.checksum() == entry.checksum {
        true => Ok(State { parcel: Arc::new(parcel), working_bytes: entry.working_bytes }),
        false => Err(damaged("a branch fails its checksum")),
    }
}
