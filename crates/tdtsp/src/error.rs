//! The library's one error type.

use std::fmt;

use crate::Stopped;

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input breaks a rule, or the method does not take it.
    Input,
    /// A file could not be read or written.
    Io,
    /// Reading met a limit or was cancelled.
    Stopped(Stopped),
}

/// An error. It prints as one message with the file, the place, the cause and the mend.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self { kind: ErrorKind::Input, message: message.to_string() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn stopped(stopped: Stopped, message: String) -> Self {
        Self { kind: ErrorKind::Stopped(stopped), message }
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

#[doc(hidden)]
impl From<tdtsp_formats::Error> for Error {
    fn from(error: tdtsp_formats::Error) -> Self {
        use tdtsp_formats::ErrorKind as Kind;
        let kind = match error.kind() {
            Kind::Content => ErrorKind::Input,
            Kind::Io => ErrorKind::Io,
            Kind::Time => ErrorKind::Stopped(Stopped::TimeLimit),
            Kind::Memory => ErrorKind::Stopped(Stopped::MemoryLimit),
            Kind::Cancelled => ErrorKind::Stopped(Stopped::Cancelled),
        };
        Self { kind, message: error.to_string() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Names the place of an error in the input.
pub(crate) fn within<T>(place: &str, result: Result<T>) -> Result<T> {
    result.map_err(|error| Error::input(format!("{place}: {error}")))
}

/// Converts each of a list, and names the one that fails as a `what` with its index.
pub(crate) fn each<T, U>(what: &str, list: impl IntoIterator<Item = T>, draft: fn(T) -> Result<U>) -> Result<Vec<U>> {
    list.into_iter().enumerate().map(|(index, given)| within(&format!("{what} {index}"), draft(given))).collect()
}
