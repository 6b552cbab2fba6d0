//! What every fuzz target checks.

use tdtsp_formats::{Budget, Files, Overrides, read, read_instance, write_instance};
use tdtsp_model::{End, Instance, Plan, Schedule, Violation, drive};

/// Parts one input into several files.
pub const SEPARATOR: &str = "\n====\n";

/// Files are refused in one printable line, or give an instance that can be driven, written and read again.
pub fn check(files: Files, overrides: &Overrides) {
    let loaded = match read(files, overrides, &Budget { memory: Some(200 << 20), ..Budget::default() }) {
        Ok(loaded) => loaded,
        Err(error) => return check_message(&error.to_string()),
    };
    loaded.warnings.iter().for_each(|warning| check_message(warning));
    let instance = loaded.instance;
    let schedules = drive_each(&instance);
    if instance.stop_count() <= 50 {
        let mut text = Vec::new();
        write_instance(&instance, &mut text).unwrap();
        let again = read_instance(&String::from_utf8(text).unwrap(), &Overrides::default(), &Budget::default());
        assert_eq!(drive_each(&again.unwrap()), schedules);
    }
}

/// Has each type of vehicle visit all the jobs in their order.
fn drive_each(instance: &Instance) -> Vec<Result<Schedule, Violation>> {
    let tour = |(route, _): (&Instance, usize)| {
        let end = if let End::At(end) = route.end { Some(end) } else { None };
        drive(route, &Plan::prompt(route, [route.start].into_iter().chain(route.free_stops()).chain(end).collect()))
    };
    instance.routes().map(tour).collect()
}

pub fn check_message(message: &str) {
    assert!(!message.is_empty() && !message.contains(char::is_control), "{message:?}");
}
