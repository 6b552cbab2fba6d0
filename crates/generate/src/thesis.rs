//! The families of section 5.4 of M. C. Müller, *Das dynamische Travelling Salesman Problem* (1996).
//!
//! There are n random points in a square of side r, and the depot at its centre. A distance d is the Euclidean one,
//! rounded down, and at least 1. The same size and seed give the same points in every family.

use tdtsp_model::{Between, CLOSED, Curves, Instance, Legs, Location, Objective, Parts, Time};

use crate::{BadSize, Dice, check_size, distance};

/// How travel times and costs follow from the distances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Every leg rises from d to 1.5 d at time 1.5 r, and is back at d at 5 r.
    Q1,
    /// Each leg goes from d to L d at time T r n, and is back at d at 5 r n. L is in 0.25 to 0.6, and T in 0.75 to 2.
    Q2,
    /// As `Q2` with the two ranges swapped, so that most legs get slower within the time that a tour takes.
    Q2Rush,
    /// Latency without the return: a leg takes d, and costs its time of leaving.
    D1,
    /// Latency with the return: a leg takes 1, and costs (n + 1 − t) d.
    D2,
}

impl Family {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Q1 => "q1",
            Self::Q2 => "q2",
            Self::Q2Rush => "q2-rush",
            Self::D1 => "d1",
            Self::D2 => "d2",
        }
    }
}

/// One instance of a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thesis {
    /// The family.
    pub family: Family,
    /// The thesis's n: the number of stops besides the depot.
    pub size: usize,
    /// The seed.
    pub seed: u64,
    /// The thesis's r: the side of the square.
    pub side: u32,
}

impl Thesis {
    /// In a square of side 100, as in the thesis's tables.
    pub fn new(family: Family, size: usize, seed: u64) -> Self {
        Self { family, size, seed, side: 100 }
    }

    /// Draws the instance.
    pub fn instance(self) -> Result<Instance, BadSize> {
        check_size(self.size)?;
        if self.side < 4 {
            return Err(BadSize("the side of the square must be at least 4".into()));
        }
        let mut dice = Dice::new(self.seed);
        let (stops, n, r) = (self.size + 1, self.size as i64, i64::from(self.side));
        let side = f64::from(self.side);
        let mut points = vec![[side / 2.0; 2]];
        points.extend((0..self.size).map(|_| [(); 2].map(|()| (dice.between(0.0, side) * 100.0).round() / 100.0)));
        let leg = |from: usize, to: usize| {
            if from == to { CLOSED } else { (distance(points[from], points[to]) as i64).max(1) }
        };
        let distances: Vec<i64> = (0..stops * stops).map(|cell| leg(cell / stops, cell % stops)).collect();

        let mut peaked = |level: (f64, f64), moment: (f64, f64)| {
            linear(&distances, |d| {
                let peak = (dice.between(level.0, level.1) * d as f64).round() as i64;
                let time = (dice.between(moment.0, moment.1) * (r * n) as f64).round() as i64;
                [(0, d), (time, peak.max(1)), (5 * r * n, d)]
            })
        };
        let (travel_time, cost) = match self.family {
            Family::Q1 => (linear(&distances, |d| [(0, d), ((3 * r + 1) / 2, (3 * d + 1) / 2), (5 * r, d)]), None),
            Family::Q2 => (peaked((0.25, 0.6), (0.75, 2.0)), None),
            Family::Q2Rush => (peaked((0.75, 2.0), (0.25, 0.6)), None),
            Family::D1 => {
                // No leg is as long as 1.5 r, so the last one is begun before this time.
                let last = 3 * r * n / 2;
                (Legs::Static(distances.clone()), Some(linear(&distances, |_| [(0, 0), (last, last)])))
            }
            Family::D2 => {
                let ones = distances.iter().map(|&d| if d == CLOSED { CLOSED } else { 1 }).collect();
                (Legs::Static(ones), Some(linear(&distances, |d| [(0, (n + 1) * d), (n + 1, 0)])))
            }
        };

        let mut parts = Parts::new(stops, travel_time);
        parts.name = Some(format!("{}-{}-{}", self.family.name(), self.size, self.seed));
        parts.objective = if cost.is_some() { Objective::Cost } else { Objective::Duration };
        parts.cost = cost.map(Into::into);
        for (stop, [x, y]) in parts.stops.iter_mut().zip(points) {
            stop.location = Some(Location::Plane { x, y });
        }
        Instance::new(parts).map_err(|invalid| BadSize(invalid.to_string()))
    }
}

/// A linear function per leg, through the points that its distance gives.
fn linear<const POINTS: usize>(distances: &[i64], mut points: impl FnMut(i64) -> [(i64, i64); POINTS]) -> Legs {
    let mut curves = Curves::default();
    for &distance in distances {
        match distance {
            CLOSED => curves.push_constant(CLOSED),
            _ => curves.push(Between::Linear, points(distance).map(|(time, value)| (Time(time), value))),
        }
    }
    Legs::Curves(curves)
}

#[cfg(test)]
mod tests {
    use tdtsp_model::{Plan, drive, pairs};

    use super::*;

    fn draw(family: Family) -> Instance {
        Thesis::new(family, 12, 7).instance().unwrap()
    }

    fn value(instance: &Instance) -> i64 {
        drive(instance, &Plan::prompt(instance, (0..13).chain([0]).collect())).unwrap().value.ticks()
    }

    fn distances_under(objective: Objective) -> Instance {
        Instance::new(Parts { objective, cost: None, ..draw(Family::D1).into_parts() }).unwrap()
    }

    #[test]
    fn d1_is_latency_and_d2_counts_the_return_too() {
        assert_eq!(value(&draw(Family::D1)), value(&distances_under(Objective::Latency)));
        assert_eq!(value(&draw(Family::D2)), value(&distances_under(Objective::LatencyWithReturn)));
    }

    #[test]
    fn q1_peaks_at_half_as_much_again() {
        let instance = draw(Family::Q1);
        for (from, to) in pairs(13) {
            let [first, peak, last] = [0, 150, 500].map(|time| instance.leg(from, to, Time(time)).unwrap().0.ticks());
            assert_eq!((peak, last), ((1.5 * first as f64).round() as i64, first));
        }
    }

    #[test]
    fn q2_dips_late_and_q2_rush_peaks_early() {
        for (family, levels, moments) in
            [(Family::Q2, (0.25, 0.6), 900..=2400), (Family::Q2Rush, (0.75, 2.0), 300..=720)]
        {
            let instance = draw(family);
            let Legs::Curves(curves) = &*instance.travel_time else { panic!("a function per leg") };
            for (from, to) in pairs(13) {
                let (_, times, values) = curves.get(from * 13 + to);
                let (d, peak) = (values[0] as f64, values[1] as f64);
                assert!(moments.contains(&times[1].ticks()) && times[2] == Time(6000));
                assert!(peak >= (levels.0 * d - 0.5).max(1.0) && peak <= levels.1 * d + 0.5);
            }
        }
    }

    #[test]
    fn the_seed_decides_the_instance() {
        assert_eq!(draw(Family::Q2), draw(Family::Q2));
        assert_ne!(draw(Family::Q2).stops, Thesis::new(Family::Q2, 12, 8).instance().unwrap().stops);
    }

    #[test]
    fn sizes_out_of_range_are_refused() {
        for size in [0, usize::MAX] {
            assert!(Thesis::new(Family::Q1, size, 0).instance().unwrap_err().0.contains("1 to 5000"));
        }
    }
}
