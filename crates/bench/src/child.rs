//! Running a program, and measuring what it used.

use std::io::{self, Read, Seek};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

/// A process that has ended.
pub struct Finished {
    /// `None` if a signal ended it.
    pub exit_code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
    pub wall_seconds: f64,
    /// User and system time, on all threads.
    pub cpu_seconds: f64,
    /// The peak resident set.
    pub peak_megabytes: f64,
}

/// The `tdtsp` binary: the one given, or else the one beside this program.
pub fn tdtsp(given: Option<&PathBuf>) -> Result<PathBuf> {
    let path = given.cloned().map_or_else(|| std::env::current_exe().map(|own| own.with_file_name("tdtsp")), Ok)?;
    ensure!(path.is_file(), "there is no {}; run `cargo build --release`, or give --binary", path.display());
    Ok(path)
}

/// Runs `command`, and kills it if it is still running after `patience`.
pub fn measure(command: &mut Command, patience: Duration) -> Result<Finished> {
    measure_reading(command, Stdio::null(), patience)
}

/// As [`measure`], with `input` as the standard input.
pub fn measure_reading(command: &mut Command, input: Stdio, patience: Duration) -> Result<Finished> {
    let (mut stdout, mut stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(input).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let began = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {:?}", command.get_program()))?;
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    loop {
        // SAFETY: both pointers are to live values, and the process is this program's own child.
        match unsafe { libc::wait4(child.id() as libc::pid_t, &mut status, libc::WNOHANG, &mut usage) } {
            0 if began.elapsed() > patience => child.kill()?,
            0 => {}
            -1 => return Err(io::Error::last_os_error().into()),
            _ => break,
        }
        // Looking every half percent of the time so far keeps both the error and the load small.
        std::thread::sleep((began.elapsed() / 200).clamp(Duration::from_micros(200), Duration::from_millis(20)));
    }
    let wall_seconds = began.elapsed().as_secs_f64();
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let bytes_per_unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Finished {
        exit_code: libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)),
        stdout: written(&mut stdout)?,
        stderr: written(&mut stderr)?,
        wall_seconds,
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        peak_megabytes: usage.ru_maxrss as f64 * bytes_per_unit / 1e6,
    })
}

fn written(file: &mut std::fs::File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_and_exit_code_come_back() {
        let done = measure(Command::new("sh").args(["-c", "echo a; echo b >&2; exit 3"]), Duration::MAX).unwrap();
        assert_eq!((done.exit_code, &*done.stdout, &*done.stderr), (Some(3), "a\n", "b\n"));
    }

    #[test]
    fn a_child_that_hangs_is_killed() {
        assert_eq!(measure(Command::new("sleep").arg("600"), Duration::ZERO).unwrap().exit_code, None);
    }
}
