//! Planners' own files: tables, matrices, stops and profiles.

mod benchmarks;
mod day;
mod fleet_benchmarks;
mod mamut;
mod matrices;
mod messy;
mod plans;
mod services;
mod stops;
mod tables;
mod vehicles;
mod vroom;
mod vroom_fleet;
mod workbooks;

use tdtsp_formats::{Budget, Files, Input, Loaded, Overrides, Part, read};
use tdtsp_model::{Cost, Instance, Time};

const HOUR: i64 = 3600;

/// Three stops at two departures.
const TIMES: &str = "from,to,departure,seconds
Yard,Café,07:00,100
Yard,Mill,07:00,200
Café,Yard,07:00,110
Café,Mill,07:00,300
Mill,Yard,07:00,210
Mill,Café,07:00,1310
Yard,Café,08:00,160
Yard,Mill,08:00,200
Café,Yard,08:00,110
Café,Mill,08:00,240
Mill,Yard,08:00,210
Mill,Café,08:00,1310
";

struct Job {
    files: Files,
    flags: Overrides,
}

fn input(name: &str, content: impl AsRef<[u8]>) -> Input {
    Input::bytes(content.as_ref().into()).named(name.into())
}

/// A job that starts at 07:00.
fn job(times: impl AsRef<[u8]>) -> Job {
    let mut job = empty_job();
    job.files.parts.push(input("times", times).into());
    job
}

fn empty_job() -> Job {
    Job { files: Files::default(), flags: Overrides { start_time: Some("07:00".into()), ..Overrides::default() } }
}

impl Job {
    fn at(mut self, time: &str, matrix: &str) -> Self {
        let input = input(&format!("part{}", self.files.parts.len()), matrix);
        self.files.parts.push(Part { input, time: Some(time.into()), corner: None });
        self
    }

    fn stops(mut self, table: impl AsRef<[u8]>) -> Self {
        self.files.stops = Some(input("stops", table));
        self
    }

    fn profile(mut self, table: &str) -> Self {
        self.files.profile = Some(input("profile", table));
        self
    }

    fn with(mut self, change: impl FnOnce(&mut Overrides)) -> Self {
        change(&mut self.flags);
        self
    }

    fn starting(self, time: &str) -> Self {
        self.with(|flags| flags.start_time = Some(time.into()))
    }

    #[track_caller]
    fn load(self) -> Loaded {
        match read(self.files, &self.flags, &Budget::default()) {
            Ok(loaded) => loaded,
            Err(error) => panic!("{error}"),
        }
    }

    /// The instance, which must draw no warning.
    #[track_caller]
    fn clean(self) -> Instance {
        let loaded = self.load();
        assert_eq!(loaded.warnings, [""; 0]);
        loaded.instance
    }

    /// The instance, which must draw one warning with these words.
    #[track_caller]
    fn warns(self, words: &str) -> Instance {
        let loaded = self.load();
        assert!(matches!(&loaded.warnings[..], [warning] if warning.contains(words)), "{:?}", loaded.warnings);
        loaded.instance
    }

    #[track_caller]
    fn fails(self, words: &str) {
        let message = read(self.files, &self.flags, &Budget::default()).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

fn travel(instance: &Instance, from: usize, to: usize, leave: i64) -> Option<i64> {
    instance.leg(from, to, Time(leave)).map(|(time, _)| time.ticks())
}

/// The travel times at 07:00, with −1 on the diagonal and for closed legs.
fn matrix(instance: &Instance) -> Vec<Vec<i64>> {
    let stops = || 0..instance.stop_count();
    let leg = |from, to| if from == to { -1 } else { travel(instance, from, to, 7 * HOUR).unwrap_or(-1) };
    stops().map(|from| stops().map(|to| leg(from, to)).collect()).collect()
}

fn names(instance: &Instance) -> Vec<&str> {
    instance.stops.iter().map(|stop| stop.name.as_deref().unwrap_or_default()).collect()
}
