//! What tells one instance from another, for a checkpoint and for the workers of a cluster.

use std::io::{self, BufWriter, Write};

use tdtsp_solver::Fingerprint;
use twox_hash::XxHash3_128;

use crate::Instance;

/// Gives all that is written to a function, such as that of a hash.
pub(crate) struct Sink<F>(pub F);

impl<F: FnMut(&[u8])> Write for Sink<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A hash of the instance as `tdtsp/1`, without its stops' notes. Checkpoints hold it, so that text must not change.
pub(crate) fn fingerprint(instance: &Instance) -> Fingerprint {
    let mut hash = XxHash3_128::new();
    let sink = Sink(|bytes: &[u8]| hash.write(bytes));
    tdtsp_formats::write_without_notes(instance.model(), &mut BufWriter::new(sink)).expect("a hash takes all");
    Fingerprint(format!("{:032x}", hash.finish_128()))
}
