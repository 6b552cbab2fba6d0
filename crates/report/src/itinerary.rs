//! A schedule in the terms of the user's data.

use std::sync::{Arc, OnceLock};

use tdtsp_formats::{Labels, Notes, printable};
use tdtsp_model::{
    Amount, BreakPlace, Breakdown, Cost, Decimal, Instance, Schedule, TakenBreak, Time, Visit, Window, component, loads,
};
use tdtsp_roads::{Drawing, Point, Trip};

use crate::show;
use crate::slack::slacks;
use crate::words::Words;

/// A schedule, with all that is needed to show it.
#[derive(Clone, Debug)]
pub struct Itinerary {
    instance: Arc<Instance>,
    notes: Arc<Notes>,
    /// The label and the plain name of its vehicle, if it is a route of a fleet.
    vehicle: Option<(String, String)>,
    driven: Schedule,
    shown: Schedule,
    /// Whether any stop has a name. If none has, they go by their indices.
    pub(crate) is_named: bool,
    /// By position as shown.
    loads: Vec<Amount>,
    /// By position as driven.
    slacks: OnceLock<Vec<Option<Time>>>,
    drawing: Arc<OnceLock<Option<Drawing>>>,
}

impl Itinerary {
    /// `driven` is what the plain evaluator gave on `instance`.
    pub fn new(instance: Arc<Instance>, notes: Arc<Notes>, driven: Schedule) -> Self {
        let grain = notes.grain.unwrap_or(Time::TICK);
        let on_the_clock = |visit: &Visit| {
            let times = [visit.arrival, visit.begin, visit.ready, visit.departure];
            let [arrival, begin, ready, departure] = times.map(|time| time - time.rem_euclid(grain));
            Visit { arrival, begin, ready, departure, ..*visit }
        };
        let mut visits: Vec<Visit> = driven.visits.iter().map(on_the_clock).collect();
        if instance.starts_anywhere {
            // Waiting at the stand-in is waiting at the first stop.
            visits[1].arrival = visits[0].arrival;
            visits.remove(0);
        }
        let shown_break = |taken: &TakenBreak| {
            let position = taken.place.position - usize::from(instance.starts_anywhere);
            let [begin, end] = [taken.begin, taken.end].map(|time| time - time.rem_euclid(grain));
            TakenBreak { place: BreakPlace { position, ..taken.place }, begin, end, ..*taken }
        };
        let shown = Schedule { value: driven.value, visits, breaks: driven.breaks.iter().map(shown_break).collect() };
        let loads = on_board(&instance, &shown.order(), &notes.staying_on_board);
        let is_named = instance.stops.iter().any(|stop| stop.name.is_some());
        let (slacks, drawing) = (OnceLock::new(), Arc::default());
        Self { instance, notes, vehicle: None, driven, shown, is_named, loads, slacks, drawing }
    }

    /// The same as the route of this vehicle of a fleet.
    pub fn driven_by(self, labels: &Labels, vehicle: usize, unit: usize) -> Self {
        Self { vehicle: Some((labels.label(vehicle, unit), labels.plain_name(vehicle, unit))), ..self }
    }

    /// The label of its vehicle, if it is a route of a fleet.
    pub fn vehicle(&self) -> Option<&str> {
        self.vehicle.as_ref().map(|(label, _)| label.as_str())
    }

    /// That label as the name of a sheet or a file.
    pub fn plain_name(&self) -> Option<&str> {
        self.vehicle.as_ref().map(|(_, name)| name.as_str())
    }

    /// That label, made safe to write. It is empty without a fleet.
    pub fn vehicle_line(&self) -> String {
        self.vehicle().map(show::line).unwrap_or_default()
    }

    /// How many jobs it visits.
    pub(crate) fn job_count(&self) -> usize {
        self.shown.visits.iter().filter(|visit| self.instance.requests().of(visit.stop).is_some()).count()
    }

    /// The most of each kind of load that is ever on board, and the capacity. It is empty without amounts.
    pub(crate) fn fullest(&self) -> String {
        let most = |kind: usize| self.loads.iter().map(|load| load[kind]).max().unwrap_or(0);
        let most = show::load(&(0..self.load(0).len()).map(most).collect::<Vec<_>>());
        match &self.instance.rules.vehicle.capacity[..] {
            capacity @ [_, ..] if !most.is_empty() => format!("{most} of {}", show::load(capacity)),
            _ => most,
        }
    }

    /// The same with a drawing that was made earlier.
    pub fn with_drawing(self, drawing: Drawing) -> Self {
        Self { drawing: Arc::new(Some(drawing).into()), ..self }
    }

    /// The tour on the roads, if there is a map or a server. The first call routes its legs.
    pub fn drawing(&self) -> Option<&Drawing> {
        self.drawing.get_or_init(|| self.draw()).as_ref()
    }

    /// Why lines are missing, if they were asked for and some are.
    pub fn drawing_failure(&self) -> Option<&str> {
        self.drawing.get()?.as_ref()?.failure.as_deref()
    }

    fn draw(&self) -> Option<Drawing> {
        let (atlas, routing) = self.notes.atlas.as_ref().zip(self.notes.routing.as_ref())?;
        let trip = |leg: &[Visit]| {
            let ends = [point(&self.instance, leg[0].stop)?, point(&self.instance, leg[1].stop)?];
            Some(Trip { ends, sample: routing.sample_at(&self.instance, leg[0].departure) })
        };
        let trips: Vec<Trip> = self.shown.visits.windows(2).map(trip).collect::<Option<_>>()?;
        Some(atlas.draw(&trips, &points(&self.instance)))
    }

    /// The roads that lead to a position of the tour, if they are known.
    pub(crate) fn roads_to(&self, position: usize) -> Option<&[Point]> {
        self.drawing()?.lines.get(position.checked_sub(1)?).map(Vec::as_slice).filter(|line| line.len() > 1)
    }

    /// Where the stop at a position is, if it is on the Earth.
    pub(crate) fn point(&self, position: usize) -> Option<Point> {
        point(&self.instance, self.shown.visits[position].stop)
    }

    /// The number that the stop at a position has wherever it is shown: its place in the order, or its index if that
    /// is all that the stops are known by. The return has the number of the start.
    pub fn number(&self, position: usize) -> usize {
        let [first, stop] = [0, position].map(|position| self.shown.visits[position].stop);
        match self.is_named {
            false => stop,
            true if stop == first => 0,
            true => position,
        }
    }

    /// The notes of the stop at a position.
    pub fn notes_at(&self, position: usize) -> &[(String, String)] {
        &self.instance.stops[self.shown.visits[position].stop].notes
    }

    /// The instance whose tour this is.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// How the instance was read.
    pub fn notes(&self) -> &Notes {
        &self.notes
    }

    /// The schedule as the solving methods see it.
    pub fn driven(&self) -> &Schedule {
        &self.driven
    }

    /// The schedule as results show it: without a stand-in for the start, and on the data's own clock.
    pub fn schedule(&self) -> &Schedule {
        &self.shown
    }

    /// The value of the objective.
    pub fn value(&self) -> Decimal {
        self.instance.value_in_units(self.shown.value)
    }

    /// The value, term by term.
    pub fn breakdown(&self) -> Breakdown {
        Breakdown::of(&self.instance, &self.driven.visits)
    }

    /// The jobs that are not visited, in rising order.
    pub fn skipped(&self) -> Vec<usize> {
        self.driven.skipped(&self.instance)
    }

    pub(crate) fn title(&self) -> String {
        match (self.vehicle(), &self.instance.name) {
            (Some(label), Some(name)) => show::line(&format!("{label}, {name}")),
            (Some(label), None) => show::line(label),
            (None, _) => show::title(&self.instance, &self.notes, self.skipped().len()),
        }
    }

    pub(crate) fn words(&self) -> &'static Words {
        Words::of(&self.notes)
    }

    /// The legs, each as its two visits. A tour that stays at its start has none.
    pub(crate) fn legs(&self) -> impl Iterator<Item = &[Visit]> {
        self.shown.visits.windows(2).filter(|leg| leg[0].stop != leg[1].stop)
    }

    /// Whether the tour comes to the stop at a position, and is not merely there from the start.
    pub(crate) fn is_served(&self, position: usize) -> bool {
        self.instance.starts_anywhere || (position > 0 && self.legs().next().is_some())
    }

    fn as_driven(&self, position: usize) -> usize {
        position + usize::from(self.instance.starts_anywhere)
    }

    /// The breaks that are taken at a position.
    pub fn breaks_at(&self, position: usize) -> impl Iterator<Item = &TakenBreak> {
        self.shown.breaks.iter().filter(move |taken| taken.place.position == position)
    }

    /// The time that is spent idle, and not on a break, before the service at a position and after it.
    pub(crate) fn waits(&self, position: usize) -> (Time, Time) {
        let visit = &self.shown.visits[position];
        let rested = |on_arriving: bool| {
            let taken = self.breaks_at(position).filter(|taken| taken.place.on_arriving == on_arriving);
            taken.map(|taken| taken.end - taken.begin).sum()
        };
        (visit.begin - visit.arrival - rested(true), visit.departure - visit.ready - rested(false))
    }

    /// The window that the visit at a position begins in.
    pub(crate) fn window(&self, position: usize) -> Option<Window> {
        let visit = &self.shown.visits[position];
        let mut windows = self.instance.stops[visit.stop].windows.iter().copied();
        windows.find(|window| visit.begin <= window.close).filter(|_| self.is_served(position))
    }

    /// How late the visit at a position is, if it has a due time.
    pub fn lateness(&self, position: usize) -> Option<Time> {
        let visit = &self.driven.visits[self.as_driven(position)];
        let is_due = self.is_served(position) && self.instance.rules.of(visit.stop).due.is_some();
        is_due.then(|| self.instance.lateness(visit.stop, visit.begin, visit.ready))
    }

    pub(crate) fn total_lateness(&self) -> Time {
        (0..self.shown.visits.len()).filter_map(|position| self.lateness(position)).sum()
    }

    /// What the visit at a position is charged, if it has a begin cost.
    pub fn begin_cost(&self, position: usize) -> Option<Cost> {
        let visit = &self.driven.visits[self.as_driven(position)];
        let is_charged = self.is_served(position) && self.instance.rules.of(visit.stop).begin_cost.is_some();
        is_charged.then(|| self.instance.begin_cost(visit.stop, visit.begin))
    }

    /// What is on board after the service at a position. It is empty if the instance has no amounts.
    pub fn load(&self, position: usize) -> &[i64] {
        self.loads.get(position).map_or(&[], Vec::as_slice)
    }

    /// How much later the visit at a position could begin before a rule breaks, unless no delay breaks one.
    pub fn slack(&self, position: usize) -> Option<Time> {
        let slacks = self.slacks.get_or_init(|| slacks(&self.instance, &self.driven));
        let latest = self.driven.visits[self.as_driven(position)].begin + slacks[self.as_driven(position)]?;
        Some(latest - latest.rem_euclid(self.notes.grain.unwrap_or(Time::TICK)) - self.shown.visits[position].begin)
    }

    /// Whether the instance has distances alone, so that there are no times to show.
    pub fn is_untimed(&self) -> bool {
        let takes_no_time = self.shown.finish() == self.shown.start_time();
        self.instance.terms().sums_distances() && self.instance.clock.is_none() && takes_no_time
    }

    /// The length of the leg that led to a position of the tour, if the instance has distances.
    pub fn distance_to(&self, position: usize) -> Option<Decimal> {
        Some(Decimal::from_ticks(self.distance_ticks(position), self.instance.distance.as_ref()?.decimals))
    }

    /// The length of the whole tour, if the instance has distances.
    pub fn distance(&self) -> Option<Decimal> {
        Self::total_distance(&self.instance, std::slice::from_ref(self))
    }

    /// The length of all these tours, if the instance has distances.
    pub(crate) fn total_distance(instance: &Instance, tours: &[Self]) -> Option<Decimal> {
        let legs = tours.iter().flat_map(|tour| (0..tour.shown.visits.len()).map(|at| tour.distance_ticks(at)));
        Some(Decimal::from_ticks(legs.sum(), instance.distance.as_ref()?.decimals))
    }

    fn distance_ticks(&self, position: usize) -> i64 {
        let visits = &self.shown.visits;
        let from = position.checked_sub(1).map(|before| visits[before].stop);
        let to = visits[position].stop;
        let Some(from) = from.filter(|&from| from != to) else { return 0 };
        let of_the_hour = self.notes.metres(&self.instance, (from, to), visits[position - 1].departure);
        of_the_hour.map(i64::from).or(self.instance.distance(from, to)).unwrap_or(0)
    }

    /// The places passed on the way to a position of the tour: the index of each that is a stop, and its name.
    pub fn places_passed(&self, position: usize) -> Vec<&(Option<usize>, Option<String>)> {
        if !(1..self.shown.visits.len()).contains(&position) {
            return Vec::new();
        }
        let leg = &self.driven.visits[position - usize::from(!self.instance.starts_anywhere)..];
        self.notes.via(&self.instance, (leg[0].stop, leg[1].stop), leg[0].departure)
    }

    /// The same places in a line of text.
    pub(crate) fn via(&self, position: usize) -> String {
        let name = |(stop, name): &(Option<usize>, Option<String>)| {
            name.as_deref().map(printable).or(stop.map(|stop| stop.to_string()))
        };
        let names: Vec<String> = self.places_passed(position).into_iter().filter_map(name).collect();
        names.join(", ")
    }
}

/// Where a stop is, if it is on the Earth.
pub(crate) fn point(instance: &Instance, stop: usize) -> Option<Point> {
    instance.stops[stop].location.and_then(tdtsp_formats::point)
}

/// The places of all the stops that are on the Earth.
pub(crate) fn points(instance: &Instance) -> Vec<Point> {
    (0..instance.given_stops()).filter_map(|stop| point(instance, stop)).collect()
}

fn on_board(instance: &Instance, order: &[usize], staying: &[i64]) -> Vec<Amount> {
    let rules = &instance.rules;
    let of_stops = rules.stops.iter().flat_map(|stop| [&stop.delivery, &stop.pickup]);
    let amounts = of_stops.chain(rules.shipments.iter().map(|shipment| &shipment.amount));
    let kinds = amounts.map(Vec::len).fold(staying.len(), usize::max);
    let by_kind: Vec<Vec<i64>> = (0..kinds).map(|kind| loads(instance, order, kind)).collect();
    let load = |position: usize| (0..kinds).map(|kind| by_kind[kind][position] + component(staying, kind)).collect();
    (0..order.len()).map(load).collect()
}
