//! `tdtsp batch`.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;

use serde::Serialize;

use super::files::{check_target, is_same, shown};
use super::input::Input;
use super::ledger::{Entry, Ledger, fingerprint};
use super::limits::{Limits, Running};
use super::{Exit, both, one_of, print, tell};
use crate::json::Answer;
use crate::{Error, ErrorKind, Method, Result, Source, Status, Stopped};
use tdtsp_report::json;

/// In a folder, files with these extensions are notes, maps or results, packed or not.
const NOT_INSTANCES: [&str; 10] = ["md", "pbf", "jsonl", "html", "geojson", "tour", "sol", "gpx", "kml", "ics"];

#[derive(clap::Args)]
#[command(mut_arg("files", |files| files.value_name("FOLDER|FILE").help(
    "Folders, which are searched to any depth, or single instances")))]
pub(super) struct Arguments {
    /// Add the lines to this file too, and skip the instances that it has a result for
    #[arg(long, short, value_name = "FILE.jsonl")]
    output: Option<PathBuf>,
    /// Solve again those whose result in --output has no proof
    #[arg(long, requires = "output")]
    retry: bool,
    /// How many instances to solve at once [default: as many as the cores have room for]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// How to solve
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct Line<'a> {
    file: &'a str,
    fingerprint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(flatten)]
    answer: Answer,
}

#[derive(Default)]
struct Tally {
    solved: usize,
    skipped: usize,
    failed: usize,
    /// Those with neither a tour nor a proof, now or before.
    unknown: usize,
    /// Why standard output failed. The run goes on without it, as the results are kept in a file.
    unprinted: Option<Error>,
}

struct Batch<'a> {
    arguments: &'a Arguments,
    ledger: Option<Ledger>,
    tally: Mutex<Tally>,
}

pub(super) fn run(arguments: Arguments) -> Result<Exit> {
    let files = instances(&arguments)?;
    let ledger = arguments.output.as_deref().map(Ledger::open).transpose()?;
    let running = arguments.limits.clone().start();
    let jobs = arguments.jobs.map_or(running.room(), usize::from).min(files.len());
    let (batch, queue) = (Batch { arguments: &arguments, ledger, tally: Mutex::default() }, Mutex::new(files.iter()));
    let work = || {
        let next = || lock(&queue).next().filter(|_| !running.cancel.is_cancelled());
        let ending = std::iter::from_fn(next).try_for_each(|file| batch.solve(file, &running.one_of(jobs)));
        ending.inspect_err(|_| running.cancel.cancel())
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..jobs).map(|_| scope.spawn(work)).collect();
        others.into_iter().fold(work(), |ending, other| ending.and(other.join().expect("a job has a fault")))
    })?;
    let Tally { solved, skipped, failed, unknown, unprinted } = std::mem::take(&mut *lock(&batch.tally));
    let left = files.len() - solved - skipped - failed;
    tell("batch", &format!("{solved} solved, {skipped} done before, {failed} failed, {left} left"));
    unprinted.map_or(Ok(()), Err)?;
    Ok(match (failed, unknown + left) {
        (0, 0) => Exit::Done,
        (0, _) => Exit::Unknown,
        _ => Exit::BadInput,
    })
}

impl Batch<'_> {
    /// Fails only if the result cannot be kept.
    fn solve(&self, path: &Path, running: &Running) -> Result<()> {
        let (file, method) = (&*path.to_string_lossy(), self.arguments.method);
        let instance = self.arguments.input.configure(running.reader()).read(Source::file(path));
        let fingerprint = instance.as_ref().ok().map(fingerprint);
        let earlier = self.ledger.as_ref().and_then(|ledger| ledger.entry(file));
        if let Some(entry) = earlier.filter(|entry| entry.fingerprint == fingerprint && self.is_done(entry)) {
            let mut tally = lock(&self.tally);
            tally.skipped += 1;
            tally.unknown += usize::from(entry.status == Status::Unknown.name());
            return Ok(());
        }
        let (answer, error, status) = match instance
            .and_then(|instance| running.solver().method(method).solve(&instance))
        {
            Ok(solution) => (Answer::of_solution(&solution), None, Some((solution.status(), solution.stopped()))),
            Err(error) => match error.kind() {
                ErrorKind::Stopped(stopped) => {
                    (Answer::unread(method, stopped, running.began.elapsed()), None, Some((Status::Unknown, stopped)))
                }
                _ => (Answer::refused(), Some(error.to_string()), None),
            },
        };
        // The lock also keeps lines from running into each other.
        let mut tally = lock(&self.tally);
        tally.failed += usize::from(status.is_none());
        tally.solved += usize::from(status.is_some_and(|(_, stopped)| stopped != Stopped::Cancelled));
        tally.unknown += usize::from(status.is_some_and(|(status, _)| status == Status::Unknown));
        error.iter().for_each(|error| tell("error", error));
        let line = json::text(&Line { file, fingerprint, error, answer }) + "\n";
        let kept = self.ledger.as_ref().map(|ledger| ledger.append(&line));
        let printed = if tally.unprinted.is_none() { print(|out| out.write_all(line.as_bytes())) } else { Ok(()) };
        match kept {
            Some(Ok(())) => tally.unprinted = tally.unprinted.take().or(printed.err()),
            Some(failure) => both(printed, failure)?,
            None => printed?,
        }
        Ok(())
    }

    fn is_done(&self, entry: &Entry) -> bool {
        match entry.stopped.as_deref().filter(|_| entry.fingerprint.is_some()) {
            None => false,
            Some(stopped) if self.arguments.retry => stopped == Stopped::Proof.name(),
            Some(stopped) => stopped != Stopped::Cancelled.name(),
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The files that were named and those in the folders, in order, without the stops table and the like.
fn instances(arguments: &Arguments) -> Result<Vec<PathBuf>> {
    let (named, all) = (&arguments.input.files, arguments.input.files());
    if all.contains(&Path::new("-")) {
        return Err(Error::input("batch cannot read standard input; name folders or files"));
    }
    if let Some(output) = &arguments.output {
        check_target(output, &all)?;
    }
    let mut others: Vec<&Path> = all.into_iter().filter(|&file| named.iter().all(|named| named != file)).collect();
    others.extend(arguments.output.as_deref());
    let mut files = Vec::new();
    for path in named {
        // `./a/` and `a` give the same names, so that a rerun knows them.
        let path: PathBuf = path.components().filter(|part| part.as_os_str() != ".").collect();
        if path.as_os_str().is_empty() || path.is_dir() { search(&path, &mut files)? } else { files.push(path) }
    }
    files.retain(|file| !others.iter().any(|other| is_same(other, file)));
    files.sort();
    files.dedup();
    if files.is_empty() {
        return Err(Error::input("no instance was found; name a folder that holds some"));
    }
    Ok(files)
}

/// Leaves out hidden files, and does not follow links to folders.
fn search(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    let failed = |error| Error::input(format!("{}: cannot list the folder: {error}", shown(folder)));
    for entry in fs::read_dir(Path::new(".").join(folder)).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let path = folder.join(entry.file_name());
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_other = |extension: &&str| name.trim_end_matches(".gz").ends_with(&format!(".{extension}"));
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        } else if entry.file_type().map_err(failed)?.is_dir() {
            search(&path, files)?;
        } else if path.is_file() && !NOT_INSTANCES.iter().any(is_other) {
            files.push(path);
        }
    }
    Ok(())
}
