//! `--vehicles` and `--fixed-cost`.

use tdtsp_formats::write_instance;
use tdtsp_model::testing::{Mix, exhaustive};
use tdtsp_model::{Break, End, VehicleType};

use crate::*;

const LEGS: &str =
    "seconds,Yard,Farm,Mill,Home\nYard,0,600,900,300\nFarm,600,0,400,500\nMill,900,400,0,700\nHome,300,500,700,0";
const STOPS: &str = "name,delivery (kg),skills\nYard,,\nFarm,3,GAS\nMill,4,";

impl Job {
    fn vehicles(mut self, table: &str) -> Self {
        self.files.vehicles = Some(input("vans", table));
        self
    }
}

fn day(vehicles: &str) -> Job {
    job(LEGS).stops(STOPS).vehicles(vehicles).with(|flags| flags.day.reads_rules = true)
}

/// The one entry of a table for stops without rules.
fn only(vehicles: &str) -> VehicleType {
    job(LEGS).vehicles(vehicles).clean().rules.fleet[0].clone()
}

fn whole(text: &str) -> Job {
    job(text).with(|flags| flags.start_time = None)
}

fn hours(hours: f64) -> Time {
    Time((hours * 3600.0) as i64)
}

#[test]
fn a_number_gives_equal_vehicles_that_take_the_flags() {
    let flags = |flags: &mut Overrides| {
        (flags.day.vehicle_count, flags.day.reads_rules, flags.end) = (Some(3), true, Some("Home".into()));
        (flags.day.capacity, flags.day.skills) = (Some("4".into()), Some("gas".into()));
        (flags.day.per_hour, flags.day.fixed_cost) = (Some("36".into()), Some("€12.50".into()));
    };
    let instance = job(LEGS).stops(STOPS).with(flags).clean();
    let vans = &instance.rules.fleet[0];
    assert_eq!((vans.count, vans.end, vans.start_time.0, instance.decimals), (3, End::At(3), hours(7.0), 0));
    assert_eq!(instance.value_in_units(exhaustive(&instance).unwrap()).to_string(), (11 + 16 + 25).to_string());
    job(LEGS).with(|flags| flags.day.vehicle_count = Some(0)).fails("--vehicles: 0 is out of range");
    job(LEGS).with(|flags| flags.day.fixed_cost = Some("5".into())).fails("give --vehicles");
}

#[test]
fn a_row_has_its_own_rules_and_the_flags_fill_its_gaps() {
    let table = "Van,Qty,Depot,End,Shift,Max hours,Break,Skills,Capacity (kg),Cost per day\n\
                 Big,2,,,,,,,,\nAnn,,home,anywhere,08:00-16:00,7.5,none,Gas,3,0";
    let flags = |flags: &mut Overrides| {
        (flags.day.capacity, flags.day.shift, flags.day.per_hour) =
            (Some("9".into()), Some("8h".into()), Some("1".into()));
        (flags.day.breaks, flags.day.fixed_cost) = (vec!["30min@12:00-13:00".into()], Some("80".into()));
    };
    let instance = day(table).with(flags).clean();
    assert_eq!(names(&instance), ["Yard", "Farm", "Mill", "Home"]);
    let [big, ann] = &instance.rules.fleet[..] else { panic!("there are two") };
    assert_eq!(
        (big.count, big.start, big.end, big.start_time.0, big.fixed_cost),
        (2, 0, End::At(0), hours(7.0), Cost(80))
    );
    assert_eq!(
        (&big.vehicle.capacity, big.vehicle.max_duration, big.vehicle.breaks.len()),
        (&vec![9], Some(hours(8.0)), 1)
    );
    assert_eq!(
        (ann.count, ann.start, ann.end, ann.start_time.1, ann.fixed_cost),
        (1, 3, End::Anywhere, hours(8.0), Cost(0))
    );
    assert_eq!((ann.vehicle.finish_by, ann.vehicle.max_duration), (Some(hours(16.0)), Some(hours(7.5))));
    assert!(ann.vehicle.breaks.is_empty() && instance.of_route(1).rules.missing_skill(1).is_none());
    assert_eq!(instance.of_route(0).rules.missing_skill(1), Some("Gas"));
}

#[test]
fn a_shift_is_read_in_every_notation() {
    let plain = only("name,shift start,shift end\nA,08:00,16:30");
    assert_eq!((plain.start_time, plain.vehicle.finish_by), ((hours(8.0), hours(8.0)), Some(hours(16.5))));
    for table in [
        "Our vans\n\nDriver;Start;End\nA;8:00 AM;4:30 PM",
        "vehicle,working hours\nA,8:00 to 16:30",
        "name,available_from,finishBy\nA,0800,1630",
        "name,start time (h),end time (h)\nA,8,16.5",
        "name,start,depot,until\nA,08:00,Yard,16:30",
    ] {
        assert_eq!(only(table), plain, "{table}");
    }
    for table in ["van,start time\nA,08:00..09:00", "van,earliest start,latest start\nA,08:00,09:00"] {
        assert_eq!(only(table).start_time, (hours(8.0), hours(9.0)), "{table}");
    }
    assert_eq!(only("van,earliest start,shift end\nA,08:00,16:00").start_time, (hours(8.0), hours(16.0)));
    assert_eq!(only("van,shift\nA,08:00-00:00").vehicle.finish_by, Some(hours(24.0)));
    let night = only("van,shift,break\nA,22:00-06:00,20min@01:00-02:00");
    assert_eq!((night.vehicle.finish_by, night.vehicle.breaks[0].open), (Some(hours(30.0)), hours(25.0)));
    job(LEGS).vehicles("van,shift\nA,08:00-4:30").warns("line 2: the shift ends before it starts");
}

#[test]
fn clock_times_without_a_colon_are_never_taken_for_hours() {
    let plain = only("van,shift\nA,07:30-16:00");
    for heading in ["Working hours", "Hours", "Shift (h)", "Shift"] {
        assert_eq!(only(&format!("van;{heading}\nA;0730-1600")), plain, "{heading}");
        for cell in ["7.30-16.00", "7,30-16,00", "730-1600", "7.30h-16.00h", "7:30-16.15", "0730 hrs-1600 hrs"] {
            job(LEGS).vehicles(&format!("van;{heading}\nA;{cell}")).fails("with a colon");
        }
    }
    assert_eq!(only("van,hours\nA,7.5-16"), plain);
    assert_eq!(only("van,hours\nA,2200-0600").vehicle.finish_by, Some(hours(30.0)));
    assert_eq!(only("van,lunch\nA,30min@0930-1100").vehicle.breaks[0].close, hours(11.0));
    for (table, advice) in [
        ("van,shift\nA,7.30-16.00", "07:30-16:00"),
        ("van,shift\nA,8-16", "07:30-16:00"),
        ("van,shift\nA,7.30", "07:30-16:00"),
        ("van,lunch\nA,12.00-12.30", "12:00-12:30"),
        ("van,lunch\nA,30min@11.30h-13.00h", "12:00-12:30"),
        ("van,start time (h)\nA,7.3", "with a colon"),
        ("van,end time (h)\nA,1600", "with a colon"),
        ("van,break (min),break window (h)\nA,30,11.30-13.30", "with a colon"),
        ("van,break from (h),break to (h)\nA,12,12.45", "with a colon"),
    ] {
        job(LEGS).vehicles(table).fails(advice);
    }
    let (mut on_a_clock, table) = (Vec::new(), "van,shift\nA,7.00-16.00");
    write_instance(&job(LEGS).clean(), &mut on_a_clock).unwrap();
    whole(&String::from_utf8(on_a_clock).unwrap()).vehicles(table).fails("07:30-16:00");
    assert_eq!(whole(FILE).vehicles(table).load().instance.rules.fleet.len(), 1);
}

#[test]
fn a_second_column_of_names_is_not_dropped_in_silence() {
    job(LEGS)
        .vehicles("Driver,Van,Plate\nAnn,V1,AB-1")
        .warns("named by \"Van\"; ignoring the column \"Driver\", \"Plate\"");
    job(LEGS).vehicles("Van,Truck\nV1,T1").warns("ignoring the column \"Truck\"");
}

#[test]
fn a_shift_on_another_day_has_its_other_times_there() {
    let table = "van,shift start,shift end\nA,2026-03-02 08:00,16:00\nB,2026-03-04 08:00,16:00";
    let fleet = whole(LEGS).vehicles(table).clean().rules.fleet.clone();
    assert_eq!((fleet[1].start_time.0, fleet[1].vehicle.finish_by), (hours(56.0), Some(hours(64.0))));
}

#[test]
fn a_break_is_read_in_every_notation() {
    let lunch = |open, close| Break { length: hours(0.5), open: hours(open), close: hours(close) };
    for table in [
        "van,break\nA,30min@11:30-13:30",
        "van,lunch\nA,30 minutes between 11:30 and 1:30 PM",
        "van,breaks\nA,30 min 11:30-13:30",
        "van,break\nA,0:30 (11:30 - 13:30)",
        "van,break (min),break window\nA,30,11:30-13:30",
        "van,break length,earliest break,latest break\nA,30min,11:30,13:30",
        "van,break (min),break from,break to\nA,30,11:30,14:00",
    ] {
        assert_eq!(only(table).vehicle.breaks, [lunch(11.5, 13.5)], "{table}");
    }
    for table in [
        "van,breaks\nA,15:00-15:30; 12:00-12:30",
        "van,break 1 start,break 1 end,break 2 start,break 2 end\nA,12:00,12:30,15:00,15:30",
    ] {
        assert_eq!(only(table).vehicle.breaks, [lunch(12.0, 12.0), lunch(15.0, 15.0)], "{table}");
    }
}

#[test]
fn a_vehicle_without_a_start_time_leaves_when_its_own_depot_opens() {
    let stops = "name,open,close\nYard,06:00,\nFarm,,\nHome,09:00,";
    let fleet = whole(LEGS).stops(stops).vehicles("van,depot\nA,Yard\nB,Home").clean().rules.fleet.clone();
    assert_eq!([fleet[0].start_time.0, fleet[1].start_time.0], [hours(6.0), hours(9.0)]);
}

#[test]
fn a_depot_is_found_by_its_id_before_any_index() {
    let stops = "id,name\n1,Yard\n2,Farm\n3,Mill";
    assert_eq!(job(LEGS).stops(stops).vehicles("van,depot\nA,1").clean().rules.fleet[0].start, 0);
    job(LEGS).vehicles("van,start\nA,2").warns("2 is read as the index of \"Mill\"");
    job(LEGS).vehicles("van,count,depot\nA,1,Yard\nB,0,Home").warns("no vehicle starts or ends at \"Home\" now");
    assert_eq!(job(LEGS).vehicles("van,count\nA,2\nTotal,2").warns("taken for a total").fleet_size(), 2);
}

#[test]
fn a_note_below_the_table_is_no_silent_vehicle() {
    let table = "van,count,depot\nA,2,Yard\n";
    assert_eq!(job(LEGS).vehicles(&format!("{table}---")).clean().fleet_size(), 2);
    job(LEGS).vehicles(&format!("{table}As of Monday")).warns("line 3: this row has just one cell");
}

#[test]
fn bad_tables_are_refused_at_their_cell() {
    for (table, words) in [
        ("van,depot\nA,Yrad", "vans, line 2, column \"depot\": no stop is named \"Yrad\""),
        ("van,depot\nA,Farm", "a vehicle starts or ends at this stop, so it is no job"),
        ("van,start\nA,anywhere", "starts at a stop"),
        ("van,count\nA,1.5", "is not a count"),
        ("van,count\nA,0", "the table has no vehicle"),
        ("van,capacity\nA,4\nB,\"4; 2\"", "vans, line 3, column \"capacity\": this amount is of length 2"),
        ("van,capacity (t)\nA,4", "\"capacity (t)\" limits the stops' \"delivery (kg)\""),
        ("van,capacity kg,capacity m3\nA,4,", "give one here too"),
        ("van,shift start\nA,8", "column \"shift start\": \"8\" has no unit"),
        ("van,shift,shift end\nA,08:00-16:00,17:00", "gives the shift too"),
        ("van,break\nA,30min", "does not say both how long"),
        ("van,break\nA,1h@11:00-13:00; 1h@12:00-14:00", "line 2, column \"break\": in break 1, this window must open"),
        ("van,fixed cost\nA,-5", "is negative"),
        ("van,range (km)\nA,200", "column \"range (km)\": a vehicle's range is not supported"),
        ("van,max distance\nA,200", "range is not supported"),
        ("van,cost per km\nA,0.3", "rates per vehicle"),
        ("van,speed\nA,25", "speeds per vehicle"),
        ("van,overtime rate\nA,25", "overtime is not supported"),
        ("van,start lat,start lon\nA,45,4", "give each depot a row in the stops table"),
    ] {
        day(table).fails(words);
    }
    job(LEGS).vehicles("van,colour\nA,red").warns("ignoring the column \"colour\"");
    job(LEGS).vehicles("van,capacity\nA,4").warns("capacities limit nothing");
    job(LEGS).vehicles("van,fixed cost\nA,4").warns("the vehicles have prices, but time and distance have none");
    day("van,capacity\nA,4\nB,").warns("a vehicle has no limit");
}

const FILE: &str = r#"{"travel_time": [[0, 9, 14], [9, 0, 7], [14, 7, 0]], "decimals": 0,
    "vehicles": [{"count": 2, "start": 2, "end": 2, "start_time": [0, 9], "max_duration": 40, "fixed_cost": 3}]}"#;

#[test]
fn a_flag_changes_the_vehicles_that_a_file_has() {
    let flags = |flags: &mut Overrides| {
        (flags.start, flags.start_time, flags.day.shift) = (Some("1".into()), Some("4".into()), Some("50".into()));
        (flags.day.vehicle_count, flags.day.fixed_cost) = (Some(5), Some("0.25".into()));
    };
    let instance = whole(FILE).with(flags).clean();
    let vans = &instance.rules.fleet[0];
    assert_eq!((vans.count, vans.start, vans.end, vans.start_time), (5, 1, End::At(1), (Time(4), Time(4))));
    assert_eq!(
        (vans.vehicle.max_duration, instance.cost_in_units(vans.fixed_cost).to_string()),
        (Some(Time(50)), "0.25".into())
    );
    whole(&FILE.replace("3}]", "3}, {}]")).with(flags).fails("several kinds of vehicle");
}

#[test]
fn a_table_beside_a_whole_file_is_in_its_unit_and_follows_its_vehicles() {
    let instance = whole(FILE).vehicles("van,depot,finish by,break\nA,,90,5@20-30\nB,0,,").clean();
    let [a, b] = &instance.rules.fleet[..] else { panic!("there are two") };
    assert_eq!((a.start, a.start_time.1, a.fixed_cost, a.vehicle.finish_by), (2, Time(9), Cost(3), Some(Time(90))));
    assert_eq!((b.start, b.end, a.vehicle.breaks[0].close), (0, End::At(0), Time(30)));
    whole(FILE).vehicles("van,depot\nA,0").warns("no vehicle starts or ends at stop 2 now");
    whole(FILE).vehicles("van,shift\nA,08:00-16:00").fails("does not say what unit its times are in");
}

#[test]
fn derived_penalties_leave_no_job_out_that_a_fleet_can_serve() {
    let mut checked = 0;
    for seed in 0..600 {
        let mut parts = Mix { fleet: true, rules: true, ..Mix::of(3..=5) }.instance(seed).into_parts();
        parts.rules.stops.iter_mut().for_each(|stop| stop.penalty = None);
        parts.rules.groups.iter_mut().for_each(|group| group.penalty = None);
        parts.rules.shipments.iter_mut().for_each(|shipment| shipment.penalty = None);
        let dearer =
            |it: &VehicleType| VehicleType { fixed_cost: it.fixed_cost * (1 + seed as i64 % 2 * 999), ..it.clone() };
        parts.set_fleet(parts.rules.fleet.iter().map(dearer).collect());
        let (instance, mut text) = (Instance::new(parts).unwrap(), Vec::new());
        let Some(best) = exhaustive(&instance) else { continue };
        write_instance(&instance, &mut text).unwrap();
        let optional =
            whole(&String::from_utf8(text).unwrap()).with(|flags| flags.day.drops_visits = true).load().instance;
        assert_eq!(
            exhaustive(&optional).map(|it| optional.value_in_units(it)),
            Some(instance.value_in_units(best)),
            "{seed}"
        );
        checked += 1;
    }
    assert!(checked > 100, "{checked}");
}
