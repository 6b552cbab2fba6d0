//! One message for whatever is wrong: the file, the place, the cause and the mend.

use std::fmt;

/// The result of reading or writing.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The content breaks a rule.
    Content,
    /// The file could not be read or written.
    Io,
    /// The deadline passed.
    Time,
    /// Going on would pass the memory limit.
    Memory,
    /// The caller cancelled.
    Cancelled,
}

/// One step of a JSON path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Key(String),
    Index(usize),
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.into())
    }
}

impl From<usize> for Step {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

/// Why reading or writing failed. It is boxed, so that a result is no larger than the number it usually holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    file: Option<String>,
    /// Such as a line and a column.
    place: Option<String>,
    path: Vec<Step>,
    cause: String,
}

impl Error {
    /// Bad content. `cause` says what is wrong and, after a semicolon, how to mend it.
    #[cold]
    pub fn new(cause: impl Into<String>) -> Self {
        Self::of_kind(ErrorKind::Content, cause)
    }

    /// An error of any kind, without a place.
    pub fn of_kind(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, file: None, place: None, path: Vec::new(), cause: cause.into() }))
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Names the file, unless one is named already.
    pub fn in_file(mut self, name: &str) -> Self {
        if self.0.file.is_none() && !name.is_empty() {
            self.0.file = Some(printable(name));
        }
        self
    }

    /// Points at a byte of `text`.
    pub(crate) fn at(self, text: &str, offset: usize) -> Self {
        let before = &text[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        self.at_place(format!("line {}, column {}", before.matches('\n').count() + 1, line.chars().count() + 1))
    }

    pub(crate) fn at_place(mut self, place: String) -> Self {
        self.0.place = Some(place);
        self
    }

    pub(crate) fn without_place(mut self) -> Self {
        self.0.place = None;
        self
    }

    pub(crate) fn has_path(&self) -> bool {
        !self.0.path.is_empty()
    }

    /// For a file in which a `tdtsp/1` path means nothing.
    pub(crate) fn without_path(self) -> Self {
        self.with_path(Vec::new())
    }

    /// Puts a step in front of the path.
    pub(crate) fn within(mut self, step: impl Into<Step>) -> Self {
        if self.0.kind == ErrorKind::Content {
            self.0.path.insert(0, step.into());
        }
        self
    }

    pub(crate) fn path(&self) -> &[Step] {
        &self.0.path
    }

    pub(crate) fn with_path(mut self, path: Vec<Step>) -> Self {
        self.0.path = path;
        self
    }
}

/// Builds a path from the inside out, as an error is passed up.
pub(crate) trait Within {
    fn within(self, step: impl Into<Step>) -> Self;
}

impl<T> Within for Result<T> {
    #[inline]
    fn within(self, step: impl Into<Step>) -> Self {
        self.map_err(|error| error.within(step))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, place, path, cause, .. } = &*self.0;
        let mut steps = String::new();
        for step in path {
            match step {
                Step::Key(key) if steps.is_empty() => steps += &printable(key),
                Step::Key(key) => steps += &format!(".{}", printable(key)),
                Step::Index(index) => steps += &format!("[{index}]"),
            }
        }
        let steps = Some(steps).filter(|steps| !steps.is_empty());
        let place: Vec<String> = [file.clone(), place.clone(), steps].into_iter().flatten().collect();
        if place.is_empty() { f.write_str(cause) } else { write!(f, "{}: {cause}", place.join(", ")) }
    }
}

impl std::error::Error for Error {}

/// A user's text with everything escaped that would steer a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if steers(letter) {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// The same JSON, which is on one line, with those letters escaped too that only a terminal minds.
pub fn printable_json(json: &str) -> String {
    let mut shown = String::with_capacity(json.len());
    for letter in json.chars() {
        if steers(letter) {
            shown += &format!("\\u{:04x}", u32::from(letter));
        } else {
            shown.push(letter);
        }
    }
    shown
}

/// Whether a letter is a control character, breaks a line, or turns the direction of writing.
fn steers(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

const LONGEST_QUOTE: usize = 40;

/// The beginning of a user's text, in quotes.
pub(crate) fn quoted(text: &str) -> String {
    let beginning: String = text.chars().take(LONGEST_QUOTE).collect();
    format!("\"{}{}\"", printable(&beginning), if beginning.len() < text.len() { "…" } else { "" })
}

/// The one of `known` that `word` most likely stands for.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.chars().take(LONGEST_QUOTE).collect::<String>().to_lowercase();
    let likeness = |name: &str| {
        let name = name.to_lowercase();
        let contained = name.len() > 2 && word.contains(&name);
        strsim::jaro_winkler(&word, &name).max(if contained { 0.8 + name.len() as f64 / 1000.0 } else { 0.0 })
    };
    let scored = known.into_iter().map(|name| (likeness(name), name));
    scored.filter(|&(likeness, _)| likeness > 0.79).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
}

/// Says that `word` is not a known `what`, and offers the nearest or else all that are.
pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> String {
    match nearest(word, known.iter().copied()) {
        Some(name) => format!("unknown {what} {}; did you mean \"{name}\"?", quoted(word)),
        None => format!("unknown {what} {}; use one of {}", quoted(word), known.join(", ")),
    }
}
