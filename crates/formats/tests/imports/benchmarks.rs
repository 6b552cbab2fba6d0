//! TSPLIB as LKH writes it, and the speed model.

use tdtsp_model::{End, Objective, Plan, drive};

use crate::*;

fn file(text: impl AsRef<[u8]>) -> Job {
    job(text).with(|flags| flags.start_time = None)
}

/// Three nodes that are 3, 4 and 5 apart.
fn triangle(header: &str, sections: &str) -> String {
    format!(
        "DIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\n{header}\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\n{sections}\nEOF\n"
    )
}

fn value(instance: &Instance, order: &[usize]) -> Option<i64> {
    drive(instance, &Plan::prompt(instance, order.to_vec())).ok().map(|schedule| schedule.value.ticks())
}

const WINDOWS: &str = "TIME_WINDOW_SECTION\n1 0 90\n3 0 15\n2 20 30\n";

#[test]
fn windows_service_and_the_depot_are_read() {
    let instance = file(triangle("TYPE : TSPTW", &format!("{WINDOWS}DEPOT_SECTION\n1\n-1"))).clean();
    assert_eq!([value(&instance, &[0, 2, 1, 0]), value(&instance, &[0, 1, 2, 0])], [Some(23), None]);
    let common = file(triangle("SERVICE_TIME : 7", WINDOWS)).clean();
    assert_eq!((value(&common, &[0, 2, 1, 0]), common.stops[0].service.at(Time(0))), (Some(30), 0));
    let each = file(triangle("", &format!("{WINDOWS}SERVICE_TIME_SECTION\n1 0\n2 2\n3 13\n-1"))).clean();
    assert_eq!(value(&each, &[0, 2, 1, 0]), Some(27));

    let from_second = file(triangle("", &format!("DEPOT_SECTION\n2\n{WINDOWS}"))).clean();
    assert_eq!((from_second.start, from_second.end, from_second.start_time), (1, End::At(1), (Time(20), Time(20))));
    let from_zero = triangle("", "DEPOT_SECTION\n2\n-1").replace("3 3 4", "0 3 4");
    assert_eq!(file(from_zero).clean().start, 2);
}

#[test]
fn one_vehicle_is_accepted_and_a_fleet_is_not() {
    for keyword in ["VEHICLES", "SALESMEN"] {
        file(triangle(&format!("{keyword} : 2"), "")).fails("set this to 1");
        assert_eq!(value(&file(triangle(&format!("{keyword} : 1"), "")).clean(), &[0, 1, 2, 0]), Some(12));
    }
    assert_eq!(file(triangle("TYPE : TRP", "")).clean().objective, Objective::Latency);
    assert_eq!(file(triangle("TYPE : MLP", "")).clean().objective, Objective::LatencyWithReturn);
    for (header, sections, words) in [
        ("TYPE : HCP", "", "is not supported"),
        ("DISTANCE : 9", "", "DISTANCE is not supported; remove it"),
        ("TYPE : TSP", "DEMAND_SECTION\n1 0", "remove it and its numbers"),
        ("TYPE : TSPTW", "", "without a TIME_WINDOW_SECTION"),
        ("", "DEPOT_SECTION\n1\n2\n-1", "line 10, column 1: a tour has one depot"),
        ("", "DEPOT_SECTION\n4\n-1", "there is no node 4"),
        ("", "TIME_WINDOW_SECTION\n1 5 2", "line 9, column 5: the window closes"),
        ("", "TIME_WINDOW_SECTION\n1 0 2", "the nodes end after 1 of 3"),
        ("", "4 1 1", "more nodes than the DIMENSION"),
        ("SERVICE_TIME : -1", "", "negative"),
        ("SCALE : 0", "", "out of range"),
    ] {
        file(triangle(header, sections)).fails(words);
    }
}

#[test]
fn the_scale_multiplies_legs_and_times() {
    let scaled = file(triangle("SCALE : 10\nSERVICE_TIME : 0.5", WINDOWS)).clean();
    assert_eq!((scaled.decimals, value(&scaled, &[0, 2, 1, 0])), (0, Some(235)));
    assert_eq!(travel(&file(triangle("", "").replace("EUC", "EXACT")).clean(), 0, 2, 0), Some(5000));
    let listed = |scale: i64| {
        let header = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW";
        file(format!("{header}\nSCALE: {scale}\nEDGE_WEIGHT_SECTION\n0.1234 0.25 0.04"))
    };
    listed(10).warns("write \"SCALE : 1000\"");
    assert_eq!(matrix(&listed(1000).clean())[0], [-1, 123, 250]);
    file(triangle("SCALE : 10", "").replace("EUC_2D", "GEO")).fails("not supported with GEO");
}

#[test]
fn rounding_that_spoils_the_legs_is_reported_with_a_scale_that_mends_it() {
    let small = |header: &str, point: &str| {
        file(triangle(header, "").replace("2 3 0\n3 3 4", &format!("2 {point}3 0\n3 {point}3 {point}4")))
    };
    small("", "0.").warns("makes the legs between neighbouring nodes 0; put the line \"SCALE : 1000\"");
    assert_eq!(value(&small("SCALE : 1000", "0.").clean(), &[0, 1, 2, 0]), Some(1200));
    small("", "0.00").warns("SCALE : 1000000\"");
    assert_eq!(value(&small("SCALE : 1000000", "0.00").clean(), &[0, 1, 2, 0]), Some(12_000));
    small("", "1.").warns("by 25%");
    small("", "9.").clean();
}

#[test]
fn a_table_may_begin_with_one_of_lkhs_keywords() {
    assert_eq!(names(&job("Scale model\nseconds,A,B\nA,0,2\nB,3,0").clean()), ["A", "B"]);
}

/// A start, two customers and an end, 10 apart at a speed of 1.
fn speed_model(keys: &str) -> Job {
    let (distances, clusters) = ([[10; 4]; 4], [[0; 4]; 4]);
    file(format!(
        r#"{{"distances": {distances:?}, "clusters": {clusters:?}, "cluster_speeds": [[1]], "speed_zones": [[0, 99]],
            "start_depot": 0, "end_depot": 3, {keys}}}"#
    ))
}

#[test]
fn a_count_of_vehicles_may_be_that_of_the_customers() {
    assert_eq!(speed_model(r#""vehicle_count": 2"#).clean(), speed_model(r#""vehicle_count": 1"#).clean());
    speed_model(r#""vehicle_count": 3"#).fails("set this to 1");
    speed_model(r#""vehicle_count": 2, "capacity": 5"#).fails("\"capacity\" is not supported; remove it");
    speed_model(r#""vehicle_count": 2, "demands": [0, 1, 1, 0]"#).fails("\"demands\" is not supported; remove it");
}

#[test]
fn the_speed_model_has_service_times_and_forbidden_arcs() {
    assert_eq!(value(&speed_model(r#""service_times": [0, 2, 3, 0]"#).clean(), &[0, 1, 2, 3]), Some(350_000));
    speed_model(r#""service_times": [0, -2, 3, 0]"#).fails("service_times[1]: the service time -2 is negative");
    speed_model(r#""service_times": [0]"#).fails("give one per row");
    let instance = speed_model(r#""digraph": {"arcs": [[0,1,1,0], [0,0,0,1], [0,1,0,1], [0,0,0,0]]}"#).clean();
    assert_eq!([value(&instance, &[0, 1, 2, 3]), value(&instance, &[0, 2, 1, 3])], [None, Some(300_000)]);
    assert!(travel(&instance, 3, 0, 0).is_some());
}

/// Node 4 comes before node 2.
const SOP: &str = include_str!("../../../../fuzz/seeds/instance/tsplib/order.sop");

#[test]
fn an_sop_is_a_path_in_order() {
    let instance = file(SOP).clean();
    assert_eq!((instance.start, instance.end), (0, End::At(4)));
    assert_eq!(instance.rules.precedences().collect::<Vec<_>>(), [(3, 1)]);
    assert_eq!([value(&instance, &[0, 2, 3, 1, 4]), value(&instance, &[0, 1, 2, 3, 4])], [Some(17), None]);
    assert_eq!(file(SOP.replace("SECTION\n5", "SECTION")).clean(), instance);
    let scaled = file(SOP.replace("TYPE: SOP", "TYPE: SOP\nSCALE: 10")).clean();
    assert_eq!((&scaled.rules, value(&scaled, &[0, 2, 3, 1, 4])), (&instance.rules, Some(170)));
    for (right, wrong, words) in [
        ("-1  3  5", "-1 -1  5", "the order goes round in a circle: node"),
        (" 0  1  4", " 0 -1  4", "line 8, column 4: this puts node 2 before node 1"),
        ("0  1 7", "0  1 -1", "line 10, column 13: this puts node 5 before node 3"),
        ("-1  2", "-1 -2", "line 10, column 4"),
        ("EOF", "DEPOT_SECTION\n2\n-1", "an SOP starts at its first node"),
    ] {
        file(SOP.replace(right, wrong)).fails(words);
    }
    file(triangle("TYPE : SOP", "")).fails("give them as EXPLICIT and FULL_MATRIX");
}
