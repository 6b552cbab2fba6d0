//! The files of a plan.

use std::collections::HashSet;

use tdtsp::Output;

use super::*;

fn rendered(output: Output) -> String {
    plan_of(&day()).render(output).unwrap()
}

#[test]
fn the_table_has_a_row_for_each_visit_of_each_vehicle() {
    let csv = rendered(Output::Csv);
    let rows: Vec<String> = csv.lines().map(|line| line.split(',').take(4).collect::<Vec<_>>().join(",")).collect();
    assert_eq!(rows[..3], ["vehicle,position,stop,name", "Van 2,0,0,Yard", "Van 2,1,3,Shop"]);
    assert_eq!((rows.len(), &*rows[9]), (11, "Lorry,1,1,Mill"));
}

#[test]
fn maps_have_a_line_for_each_vehicle() {
    let features = parsed(&rendered(Output::GeoJson))["features"].take();
    let of_lorry = features.as_array().unwrap().iter().filter(|feature| feature["properties"]["vehicle"] == "Lorry");
    let legs: Vec<_> =
        of_lorry.filter(|it| it["geometry"]["type"] == "LineString").map(|it| &it["properties"]["to_name"]).collect();
    assert_eq!(legs, ["Mill", "Yard"]);
    let (gpx, kml) = (rendered(Output::Gpx), rendered(Output::Kml));
    for label in ["Van 2", "Van 3", "Lorry"] {
        assert!(
            gpx.contains(&format!("<trk><name>{label}</name>"))
                && kml.contains(&format!("<Folder><name>{label}</name>"))
        );
    }
    assert_eq!(kml.split("<color>").skip(1).map(|rest| &rest[..8]).collect::<HashSet<_>>().len(), 3);
}

#[test]
fn the_calendars_of_two_drivers_share_no_event() {
    let ids = |calendar: String| {
        calendar.lines().filter(|line| line.starts_with("UID")).map(String::from).collect::<Vec<_>>()
    };
    let plan = plan_of(&day());
    let own = plan.routes().iter().flat_map(|route| ids(route.schedule().render(Output::Ics).unwrap()));
    let own: HashSet<String> = own.collect();
    assert_eq!((own.len(), own), (10, ids(rendered(Output::Ics)).into_iter().collect()));
    assert!(rendered(Output::Ics).contains("SUMMARY:Lorry: 1. Mill"));
}

#[test]
fn each_link_of_the_report_leads_to_one_place() {
    let page = rendered(Output::Html);
    let after = |mark: &str| page.split(mark).skip(1).map(|rest| rest.split('"').next().unwrap()).collect::<Vec<_>>();
    let (ids, links) = (after(" id=\""), after(" href=\"#"));
    assert_eq!(ids.iter().collect::<HashSet<_>>().len(), ids.len());
    assert!(links.contains(&"route-3-at-1") && links.iter().all(|link| ids.contains(link)));
    let own = plan_of(&day()).routes()[0].schedule().render(Output::Html).unwrap();
    assert!(own.contains("<h1>Van 2</h1>") && !own.contains("Mill") && own.contains("by start time"));
    assert!(!own.contains("breaks a rule</li>"));
}

#[test]
fn the_name_of_a_vehicle_stays_text() {
    let mut day = day();
    day["vehicles"][1]["name"] = json!("=1+<script>\n\u{1b}[2J");
    let plan = plan_of(&day);
    for output in [Output::Html, Output::Gpx, Output::Kml, Output::Csv, Output::Tour, Output::Ics] {
        let text = plan.render(output).unwrap();
        let is_markup = matches!(output, Output::Html | Output::Gpx | Output::Kml);
        assert!(
            !(text.contains('\u{1b}') || text.contains("\n=1") || is_markup && text.contains("<script")),
            "{output:?}"
        );
    }
}

#[test]
fn any_plan_can_be_written_whole_and_route_by_route() {
    let mut idle = 0;
    for (_, instance) in random_fleets(80) {
        let solution = solver().explain(false).solve(&instance).unwrap();
        assert!(solution.render(Output::Html).unwrap().contains("</html>"));
        let Some(plan) = solution.plan() else { continue };
        for output in [Output::Csv, Output::Json, Output::Tour, Output::Html, Output::Xlsx] {
            assert!(!solution.to_bytes(output).unwrap().is_empty());
            assert!(plan.routes().iter().all(|route| route.schedule().to_bytes(output).is_ok()));
        }
        idle += usize::from(plan.routes().is_empty());
    }
    assert!(idle > 0);
}
