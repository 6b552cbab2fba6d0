//! What tells one instance from another, for a checkpoint and for the workers of a cluster.

use std::io::{self, BufWriter, Write};

use tdtsp_solver::Fingerprint;
use twox_hash::XxHash3_128;

use crate::Instance;

struct Hashed(XxHash3_128);

impl Write for Hashed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A hash of the instance as `tdtsp/1`, without its stops' notes. Checkpoints hold it, so that text must not change.
pub(crate) fn fingerprint(instance: &Instance) -> Fingerprint {
    let mut hashed = Hashed(XxHash3_128::new());
    tdtsp_formats::write_without_notes(instance.model(), &mut BufWriter::new(&mut hashed)).expect("a hash takes all");
    Fingerprint(format!("{:032x}", hashed.0.finish_128()))
}
