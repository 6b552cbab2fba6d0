//! The search for cuts that the fractional tour violates. It only proposes: [`Cut`] makes none that is not valid.

use rand_pcg::Pcg64Mcg;

use super::Relaxation;
use super::ascent::subgradient;
use super::cuts::{Cut, Cuts};
use crate::params::CutParams;
use crate::problem::Problem;
use crate::worker::Worker;

impl Relaxation {
    /// Adds cuts that the fractional tour violates. Returns whether there were any.
    pub(super) fn separate(&mut self, worker: &Worker) -> bool {
        let (problem, params) = (worker.problem, &worker.params.cuts);
        let room = (params.per_stop * problem.stops()).saturating_sub(self.cuts.all.len());
        if room == 0 {
            return false;
        }
        self.note_mix();
        let flow = Flow::new(problem, params, self.fractional_tour());
        let is_new = |cut: &_| !self.cuts.all.contains(cut);
        let mut found: Vec<_> = flow.subtour_cuts().into_iter().filter(is_new).collect();
        let is_late = found.len() <= problem.stops() / params.stops_per_late_cut;
        if is_late && self.is_refined_beyond(params.combs_from_arcs) && self.comb_debt == 0 {
            let (combs, work) = flow.combs(&mut self.rng);
            found.extend(combs.into_iter().filter(is_new).take(params.combs_at_once));
            self.comb_debt = params.steps_per_comb_step * work;
        }
        found.truncate(room);
        self.add_cuts(problem, found) > 0
    }

    /// Returns how many were `found`.
    fn add_cuts(&mut self, problem: &Problem, found: Vec<Cut>) -> usize {
        let count = found.len();
        self.cuts = Cuts::new(problem.stops(), [std::mem::take(&mut self.cuts.all), found].concat());
        self.bundle.widen(count, |path| subgradient(problem, &self.graph, &self.rows, &self.cuts, path));
        count
    }

    /// Adds cuts at random, and bounds the graph with random duals for them. Any are valid, which the tests show.
    #[cfg(test)]
    pub fn with_random_cuts(&mut self, worker: &Worker, rng: &mut impl rand::Rng) -> super::PathBounds {
        let known = self.bundle.centre.len();
        self.add_cuts(worker.problem, (0..30).filter_map(|_| Cut::random(worker.problem, rng)).collect());
        let (count, most) = (self.bundle.centre.len() - known, f64::from(self.cutoff_units()).abs() / 4.0);
        let mut points = std::array::from_fn(|_| {
            let (mut point, raised) = (self.bundle.centre.clone(), rng.random_range(0..=count));
            point.get_mut(known + raised).into_iter().for_each(|dual| *dual = rng.random_range(0.0..=most));
            point
        });
        // Any multipliers are valid, however large, and of either sign.
        for (point, size) in points.iter_mut().zip([1e12, most]) {
            point.fill_with(|| rng.random_range(-size..=size));
        }
        let duals = self.duals(worker.problem, &points);
        super::PathBounds::new(&self.graph, duals, std::mem::take(&mut self.buffers), worker.run).unwrap()
    }
}

/// The fractional tour with its times and directions forgotten.
struct Flow<'a> {
    problem: &'a Problem<'a>,
    params: &'a CutParams,
    /// Per pair of vertices. Vertex 0 stands for both ends of the tour, and the others for the free stops of one leader.
    weights: Vec<Vec<f32>>,
    /// Per stop and for the sink.
    vertex: Vec<usize>,
    /// Per vertex. That of the ends is the sink.
    leaders: Vec<usize>,
}

impl<'a> Flow<'a> {
    fn new(problem: &'a Problem, params: &'a CutParams, paths: impl Iterator<Item = (f64, Vec<usize>)>) -> Self {
        let leader_of = &problem.agenda.leaders;
        let free_leaders = problem.free.iter().copied().filter(|&stop| leader_of[stop] == stop);
        let leaders: Vec<usize> = std::iter::once(problem.stops()).chain(free_leaders).collect();
        let vertex_of = |leader| leaders.iter().position(|other| other == leader).unwrap_or(0);
        let vertex: Vec<usize> = leader_of.iter().map(vertex_of).collect();
        let mut weights = vec![vec![0.0; leaders.len()]; leaders.len()];
        for (weight, stops) in paths {
            for leg in stops.windows(2) {
                weights[vertex[leg[0]]][vertex[leg[1]]] += weight as f32;
                weights[vertex[leg[1]]][vertex[leg[0]]] += weight as f32;
            }
        }
        Self { problem, params, weights, vertex, leaders }
    }

    /// The violated ones among the cuts of Stoer and Wagner's phases.
    fn subtour_cuts(&self) -> Vec<Cut> {
        let mut flow = self.weights.clone();
        let mut groups: Vec<Vec<usize>> = self.leaders.iter().map(|&leader| vec![leader]).collect();
        let (mut alive, mut found): (Vec<usize>, _) = ((1..flow.len()).collect(), Vec::new());
        while alive.len() > 1 {
            let (mut waiting, mut pull, mut before) = (alive.clone(), flow[0].clone(), 0);
            while waiting.len() > 1 {
                let tightest =
                    (1..waiting.len()).fold(0, |best, k| if pull[waiting[k]] > pull[waiting[best]] { k } else { best });
                before = waiting.swap_remove(tightest);
                pull.iter_mut().zip(&flow[before]).for_each(|(pull, flow)| *pull += flow);
            }
            let last = waiting[0];
            let set = std::mem::take(&mut groups[last]);
            groups[before].extend(&set);
            if set.len() > 1 && pull[last] < 2.0 * self.params.violated {
                found.extend(Cut::subtour(self.problem, &set));
            }
            let merged: Vec<f32> = flow[before].iter().zip(&flow[last]).map(|(one, other)| one + other).collect();
            flow.iter_mut().zip(&merged).for_each(|(row, &merged)| row[before] = merged);
            flow[before] = merged;
            alive.retain(|&vertex| vertex != last);
        }
        found
    }

    /// Violated combs, the worst first, and the work that the search took.
    fn combs(&self, rng: &mut Pcg64Mcg) -> (Vec<Cut>, u64) {
        let (problem, params, count) = (self.problem, self.params, self.weights.len());
        if !Cut::has_combs(problem) {
            return (Vec::new(), 0);
        }
        let pairs = (0..count).flat_map(|one| (0..one).map(move |other| (one, other, self.weights[one][other])));
        let edges: Vec<_> = pairs.filter(|edge| edge.2 > 0.0).collect();
        // The bundle's mix is only nearly a fractional tour.
        let rounded = |weight: f32| if weight > 1.0 - params.noise { 1.0 } else { weight.into() };
        let clear = edges.iter().filter(|edge| edge.2 > params.noise / 4.0);
        let clear = clear.map(|&(one, other, weight)| (one, other, rounded(weight)));
        let stops =
            |vertices: &Vec<usize>| -> Vec<usize> { vertices.iter().map(|&vertex| self.leaders[vertex]).collect() };
        let comb = |(handle, teeth): &(_, Vec<_>)| {
            Cut::comb(problem, &stops(handle), &teeth.iter().map(stops).collect::<Vec<_>>())
        };
        let (likely, work) = tdtsp_circuit::likely_combs(count, clear, params.shrinkings, rng);
        let mut found: Vec<Cut> = likely.iter().filter_map(comb).collect();
        found.sort_unstable();
        found.dedup();
        let violations = found.into_iter().map(|cut| (cut.least() as f32 - self.entries(&cut, &edges), cut));
        let mut violated: Vec<_> = violations.filter(|(violation, _)| *violation > params.comb_violation).collect();
        let depth = |(violation, cut): &(f32, Cut)| violation / (cut.sets().len() as f32).sqrt();
        violated.sort_by(|one, other| depth(other).total_cmp(&depth(one)));
        (violated.into_iter().map(|(_, cut)| cut).collect(), work + (20 * likely.len() * edges.len()) as u64)
    }

    /// How often the sets of `cut` are entered along the `edges`.
    fn entries(&self, cut: &Cut, edges: &[(usize, usize, f32)]) -> f32 {
        let border = |set: &Vec<usize>| {
            let mut is_inside = vec![false; self.weights.len()];
            set.iter().for_each(|&stop| is_inside[self.vertex[stop]] = true);
            edges.iter().filter(|edge| is_inside[edge.0] != is_inside[edge.1]).map(|edge| edge.2).sum::<f32>()
        };
        cut.sets().iter().map(border).sum::<f32>() / 2.0
    }
}

#[cfg(test)]
mod tests {
    use tdtsp_model::testing::rng;
    use tdtsp_model::{Instance, Legs, Parts};

    use super::*;

    #[test]
    fn two_triangles_of_half_legs_keep_every_subtour_cut_and_break_a_comb() {
        let instance = Instance::new(Parts::new(6, Legs::Static(vec![1; 36]))).unwrap();
        let (problem, params) = (Problem::new(&instance, &|| false), CutParams::default());
        let halves = [(0.5, vec![0, 1, 2, 0]), (0.5, vec![3, 4, 5, 3])];
        let rungs = [(0.96, vec![0, 3]), (1.0, vec![1, 4]), (1.0, vec![2, 5])];
        let flow = Flow::new(&problem, &params, halves.into_iter().chain(rungs));
        assert_eq!(flow.subtour_cuts(), []);
        let comb = Cut::comb(&problem, &[3, 4, 5], &[vec![6, 3], vec![1, 4], vec![2, 5]]).unwrap();
        assert_eq!(flow.combs(&mut rng(0)).0, [comb]);
    }
}
