//! From a file or a stream to text, however it was encoded.

use std::fmt;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::budget::check_size;
use crate::{Budget, Columns, Error, ErrorKind, Result, is_workbook};

/// What a gzip file begins with.
const GZIP: &[u8] = b"\x1f\x8b";

/// Something to read, and what messages call it.
pub struct Input {
    name: String,
    /// Where the files are that it refers to, if it is a file itself.
    folder: Option<PathBuf>,
    origin: Origin,
}

enum Origin {
    File(PathBuf),
    Bytes(Vec<u8>),
    Stream(Box<dyn Read + Send>),
    Columns(Arc<Columns>),
}

impl Input {
    /// A file, called by its path.
    pub fn file(path: &Path) -> Self {
        Self {
            name: path.to_string_lossy().into(),
            folder: path.parent().map(Into::into),
            origin: Origin::File(path.into()),
        }
    }

    /// Nameless content.
    pub fn bytes(content: Vec<u8>) -> Self {
        Self { name: String::new(), folder: None, origin: Origin::Bytes(content) }
    }

    /// A nameless stream. The budget holds even if it stalls.
    pub fn stream(stream: impl Read + Send + 'static) -> Self {
        Self { name: String::new(), folder: None, origin: Origin::Stream(Box::new(stream)) }
    }

    /// A nameless table that needs no parsing.
    pub fn columns(columns: Columns) -> Self {
        Self { name: String::new(), folder: None, origin: Origin::Columns(columns.into()) }
    }

    /// The same under another name.
    pub fn named(self, name: String) -> Self {
        Self { name, ..self }
    }

    /// What messages call it; perhaps nothing.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The folder that it lies in, if it is a file.
    pub(crate) fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Its table, if it was given as columns. Then it has no bytes to [`load`](Self::load).
    pub(crate) fn as_columns(&self) -> Option<Arc<Columns>> {
        if let Origin::Columns(columns) = &self.origin { Some(columns.clone()) } else { None }
    }

    /// Two of it, so that one can be looked into first.
    pub(crate) fn twice(self, budget: &Budget) -> Result<[Self; 2]> {
        let (name, folder) = (self.name.clone(), self.folder.clone());
        let origins = if let Some(columns) = self.as_columns() {
            [columns.clone(), columns].map(Origin::Columns)
        } else {
            let bytes = self.load(budget)?;
            budget.afford(3 * bytes.len())?;
            [bytes.clone(), bytes].map(Origin::Bytes)
        };
        Ok(origins.map(|origin| Self { name: name.clone(), folder: folder.clone(), origin }))
    }

    /// Its bytes, unpacked if they are in gzip.
    pub fn load(self, budget: &Budget) -> Result<Vec<u8>> {
        let bytes = match self.origin {
            Origin::File(path) => load_file(&path, budget),
            Origin::Bytes(bytes) => check_size(bytes.len(), budget).map(|()| bytes),
            Origin::Stream(stream) => pump(move || Ok(stream), budget),
            Origin::Columns(_) => Err(Error::new("a table cannot stand here; give a file")),
        }?;
        if bytes.starts_with(GZIP) { unpack(&bytes, &budget.less(bytes.len())) } else { Ok(bytes) }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}

fn load_file(path: &Path, budget: &Budget) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(Error::of_kind(ErrorKind::Io, "this is a folder; name a file in it"));
    }
    if !metadata.is_file() {
        // Even opening a named pipe may wait for ever.
        let path = path.to_owned();
        return pump(move || File::open(path), budget);
    }
    let size = usize::try_from(metadata.len()).unwrap_or(usize::MAX);
    check_size(size, budget)?;
    let (file, mut bytes) = (File::open(path).map_err(unreadable)?, Vec::with_capacity(size + 1));
    while (&file).take(1 << 22).read_to_end(&mut bytes).map_err(unreadable)? > 0 {
        check_size(bytes.len(), budget)?;
    }
    Ok(bytes)
}

/// Reads on a thread of its own, which is left behind if it is still blocked when the budget runs out.
fn pump<R: Read>(open: impl FnOnce() -> io::Result<R> + Send + 'static, budget: &Budget) -> Result<Vec<u8>> {
    let (sender, receiver) = mpsc::sync_channel::<Vec<u8>>(4);
    let copy = move || -> io::Result<()> {
        let mut stream = open()?;
        loop {
            let mut chunk = Vec::new();
            if stream.by_ref().take(1 << 18).read_to_end(&mut chunk)? == 0 || sender.send(chunk).is_err() {
                return Ok(());
            }
        }
    };
    let copier = thread::Builder::new().spawn(copy).map_err(unreadable)?;
    let mut bytes = Vec::new();
    loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(chunk) => bytes.extend_from_slice(&chunk),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        check_size(bytes.len(), budget)?;
    }
    copier.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map_err(unreadable)?;
    // Ctrl-C also ends the command before the pipe, and what it left is not a cut-off file.
    budget.check()?;
    Ok(bytes)
}

fn unpack(packed: &[u8], budget: &Budget) -> Result<Vec<u8>> {
    let damaged = |error: io::Error| {
        let state = if error.kind() == io::ErrorKind::UnexpectedEof { "cut off" } else { "damaged" };
        let cause = format!("this gzip file is {state}; copy, download or pack it again");
        budget.check().err().unwrap_or_else(|| Error::new(cause))
    };
    let (mut decoder, mut bytes) = (MultiGzDecoder::new(budget.watch(packed)), Vec::new());
    while decoder.by_ref().take(1 << 20).read_to_end(&mut bytes).map_err(damaged)? > 0 {
        check_size(bytes.len(), budget)?;
    }
    Ok(bytes)
}

fn unreadable(error: io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file; check its name and folder".into(),
        _ => format!("cannot read it: {error}"),
    };
    Error::of_kind(ErrorKind::Io, cause)
}

/// The text in UTF-8, UTF-16 or Windows-1252, without a byte-order mark, and with `\n` in every line break.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    decode_within(bytes, &Budget::default())
}

/// As [`decode`], if the budget has room for the text beside its bytes.
pub(crate) fn decode_within(bytes: Vec<u8>, budget: &Budget) -> Result<String> {
    if bytes.starts_with(GZIP) || is_workbook(&bytes) {
        return Err(Error::new("this is a compressed file; unpack it first"));
    }
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::new("this is an old or a locked workbook; save it as xlsx or CSV, without a password"));
    }
    let mut text = to_text(bytes, budget)?;
    if text.contains('\0') {
        return Err(Error::new("this is not a text file; save it as UTF-8 text"));
    }
    if !text.contains('\n') && text.contains('\r') {
        budget.afford(2 * text.len())?;
        text = text.replace('\r', "\n");
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok(text)
}

/// Encoding detectors do not serve here: they miss UTF-16 without a byte-order mark, and take a Windows-1252 table
/// with few accents for another code page.
fn to_text(mut bytes: Vec<u8>, budget: &Budget) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    bytes.drain(..mark);
    let convert = |encoding: &'static Encoding, bytes: &[u8]| {
        let room = encoding.new_decoder().max_utf8_buffer_length(bytes.len()).unwrap_or(usize::MAX);
        budget.less(bytes.len()).afford(room)?;
        Ok(encoding.decode_without_bom_handling(bytes).0.into_owned())
    };
    if encoding != UTF_8 {
        return convert(encoding, &bytes);
    }
    String::from_utf8(bytes).or_else(|invalid| convert(WINDOWS_1252, invalid.as_bytes()))
}
