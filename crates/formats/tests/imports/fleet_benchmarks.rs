//! VRPLIB and Solomon's format.

use tdtsp_model::testing::exhaustive;
use tdtsp_model::{End, Objective};

use crate::*;

const SOLOMON: &str = include_str!("../../../../fuzz/seeds/instance/solomon/small.txt");
const CAPACITATED: &str = include_str!("../../../../fuzz/seeds/instance/vrplib/capacitated.vrp");
const DEPOTS: &str = include_str!("../../../../fuzz/seeds/instance/vrplib/depots.vrp");
const SHIPMENTS: &str = include_str!("../../../../fuzz/seeds/instance/vrplib/shipments.vrp");

fn file(text: impl AsRef<[u8]>) -> Job {
    job(text).with(|flags| flags.start_time = None)
}

fn optimum(instance: &Instance) -> Option<String> {
    exhaustive(instance).map(|value| instance.value_in_units(value).to_string())
}

/// The leg from (0, 0) to (2, 2).
fn diagonal(job: Job) -> String {
    let instance = job.clean();
    instance.in_units(travel(&instance, 0, 2, 0).unwrap()).to_string()
}

fn with_windows() -> String {
    let sections = "TIME_WINDOW_SECTION\n1 0 100\n2 10 20\n3 0 60\n4 30 40\nDEPOT_SECTION";
    CAPACITATED.replace("CVRP", "VRPTW\nVEHICLES : 2\nSERVICE_TIME : 5").replace("DEPOT_SECTION", sections)
}

#[test]
fn each_kind_of_file_rounds_as_its_published_values_do() {
    assert_eq!([CAPACITATED, SOLOMON, DEPOTS].map(|text| diagonal(file(text))), ["3", "2.8", "2.828"]);
    assert_eq!(diagonal(file(SOLOMON.replace("2      2          2", "2      1          3"))), "3.1");
    for text in [CAPACITATED, SOLOMON] {
        assert_eq!(diagonal(file(text).with(|flags| flags.decimals = Some(2))), "2.83");
    }
    assert_eq!(diagonal(file(CAPACITATED.replace("EUC_2D", "FLOOR_2D\nSCALE : 100"))), "282");
    file(CAPACITATED.replace("3 2 2", "3 2.5 2")).warns("give --decimals");
}

#[test]
fn the_total_distance_is_minimised_under_the_capacity() {
    let instance = file(CAPACITATED).clean();
    assert_eq!((instance.objective, instance.fleet_size()), (Objective::Distance, 3));
    assert_eq!(optimum(&instance).unwrap(), (5 + 4 + 7 + 3 + 3).to_string());
    assert_eq!(optimum(&file(CAPACITATED.replace("CVRP", "CVRP\nVEHICLES: 1")).clean()), None);
    assert_eq!(file(CAPACITATED.replace("TYPE : CVRP\n", "")).clean(), instance);
    assert_eq!(file(CAPACITATED.replace("CVRP", "OVRP")).clean().rules.fleet[0].end, End::Anywhere);
    let short = file(CAPACITATED.replace("CVRP", "CVRP\nDISTANCE : 16\nSERVICE_TIME : 1")).clean();
    assert_eq!(optimum(&short).unwrap(), (2 * (5 + 3 + 7)).to_string());
}

#[test]
fn solomons_file_is_the_same_instance_as_its_vrplib_file() {
    let instance = file(SOLOMON).clean();
    assert_eq!(optimum(&instance).unwrap(), "21.8");
    assert_eq!(file(with_windows()).clean(), instance);
    let other_head = SOLOMON.replace("VEHICLE\nNUMBER     CAPACITY\n  2          10", "VEHICLE NUMBER 2\nCAPACITY 10");
    assert_eq!(file(other_head.replace('\n', "\r\n")).clean(), instance);
}

#[test]
fn vehicles_have_their_own_depots_capacities_and_fixed_costs() {
    let instance = file(DEPOTS).clean();
    let types = instance.rules.fleet.iter().map(|it| (it.count, it.start, it.end, it.vehicle.capacity.clone()));
    assert_eq!(types.collect::<Vec<_>>(), [(2, 0, End::At(0), vec![9, 3]), (1, 1, End::At(1), vec![5, 1])]);
    assert_eq!(instance.rules.fleet[1].start_time, (Time(5000), Time(90_000)));
    assert_eq!(optimum(&instance).unwrap(), "22.213");
    assert_eq!(optimum(&file(DEPOTS.replace("4 25", "4 1")).clean()).unwrap(), "7.972");
}

#[test]
fn pickups_and_deliveries_are_shipments() {
    let instance = file(SHIPMENTS).clean();
    let shipment = &instance.rules.shipments[0];
    assert_eq!((shipment.pickup, shipment.delivery, &shipment.amount), (2, 1, &vec![6]));
    assert_eq!((instance.stops[1].deadline(), instance.stops[1].service.at(Time(0))), (Time(30), 2));
    let returns = CAPACITATED.replace("CVRP", "VRPSPD").replace("EOF", "BACKHAUL_SECTION\n1 0\n2 1\n3 2\n4 3");
    assert_eq!(file(returns).clean().rules.of(3).pickup, [3]);
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    let windows = with_windows();
    for (text, right, wrong, words) in [
        (CAPACITATED, "CVRP", "VRPB", "the TYPE \"VRPB\" is not supported"),
        (CAPACITATED, "CVRP", "VRPTW", "without a TIME_WINDOW_SECTION"),
        (CAPACITATED, "CAPACITY : 10\n", "", "without a CAPACITY"),
        (CAPACITATED, "EOF", "BACKHAUL_SECTION\n3\n-1", "BACKHAUL_SECTION is read only after"),
        (CAPACITATED, "EOF", "RELEASE_TIME_SECTION", "RELEASE_TIME_SECTION: this rule is not read"),
        (CAPACITATED, "EOF", "VEHICLES_RELOAD_DEPOT_SECTION", "reloading at the depot"),
        (CAPACITATED, "EOF", "VEHICLES_MAX_DISTANCE : 9", "range is not supported"),
        (CAPACITATED, "EOF", "VEHICLES_UNIT_DISTANCE_COST : 2", "rates per vehicle"),
        (CAPACITATED, "EOF", "CAPACITY : 5", "CAPACITY is given twice"),
        (CAPACITATED, "1 0\n2 6", "1 2\n2 6", "line 12, column 3: this node is a depot"),
        (CAPACITATED, "2 6", "2 6.5", "line 13, column 3: \"6.5\" is no amount"),
        (&windows, "EOF", "DISTANCE : 50", "DISTANCE beside time windows"),
        (DEPOTS, "3 2\nVEH", "3 1\nVEH", "no vehicle starts at this depot"),
        (DEPOTS, "3 2\nVEH", "3 3\nVEH", "this node is no depot"),
        (DEPOTS, "3 2.5\n", "", "there are 3 VEHICLES, but this lists 2"),
        (SHIPMENTS, "2 -6", "2 -5", "with the opposite demand"),
        (SOLOMON, "    2      2 ", "    4      2 ", "line 12, column 5: customer 2 belongs here"),
        (SOLOMON, "40          5", "40", "line 13, column 5: a customer's line has"),
        (SOLOMON, "  2          10", "10", "line 3, column 1: the number of vehicles and their capacity"),
        (SOLOMON, "DEMAND   READY TIME", "READY TIME DEMAND", "in this order"),
    ] {
        assert!(text.contains(right), "{right}");
        file(text.replace(right, wrong)).fails(words);
    }
}
