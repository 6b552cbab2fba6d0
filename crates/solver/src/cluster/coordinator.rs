//! The coordinator's side: which branch is sent next, and which answers count.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};
use std::sync::PoisonError;
use std::time::{Duration, Instant};

use tdtsp_model::Cost;

use super::message::{Order, Report, Ticket, decode, encode};
use super::pace::Pace;
use super::{Cluster, Part};
use crate::Method;
use crate::branches::{Branch, ClosedNodes, Decision, Engine, Frontier, Journal, Record};
use crate::incumbent::Driven;
use crate::run::{Halt, Run};
use crate::verdict::Verdict;

/// The longest that a cancellation or a request to save waits to be noticed.
const GLANCE: Duration = Duration::from_millis(20);

/// Has the `cluster` close the open branches of the run's `journal`.
pub fn coordinate<D: Driven>(
    run: &Run<D>,
    method: Method,
    journal: &Journal,
    cluster: &Cluster,
) -> Result<Verdict, Halt> {
    let mut coordinator = Coordinator::new(run, method, journal, cluster);
    let ending = coordinator.solve().or_else(|halt| coordinator.wind_up(halt));
    cluster.carrier.recall();
    journal.hand_in(Ok(coordinator.frontier()));
    *cluster.parts.lock().unwrap_or_else(PoisonError::into_inner) = coordinator.parts(ending.as_ref().err().copied());
    ending
}

struct Coordinator<'a, D> {
    run: &'a Run<'a, D>,
    method: Method,
    journal: &'a Journal,
    cluster: &'a Cluster<'a>,
    /// Tells this run's tickets from those of others.
    id: u64,
    began: Instant,
    engine: Option<Engine>,
    /// By a number that no other branch has had, and that changes with each answer for it. The newest come last.
    open: BTreeMap<u64, Open>,
    numbered: u64,
    closed: ClosedNodes,
    /// By ticket.
    tasks: Vec<Task>,
    /// The tickets that have no answer yet.
    out: Vec<usize>,
    longest_turnaround: Duration,
    pace: Pace,
    /// The time of all slices of branches.
    worked: Duration,
    /// The searches in a row that have found nothing better, and that have failed.
    idle_searches: usize,
    failed_searches: u32,
    /// A limit that a worker has met, and that holds for the whole run.
    limit: Option<Halt>,
}

struct Open {
    branch: Branch,
    /// In a row.
    failures: u32,
    /// Why it is sent no more.
    given_up: Option<Halt>,
}

struct Task {
    /// The number of its branch. A search for tours has none.
    branch: Option<u64>,
    decisions: Vec<Decision>,
    sent: Instant,
    /// From then on it is taken for lost.
    overdue: Option<Instant>,
    part: Part,
}

impl<'a, D: Driven> Coordinator<'a, D> {
    fn new(run: &'a Run<'a, D>, method: Method, journal: &'a Journal, cluster: &'a Cluster<'a>) -> Self {
        let mut coordinator = Self {
            run,
            method,
            journal,
            cluster,
            id: RandomState::new().hash_one(0),
            began: cluster.carrier.now(),
            engine: None,
            open: BTreeMap::new(),
            numbered: 0,
            closed: ClosedNodes::default(),
            tasks: Vec::new(),
            out: Vec::new(),
            longest_turnaround: Duration::ZERO,
            pace: Pace::default(),
            worked: Duration::ZERO,
            idle_searches: 0,
            failed_searches: 0,
            limit: None,
        };
        coordinator.add(journal.frontier(), Cost::MIN, None);
        coordinator
    }

    fn solve(&mut self) -> Result<Verdict, Halt> {
        loop {
            if let Some(verdict) = self.verdict() {
                return Ok(verdict);
            }
            self.run.check()?;
            if self.journal.is_asked() {
                self.journal.hand_in(Ok(self.frontier()));
            }
            if let Some(halt) = self.obstacle() {
                return Err(halt);
            }
            self.send_tasks();
            self.receive();
        }
    }

    /// Takes the answers that come soon after a `halt`.
    fn wind_up(&mut self, halt: Halt) -> Result<Verdict, Halt> {
        let params = &self.cluster.params;
        if halt != Halt::Time {
            self.cluster.carrier.recall();
        }
        let until = Instant::now() + if halt == Halt::Time { params.grace } else { params.grace_if_cancelled };
        while self.awaited().next().is_some() && Instant::now() < until {
            self.receive();
        }
        self.verdict().ok_or(halt)
    }

    /// Closes the branches whose bounds the best tour has reached, and reports the least bound of the others.
    fn verdict(&mut self) -> Option<Verdict> {
        let (best, closed) = (self.run.value(), &mut self.closed);
        self.open.retain(|_, Open { branch, .. }| {
            branch.bound_reached(best).map(|proof| closed.close(branch.decisions.clone(), &proof)).is_none()
        });
        if let Some(bound) = self.open.values().map(|open| open.branch.bound).min() {
            self.run.raise_bound(bound);
        }
        self.closed.verdict(&[]).map(Verdict::from).or_else(|| self.run.bounds_met().map(Verdict::from))
    }

    /// Why the run cannot go on.
    fn obstacle(&self) -> Option<Halt> {
        if !self.journal.store.is_on_disk() && self.packed_bytes() > self.run.memory() {
            return Some(Halt::Memory);
        }
        let is_at_work = self.wants_search() || self.awaited().any(|task| task.branch.is_some());
        if self.limit.is_some() || is_at_work {
            return self.limit;
        }
        let mut reasons: Vec<Halt> = self.open.values().map(|open| open.given_up).collect::<Option<_>>()?;
        reasons.extend((self.failed_searches >= self.most_failed_searches()).then_some(Halt::WorkerFailure));
        [Halt::WorkerFailure, Halt::Memory, Halt::Stalled].into_iter().find(|reason| reasons.contains(reason))
    }

    /// Whether one more worker is to look for tours beside so many `searches`, while the root keeps only one busy. A better
    /// tour makes every branch smaller.
    fn wants_spare_search(&self, searches: usize) -> bool {
        let params = &self.cluster.params;
        let searchers = self.cluster.workers.div_ceil(params.workers_per_spare_search);
        let is_at_root = self.awaited().any(|task| task.branch.is_some() && task.decisions.is_empty());
        is_at_root
            && searches < searchers
            && self.idle_searches < params.idle_searches * searchers
            && self.may_spare_search()
    }

    /// Whether the branches have had so much work that one more search costs little beside it. A slice's own search is
    /// short and stays near the best tour, so it would never leave a poor one.
    fn owes_spare_search(&self, searches: usize) -> bool {
        let due = self.cluster.params.work_per_spare_search.saturating_mul(1 << self.idle_searches.min(31));
        searches == 0 && self.worked >= due && !self.run.instance.is_fleet() && self.may_spare_search()
    }

    /// Under a limit on iterations, such a search would end the run.
    fn may_spare_search(&self) -> bool {
        self.failed_searches == 0 && self.run.settings.iterations.is_none()
    }

    /// Whether all spare workers are to look for tours: where there is no tree, and for a fleet, whose tree finds few.
    fn wants_search(&self) -> bool {
        let has_no_tree = self.open.values().any(|open| open.given_up == Some(Halt::Stalled));
        let is_idle = self.idle_searches >= self.cluster.params.idle_searches * self.cluster.workers;
        (has_no_tree || self.run.instance.is_fleet())
            && (self.run.settings.deadline.is_some() || !is_idle)
            && self.failed_searches < self.most_failed_searches()
    }

    fn most_failed_searches(&self) -> u32 {
        self.cluster.params.most_failures.saturating_mul(self.cluster.workers.try_into().unwrap_or(u32::MAX))
    }

    /// The tasks that are out, and not yet taken for lost.
    fn awaited(&self) -> impl Iterator<Item = &Task> {
        let now = Instant::now();
        self.out.iter().map(|&ticket| &self.tasks[ticket]).filter(move |task| task.overdue.is_none_or(|at| now < at))
    }

    fn send_tasks(&mut self) {
        while self.awaited().count() < self.cluster.workers && self.run.check().is_ok() {
            // A search holds its worker for long, so one worker is kept for the branches.
            let kept = usize::from(self.open.values().any(|open| open.given_up.is_none()));
            let searches = self.awaited().filter(|task| task.branch.is_none()).count();
            match self.next_branch() {
                Some(_) if self.owes_spare_search(searches) => self.send_spare_search(),
                Some(number) => self.send_branch(number),
                None if self.wants_search() && searches + kept < self.cluster.workers => {
                    self.send_search(
                        self.record(Frontier::default()),
                        self.cluster.params.first_search.max(self.lasted()),
                    );
                }
                None if self.wants_spare_search(searches) || self.owes_spare_search(searches) => {
                    self.send_spare_search()
                }
                None => break,
            }
        }
    }

    /// The one with the lowest bound. Once they take a quarter of the memory, the newest, so that few more pile up.
    /// One that has failed goes to two workers, so that a bad one cannot take all its tries.
    fn next_branch(&self) -> Option<u64> {
        let mut copies: BTreeMap<u64, u32> = BTreeMap::new();
        self.awaited().flat_map(|task| task.branch).for_each(|number| *copies.entry(number).or_default() += 1);
        let is_due = |(number, open): &(&u64, &Open)| {
            open.given_up.is_none() && copies.get(number).is_none_or(|&copies| copies <= open.failures.min(1))
        };
        let is_crowded = self.packed_bytes() > self.run.memory() / 4;
        let rank = |(number, open): &(&u64, &Open)| {
            (copies.contains_key(number), if is_crowded { Cost::MIN } else { open.branch.bound })
        };
        self.open.iter().rev().filter(is_due).min_by_key(rank).map(|(&number, _)| number)
    }

    fn send_branch(&mut self, number: u64) {
        let (params, branch) = (&self.cluster.params, self.open[&number].branch.clone());
        let megabytes = (branch.packed_bytes() / 1_000_000) as u32;
        let congestion = self.pace.congestion(self.lasted(), params);
        let slice = congestion.unwrap_or(params.slice);
        let patience = params.patience.max(self.longest_turnaround.max(slice) * params.slices_of_patience);
        let patience = patience.saturating_add(params.patience_per_megabyte.saturating_mul(megabytes));
        // Each time that it is taken for lost, the wait for it doubles.
        let earlier = self.out.iter().filter(|&&ticket| self.tasks[ticket].branch == Some(number)).count();
        let patience = patience.saturating_mul(1 << earlier.min(16));
        let wants_branches = self.open.len() < self.cluster.branches && congestion.is_none();
        let sharing_after = wants_branches.then_some(params.least_slice);
        let gap = |branch: &Branch| self.run.value().map_or(0.0, |value| value.to_f64() - branch.bound.to_f64());
        let widest = self.open.values().map(|open| gap(&open.branch)).fold(0.0, f64::max);
        let is_urgent = sharing_after.is_some() && gap(&branch) >= params.urgent_gap * widest;
        let dives = congestion.is_some();
        let frontier = Frontier { engine: self.engine, open: vec![branch], closed: ClosedNodes::default() };
        self.send(
            Some(number),
            self.record(frontier),
            Order { slice, sharing_after, is_urgent, dives, ..self.order() },
            patience,
        );
    }

    fn lasted(&self) -> Duration {
        self.cluster.carrier.now() - self.began
    }

    /// It begins without the best tour, which would draw it to where the others have looked.
    fn send_spare_search(&mut self) {
        let record = Record { best: None, bound: None, frontier: Frontier::default(), runs: 0 };
        self.send_search(record, self.cluster.params.spare_search);
    }

    fn send_search(&mut self, record: Record, length: Duration) {
        let (params, order) = (&self.cluster.params, self.order());
        // The last one is not cut short by one more.
        let length = order.time_left.filter(|&left| left < 2 * length).unwrap_or(length);
        let order = Order { method: Method::Heuristic, time_left: Some(length), ..order };
        self.send(None, record, order, length.saturating_add(params.patience));
    }

    /// That of the next ticket.
    fn order(&self) -> Order {
        let (settings, number) = (self.run.settings, self.tasks.len() as u64);
        Order {
            ticket: Ticket { run: self.id, number },
            method: self.method,
            seed: settings.seed.wrapping_add(number << 32),
            iterations: settings.iterations,
            time_left: settings.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            slice: self.cluster.params.slice,
            sharing_after: None,
            is_urgent: false,
            dives: false,
        }
    }

    fn record(&self, frontier: Frontier) -> Record {
        Record { best: self.run.best().map(|best| best.saved()), bound: self.run.bound(), frontier, runs: 0 }
    }

    fn send(&mut self, branch: Option<u64>, record: Record, order: Order, patience: Duration) {
        let (ticket, decisions) = (self.tasks.len(), record.frontier.open[0].decisions.clone());
        let part = Part { halt: None, elapsed: None, error: None };
        let (sent, overdue) = (self.cluster.carrier.now(), Instant::now().checked_add(patience));
        self.tasks.push(Task { branch, decisions, sent, overdue, part });
        match encode(&record, &self.journal.instance, order) {
            Ok(task) => {
                self.out.push(ticket);
                self.cluster.carrier.send(ticket as u64, task);
            }
            Err(error) => self.fail(ticket, error),
        }
    }

    /// Takes the next answer, if one comes soon. A second one for a ticket is passed over.
    fn receive(&mut self) {
        let Some((ticket, answer)) = self.cluster.carrier.receive(GLANCE) else { return };
        let Some(place) = self.out.iter().position(|&out| out as u64 == ticket) else { return };
        let ticket = self.out.swap_remove(place);
        if let Err(error) = answer.and_then(|answer| self.accept(ticket, &answer)) {
            self.fail(ticket, error);
        }
    }

    fn accept(&mut self, ticket: usize, answer: &[u8]) -> Result<(), String> {
        let (record, report): (_, Report) = decode("answer", answer, &self.journal.instance, &self.journal.store)?;
        if report.ticket != (Ticket { run: self.id, number: ticket as u64 }) {
            return Err("the answer is for another task".into());
        }
        if !record.frontier.covers(&self.tasks[ticket].decisions) {
            return Err("the answer does not cover its branch".into());
        }
        // Its verdicts rest on its tour.
        let before = self.run.value();
        if !record.best.as_ref().is_none_or(|best| self.run.take_up(best)) {
            return Err("the answer's tour is not this instance's".into());
        }

        self.tasks[ticket].part.elapsed = Some(report.elapsed);
        self.limit = self.limit.or(report.halt.filter(|&halt| halt == Halt::Iterations));
        let bound = record.bound.unwrap_or(Cost::MIN);
        match self.tasks[ticket].branch {
            None => {
                self.idle_searches = if self.run.value() == before { self.idle_searches + 1 } else { 0 };
                self.failed_searches = 0;
                self.run.raise_bound(bound);
            }
            // Only the first answer for a branch counts.
            Some(number) if self.open.remove(&number).is_none() => {}
            Some(_) => {
                let turnaround = self.cluster.carrier.now() - self.tasks[ticket].sent;
                self.longest_turnaround = self.longest_turnaround.max(turnaround);
                self.pace.note(turnaround, report.elapsed);
                self.worked = self.worked.saturating_add(report.elapsed);
                self.replace(record.frontier, bound, report.halt);
            }
        }
        Ok(())
    }

    /// Takes what is left of a branch after a slice that ended with this `bound` and `halt`.
    fn replace(&mut self, frontier: Frontier, bound: Cost, halt: Option<Halt>) {
        if (frontier.engine, halt) == (Some(Engine::Circuit), Some(Halt::Stalled)) {
            (self.open, self.closed) = Default::default();
            return self.add(Frontier::for_graph_engine(), Cost::MIN, None);
        }
        // Where several are left, it is not known which of them is stuck, and each has more room by itself.
        let given_up = halt.filter(|halt| matches!(halt, Halt::Memory | Halt::Stalled) && frontier.open.len() == 1);
        self.add(frontier, bound, given_up);
    }

    fn add(&mut self, Frontier { engine, open, closed }: Frontier, bound: Cost, given_up: Option<Halt>) {
        self.engine = engine;
        self.closed.merge(closed);
        for branch in open {
            self.numbered += 1;
            let branch = Branch { bound: branch.bound.max(bound), ..branch };
            self.open.insert(self.numbered, Open { branch, failures: 0, given_up });
        }
    }

    fn fail(&mut self, ticket: usize, error: String) {
        tracing::info!(ticket, error, "a task has failed");
        let task = &mut self.tasks[ticket];
        task.part.error = Some(error);
        let Some(number) = task.branch else { return self.failed_searches += 1 };

        if let Some(open) = self.open.get_mut(&number) {
            open.failures += 1;
            if open.failures >= self.cluster.params.most_failures {
                open.given_up = Some(Halt::WorkerFailure);
            }
        }
    }

    fn packed_bytes(&self) -> usize {
        self.open.values().map(|open| open.branch.packed_bytes()).sum()
    }

    fn frontier(&self) -> Frontier {
        let open = self.open.values().map(|open| open.branch.clone()).collect();
        Frontier { engine: self.engine, open, closed: self.closed.clone() }
    }

    /// The tasks, after a run that has ended with this `halt`.
    fn parts(self, halt: Option<Halt>) -> Vec<Part> {
        let part = |Task { decisions, part, .. }: Task| {
            let is_open = self.open.values().any(|open| open.branch.decisions.starts_with(&decisions));
            let halt =
                halt.filter(|_| is_open).map(|halt| if part.error.is_some() { Halt::WorkerFailure } else { halt });
            Part { halt, ..part }
        };
        self.tasks.into_iter().map(part).collect()
    }
}
