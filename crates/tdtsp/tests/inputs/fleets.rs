//! A fleet on its way in, and the commands that cannot take one.

use tdtsp::export::{Formulation, Options};
use tdtsp::rules::Break;
use tdtsp::{Builder, End, Instance, Legs, Method, Reader, Solver, Source, Stop, Vehicle};

const FILE: &str = r#"{"travel_time": [[0, 9, 14], [9, 0, 7], [14, 7, 0]], "capacity": 5,
    "stops": [{}, {"delivery": 2}, {"service": 4}], "vehicles": [
    {"name": "Van", "count": 2, "fixed_cost": 3, "max_duration": 50, "finish_by": 80},
    {"start": 2, "end": "anywhere", "start_time": [1, 6], "capacity": 2, "skills": ["gas"],
     "breaks": [{"length": 5, "window": [10, 20]}]}]}"#;

fn builder() -> Builder {
    let stops = [Stop::new(), Stop::new().delivery([2]), Stop::new().service(4.0)];
    Builder::new(Legs::matrix([[0.0, 9.0, 14.0], [9.0, 0.0, 7.0], [14.0, 7.0, 0.0]])).stops(stops).capacity([5])
}

#[test]
fn the_builder_makes_what_the_file_says() {
    let van = Vehicle::named("Van").count(2).fixed_cost(3.0).max_duration(50.0).finish_by(80.0);
    let other = Vehicle::new().start(2).end(End::Anywhere).start_time_range(1.0, 6.0).capacity([2]).skills(["gas"]);
    let built = builder().vehicles([van, other.breaks([Break::new(5.0, 10.0, 20.0)])]).build().unwrap();
    assert_eq!(built.model(), Instance::parse(FILE).unwrap().model());
    assert!(built.is_fleet() && !builder().build().unwrap().is_fleet());
    assert!(matches!(built.warnings(), [only] if only.contains("stop 2 is not counted, as a route starts there")));

    let refusal = |vehicles: Vec<Vehicle>| builder().vehicles(vehicles).build().unwrap_err().to_string();
    assert!(refusal(Vec::new()).contains("no vehicle"));
    assert!(refusal(vec![Vehicle::new().fixed_cost(f64::NAN)]).contains("vehicle 0: fixed_cost"));
}

#[test]
fn the_reader_takes_a_table_of_vehicles() {
    let table = Source::bytes("name,count,depot\nA,2,0\nB,1,2");
    let instance = Reader::new().vehicles(table).read(Source::bytes(FILE)).unwrap();
    assert_eq!(instance.vehicles().collect::<Vec<_>>(), [(Some("A"), 2), (Some("B"), 1)]);
}

#[test]
fn an_inspection_lists_the_vehicles() {
    let inspection = Instance::parse(FILE).unwrap().inspect().with_theory();
    let text = inspection.to_string();
    assert!(
        text.contains("Van 1 to 2: from 0 and back")
            && text.contains("set partitioning")
            && text.contains("from 2 to anywhere"),
        "{text}"
    );
    assert!(inspection.to_json().contains(r#""vehicles":[{"name":"Van","count":2}"#));
}

#[test]
fn what_cannot_take_a_fleet_says_so() {
    let fleet = builder().vehicles([Vehicle::new()]).build().unwrap();
    let exports = Formulation::ALL.iter().map(|&formulation| fleet.export(Options::new(formulation)).err());
    let others = [Solver::new().method(Method::Lagrangian).solve(&fleet).err(), fleet.to_positions().err()];
    for error in exports.chain(others) {
        let message = error.expect("it is refused").to_string();
        assert!(message.contains("vehicles") || message.contains("fleet"), "{message}");
    }
}
