//! MAMUT-routing's instances, with the files beside them.

use std::io::Write;

use flate2::write::GzEncoder;
use tdtsp_model::{Legs, Plan, Window, drive_fleet};

use crate::*;

/// An instance, a form feed, and the file beside it.
const ARRIVALS: &str = include_str!("../../../../fuzz/seeds/mamut/mamut/arrivals");
const SPEEDS: &str = include_str!("../../../../fuzz/seeds/mamut/mamut/speeds");

struct Saved {
    job: Job,
    _folder: tempfile::TempDir,
}

fn saved_as(pair: &str, name: &str, pack: fn(&str) -> Vec<u8>) -> Saved {
    let ((instance, legs), folder) = (pair.split_once('\x0c').unwrap(), tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("day.vrp.json"), instance).unwrap();
    std::fs::write(folder.path().join(name), pack(legs)).unwrap();
    let mut job = empty_job().with(|flags| flags.start_time = None);
    job.files.parts.push(Input::file(&folder.path().join("day.vrp.json")).into());
    Saved { job, _folder: folder }
}

fn saved(pair: &str) -> Saved {
    saved_as(pair, "legs.json", |text| text.into())
}

fn value(instance: &Instance, routes: &[(i64, &[usize])]) -> Option<i64> {
    let plan = |&(start, order): &(i64, &[usize])| {
        (0, Plan { start_time: Time(start), ..Plan::prompt(instance.of_route(0), order.to_vec()) })
    };
    drive_fleet(instance, &routes.iter().map(plan).collect::<Vec<_>>()).ok().map(|plan| plan.value.ticks())
}

#[test]
fn a_departure_on_a_jump_takes_the_smaller_value() {
    let instance = saved(ARRIVALS).job.clean();
    let times = [0, 39, 40, 41, 60, 70, 80, 100].map(|leave| travel(&instance, 0, 1, leave).unwrap());
    assert_eq!((instance.decimals, times), (0, [10, 10, 10, 30, 30, 20, 10, 10]));
    let finer = saved(ARRIVALS);
    let finer = finer.job.with(|flags| flags.decimals = Some(2)).clean();
    assert_eq!([4000, 4001].map(|leave| travel(&finer, 0, 1, leave)), [Some(1000), Some(3000)]);
}

#[test]
fn other_slopes_and_breakpoints_get_a_finer_clock() {
    let steep = saved(&ARRIVALS.replace("[10, 50, 70,", "[10, 60, 70,")).job.clean();
    assert_eq!((steep.decimals, travel(&steep, 0, 1, 10_000)), (4, Some(102_500)));
    let between = saved(&ARRIVALS.replace("[0, 40, 40,", "[0, 39.5, 39.5,").replace("50, 70,", "49.5, 69.5,"));
    let between = between.job.with(|flags| flags.decimals = Some(0)).clean();
    assert_eq!([39, 40].map(|leave| travel(&between, 0, 1, leave)), [Some(10), Some(30)]);
}

#[test]
fn the_fleet_has_its_count_capacity_and_fixed_cost() {
    let instance = saved(ARRIVALS).job.clean();
    let vehicles = &instance.rules.fleet[0];
    assert_eq!((vehicles.count, vehicles.start_time), (2, (Time(5), Time(90))));
    assert_eq!(value(&instance, &[(10, &[0, 1, 0]), (5, &[0, 2, 0])]), Some((10 + 2 + 10) + (7 + 3 + 7) + 2 * 100));
    assert_eq!(value(&instance, &[(10, &[0, 1, 2, 0])]), None);
    let roomy = saved(
        &ARRIVALS.replace("capacity\": 6", "capacity\": 7").replace("\"num_vehicles\": null", "\"num_vehicles\": 1"),
    );
    let roomy = roomy.job.clean();
    assert_eq!((roomy.fleet_size(), value(&roomy, &[(10, &[0, 1, 2, 0])])), (1, Some(10 + 2 + 4 + 3 + 7 + 100)));
}

#[test]
fn without_windows_no_leg_begins_after_the_horizon() {
    let instance = saved(SPEEDS).job.clean();
    assert_eq!(instance.stops[1].windows, [Window { open: Time::MIN, close: Time(980_000) }]);
    let alone = |start| value(&instance, &[(start, &[0, 1, 0]), (0, &[0, 2, 0])]);
    assert!(alone(880_000).is_some() && alone(880_001).is_none());
}

#[test]
fn speeds_follow_the_category_and_the_period() {
    let instance = saved(SPEEDS).job.clean();
    assert!(matches!(*instance.travel_time, Legs::Speeds(_)));
    let legs = [(0, 1, 0), (0, 1, 480_000), (0, 2, 0)].map(|(from, to, leave)| travel(&instance, from, to, leave));
    assert_eq!(legs, [Some(50_000), Some(80_000), Some(7071)]);
}

#[test]
fn the_file_beside_it_may_be_packed_under_either_name() {
    let packed = |text: &str| {
        let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(text.as_bytes()).unwrap();
        packer.finish().unwrap()
    };
    let plain = saved(SPEEDS).job.clean();
    assert_eq!(saved_as(SPEEDS, "legs.json.gz", packed).job.clean(), plain);
    assert_eq!(saved(&SPEEDS.replace("legs.json", "legs.json.gz")).job.clean(), plain);
}

#[test]
fn faults_are_named_in_the_file_that_has_them() {
    for (pair, right, wrong, words) in [
        (SPEEDS, "igp-profile", "road-graph", "td.model: the model \"road-graph\" is not supported"),
        (SPEEDS, "\"td\"", "\"arc_costs\"", "static instances"),
        (SPEEDS, "legs.json", "../legs.json", "plain relative path"),
        (SPEEDS, "legs.json", "/legs.json", "plain relative path"),
        (SPEEDS, "legs.json", "other.json", "other.json: there is no such file"),
        (SPEEDS, "\"110\"", "\"120\"", "legs.json, line"),
        (SPEEDS, "[2, 1]", "[2, 0]", "td.speeds[1][1]: at a speed of 0"),
        (SPEEDS, "[50, 100]", "[50, 90]", "must span the horizon"),
        (SPEEDS, "[0, 2, 3]", "[0, -2, 3]", "service_times[1]: the service time -2 is negative"),
        (SPEEDS, "[0, 3, 4]", "[0, 3]", "demands: with the depot there are 3 nodes"),
        (ARRIVALS, "null", "0", "num_vehicles: the count 0"),
        (ARRIVALS, "[2, 1,", "[2, 0,", "arcs[5]: this is no new arc"),
        (ARRIVALS, "50, 70,", "50, 45,", "arcs[0][3][2]: this arrival is before"),
        (ARRIVALS, "\"Jump\", \"num_customers\"", "\"Other\", \"num_customers\"", "the instance is named \"Jump\""),
    ] {
        assert!(pair.contains(right), "{right}");
        saved(&pair.replace(right, wrong)).job.fails(words);
    }
    let (instance, legs) = SPEEDS.split_once('\x0c').unwrap();
    job(instance).fails("give the instance by its path");
    job(legs).fails("give the .vrp.json beside it");
}
