//! A visit as a driver is told of it: on the page, in a navigator and in a calendar.

use tdtsp_model::{Clock, Cost, Time, Visit, Window};

use crate::{Itinerary, links, show};

/// A tour that lasts at least this many seconds is shown to the minute.
const LONG_TOUR: i64 = 15 * 60;

/// The visit at one position of a tour.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub tour: &'a Itinerary,
    pub position: usize,
}

impl<'a> Call<'a> {
    pub(crate) fn all(tour: &'a Itinerary) -> impl Iterator<Item = Self> {
        (0..tour.schedule().visits.len()).map(move |position| Self { tour, position })
    }

    pub(crate) fn visit(self) -> &'a Visit {
        &self.tour.schedule().visits[self.position]
    }

    /// Whether it is the start for the second time.
    pub(crate) fn is_return(self) -> bool {
        self.position > 0 && self.visit().stop == self.tour.schedule().visits[0].stop
    }

    pub(crate) fn name(self) -> String {
        show::line(&show::stop(self.tour.instance(), self.visit().stop))
    }

    /// Its number and its name.
    pub(crate) fn title(self) -> String {
        if self.tour.is_named { format!("{}. {}", self.tour.number(self.position), self.name()) } else { self.name() }
    }

    /// The same with its vehicle before it, if it stands among the visits of `several`.
    pub(crate) fn title_among(self, several: bool) -> String {
        if several { format!("{}: {}", self.tour.vehicle_line(), self.title()) } else { self.title() }
    }

    /// When it takes place: the departure from the start, and else from the begin to the end of the service.
    pub(crate) fn times(self) -> [Time; 2] {
        let visit = self.visit();
        if self.tour.is_served(self.position) { [visit.begin, visit.ready] } else { [visit.departure; 2] }
    }

    /// Those times in words. They are empty if the tour has none.
    pub(crate) fn when(self) -> String {
        if self.tour.is_untimed() { String::new() } else { stretch(self.tour, self.times()) }
    }

    /// The window that it begins in, if that has a limit.
    pub(crate) fn window(self) -> Option<String> {
        let tour = self.tour;
        match tour.window(self.position)? {
            Window::ALWAYS => None,
            Window { open: Time::MIN, close } => Some(format!("until {}", moment(tour, close))),
            Window { open, close: Time::MAX } => Some(format!("from {}", moment(tour, open))),
            Window { open, close } => Some(stretch(tour, [open, close])),
        }
    }

    /// What else there is to know of it, each with a label: waits, its window, lateness, the load and a charge.
    pub(crate) fn facts(self) -> Vec<(&'static str, String)> {
        let (tour, position, visit) = (self.tour, self.position, self.visit());
        let if_later = |later: Time, than: Time| (moment(tour, later) != moment(tour, than)).then_some(());
        let due = tour.lateness(position).and(tour.instance().rules.of(visit.stop).due);
        let charge = tour.begin_cost(position).filter(|&cost| cost != Cost::ZERO);
        let facts = [
            (tour.words().arrive, if_later(visit.begin, visit.arrival).map(|()| moment(tour, visit.arrival))),
            (tour.words().leave, if_later(visit.departure, self.times()[1]).map(|()| moment(tour, visit.departure))),
            ("open", self.window()),
            ("due", due.map(|due| moment(tour, due.time))),
            ("late by", tour.lateness(position).filter(|&late| late > Time::ZERO).map(|late| length(tour, late))),
            ("load", Some(show::load(tour.load(position))).filter(|load| !load.is_empty())),
            ("charge", charge.map(|cost| show::round_money(tour.instance().cost_in_units(cost)))),
        ];
        facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    /// Its notes, made safe to write.
    pub(crate) fn notes(self) -> impl Iterator<Item = (String, String)> {
        self.tour.notes_at(self.position).iter().map(|(heading, text)| (show::line(heading), show::lines(text)))
    }

    pub(crate) fn navigation(self) -> Option<String> {
        links::navigation(self.tour, self.position)
    }

    /// Its times, facts, breaks and notes, a line each.
    pub(crate) fn description(self) -> String {
        let tour = self.tour;
        let breaks = tour.breaks_at(self.position).map(|taken| ("break", stretch(tour, [taken.begin, taken.end])));
        let facts = self.facts().into_iter().chain(breaks).map(|(label, text)| format!("{label} {text}"));
        let notes = self.notes().map(|(heading, text)| format!("{heading}: {text}"));
        let when = Some(self.when()).filter(|when| !when.is_empty());
        when.into_iter().chain(facts).chain(notes).collect::<Vec<_>>().join("\n")
    }
}

/// The ticks in a second, if the tour is on a clock and long enough for seconds not to matter.
fn coarse_second(tour: &Itinerary) -> Option<i64> {
    let second = tour.instance().clock.map(|_| 10_i64.pow(tour.instance().decimals))?;
    ((tour.schedule().finish() - tour.schedule().start_time()).ticks() / second >= LONG_TOUR).then_some(second)
}

/// A time as `07:30`, with its day only if that is not the day of the start.
pub(crate) fn moment(tour: &Itinerary, time: Time) -> String {
    let instance = tour.instance();
    let Some(clock) = instance.clock else { return instance.show_time(time) };
    let [seconds, start] =
        [time, tour.schedule().start_time()].map(|it| it.ticks().div_euclid(10_i64.pow(instance.decimals)));
    let mut shown = Clock::default().show(Time(seconds.rem_euclid(Clock::DAY)), 0);
    shown.truncate(if coarse_second(tour).is_some() { 5 } else { 8 });
    match (seconds.div_euclid(Clock::DAY) - start.div_euclid(Clock::DAY), clock.show(Time(seconds), 0).split_once('T'))
    {
        (0, _) => shown,
        (_, Some((date, _))) => format!("{date} {shown}"),
        (days, None) => format!("{shown}{days:+}d"),
    }
}

/// From one time to another, or one time if they look the same.
pub(crate) fn stretch(tour: &Itinerary, times: [Time; 2]) -> String {
    let [from, to] = times.map(|time| moment(tour, time));
    match from == to {
        true => from,
        false if from.len() == 5 && to.len() == 5 => format!("{from}–{to}"),
        false => format!("{from} to {to}"),
    }
}

/// A length of time as `40 s`, `6 min` or `1 h 05`.
pub(crate) fn length(tour: &Itinerary, ticks: Time) -> String {
    let Some(second) = coarse_second(tour) else { return show::span(tour.instance(), ticks) };
    let seconds = (ticks.ticks() + second - 1) / second;
    match (seconds + 30) / 60 {
        _ if seconds < 60 => format!("{seconds} s"),
        minutes @ ..60 => format!("{minutes} min"),
        minutes => format!("{} h {:02}", minutes / 60, minutes % 60),
    }
}
