//! The command line: a file per subcommand. Its Rust interface makes no promise of stability.

mod batch;
mod convert;
mod day;
mod driving;
mod evaluate;
mod export;
mod files;
mod generate;
mod input;
mod inspect;
mod lagrangian;
mod ledger;
mod limits;
mod log;
mod progress;
mod replan;
mod roads;
mod signals;
mod solve;
mod text;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use crate::{Error, Instance, Result};

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    BadInput = 2,
    Infeasible = 3,
    Unknown = 4,
}

/// Finds the best tour when travel times and costs depend on when you set off, and proves it.
#[derive(Parser)]
#[command(name = "tdtsp", bin_name = "tdtsp", version, max_term_width = 110)]
#[command(after_help = "Exit status: 0 a tour, 2 bad input or usage, 3 infeasible, 4 unknown.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find the best tour
    Solve(Box<solve::Arguments>),
    /// Solve each instance in a folder, with a line of JSON for each; a rerun skips those that are done
    Batch(Box<batch::Arguments>),
    /// Drive a given order: its schedule and value, or the rules that it breaks
    Evaluate(Box<evaluate::Arguments>),
    /// Plan the rest of a day that is under way, and show what moved
    Replan(Box<replan::Arguments>),
    /// Write any input as one tdtsp/1 file
    Convert(Box<convert::Arguments>),
    /// Say what kind of instance this is
    Inspect(Box<inspect::Arguments>),
    /// Write the instance as an integer program, in an LP or MPS file
    Export(Box<export::Arguments>),
    /// Make a seeded instance
    Generate(generate::Arguments),
    /// Print the JSON Schema of tdtsp/1
    Schema,
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line, whose first word is the program's name, and returns its exit status.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(usage) => {
            _ = usage.print();
            return if usage.use_stderr() { Exit::BadInput } else { Exit::Done } as u8;
        }
    };
    let ending = match arguments.command {
        Command::Solve(arguments) => solve::run(*arguments),
        Command::Batch(arguments) => batch::run(*arguments),
        Command::Evaluate(arguments) => evaluate::run(*arguments),
        Command::Replan(arguments) => replan::run(*arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Schema => print(|out| out.write_all(include_bytes!("../../tdtsp-1.schema.json"))).map(|()| Exit::Done),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tdtsp", &mut script);
            print(|out| out.write_all(&script)).map(|()| Exit::Done)
        }
    };
    ending.unwrap_or_else(|error| {
        tell("error", &error.to_string());
        Exit::BadInput
    }) as u8
}

/// Writes a message to standard error.
fn tell(kind: &str, message: &str) {
    _ = writeln!(io::stderr(), "{kind}: {message}");
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell("warning", warning));
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::input(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// The ending of two writes that were both tried. If both failed, the first failure is told here.
fn both(first: Result<()>, second: Result<()>) -> Result<()> {
    if let (Err(error), Err(_)) = (&first, &second) {
        tell("error", &error.to_string());
    }
    second.and(first)
}

/// Saves an instance, or prints it if there is no file or it is `-`.
fn deliver(instance: &Instance, file: Option<&Path>) -> Result<Exit> {
    match file.filter(|&file| file != Path::new("-")) {
        Some(file) => signals::save(file, |out| instance.write(out))?,
        None => print(|out| instance.write(out))?,
    }
    Ok(Exit::Done)
}

/// Parses the name of one of `all`.
fn one_of<T: Copy + Send + Sync>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&option| name(option))).try_map(move |word| {
        all.iter().copied().find(|&option| name(option).eq_ignore_ascii_case(&word)).ok_or("unknown name")
    })
}
