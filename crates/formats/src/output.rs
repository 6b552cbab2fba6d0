//! Writing a file whole or not at all.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::{Error, ErrorKind, Result};

/// Writes beside `path`, and renames the result to `path` once it is complete. A device or a pipe is written directly.
pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    save_unless(path, &AtomicBool::new(false), write)
}

/// As [`save`], but once `stop` is set it fails, and leaves `path` and its folder as they were.
pub fn save_unless(path: &Path, stop: &AtomicBool, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    replace(path, stop, write).map_err(|error| {
        let cause = match error.kind() {
            io::ErrorKind::NotFound => "cannot write it, as its folder does not exist; create the folder".into(),
            io::ErrorKind::IsADirectory => "this is a folder; name a file in it".into(),
            _ => format!("cannot write it: {error}"),
        };
        Error::of_kind(ErrorKind::Io, cause).in_file(&path.to_string_lossy())
    })
}

/// The sole right to save a file again and again. It ends with this value, or with the process.
pub struct Claim {
    lock: PathBuf,
    _held: File,
}

impl Claim {
    /// `None` if another has it. Else the drafts that a killed process has left are removed.
    pub fn new(path: &Path) -> io::Result<Option<Self>> {
        let (folder, target) = place_of(path)?;
        let prefix = draft_prefix(&target);
        let lock = folder.join(format!("{prefix}lock"));
        let held = File::options().create(true).append(true).open(&lock)?;
        // A file system without locks does without.
        if matches!(held.try_lock(), Err(TryLockError::WouldBlock)) {
            return Ok(None);
        }
        let is_draft =
            |entry: &fs::DirEntry| entry.file_name().to_string_lossy().starts_with(&prefix) && entry.path() != lock;
        fs::read_dir(folder)?.flatten().filter(is_draft).for_each(|draft| _ = fs::remove_file(draft.path()));
        Ok(Some(Self { lock, _held: held }))
    }

    /// The folder that the file is in.
    pub fn folder(&self) -> &Path {
        self.lock.parent().unwrap_or(&self.lock)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.lock);
    }
}

/// The folder and the file that saving to `path` writes to. A symbolic link stays, and its target is replaced.
fn place_of(path: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    Ok((target.parent().unwrap_or(&target).into(), target))
}

/// It tells the drafts of one file from those of others, and is short however long the file's name is.
fn draft_prefix(target: &Path) -> String {
    let mut checksum = flate2::Crc::new();
    checksum.update(target.file_name().unwrap_or_default().as_encoded_bytes());
    format!(".tdtsp-{:08x}-", checksum.sum())
}

/// A file that takes no more once `stop` is set.
struct Stoppable<'a> {
    file: &'a File,
    stop: &'a AtomicBool,
}

impl Write for Stoppable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        go_on(self.stop)?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn go_on(stop: &AtomicBool) -> io::Result<()> {
    if stop.load(Relaxed) { Err(io::Error::other("it was cancelled")) } else { Ok(()) }
}

fn replace(path: &Path, stop: &AtomicBool, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let fill = |file: &File| {
        let mut out = BufWriter::new(Stoppable { file, stop });
        write(&mut out)?;
        out.flush()
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fill(&File::create(path)?);
    }
    let (folder, target) = place_of(path)?;
    let draft =
        tempfile::Builder::new().prefix(&draft_prefix(&target)).make_in(folder, |name| File::create_new(name))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    fill(draft.as_file())?;
    draft.as_file().sync_all()?;
    go_on(stop)?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}
