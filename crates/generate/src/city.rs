//! A day's delivery round in an invented city, with a morning and an evening rush hour.
//!
//! Times are seconds since midnight, distances metres, coordinates kilometres from the centre, and costs cents. The
//! more stops there are, the smaller the district and the shorter each visit, so that a good tour fills one working
//! day and meets both rush hours.

use tdtsp_model::{
    Between, CLOSED, Clock, Curve, Instance, Legs, Location, Objective, Parts, Speeds, Stop, Time, Timeline, Window,
};

use crate::{BadSize, Dice, check_size, distance};

const HOUR: Time = Time(3600);
const START: Time = Time(7 * 3600 + 1800);

/// From each minute of the day on: how far the morning rush and the evening rush have built up.
const RUSH: [(i64, f64, f64); 14] = [
    (0, 0.0, 0.0),
    (390, 0.3, 0.0),
    (420, 0.7, 0.0),
    (450, 1.0, 0.0),
    (510, 0.8, 0.0),
    (540, 0.5, 0.0),
    (570, 0.2, 0.0),
    (600, 0.1, 0.1),
    (900, 0.0, 0.4),
    (930, 0.0, 0.7),
    (960, 0.0, 1.0),
    (1050, 0.0, 0.7),
    (1110, 0.0, 0.3),
    (1170, 0.0, 0.0),
];

/// Per [`Road`]: the free speed in metres a second, and the share of it lost at the morning and the evening peak.
const ROADS: [(f64, f64, f64); 5] =
    [(8.5, 0.15, 0.15), (6.0, 0.4, 0.45), (12.0, 0.6, 0.2), (12.0, 0.15, 0.6), (15.0, 0.35, 0.4)];

/// The toll is off from midnight, and is switched on and off at these times.
const TOLL_HOURS: [i64; 5] = [0, 7, 10, 15, 19];
const CENTS_PER_METRE: f64 = 0.06;
/// The toll for each end of a leg that lies in the centre.
const TOLL_PER_METRE: f64 = 0.09;

const STREETS: [&str; 24] = [
    "Mill", "Orchard", "Station", "Harbour", "Linden", "Market", "Chapel", "Bridge", "Quarry", "Meadow", "Castle",
    "Foundry", "Willow", "Canal", "Abbey", "Beacon", "Garden", "Tannery", "Heron", "Maple", "Ferry", "Spring",
    "School", "Windmill",
];
const STREET_KINDS: [&str; 5] = ["Street", "Road", "Lane", "Avenue", "Way"];

#[derive(Clone, Copy)]
enum Road {
    Local,
    Centre,
    Inbound,
    Outbound,
    Ring,
}

/// One delivery round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct City {
    /// The number of stops besides the depot.
    pub size: usize,
    /// The seed.
    pub seed: u64,
    /// Whether to minimise a cost: a price per kilometre, and a toll in the centre during the rush hours.
    pub toll: bool,
    /// Whether most stops get a window. Some tour always meets them all.
    pub windows: bool,
}

impl City {
    /// Draws the instance. The toll and the windows change nothing else about it.
    pub fn instance(self) -> Result<Instance, BadSize> {
        check_size(self.size)?;
        let mut dice = Dice::new(self.seed);
        let map = Map::draw(self.size, &mut dice);
        let speeds = map.speeds(&mut dice);
        let cost = self.toll.then(|| map.costs(&speeds.distance));
        let mut parts = Parts::new(self.size + 1, Legs::Speeds(speeds));
        parts.clock = Some(Clock::default());
        parts.name = Some(format!("city-{}-{}", self.size, self.seed));
        parts.stops = map.stops(&mut dice);
        parts.start_time = (START, START);
        parts.objective = if self.toll { Objective::Cost } else { Objective::Duration };
        parts.cost = cost.map(Into::into);
        if self.windows {
            add_windows(&mut parts, &mut dice);
        }
        Instance::new(parts).map_err(|invalid| BadSize(invalid.to_string()))
    }
}

/// Where the stops are, in metres from the centre.
struct Map {
    radius: f64,
    points: Vec<[f64; 2]>,
}

impl Map {
    /// The depot is on the outskirts. The other stops are downtown, in a few neighbourhoods, or anywhere.
    fn draw(size: usize, dice: &mut Dice) -> Self {
        let radius = (65_000.0 / (size as f64).sqrt()).min(13_000.0);
        let neighbourhoods = [(); 5].map(|()| near([0.0; 2], 0.75 * radius, dice));
        let mut points = vec![[(-0.7 * radius).round(), (-0.4 * radius).round()]];
        points.extend((0..size).map(|_| match dice.below(4) {
            0 => near([0.0; 2], 0.3 * radius, dice),
            1 => near(neighbourhoods[dice.below(neighbourhoods.len())], 0.25 * radius, dice),
            _ => near([0.0; 2], radius, dice),
        }));
        Self { radius, points }
    }

    /// 0 at the centre, and 1 at the edge.
    fn remoteness(&self, stop: usize) -> f64 {
        distance(self.points[stop], [0.0; 2]) / self.radius
    }

    fn is_central(&self, stop: usize) -> bool {
        self.remoteness(stop) < 0.35
    }

    fn road(&self, from: usize, to: usize) -> Road {
        let length = distance(self.points[from], self.points[to]) / self.radius;
        let outwards = self.remoteness(to) - self.remoteness(from);
        if self.is_central(from) && self.is_central(to) {
            Road::Centre
        } else if length < 0.15 {
            Road::Local
        } else if outwards < -0.5 * length {
            Road::Inbound
        } else if outwards > 0.5 * length {
            Road::Outbound
        } else {
            Road::Ring
        }
    }

    fn speeds(&self, dice: &mut Dice) -> Speeds {
        let stops = self.points.len();
        let (mut metres, mut class) = (vec![f64::INFINITY; stops * stops], vec![0; stops * stops]);
        for (from, to) in tdtsp_model::pairs(stops) {
            // Streets are not straight, and one-way streets make the way back differ.
            let detour = dice.between(1.25, 1.35);
            metres[from * stops + to] = (distance(self.points[from], self.points[to]) * detour).round().max(1.0);
            class[from * stops + to] = self.road(from, to) as u32;
        }
        let over_the_day = |(free, morning_loss, evening_loss): (f64, f64, f64)| {
            let speed = |morning: f64, evening: f64| free * (1.0 - morning * morning_loss - evening * evening_loss);
            RUSH.map(|(_, morning, evening)| (speed(morning, evening) * 100.0).round() / 100.0).to_vec()
        };
        let times = RUSH.map(|(minute, ..)| Time(60 * minute)).to_vec();
        Speeds { distance: metres, class, times, speeds: ROADS.map(over_the_day).to_vec(), ticks_per_unit: 1.0 }
    }

    fn costs(&self, metres: &[f64]) -> Legs {
        let stops = self.points.len();
        let values = metres.iter().enumerate().flat_map(|(leg, &length)| {
            let ends = u8::from(self.is_central(leg / stops)) + u8::from(self.is_central(leg % stops));
            let cents = |rate: f64| if length.is_finite() { (length * rate).round() as i64 } else { CLOSED };
            let (plain, tolled) = (cents(CENTS_PER_METRE), cents(CENTS_PER_METRE + f64::from(ends) * TOLL_PER_METRE));
            [plain, tolled, plain, tolled, plain]
        });
        let timeline =
            Timeline { times: TOLL_HOURS.map(|hour| hour * HOUR).to_vec(), between: Between::Steps, period: None };
        Legs::Matrices { timeline, values: values.collect() }
    }

    fn stops(&self, dice: &mut Dice) -> Vec<Stop> {
        let usual_service = (5.0 * HOUR.to_f64() / (self.points.len() - 1) as f64).min(720.0);
        let grain = if usual_service >= 180.0 { 60.0 } else { 1.0 };
        let mut house_numbers = [0; STREETS.len() * STREET_KINDS.len()];
        let stops = self.points.iter().enumerate().map(|(index, point)| {
            let location = Some(Location::Plane { x: point[0] / 1000.0, y: point[1] / 1000.0 });
            if index == 0 {
                return Stop { name: Some("Depot".into()), location, ..Stop::default() };
            }
            let street = dice.below(house_numbers.len());
            house_numbers[street] += 1 + dice.below(40);
            let (name, kind) = (STREETS[street % STREETS.len()], STREET_KINDS[street / STREETS.len()]);
            let service = (usual_service * dice.between(0.4, 1.6) / grain).round() * grain;
            let name = Some(format!("{} {name} {kind}", house_numbers[street]));
            Stop { name, location, service: Curve::constant(service as i64), ..Stop::default() }
        });
        stops.collect()
    }
}

/// A point of whole metres within `radius` of `centre`.
fn near(centre: [f64; 2], radius: f64, dice: &mut Dice) -> [f64; 2] {
    loop {
        let point = centre.map(|axis| (axis + dice.between(-radius, radius)).round());
        if distance(point, centre) <= radius {
            return point;
        }
    }
}

/// Drives a careless nearest-neighbour tour, and gives most stops a slot of whole hours around its arrival there.
fn add_windows(parts: &mut Parts, dice: &mut Dice) {
    let stops = parts.stops.len();
    let (mut here, mut now, mut left) = (0, START, (1..stops).collect::<Vec<_>>());
    let travel = |from, to, time| Time(parts.travel_time.at(stops, from, to, time).expect("every leg is open"));
    while let Some(index) =
        (0..left.len()).min_by_key(|&index| travel(here, left[index], now) * (10 + dice.below(10) as i64))
    {
        let next = left.swap_remove(index);
        let arrival = now + travel(here, next, now);
        if dice.below(3) > 0 {
            let hours = 2 + dice.below(3);
            let open = (arrival.div_euclid(HOUR) - dice.below(hours) as i64) * HOUR;
            parts.stops[next].windows = vec![Window { open, close: open + hours as i64 * HOUR }];
        }
        (here, now) = (next, arrival + parts.stops[next].service_at(arrival));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use tdtsp_model::pairs;
    use tdtsp_model::testing::exhaustive;

    use super::*;

    const PLAIN: City = City { size: 30, seed: 1, toll: false, windows: false };

    #[test]
    fn the_rush_hours_slow_different_legs() {
        let city = PLAIN.instance().unwrap();
        let ratios = pairs(31).map(|(from, to)| {
            let [night, morning, evening] =
                [2, 8, 16].map(|hour: i64| city.leg(from, to, hour * HOUR).unwrap().0.to_f64());
            (morning / night, evening / night)
        });
        let ratios: Vec<_> = ratios.collect();
        assert!(ratios.iter().any(|&(morning, evening)| morning > 2.0 && evening < 1.4));
        assert!(ratios.iter().any(|&(morning, evening)| morning < 1.4 && evening > 2.0));
    }

    #[test]
    fn the_toll_falls_on_some_legs_in_the_rush_hours_only() {
        let city = City { toll: true, ..PLAIN }.instance().unwrap();
        let tolled = |hour: i64| {
            let cost = |from, to, time| city.leg(from, to, time).unwrap().1;
            pairs(31).filter(|&(from, to)| cost(from, to, hour * HOUR) > cost(from, to, Time::ZERO)).count()
        };
        assert!((1..30 * 31).contains(&tolled(8)));
        assert_eq!((tolled(12), tolled(16), tolled(20)), (0, tolled(8), 0));
        assert_eq!((city.objective, &city.travel_time), (Objective::Cost, &PLAIN.instance().unwrap().travel_time));
    }

    #[test]
    fn some_tour_meets_all_the_windows() {
        for seed in 0..40 {
            let city = City { size: 6, seed, toll: false, windows: true }.instance().unwrap();
            assert!(exhaustive(&city).is_some(), "seed {seed}");
        }
        let city = City { windows: true, ..PLAIN }.instance().unwrap();
        assert!(city.stops.iter().filter(|stop| stop.windows != [Window::ALWAYS]).count() > 10);
    }

    #[test]
    fn a_large_city_has_distinct_names_and_twelve_bytes_a_leg() {
        let city = City { size: 499, ..PLAIN }.instance().unwrap();
        assert_eq!(city.stops.iter().map(|stop| stop.name.as_ref().unwrap()).collect::<BTreeSet<_>>().len(), 500);
        assert_eq!(city.travel_time.bytes(), 12 * 500 * 500);
    }
}
