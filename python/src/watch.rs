//! Long work, without the interpreter's lock and with an eye on Ctrl-C.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tdtsp::{Cancel, Progress};

/// The longest that a signal waits to be noticed.
const GLANCE: Duration = Duration::from_millis(50);

/// Does `work` on another thread. This one handles signals, and shows `watch` each report of progress, or `None`
/// when there has been none for a while. If `watch` returns true, or it or a signal raises, `cancel` is triggered.
///
/// What was raised is returned beside the result.
pub fn watched<T: Send>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce(Sender<Progress>) -> T + Send,
    mut watch: impl FnMut(Option<Progress>) -> PyResult<bool>,
) -> PyResult<(T, Option<PyErr>)> {
    let (sender, mut receiver) = mpsc::channel();
    if watch(None)? {
        cancel.cancel();
    }
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || work(sender))?;
        let mut interruption = None;
        loop {
            let waiting = &mut receiver;
            let news = py.detach(move || waiting.recv_timeout(GLANCE));
            if news == Err(RecvTimeoutError::Disconnected) {
                break;
            }
            if interruption.is_none() {
                let verdict = py.check_signals().and_then(|()| watch(news.ok()));
                if !matches!(verdict, Ok(false)) {
                    cancel.cancel();
                }
                interruption = verdict.err();
            }
        }
        let result = py.detach(|| worker.join());
        Ok((result.map_err(|_| PyRuntimeError::new_err("tdtsp has a fault; standard error says where"))?, interruption))
    })
}
