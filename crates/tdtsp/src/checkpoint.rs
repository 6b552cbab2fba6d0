//! The file from which a later run goes on. A thread of its own saves it, so that the search does not wait for the disk.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use tdtsp_formats::{Claim, ErrorKind, save_unless};
use tdtsp_solver::{Fingerprint, Journal, Store, Unreadable};

use crate::{Error, Result};

/// The time between two saves is a quarter of the run so far, within these limits.
const SHORTEST_REST: Duration = Duration::from_secs(2);
const LONGEST_REST: Duration = Duration::from_secs(300);

/// It is at least so many times as long as the last save took.
const RESTS_PER_SAVE: u32 = 30;

/// So near its deadline, a run waits for its last save.
const LAST_STRETCH: Duration = Duration::from_secs(10);

/// How often it looks whether the run has handed in its branches.
const GLANCE: Duration = Duration::from_millis(20);

pub(crate) struct Checkpoint<'a> {
    path: &'a Path,
    journal: Journal,
    _claim: Claim,
}

impl<'a> Checkpoint<'a> {
    /// Reads the file, or makes it if there is none.
    pub fn open(path: &'a Path, instance: Fingerprint) -> Result<Self> {
        if path.exists() && !path.is_file() {
            return Err(failure(path, ErrorKind::Content, "a checkpoint must be a plain file; name one".into()));
        }
        let unwritable = |error: io::Error| {
            let cause = match error.kind() {
                io::ErrorKind::NotFound => "cannot write it, as its folder does not exist; create the folder".into(),
                kind => format!("cannot write in its folder: {kind}"),
            };
            failure(path, ErrorKind::Io, cause)
        };
        let in_use =
            || failure(path, ErrorKind::Io, "another run is using it; wait for that, or name another file".into());
        let claim = Claim::new(path).map_err(unwritable)?.ok_or_else(in_use)?;
        let (store, is_new) = (Store::in_folder(claim.folder()).map_err(unwritable)?, !path.exists());
        let journal = if is_new { Journal::new(instance, store) } else { read(path, instance, store)? };
        let checkpoint = Self { path, journal, _claim: claim };
        if is_new {
            checkpoint.save(&AtomicBool::new(false))?;
        }
        Ok(checkpoint)
    }

    /// Does `work`, and saves meanwhile and afterwards. Also returns why the last save failed, if it did.
    pub fn keep<T>(
        &self,
        deadline: Option<Instant>,
        work: impl FnOnce(&Journal) -> Result<T>,
    ) -> Result<(T, Option<Error>)> {
        let (running, ended) = mpsc::channel::<()>();
        let is_over = AtomicBool::new(false);
        let (result, saved) = thread::scope(|scope| {
            let saver = scope.spawn(|| self.save_now_and_then(deadline, ended, &is_over));
            let result = {
                let _until_done = running;
                work(&self.journal)
            };
            is_over.store(true, Relaxed);
            (result, saver.join().ok())
        });
        let result = result?;
        let is_saved = saved == Some(self.journal.changes());
        let unsaved = (!is_saved).then(|| self.save(&AtomicBool::new(false)).err()).flatten();
        let unpacked = self.journal.take_failure().map(|error| {
            failure(self.path, ErrorKind::Io, format!("cannot write the open branches beside it: {error}"))
        });
        Ok((result, unsaved.or(unpacked)))
    }

    /// Returns how many of the journal's changes the file has.
    fn save_now_and_then(&self, deadline: Option<Instant>, ended: Receiver<()>, is_over: &AtomicBool) -> u64 {
        let goes_on = |wait: Duration| ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        let (began, mut saved, mut rest) = (Instant::now(), 0, SHORTEST_REST);
        while goes_on(rest) && deadline.is_none_or(|deadline| Instant::now() + LAST_STRETCH < deadline) {
            self.journal.ask();
            // A long step, or a search without a tree, is not waited for. The tour and the bound are saved without it.
            let asked = Instant::now();
            while self.journal.is_asked() && asked.elapsed() < rest && goes_on(GLANCE) {}
            let (changes, saving) = (self.journal.changes(), Instant::now());
            match (changes != saved).then(|| self.save(is_over)) {
                Some(Err(error)) if !is_over.load(Relaxed) => tracing::info!(%error, "the checkpoint is not saved"),
                Some(Ok(())) => saved = changes,
                _ => {}
            }
            rest = (began.elapsed() / 4).clamp(SHORTEST_REST, LONGEST_REST).max(saving.elapsed() * RESTS_PER_SAVE);
        }
        saved
    }

    fn save(&self, stop: &AtomicBool) -> Result<()> {
        Ok(save_unless(self.path, stop, |out| self.journal.write(out))?)
    }
}

fn read(path: &Path, instance: Fingerprint, store: Store) -> Result<Journal> {
    let file = File::open(path).map_err(Unreadable::from);
    file.and_then(|file| Journal::read(&mut BufReader::new(file), instance, store)).map_err(|cause| {
        let (kind, mend) = match cause {
            Unreadable::Io(_) => (ErrorKind::Io, "check the file, and the room on its disk"),
            Unreadable::Later(_) => (ErrorKind::Content, "upgrade tdtsp"),
            Unreadable::OtherForm => (ErrorKind::Content, "name another file"),
            Unreadable::OtherInstance => {
                (ErrorKind::Content, "give the inputs and the options that it was made with, or name another file")
            }
            Unreadable::Empty | Unreadable::Damaged(_) => (ErrorKind::Content, "delete it to begin anew"),
        };
        failure(path, kind, format!("cannot go on from this file: {cause}; {mend}"))
    })
}

fn failure(path: &Path, kind: ErrorKind, cause: String) -> Error {
    tdtsp_formats::Error::of_kind(kind, cause).in_file(&path.to_string_lossy()).into()
}
