//! The threads of one run.
//!
//! Many parallel steps take well under a millisecond, which is about as long as a sleeping thread takes to wake. So a
//! thread without work keeps looking for a while, and only then naps.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Barrier, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rayon::{ThreadPoolBuilder, Yield};

use crate::Refusal;

/// How long a thread without work stays awake.
const AWAKE: Duration = Duration::from_millis(2);

/// How long it then sleeps between looks.
const NAP: Duration = Duration::from_micros(200);

/// Sets its flag when it is dropped, also by a panic.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}

/// Runs `job`, whose parallel steps get `threads` threads.
pub fn with_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> Result<T, Refusal> {
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|cause| Refusal(format!("cannot start {threads} threads: {cause}")))?;
    let (job, is_done) = (Mutex::new(Some(job)), AtomicBool::new(false));
    let all_here = Barrier::new(pool.current_num_threads());
    let results = pool.broadcast(|_| {
        // A thread that began to help from within a part of the job would never finish that part.
        all_here.wait();
        let job = job.lock().ok()?.take();
        let Some(job) = job else {
            help_until(&is_done);
            return None;
        };
        let _when_done = SetOnDrop(&is_done);
        Some(job())
    });
    Ok(results.into_iter().flatten().next().expect("one thread took the job"))
}

fn help_until(is_done: &AtomicBool) {
    let mut last_work = Instant::now();
    while !is_done.load(Relaxed) {
        if rayon::yield_now() == Some(Yield::Executed) {
            last_work = Instant::now();
        } else if last_work.elapsed() < AWAKE {
            thread::yield_now();
        } else {
            thread::sleep(NAP);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_napping_thread_takes_its_part() {
        let both = Barrier::new(2);
        let job = || {
            thread::sleep(5 * AWAKE);
            let part = || (both.wait(), rayon::current_thread_index()).1;
            rayon::join(part, part)
        };
        let (first, second) = with_threads(2, job).unwrap();
        assert_ne!(first, second);
    }

    #[test]
    #[should_panic(expected = "in the job")]
    fn a_panic_ends_the_other_threads() {
        with_threads(3, || panic!("in the job")).unwrap()
    }
}
