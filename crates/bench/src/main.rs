//! The benchmark runner: a file per subcommand. It runs the `tdtsp` binary as a child process, on Unix.

mod child;
mod cluster;
mod cross_check;
mod exact_peers;

mod fleet_peers;
mod handed_on;
mod highs;
mod partitions;
mod passes;
mod peers;
mod proofs_plot;
mod resume;
mod run;
mod scaling;
mod simulation;
mod solve;
mod suite;
mod terms;
mod thesis;
mod threads;
mod tours;
mod verdict;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Benchmarks tdtsp, and checks its answers. Exit status: 0 all is well, 1 a check failed, 2 an error.
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a folder of instances, and check the results against the known values
    Run(run::Arguments),
    /// Solve the exported models with HiGHS, beside tdtsp
    Highs(highs::Arguments),
    /// Measure the tables and figures of Müller's thesis again
    Thesis(thesis::Arguments),
    /// Measure what that thesis claims of its bounds, of Lucena's, and of restricted dynamic programming
    Claims(thesis::claims::Arguments),
    /// Give tdtsp and LKH-3 or OR-Tools the same time, and compare their tours
    Peers(peers::Arguments),
    /// Compare the time to a proof with another exact solver's
    ExactPeers(exact_peers::Arguments),
    /// Give tdtsp and kayros or PyVRP the same time on fleets, and compare their plans or their times to a proof
    FleetPeers(fleet_peers::Arguments),
    /// Draw instances proved against time, from the rows that exact-peers saved
    ProofsPlot(proofs_plot::Arguments),
    /// Check auto, dp and lagrangian against each other on random instances of 8 to 14 stops
    CrossCheck(cross_check::Arguments),
    /// Compare several threads with one
    Threads(threads::Arguments),
    /// Split proofs for many workers, whose slices run here one after another, and estimate the time on a cluster
    Cluster(cluster::Arguments),
    /// Compare a proof that is stopped and resumed with one that is not
    Resume(resume::Arguments),
    /// Measure what a finer clock and more breakpoints cost
    Scaling(scaling::Arguments),
    /// Time the relaxation's pass against its scalar version
    Passes(passes::Arguments),
}

fn main() -> ExitCode {
    let passed = match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Highs(arguments) => highs::run(&arguments),
        Command::Thesis(arguments) => thesis::run(&arguments),
        Command::Claims(arguments) => thesis::claims::run(&arguments),
        Command::Peers(arguments) => peers::run(&arguments),
        Command::ExactPeers(arguments) => exact_peers::run(&arguments),
        Command::FleetPeers(arguments) => fleet_peers::run(&arguments),
        Command::ProofsPlot(arguments) => proofs_plot::run(&arguments),
        Command::CrossCheck(arguments) => cross_check::run(&arguments),
        Command::Threads(arguments) => threads::run(&arguments),
        Command::Cluster(arguments) => cluster::run(&arguments),
        Command::Resume(arguments) => resume::run(&arguments),
        Command::Scaling(arguments) => scaling::run(&arguments),
        Command::Passes(arguments) => passes::run(&arguments),
    };
    passed.map(|passed| ExitCode::from(u8::from(!passed))).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
