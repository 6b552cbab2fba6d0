//! `tdtsp-bench passes`: the relaxation's pass against its scalar version, and against the machine's memory.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};

use crate::suite::Selection;

/// Each figure is the best of this many.
const REPEATS: u32 = 5;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
}

pub fn run(arguments: &Arguments) -> Result<bool> {
    println!("One thread reads main memory at {:.1} GB/s.", bandwidth() / 1e9);
    println!("Rates are in millions of arcs per second on one thread, each arc under 16 sets of multipliers.");
    println!("{:<58} {:>10} {:>8} {:>8} {:>6} {:>10}", "instance", "arcs", "vector", "scalar", "ratio", "GB/s read");
    for case in arguments.selection.cases()? {
        let times = tdtsp_solver::time_passes(&case.read()?, REPEATS);
        let times = times.with_context(|| format!("{} has no graph to pass over", case.label()))?;
        let [vector, scalar] = [times.vector, times.scalar].map(|time| times.arcs as f64 / time.as_secs_f64() / 1e6);
        let (ratio, read) = (vector / scalar, vector * times.bytes_per_arc as f64 / 1e3);
        println!("{:<58} {:>10} {vector:>8.0} {scalar:>8.0} {ratio:>6.1} {read:>10.0}", case.label(), times.arcs);
    }
    Ok(true)
}

/// Bytes per second, in summing an array that no cache holds.
fn bandwidth() -> f64 {
    let words: Vec<u64> = (0..1 << 27).collect();
    let rate = |_| {
        let began = Instant::now();
        black_box(black_box(&words).iter().fold(0_u64, |sum, &word| sum.wrapping_add(word)));
        size_of_val(words.as_slice()) as f64 / began.elapsed().as_secs_f64()
    };
    (0..REPEATS).map(rate).fold(0.0, f64::max)
}
