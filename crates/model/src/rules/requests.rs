//! The jobs, gathered into what is served or left out as a whole.

use crate::{Cost, Rules};

/// How the stops of a request belong together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RequestKind {
    /// One job on its own.
    Job,
    /// The group of this index: one of the stops serves it.
    Group(usize),
    /// The shipment of this index: its stops are the pickup and the delivery.
    Shipment(usize),
}

/// A job, a group or a shipment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    /// Which of the three it is.
    pub kind: RequestKind,
    /// Its stops.
    pub stops: Vec<usize>,
    /// The price of leaving it out, in ticks of the cost decimals, if that is allowed.
    pub penalty: Option<Cost>,
}

/// Every job is in exactly one request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requests {
    all: Vec<Request>,
    index_of: Vec<Option<usize>>,
}

impl Requests {
    /// The requests of these `jobs`, among `stops` stops, under rules that have been checked.
    pub(crate) fn new(rules: &Rules, stops: usize, jobs: impl Iterator<Item = usize>) -> Self {
        let mut requests = Self { all: Vec::new(), index_of: vec![None; stops] };
        for (index, group) in rules.groups.iter().enumerate() {
            requests.push(RequestKind::Group(index), group.stops.clone(), group.penalty);
        }
        for (index, shipment) in rules.shipments.iter().enumerate() {
            requests.push(RequestKind::Shipment(index), vec![shipment.pickup, shipment.delivery], shipment.penalty);
        }
        for job in jobs {
            if requests.index_of[job].is_none() {
                requests.push(RequestKind::Job, vec![job], rules.of(job).penalty);
            }
        }
        requests
    }

    /// The same requests, each of which may be left out at no price.
    pub(crate) fn all_optional(mut self) -> Self {
        self.all.iter_mut().for_each(|request| request.penalty = Some(Cost::ZERO));
        self
    }

    fn push(&mut self, kind: RequestKind, stops: Vec<usize>, penalty: Option<Cost>) {
        stops.iter().for_each(|&stop| self.index_of[stop] = Some(self.all.len()));
        self.all.push(Request { kind, stops, penalty });
    }

    /// The groups, then the shipments, then the other jobs.
    #[inline]
    pub fn all(&self) -> &[Request] {
        &self.all
    }

    /// The position in [`all`](Self::all) of the request that `stop` is in, unless it is the start or a fixed end.
    #[inline]
    pub fn index_of(&self, stop: usize) -> Option<usize> {
        self.index_of[stop]
    }

    /// The request that `stop` is in, unless it is the start or a fixed end.
    #[inline]
    pub fn of(&self, stop: usize) -> Option<&Request> {
        self.index_of[stop].map(|index| &self.all[index])
    }

    /// Whether every tour visits `stop` as a job.
    pub fn is_required(&self, stop: usize) -> bool {
        self.of(stop).is_some_and(|request| {
            let has_choice = matches!(request.kind, RequestKind::Group(_)) && request.stops.len() > 1;
            request.penalty.is_none() && !has_choice
        })
    }
}
