use tdtsp_formats::Unit;
use tdtsp_model::{End, Location, Objective};

use crate::*;

const ONE_WAY: [[i64; 2]; 2] = [[-1, 43], [-1, -1]];

#[test]
fn every_service_is_read_and_no_route_is_closed() {
    for answer in [
        r#"{"code": "Ok", "durations": [[0, 42.5], [null, 0]]}"#,
        r#"{"times": [[0, 43], [null, 0]], "weights": [[0, 9], [9, 0]]}"#,
        r#"{"status": "finished", "solution": {"times": [[0, 43], [null, 0]]}}"#,
        r#"{"sources_to_targets": {"durations": [[0, 43], [null, 0]]}}"#,
        r#"{"sources_to_targets": [[{"time": 0}, {"time": 43}], [{"time": null}, {"time": 0}]]}"#,
        r#"[{"originIndex": 1, "condition": "ROUTE_NOT_FOUND"}, {"destinationIndex": 1, "status": {}, "duration": "43s"},
            {"condition": "ROUTE_EXISTS"}, {"originIndex": 1, "destinationIndex": 1}]"#,
        r#"{"status": "OK", "rows": [
            {"elements": [{"status": "OK", "duration": {"value": 0}},
                          {"status": "OK", "duration": {"value": 9}, "duration_in_traffic": {"value": 43}}]},
            {"elements": [{"status": "ZERO_RESULTS"}, {"status": "OK", "duration": {"value": 0}}]}]}"#,
    ] {
        assert_eq!(matrix(&job(answer).clean()), ONE_WAY, "{answer}");
    }
}

#[test]
fn failed_answers_are_quoted() {
    job(r#"{"code": "TooBig", "message": "Too many"}"#).fails("the service answered \"TooBig: Too many\"");
    job(r#"{"error": {"code": 6004, "message": "Limit"}}"#).fails("answered \"Limit\"");
    job(r#"{"rows": [], "status": "REQUEST_DENIED"}"#).fails("REQUEST_DENIED");
    job(r#"{"code": "Ok", "distances": [[0, 1], [1, 0]]}"#).fails("ask the service for durations");
    job(r#"{"durations": [[0, 1]]}"#).fails("destinations, 1 by 2,");
    job(r#"[{"originIndex": 1, "destinationIndex": 1, "duration": "0s"}]"#)
        .fails("origin 0 to destination 1 is missing");
}

#[test]
fn a_csv_matrix_may_have_names_on_either_edge() {
    let read = |text: &str| job(text).with(|it| it.unit = Some(Unit::Seconds)).clean();
    for text in
        ["0,43\n-,0", "0 43\ninf 0", "A;B\n0;42,6\nNA;0", "A,0,43\nB,,0", "0,1\n0,43\n,0", ",7,9\n7,0,43\n9,x,0"]
    {
        assert_eq!(matrix(&read(text)), ONE_WAY, "{text}");
    }
    for text in ["My matrix\n\n,B,A\nA,43,0\nB,0,\n", "A,B\nA,0,43\nB,NA,0", "from/to,A,B\nA,-,43\nB,-,-"] {
        let instance = read(text);
        assert_eq!(matrix(&instance), ONE_WAY, "{text}");
        assert_eq!(names(&instance), ["A", "B"]);
    }
    assert_eq!(matrix(&job("minutes,A,B\nA,0,2\nB,3,0").clean()), [[-1, 120], [180, -1]]);
    job("s,A,B\nA,0,2\nB,3,0\nTotal,3,2").fails("\"Total\" has a row but no column");
    job("0,43\n5,0").fails("has no unit");
    job(",5,3\n5,,2\n3,2,").fails("may be ids or travel times");
}

#[test]
fn matrices_are_sorted_by_their_time() {
    let answer = |time: i64| format!(r#"{{"durations": [[0, {time}], [5, 0]]}}"#);
    let instance = empty_job().at("9:00 AM", &answer(300)).at("07:00", &answer(100)).at("07:30", &answer(150)).clean();
    assert_eq!([7, 8, 12].map(|hour| travel(&instance, 0, 1, hour * HOUR).unwrap()), [100, 200, 300]);
    empty_job().at("07:00", &answer(1)).at("08:00", r#"{"times": [[0,1,1],[1,0,1],[1,1,0]]}"#).fails("for 3 stops");
    (0..4).fold(empty_job(), |job, _| job.at("07:00", &answer(1))).fails("looks like a whole matrix");
    job(answer(1)).at("08:00", &answer(2)).fails("times: this has no departure time");
}

/// Part of the matrix in which the leg from i to j takes 10 i + j.
fn tile(rows: &[i64], columns: &[i64], is_labelled: bool) -> String {
    let time = |from: i64, to: i64| if from == to { 0 } else { 10 * from + to };
    let durations: Vec<Vec<i64>> =
        rows.iter().map(|&from| columns.iter().map(|&to| time(from, to)).collect()).collect();
    let places = |stops: &[i64]| {
        stops.iter().map(|stop| format!(r#"{{"location": [{stop}, 50]}}"#)).collect::<Vec<_>>().join(",")
    };
    let labels = format!(r#", "sources": [{}], "destinations": [{}]"#, places(rows), places(columns));
    format!(r#"{{"durations": {durations:?}{}}}"#, if is_labelled { &labels } else { "" })
}

#[test]
fn tiles_are_joined_in_order_by_place_or_by_corner() {
    let whole = [[-1, 1, 2], [10, -1, 12], [20, 21, -1]];
    let blocks: [(&[i64], &[i64]); 4] = [(&[0, 1], &[0, 1]), (&[0, 1], &[2]), (&[2], &[0, 1]), (&[2], &[2])];
    let given = |order: &[usize], is_labelled| {
        order.iter().fold(empty_job(), |job, &at| job.at("07:00", &tile(blocks[at].0, blocks[at].1, is_labelled)))
    };
    assert_eq!(matrix(&given(&[0, 1, 2, 3], false).clean()), whole);
    let by_place = given(&[1, 3, 0, 2], true).clean();
    assert_eq!(matrix(&by_place), whole);
    assert_eq!(by_place.stops[2].location, Some(Location::Earth { lat: 50.0, lon: 2.0 }));

    let mut by_corner = given(&[2, 1, 0], false);
    by_corner
        .files
        .parts
        .iter_mut()
        .zip([[2, 0], [0, 2], [0, 0]])
        .for_each(|(part, corner)| part.corner = Some(corner));
    assert_eq!(matrix(&by_corner.clean()), whole);
    given(&[0, 1, 2], false).fails("make no square matrix");
}

#[test]
fn places_are_checked() {
    assert_eq!(matrix(&job(tile(&[1, 2], &[2, 1], true)).clean()), [[-1, 12], [21, -1]]);
    job(tile(&[1, 2], &[3, 4], true)).warns("stop 0 is both");
    job(tile(&[1, 2], &[1, 2], true))
        .stops("name,lat,lon\nA,50,2\nB,50,1")
        .warns("line 2: this stop is 71.5 km from row 0");
}

#[test]
fn a_profile_multiplies_before_rounding() {
    let answer = r#"{"durations": [[0, 10.4], [20, 0]]}"#;
    let instance = job(answer).profile("time;factor\n08:00;250%\n7:00;1,0").clean();
    assert_eq!([7, 8].map(|hour| travel(&instance, 0, 1, hour * HOUR).unwrap()), [10, 26]);
    job(TIMES).profile("time,factor\n07:00,1").fails("--profile: it multiplies one");
    job(answer).profile("time,factor\n07:00,1\n7:00,2").fails("profile, line 3: this factor conflicts with line 2");
}

#[test]
fn a_vroom_problem_keeps_its_meaning() {
    let problem = r#"{"vehicles": [{"id": 1, "start_index": 2, "end_index": 2, "time_window": [25200, 36000]}],
        "jobs": [{"id": 7, "location_index": 0, "service": 60, "time_windows": [[27000, 28000]], "skills": []},
                 {"id": 8, "location_index": 0, "description": "Mill"}],
        "matrices": {"car": {"durations": [[0, 1, 2], [10, 0, 12], [20, 21, 0]]}}}"#;
    let instance = job(problem).clean();
    assert_eq!(names(&instance), ["start", "7", "Mill"]);
    assert_eq!(matrix(&instance), [[-1, 20, 20], [2, -1, 0], [2, 0, -1]]);
    assert_eq!(
        (instance.objective, instance.end, instance.stops[0].deadline()),
        (Objective::Travel, End::At(0), 36_000)
    );
    assert_eq!((instance.stops[1].begin(0), instance.stops[1].service.at(0)), (Some(27_000), 60));

    let open = job(problem.replace("\"end_index\": 2,", "").replace("36000", "27500")).clean();
    assert_eq!((open.end, open.stops[1].deadline(), open.stops[2].deadline()), (End::Anywhere, 27_440, 27_500));
    let doubled = job(problem).profile("time,factor\n07:00,2\n08:00,3").clean();
    assert_eq!(travel(&doubled, 0, 1, 7 * HOUR), Some(40));
    job(problem.replace("[]", "[3]")).fails("jobs[0].skills: \"skills\" is not supported");
    job(problem.replace("\"vehicles\": [", "\"vehicles\": [{},")).fails("exactly one");
}
