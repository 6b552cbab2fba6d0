//! Planners' own files on the command line: what they give, what they warn of, and that the mends work.

mod days;
mod distances;
mod fleets;
mod mends;
mod networks;
mod stops;
mod tables;
mod times;
mod timetables;

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The round Yard, Mill, Farm takes 21 minutes, and the other way round 39.
const MATRIX: &str = "min,Yard,Mill,Farm\nYard,0,5,12\nMill,13,0,7\nFarm,9,14,0\n";
const ROUND: i64 = 21 * 60;

/// Files to run commands on. It has `m.csv`, with [`MATRIX`].
struct Folder(TempDir);

fn folder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder(tempfile::tempdir().unwrap());
    for (name, content) in [("m.csv", MATRIX)].iter().chain(files) {
        std::fs::write(folder.0.path().join(name), content).unwrap();
    }
    folder
}

/// Solves the table `t.csv`.
fn table(content: &str, flags: &str) -> Ran {
    folder(&[("t.csv", content)]).solve(&format!("t.csv {flags}"))
}

/// Solves [`MATRIX`] from 08:00 with a stops table.
fn stops(content: &str, flags: &str) -> Ran {
    folder(&[("s.csv", content)]).solve(&format!("m.csv --stops s.csv --start-time 08:00 {flags}"))
}

impl Folder {
    fn run(&self, words: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tdtsp"));
        let output = command.args(words.split_whitespace()).current_dir(self.0.path()).output().unwrap();
        let (out, err) = (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap());
        Ran { code: output.status.code().unwrap(), json: serde_json::from_str(&out).unwrap_or_default(), out, err }
    }

    fn solve(&self, words: &str) -> Ran {
        self.run(&format!("solve --json --threads 1 {words}"))
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

struct Ran {
    code: i32,
    out: String,
    err: String,
    json: Value,
}

impl Ran {
    /// The value is proved optimal.
    #[track_caller]
    fn gives(self, value: impl Into<Value>) -> Self {
        assert_eq!(
            (&self.json["status"], &self.json["value"]),
            (&"optimal".into(), &value.into()),
            "{}{}",
            self.err,
            self.out
        );
        self
    }

    /// An error, a warning or a reason has these words.
    #[track_caller]
    fn says(self, words: &str) -> Self {
        let reason = self.json["reason"]["message"].as_str().unwrap_or_default();
        assert!(self.err.contains(words) || reason.contains(words), "{}{}", self.err, self.out);
        self
    }

    #[track_caller]
    fn quietly(self) -> Self {
        assert_eq!(self.err, "");
        self
    }

    #[track_caller]
    fn refuses(self, words: &str) {
        assert_eq!(self.says(words).code, 2);
    }

    /// One key of every entry of the schedule.
    #[track_caller]
    fn column(&self, key: &str) -> Value {
        self.json["schedule"].as_array().expect(&self.err).iter().map(|entry| entry[key].clone()).collect()
    }
}
