//! A proximal bundle method (Kiwiel, 1990) that tries 16 points per step.
//!
//! Each relaxed path bounds the Lagrangian from above by a plane. The next step maximises the lowest plane, less a
//! penalty on its length. The weights of that small quadratic program mix the paths into a fractional tour, which
//! shows where the relaxation is weak. Floating point is safe here: this only proposes multipliers.

use std::array::from_fn;

use rand::Rng;
use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use super::bidirectional::RelaxedPath;
use super::lanes::LANES;

/// Per lane: how far along the step it goes, and how far to the side, relative to the step's length.
const TRIALS: [(f64, f64); LANES] = [
    (1.0, 0.0),
    (0.5, 0.0),
    (0.25, 0.0),
    (0.1, 0.0),
    (2.0, 0.0),
    (0.5, 0.25),
    (0.5, 0.25),
    (0.5, 0.5),
    (0.5, 0.5),
    (0.25, 0.25),
    (0.25, 0.25),
    (0.25, 0.5),
    (1.0, 0.25),
    (1.0, 0.5),
    (1.0, 0.5),
    (0.5, 1.0),
];

/// The plane `path.cost + subgradient · multipliers`.
#[derive(Clone, Serialize, Deserialize)]
pub struct CuttingPlane {
    pub path: RelaxedPath,
    /// Per multiplier.
    subgradient: Vec<f32>,
    /// The share of this path in the fractional tour.
    pub weight: f64,
    /// For how many steps the weight has been 0.
    idle: u32,
    /// The products of the subgradient with that of every plane.
    products: Vec<f32>,
}

impl CuttingPlane {
    pub fn new(subgradient: Vec<f32>, path: RelaxedPath) -> Self {
        Self { path, subgradient, weight: 0.0, idle: 0, products: Vec::new() }
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.path.cost as f64
            + self.subgradient.iter().zip(point).map(|(&subgradient, x)| f64::from(subgradient) * x).sum::<f64>()
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Bundle {
    /// The best multipliers so far.
    pub centre: Vec<f64>,
    /// The Lagrangian there.
    pub value: f64,
    /// The step is this times the mixed subgradient.
    pub step_size: f64,
    planes: Vec<CuttingPlane>,
    step: Vec<f64>,
    /// How many multipliers have either sign. The others have a floor.
    signed: usize,
    /// The floors of those that were there from the outset. Those that were added later have the floor 0.
    floors: Vec<f64>,
    /// For each multiplier with a floor, what is added to the mixed subgradient to keep it above that.
    push: Vec<f32>,
    rng: Pcg64Mcg,
}

fn dot(one: &[f32], other: &[f32]) -> f32 {
    // Eight sums side by side, so that the compiler can use vector instructions.
    let ((a, a_rest), (b, b_rest)) = (one.as_chunks::<8>(), other.as_chunks::<8>());
    let sums = a.iter().zip(b).fold([0.0; 8], |sums: [f32; 8], (a, b)| from_fn(|k| sums[k] + a[k] * b[k]));
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

impl Bundle {
    /// The last multipliers of `centre` have these `floors`.
    pub fn new(centre: Vec<f64>, floors: Vec<f64>, step_size: f64, rng: Pcg64Mcg) -> Self {
        Self {
            step: vec![0.0; centre.len()],
            signed: centre.len() - floors.len(),
            floors,
            push: Vec::new(),
            centre,
            value: f64::MIN,
            step_size,
            planes: Vec::new(),
            rng,
        }
    }

    /// Moves it out, and leaves an empty one.
    pub fn take(&mut self) -> Self {
        let empty = Self::new(Vec::new(), Vec::new(), 0.0, self.rng.clone());
        std::mem::replace(self, empty)
    }

    /// A copy that knows only the paths for which `keep` holds.
    pub fn among(&self, keep: impl Fn(&RelaxedPath) -> bool) -> Self {
        let mut bundle = self.clone();
        bundle.retain(&self.planes.iter().map(|plane| keep(&plane.path)).collect::<Vec<_>>());
        bundle
    }

    /// Forgets all paths, as the graph has changed, and those added multipliers that rest at 0.
    pub fn restart(&mut self) {
        self.planes.clear();
        let bounded = self.centre.split_off(self.signed + self.floors.len());
        self.centre.extend(bounded.into_iter().filter(|&multiplier| multiplier > 0.0));
        (self.step, self.push) = (vec![0.0; self.centre.len()], vec![0.0; self.centre.len() - self.signed]);
    }

    /// The floor of the multiplier that comes `index` after the signed ones.
    fn floor(&self, index: usize) -> f64 {
        self.floors.get(index).copied().unwrap_or(0.0)
    }

    /// Adds multipliers at 0 that may only rise. `subgradient` gives a path's whole subgradient anew.
    pub fn widen(&mut self, count: usize, subgradient: impl Fn(&RelaxedPath) -> Vec<f32>) {
        let known = self.centre.len();
        self.centre.resize(known + count, 0.0);
        self.step.resize(known + count, 0.0);
        self.push.resize(known + count - self.signed, 0.0);
        self.planes.iter_mut().for_each(|plane| plane.subgradient = subgradient(&plane.path));
        for index in known..known + count {
            let column: Vec<f32> = self.planes.iter().map(|plane| plane.subgradient[index]).collect();
            for (plane, own) in self.planes.iter_mut().zip(&column).filter(|(_, own)| **own != 0.0) {
                plane.products.iter_mut().zip(&column).for_each(|(product, other)| *product += own * other);
            }
        }
    }

    /// Moves to a point whose value is known, and drops the planes that it shows to be gone from the graph.
    pub fn recentre(&mut self, centre: Vec<f64>, value: f64) {
        let keep: Vec<bool> = self.planes.iter().map(|plane| plane.at(&centre) >= value - 1.0).collect();
        self.retain(&keep);
        (self.centre, self.value) = (centre, value);
    }

    /// The paths of the fractional tour.
    pub fn support(&self) -> impl Iterator<Item = &CuttingPlane> {
        self.planes.iter().filter(|plane| plane.weight > 0.0)
    }

    /// The points to try next, and how much the planes promise for the full step.
    pub fn propose(&mut self) -> ([Vec<f64>; LANES], f64) {
        let promise = if self.planes.is_empty() { f64::INFINITY } else { self.solve() };
        let length = (self.step.iter().map(|x| x * x).sum::<f64>() / self.step.len().max(1) as f64).sqrt();
        let length = if self.planes.is_empty() { self.step_size } else { length };
        let above_floor = |(index, (x, step)): (usize, (&f64, &f64))| x + step - self.floor(index);
        let room: Vec<f64> =
            self.centre.iter().zip(&self.step).skip(self.signed).enumerate().map(above_floor).collect();
        let points = TRIALS.map(|(along, aside)| {
            let spread = aside * length * 3_f64.sqrt();
            let moved = |(index, (x, step)): (usize, (&f64, &f64))| {
                let is_resting = index >= self.signed && room[index - self.signed] < 1.0;
                x + along * step + if is_resting { 0.0 } else { spread * self.rng.random_range(-1.0..1.0) }
            };
            self.centre.iter().zip(&self.step).enumerate().map(moved).collect()
        });
        (points, promise)
    }

    /// Takes in the cheapest path at each of the points that were proposed.
    pub fn learn(&mut self, found: Vec<(usize, Vec<f64>, CuttingPlane)>) {
        let mut best = None;
        for (lane, point, plane) in found {
            let value = plane.at(&point);
            if value > self.value {
                (self.centre, self.value, best) = (point, value, Some(lane));
            }
            self.add(plane);
        }
        self.step_size *= match best.map(|lane| TRIALS[lane].0) {
            Some(along) if along > 1.0 => 2.0,
            Some(along) if along > 0.5 => 1.4,
            Some(along) if along > 0.25 => 1.1,
            Some(_) => 0.95,
            None => 0.85,
        };
    }

    fn add(&mut self, mut plane: CuttingPlane) {
        if self.planes.iter().any(|known| known.path.cost <= plane.path.cost && known.subgradient == plane.subgradient)
        {
            return;
        }
        for known in &mut self.planes {
            let product = dot(&known.subgradient, &plane.subgradient);
            known.products.push(product);
            plane.products.push(product);
        }
        plane.products.push(dot(&plane.subgradient, &plane.subgradient));
        self.planes.push(plane);
    }

    fn retain(&mut self, keep: &[bool]) {
        let mut flags = keep.iter();
        self.planes.retain(|_| flags.next() == Some(&true));
        for plane in &mut self.planes {
            let mut flags = keep.iter();
            plane.products.retain(|_| flags.next() == Some(&true));
        }
    }

    /// Drops the planes that have been idle longest, once there are many.
    fn tidy(&mut self) {
        let room = 2 * (self.signed + self.floors.len()) + 4 * LANES;
        if self.planes.len() > room + 2 * LANES {
            let mut idle: Vec<u32> = self.planes.iter().map(|plane| plane.idle).collect();
            let oldest = *idle.select_nth_unstable(room).1;
            let keep: Vec<bool> = self.planes.iter().map(|plane| plane.idle < oldest.max(1)).collect();
            self.retain(&keep);
        }
    }

    /// Finds the weights by moving weight between two planes at a time. Returns the promised gain.
    fn solve(&mut self) -> f64 {
        self.tidy();
        let count = self.planes.len();
        // In units of the step size, the objective is |mixed subgradient|² / 2 + the mixed height above the centre.
        let heights: Vec<f32> = self
            .planes
            .iter()
            .map(|plane| ((plane.at(&self.centre) - self.value).max(0.0) / self.step_size) as f32)
            .collect();
        let total: f64 = self.planes.iter().map(|plane| plane.weight).sum();
        let share = |plane: &CuttingPlane| if total > 0.0 { plane.weight / total } else { 1.0 / count as f64 };
        let mut weights: Vec<f32> = self.planes.iter().map(|plane| share(plane) as f32).collect();
        let rows: Vec<&[f32]> = self.planes.iter().map(|plane| plane.products.as_slice()).collect();
        let mut mixed = vec![0.0_f32; self.centre.len()];
        let above_floor = |(index, x): (usize, &f64)| ((x - self.floor(index)) / self.step_size) as f32;
        let room: Vec<f32> = self.centre[self.signed..].iter().enumerate().map(above_floor).collect();
        // The weights and the pushes are each made best for the other, in turn.
        for _ in 0..if self.push.is_empty() { 1 } else { 3 } {
            let pushed =
                |(plane, height): (&CuttingPlane, &f32)| height + dot(&plane.subgradient[self.signed..], &self.push);
            let linear: Vec<f32> = self.planes.iter().zip(&heights).map(pushed).collect();
            let held: f32 = room.iter().zip(&self.push).map(|(room, push)| push * room).sum();
            let constant = held + dot(&self.push, &self.push);
            super::simplex::minimise(&rows, &linear, constant, &mut weights);
            mixed.fill(0.0);
            for (plane, weight) in self.planes.iter().zip(&weights).filter(|(_, weight)| **weight > 0.0) {
                mixed
                    .iter_mut()
                    .zip(&plane.subgradient)
                    .for_each(|(mixed, subgradient)| *mixed += weight * subgradient);
            }
            for ((push, subgradient), room) in self.push.iter_mut().zip(&mixed[self.signed..]).zip(&room) {
                *push = (-subgradient - room).max(0.0);
            }
        }

        self.step
            .iter_mut()
            .zip(&mixed)
            .for_each(|(step, &subgradient)| *step = self.step_size * f64::from(subgradient));
        self.step[self.signed..]
            .iter_mut()
            .zip(&self.push)
            .for_each(|(step, &push)| *step += self.step_size * f64::from(push));
        let mut promise: f64 =
            self.step.iter().zip(&mixed).map(|(step, &subgradient)| step * f64::from(subgradient)).sum();
        for ((plane, weight), height) in self.planes.iter_mut().zip(weights).zip(heights) {
            plane.weight = weight.into();
            plane.idle = if weight > 0.0 { 0 } else { plane.idle + 1 };
            promise += self.step_size * f64::from(weight * height);
        }
        promise
    }
}
