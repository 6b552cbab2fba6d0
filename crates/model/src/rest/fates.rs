//! What becomes of each job.

use crate::{Instance, Invalid, Request, RequestKind, Time};

/// What has become of a stop of the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It has been served.
    Done,
    /// It is no longer wanted, or the other end of its shipment is not.
    Cancelled,
    /// It is no job, or another stop stands for its group.
    Needless,
    /// It is as required or as optional as it was.
    Open,
    /// It must be visited: it was asked for, or it is the delivery of a shipment that is on board.
    Required,
    /// It was optional, and must now be visited so that its goods make room.
    ///
    /// An instance counts the deliveries of the visited jobs only. Goods that are on board already would stay there if
    /// their job were left out, and no rule can say so. That matters only where the capacity could be reached.
    Unloading,
    /// It is optional and cannot be visited any more. It stays in the instance, so that its penalty counts.
    Barred(Bar),
}

/// Why a job cannot be visited any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bar {
    /// Its delivery was not put on board.
    NotLoaded,
    /// Its goods are on a vehicle that drives no more.
    Stranded,
    /// It had to come before this job, which is done.
    Before(usize),
    /// Its last window has closed.
    Closed,
    /// The other end of its shipment is barred.
    OtherEnd,
}

impl Fate {
    /// Whether some tour of the rest may visit the stop, as far as its fate goes.
    pub fn may_be_visited(self) -> bool {
        self == Self::Open || self.is_forced()
    }

    /// Whether the rest still has the stop as a job.
    pub(super) fn is_left(self) -> bool {
        !matches!(self, Self::Done | Self::Cancelled | Self::Needless)
    }

    pub(super) fn is_forced(self) -> bool {
        matches!(self, Self::Required | Self::Unloading)
    }

    /// Whether the day's own rules would still allow a visit that the situation rules out.
    pub(super) fn needs_closing(self) -> bool {
        matches!(self, Self::Barred(Bar::NotLoaded | Bar::Stranded | Bar::Before(_)))
    }
}

pub(super) struct Fates<'a> {
    day: &'a Instance,
    pub of: Vec<Fate>,
}

impl<'a> Fates<'a> {
    /// What follows from the jobs that are named.
    pub(super) fn new(
        day: &'a Instance,
        done: &[usize],
        cancelled: &[usize],
        added: &[usize],
    ) -> Result<Self, Invalid> {
        let mut fates = Self { day, of: vec![Fate::Needless; day.stop_count()] };
        day.free_stops().for_each(|job| fates.of[job] = Fate::Open);
        for (jobs, fate) in [(done, Fate::Done), (cancelled, Fate::Cancelled), (added, Fate::Required)] {
            jobs.iter().for_each(|&job| fates.of[job] = fate);
        }
        day.requests().all().iter().try_for_each(|request| fates.spread(day, request))?;
        Ok(fates)
    }

    /// Bars the jobs that cannot be visited any more. `by_goods` says where their goods stand in the way, and
    /// `refuse` words the error for a job that is required.
    pub(super) fn bar_all(
        &mut self,
        now: Time,
        done: &[usize],
        by_goods: impl Fn(usize) -> Option<Bar>,
        refuse: impl Fn(usize, Bar) -> Option<String>,
    ) -> Result<(), Invalid> {
        let day = self.day;
        let own_bar = |stop: usize| by_goods(stop).or((day.stops[stop].deadline() < now).then_some(Bar::Closed));
        let mut bars: Vec<Option<Bar>> = (0..day.stop_count()).map(own_bar).collect();
        for &done in done {
            day.rules.of(done).after.iter().for_each(|&first| bars[first] = Some(Bar::Before(done)));
        }
        day.requests().all().iter().try_for_each(|request| self.bar(request, &bars, &refuse))
    }

    /// Makes the optional requests required that have a job whose goods take room.
    pub(super) fn unload(&mut self, takes_room: impl Fn(usize) -> bool) -> Result<(), Invalid> {
        let day = self.day;
        for request in day.requests().all() {
            let is_optional = |job: usize| self.of[job] == Fate::Open && !day.requests().is_required(job);
            if let Some(&job) = request.stops.iter().find(|&&job| is_optional(job) && takes_room(job)) {
                self.of[job] = Fate::Unloading;
                self.spread(day, request)?;
            }
        }
        Ok(())
    }

    /// Draws what follows for the other stops of a group or a shipment.
    fn spread(&mut self, day: &Instance, request: &Request) -> Result<(), Invalid> {
        use Fate::*;
        let has = |fate: Fate| request.stops.iter().any(|&job| self.of[job] == fate);
        let others = match (request.kind, &request.stops[..]) {
            (RequestKind::Group(_), _) if has(Done) || has(Required) || has(Unloading) => Needless,
            (RequestKind::Shipment(_), &[pickup, delivery]) => {
                let (from, to) = (day.describe(pickup), day.describe(delivery));
                match (self.of[pickup], self.of[delivery]) {
                    (Done, _) => Required,
                    (_, Done) => {
                        let cause =
                            format!("{to} is done, but its shipment was not picked up at {from}; name that too");
                        return Err(Invalid::at("--done", cause));
                    }
                    _ if has(Cancelled) && has(Required) => {
                        let cause =
                            format!("the shipment from {from} to {to} is both added and cancelled; name it once");
                        return Err(Invalid::at("--add", cause));
                    }
                    (Open, fate) | (fate, _) => fate,
                }
            }
            _ => Open,
        };
        self.close_open(request, others);
        Ok(())
    }

    fn close_open(&mut self, request: &Request, fate: Fate) {
        for &job in &request.stops {
            if self.of[job] == Fate::Open {
                self.of[job] = fate;
            }
        }
    }

    /// Bars the jobs of a request, unless that leaves no way to serve one that is required.
    fn bar(
        &mut self,
        request: &Request,
        bars: &[Option<Bar>],
        refuse: impl Fn(usize, Bar) -> Option<String>,
    ) -> Result<(), Invalid> {
        let left: Vec<usize> = request.stops.iter().copied().filter(|&job| self.of[job].may_be_visited()).collect();
        let barred: Vec<(usize, Bar)> = left.iter().filter_map(|&job| Some((job, bars[job]?))).collect();
        let is_forced = left.iter().any(|&job| self.of[job].is_forced());
        let is_choice = matches!(request.kind, RequestKind::Group(_)) && !is_forced;
        let is_lost = if is_choice { barred.len() == left.len() } else { !barred.is_empty() };
        if is_lost && (is_forced || request.penalty.is_none()) {
            // That a window has closed, the solver finds and explains by itself.
            let cause = barred.iter().find_map(|&(job, bar)| refuse(job, bar));
            return cause.map_or(Ok(()), |cause| Err(Invalid::at("the rest of the day", cause)));
        }
        barred.iter().for_each(|&(job, bar)| self.of[job] = Fate::Barred(bar));
        if is_lost {
            self.close_open(request, Fate::Barred(Bar::OtherEnd));
        }
        Ok(())
    }
}

/// Why a required job cannot be visited, as far as that can be said without knowing a fleet's vehicles.
pub(super) fn refusal(day: &Instance, job: usize, bar: Bar) -> Option<String> {
    let name = day.describe(job);
    Some(match bar {
        Bar::NotLoaded => format!(
            "{name} must be visited, but its delivery was not in the plan, so it is not on board; \
             name it with --loaded if it is, or else with --cancel"
        ),
        Bar::Stranded => format!("{name} must be visited, but its goods are on a vehicle that drives no more"),
        Bar::Before(then) => format!(
            "{name} must be visited, but had to come before {}, which is done; \
             name it with --done or --cancel, or drop that rule",
            day.describe(then)
        ),
        Bar::Closed | Bar::OtherEnd => return None,
    })
}
