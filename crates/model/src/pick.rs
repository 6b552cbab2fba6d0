//! The legs among some of an instance's stops, in the form that they had.

use crate::{CLOSED, Curves, Decimal, Distances, Legs, Metric, Speeds, Time, pairs};

/// What a leg between two of the picked stops is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    /// As it was.
    Same,
    /// No way at all.
    Free,
    Closed,
}

/// The legs among `stops`, which are some of `count`. `link` takes two positions in `stops`.
pub(crate) fn pick(legs: &Legs, count: usize, stops: &[usize], link: impl Fn(usize, usize) -> Link) -> Legs {
    let picker = Picker { count, stops, link: &link };
    match legs {
        Legs::Static(values) => Legs::Static(picker.table(values, 0, CLOSED)),
        &Legs::Points { ref points, metric, ticks_per_unit } => {
            // The geographic metric puts a point 1 from itself.
            let is_kept = |(from, to)| match link(from, to) {
                Link::Same => true,
                Link::Free => stops[from] == stops[to] && metric != Metric::Geographic,
                Link::Closed => false,
            };
            if pairs(stops.len()).all(is_kept) {
                return Legs::Points {
                    points: stops.iter().map(|&stop| points[stop]).collect(),
                    metric,
                    ticks_per_unit,
                };
            }
            let value = |(link, leg): (Link, usize)| match link {
                Link::Same => legs.at(count, leg / count, leg % count, Time::ZERO).unwrap_or(CLOSED),
                Link::Free => 0,
                Link::Closed => CLOSED,
            };
            Legs::Static(picker.legs().map(value).collect())
        }
        Legs::Curves(curves) => {
            let mut picked = Curves::default();
            for (link, leg) in picker.legs() {
                let (between, times, values) = curves.get(leg);
                match link {
                    Link::Same => picked.push(between, times.iter().copied().zip(values.iter().copied())),
                    Link::Free => picked.push_constant(0),
                    Link::Closed => picked.push_constant(CLOSED),
                }
            }
            Legs::Curves(picked)
        }
        Legs::Matrices { timeline, values } => {
            Legs::Matrices { timeline: timeline.clone(), values: picker.table(values, 0, CLOSED) }
        }
        Legs::Profile { timeline, matrix, factors, decimals } => Legs::Profile {
            timeline: timeline.clone(),
            matrix: picker.table(matrix, Some(Decimal::default()), None),
            factors: factors.clone(),
            decimals: *decimals,
        },
        Legs::Speeds(speeds) => Legs::Speeds(Speeds {
            distance: picker.table(&speeds.distance, 0.0, f64::INFINITY),
            class: if speeds.class.is_empty() { Vec::new() } else { picker.table(&speeds.class, 0, 0) },
            times: speeds.times.clone(),
            speeds: speeds.speeds.clone(),
            ticks_per_unit: speeds.ticks_per_unit,
        }),
    }
}

/// As [`pick`].
pub(crate) fn pick_distances(
    distances: &Distances,
    count: usize,
    stops: &[usize],
    link: impl Fn(usize, usize) -> Link,
) -> Distances {
    Distances { values: Picker { count, stops, link: &link }.table(&distances.values, 0, CLOSED).into(), ..*distances }
}

struct Picker<'a> {
    count: usize,
    stops: &'a [usize],
    link: &'a dyn Fn(usize, usize) -> Link,
}

impl Picker<'_> {
    /// Row by row, what each leg is, and its entry in the whole table.
    fn legs(&self) -> impl Iterator<Item = (Link, usize)> {
        let leg = |from: usize, to: usize| ((self.link)(from, to), self.stops[from] * self.count + self.stops[to]);
        (0..self.stops.len()).flat_map(move |from| (0..self.stops.len()).map(move |to| leg(from, to)))
    }

    fn table<T: Copy>(&self, values: &[T], free: T, closed: T) -> Vec<T> {
        let per_leg = values.len() / (self.count * self.count);
        let mut picked = Vec::with_capacity(self.stops.len() * self.stops.len() * per_leg);
        for (link, leg) in self.legs() {
            match link {
                Link::Same => picked.extend_from_slice(&values[leg * per_leg..][..per_leg]),
                Link::Free => picked.extend(std::iter::repeat_n(free, per_leg)),
                Link::Closed => picked.extend(std::iter::repeat_n(closed, per_leg)),
            }
        }
        picked
    }
}
