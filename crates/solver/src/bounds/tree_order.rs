//! The best order of jobs that form a tree, each after its parent, for the sum of their weighted finishes (Horn, 1972).

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::union_find::UnionFind;

/// A job, or a run of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Job {
    /// It may be negative, if the job has a weight or is the only one after the first.
    pub length: i128,
    pub weight: u32,
}

/// A run that has a weight, and its first job. The greatest is the shortest for its weight.
#[derive(PartialEq, Eq)]
struct Urgency(Job, usize);

impl Ord for Urgency {
    fn cmp(&self, other: &Self) -> Ordering {
        let (ours, theirs) = (self.0, other.0);
        let by_ratio = (theirs.length * i128::from(ours.weight)).cmp(&(ours.length * i128::from(theirs.weight)));
        by_ratio.then((self.1, ours.weight).cmp(&(other.1, theirs.weight)))
    }
}

impl PartialOrd for Urgency {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The jobs after job 0, which is the root, in their best order. Each of them has a weight, or leads to one that has.
///
/// The run that is shortest for its weight follows its parent's run at once, and the two become one.
pub fn best_order(parents: &[usize], mut runs: Vec<Job>) -> Vec<usize> {
    let count = runs.len();
    let (mut firsts, mut next, mut lasts) = (UnionFind::new(count), vec![0; count], Vec::from_iter(0..count));
    let mut waiting: BinaryHeap<_> =
        (1..count).filter(|&job| runs[job].weight > 0).map(|job| Urgency(runs[job], job)).collect();
    while let Some(Urgency(run, first)) = waiting.pop() {
        if run != runs[first] {
            continue;
        }
        let before = firsts.find(parents[first]);
        firsts.attach(first, before);
        runs[before] = Job { length: runs[before].length + run.length, weight: runs[before].weight + run.weight };
        (next[lasts[before]], lasts[before]) = (first, lasts[first]);
        waiting.extend((before > 0).then(|| Urgency(runs[before], before)));
    }
    std::iter::successors(Some(next[0]), |&job| Some(next[job])).take(count - 1).collect()
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use tdtsp_model::testing::rng;

    use super::*;

    fn sum_of(order: &[usize], jobs: &[Job]) -> i128 {
        let add = |(time, sum): (i128, i128), &job: &usize| {
            (time + jobs[job].length, sum + (time + jobs[job].length) * i128::from(jobs[job].weight))
        };
        order.iter().fold((0, 0), add).1
    }

    fn least_after(order: &mut Vec<usize>, parents: &[usize], jobs: &[Job]) -> i128 {
        let is_ready = |&job: &usize| !order.contains(&job) && (parents[job] == 0 || order.contains(&parents[job]));
        let ready: Vec<usize> = (1..jobs.len()).filter(is_ready).collect();
        let sums = ready.into_iter().map(|job| {
            order.push(job);
            let least = least_after(order, parents, jobs);
            order.pop();
            least
        });
        sums.min().unwrap_or_else(|| sum_of(order, jobs))
    }

    #[test]
    fn no_order_is_better() {
        for seed in 0..2000 {
            let mut rng = rng(seed);
            let parents: Vec<usize> =
                (0..rng.random_range(2..=8_usize)).map(|job| rng.random_range(0..job.max(1))).collect();
            let job = |job| match parents.contains(&job) {
                true => Job { length: rng.random_range(0..6), weight: 0 },
                false => Job { length: rng.random_range(-4..6), weight: 1 },
            };
            let jobs: Vec<Job> = (0..parents.len()).map(job).collect();
            let order = best_order(&parents, jobs.clone());
            assert_eq!(sum_of(&order, &jobs), least_after(&mut Vec::new(), &parents, &jobs), "seed {seed}");
        }
    }
}
