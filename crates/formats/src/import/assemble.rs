//! Putting travel times, stops, a profile and the flags together into one instance, in seconds on a clock.

use tdtsp_model::{Decimal, DistanceUnit, End, Instance, Objective, Quantity, Terms, Time, Waiting};

use super::clock::Clock;
use super::day::{self, Jobs, Tariff, Times};
use super::departures::Departures;
use super::legs::Layout;
use super::profile::{Profile, needs_one_matrix};
use super::roads::Roads;
use super::rounding::Rounding;
use super::selection::Selection;
use super::stops::Stops;
use super::timeline::{Departing, Timeline};
use super::trips::{Travel, Trips};
use super::{Context, Loaded, distances, estimate, symmetry, timetable, warnings, windows};
use crate::draft::{Draft, Entry, Stop, Table, Windows, check_stop_count};
use crate::error::quoted;
use crate::options::flag_error;
use crate::values::{self, MICRO_PLACES, rounded};
use crate::{Error, Notes, Overrides, Result};

/// All that has been read.
pub(super) struct Pieces {
    /// There are none if the travel times are to come from coordinates or from roads.
    pub trips: Trips,
    pub selection: Selection,
    pub stops: Option<Stops>,
    pub profile: Option<Profile>,
    pub tariff: Option<Tariff>,
    /// The name of each place of the trips.
    pub names: Vec<Option<String>>,
    /// The map or the server, if the legs are to come from one.
    pub roads: Option<Roads>,
}

/// How the trips are read.
#[derive(Default)]
struct Reading {
    /// Their departures, if they have any.
    timeline: Option<Timeline>,
    is_timetable: bool,
    /// Whether there are distances, and no times at all.
    is_untimed: bool,
}

impl Pieces {
    /// `rules` are the flags, with the start and the end under names that the stops have.
    pub(super) fn assemble(mut self, rules: &Overrides, mut context: Context) -> Result<Loaded> {
        let (overrides, budget) = (context.overrides, context.budget);
        check_stop_count(self.selection.len())?;
        let numbers: Vec<u32> = self.selection.iter().map(|(number, _)| *number).collect();
        let speed =
            overrides.speed.as_deref().map(values::speed).transpose().map_err(|cause| flag_error("--speed", cause))?;
        let none = Departures::default();
        let mut departures = vec![
            &self.trips.departures,
            self.profile.as_ref().map_or(&none, |profile| &profile.departures),
            self.tariff.as_ref().map_or(&none, |tariff| &tariff.departures),
        ];
        departures.extend(self.roads.iter().flat_map(Roads::departures));
        let clock =
            Clock::settle(&departures, &self.selection, context.vehicles.as_ref(), overrides, &mut context.warnings)?;
        let has_trips = !self.trips.origins.is_empty();
        let is_estimate = !has_trips && self.roads.is_none();
        let due = self.stops.as_ref().and_then(|stops| stops.due.clone());
        let mut notes = Notes { is_estimate, due, utc_offset: clock.calendar.utc_offset(), ..Notes::default() };
        let reading = if !has_trips {
            Reading::default()
        } else {
            self.settle_trips(&numbers, speed, clock, &mut notes, &mut context)?
        };
        let factors = self.profile.as_ref().map(|profile| profile.factors(clock.calendar, &mut context)).transpose()?;
        let samples =
            self.roads.as_ref().map(|roads| roads.samples(clock.calendar, clock.named, &mut context)).transpose()?;
        let sampled = samples.as_ref().and_then(|samples| samples.timeline.clone());
        let timeline =
            factors.as_ref().map(|factors| &factors.timeline).or(reading.timeline.as_ref()).or(sampled.as_ref());

        let mut draft = Draft::new(Table::default().into());
        draft.stops = Some(self.plain_stops(&reading, &mut context));
        draft.objective = match (self.trips.has_cost()?, reading.is_untimed) {
            (true, _) => Some(Objective::Cost),
            (false, is_untimed) => is_untimed.then_some(Objective::Distance),
        };
        if self.trips.keeps_loops {
            if reading.is_timetable || overrides.pass_through {
                let cause = "changeovers between families cannot be a timetable or pass through others; give --no-timetable, and leave out --pass-through";
                return Err(Error::new(cause));
            }
            // A machine need not return to the family that it began with.
            draft.end = Some(End::Anywhere);
        }
        draft.apply_rules(rules)?;
        day::fleet::state(&mut draft, Vec::new(), &mut context)?;
        draft.clock = (!reading.is_untimed).then(|| clock.calendar.clock());
        let times = Times::of_tables(&draft, clock.calendar, clock.origin);
        day::set_start_times(&mut draft, times, &context)?;
        if reading.is_timetable {
            draft.waiting = self.waiting_for_departures(&mut context);
        }
        if reading.is_untimed {
            self.check_untimed(&draft, overrides)?;
        } else {
            self.set_times(&mut draft, clock, timeline, &reading, &mut context)?;
        }

        let jobs = self.stops.as_ref().map(|table| Jobs { table, selection: &self.selection });
        let times = Times::of_tables(&draft, clock.calendar, clock.origin);
        draft.distance_unit = if has_trips { self.trips.distance_unit } else { Some(DistanceUnit::Metres) };
        context.has_costs = self.trips.has_cost()?;
        day::state(&mut draft, jobs, times, &mut context)?;
        draft.cost_decimals = day::cost_decimals(&draft, &context);

        let mut rounding = Rounding::default();
        if let Some(((roads, samples), stops)) = self.roads.take().zip(samples).zip(self.stops.as_ref()) {
            let routed = roads.route(stops, samples, draft.objective, &mut context)?;
            routed.fill(&mut draft, speed, factors.is_some(), &mut notes, &mut context)?;
        } else if let Some((stops, speed)) = self.stops.as_ref().zip(speed).filter(|_| is_estimate) {
            context.warnings.push(format!(
                "the travel times are an estimate, from straight lines at {}; roads are longer, so use --map or a \
                 routing service's matrices for a real plan",
                crate::printable(overrides.speed.as_deref().unwrap_or_default())
            ));
            let places = if factors.is_some() { MICRO_PLACES } else { overrides.decimals.unwrap_or(0) };
            let (times, distances) = estimate::tables(stops, speed, places, &mut rounding, budget)?;
            (draft.travel_time, draft.decimals) = (times.into(), Some(overrides.decimals.unwrap_or(0)));
            draft.distance = Some(distances);
        } else {
            self.trips.list.iter().filter(|trip| trip.is_open()).for_each(|trip| rounding.add(trip.from, trip.travel));
            let layout = Layout {
                trips: &self.trips,
                stops: &numbers,
                timeline: reading.timeline.as_ref().filter(|it| reading.is_timetable || it.times.len() > 1),
                is_timetable: reading.is_timetable,
                has_profile: factors.is_some(),
                calendar: clock.calendar,
                name: &|number| self.name(number),
            };
            layout.fill(&mut draft, &mut notes, &mut context)?;
            self.note_places(numbers, &mut notes);
        }
        context.warnings.extend(rounding.warning("--decimals 3").filter(|_| overrides.decimals.is_none()));
        if let Some(factors) = &factors {
            draft.travel_time = factors.spread(draft.travel_time)?;
        }
        drop(self.trips);
        let stated = draft.rules.clone();
        let instance = context.build(draft).map_err(|error| day::locate(error, &stated, jobs))?;
        let instance = day::complete(instance, jobs, self.tariff.as_ref(), None, times, &mut notes, &mut context)?;
        finish(instance, timeline.filter(|_| !reading.is_timetable), notes, context)
    }

    /// Puts the trips on the clock and in order, and decides how they are read.
    fn settle_trips(
        &mut self,
        numbers: &[u32],
        speed: Option<f64>,
        clock: Clock,
        notes: &mut Notes,
        context: &mut Context,
    ) -> Result<Reading> {
        let (overrides, budget, trips) = (context.overrides, context.budget, &mut self.trips);
        if !overrides.pass_through {
            trips.keep_among(numbers);
        }
        context.warnings.extend(trips.date(clock.calendar)?.map(|doubt| doubt.to_string()));
        let has_arrivals = trips.has(Travel::Arrivals);
        speed.map_or(Ok(()), |speed| distances::drive_at(trips, speed))?;
        let is_untimed = distances::are_alone(trips)?;
        trips.sort(budget)?;
        if overrides.symmetric {
            let doubt = symmetry::mirror(trips, overrides.timetable.unwrap_or(has_arrivals), budget)?;
            context.warnings.extend(doubt.map(|doubt| doubt.to_string()));
        }
        let departing = trips.departing()?;
        let (is_timetable, why) = timetable::decide(trips, &departing, overrides);
        check_reading(&departing, is_timetable, is_untimed, self.profile.is_some())?;
        let mut timeline =
            (!departing.times.is_empty()).then(|| departing.timeline(clock.calendar, overrides)).transpose()?;
        if let Some(timeline) =
            timeline.as_mut().filter(|_| overrides.close_missing && !is_timetable && trips.departures.are_days())
        {
            timeline.add_absent_days(&departing);
        }
        let why = why.or(context.has_spare_arrivals.then(|| "it has arrivals beside its travel times".into()));
        context
            .warnings
            .extend(why.map(|why| warnings::of_reading(is_timetable, &why, timeline.as_ref(), departing.are_dated)));
        if !is_timetable {
            self.note_hint(numbers.len(), notes, context);
        }
        // A network may have several roads between two places.
        let may_repeat = is_timetable || (overrides.pass_through && departing.times.is_empty());
        if !may_repeat {
            let by_distance = is_untimed || overrides.sums_distances();
            self.trips.keep_one_each(by_distance, clock.calendar, |number| name(&self.names, number))?;
        }
        notes.hint = notes
            .hint
            .take()
            .or((!overrides.pass_through).then(|| "give --pass-through if a leg may lead through other stops".into()));
        Ok(Reading { timeline, is_timetable, is_untimed })
    }

    /// Warns of a table that gives no pair both ways.
    fn note_hint(&self, count: usize, notes: &mut Notes, context: &mut Context) {
        const HINT: &str = "give --symmetric if each leg is the same both ways";
        if context.overrides.symmetric || !symmetry::is_one_way(&self.trips) {
            return;
        }
        let or_pass = if context.overrides.pass_through {
            ""
        } else {
            ", and --pass-through if a leg may lead through other stops"
        };
        notes.hint = Some(format!("{HINT}{or_pass}"));
        if count > 2 {
            context.warnings.push(format!("no two stops are joined both ways, as in a triangle; {HINT}"));
        }
    }

    /// Notes which stops share a place, and what the places passed are called.
    fn note_places(&self, numbers: Vec<u32>, notes: &mut Notes) {
        if !notes.passages.is_empty() {
            notes.waypoints = self.names.iter().map(|name| (None, name.clone())).collect();
            for (index, (number, stop)) in self.selection.iter().enumerate().rev() {
                let waypoint = &mut notes.waypoints[*number as usize];
                *waypoint = (Some(index), stop.name.clone().or(waypoint.1.take()));
            }
        }
        notes.places = numbers;
    }

    /// A tour must be able to wait for a departure, unless each lasts all day.
    fn waiting_for_departures(&self, context: &mut Context) -> Waiting {
        if context.overrides.waiting != Some(Waiting::Windows) {
            return Waiting::Anywhere;
        }
        if self.trips.list.iter().all(|trip| trip.lasts > 0) && !context.overrides.pass_through {
            return Waiting::Windows;
        }
        context
            .warnings
            .push("in a timetable the tour may wait for a departure, whatever --waiting says; leave it out".into());
        Waiting::Anywhere
    }

    /// Refuses what would need travel times.
    fn check_untimed(&self, draft: &Draft, overrides: &Overrides) -> Result<()> {
        const MEND: &str = "there are distances and no travel times; give --speed 30km/h or the like";
        if let Some(objective) = draft.objective.filter(|&it| Terms::of(it).quantity() == Quantity::Time) {
            return Err(flag_error("--objective", format!("{} counts time, but {MEND}", objective.name())));
        }
        let windowed = self.selection.iter().find(|(_, stop)| !stop.hours.is_empty() && !overrides.ignore_windows);
        match self.stops.as_ref().zip(windowed) {
            Some((stops, (_, stop))) => {
                Err(stops.error(stop, format!("this stop has hours, but {MEND}, or --ignore-windows")))
            }
            None => Ok(()),
        }
    }

    /// The stops, still without their windows.
    fn plain_stops(&self, reading: &Reading, context: &mut Context) -> Vec<Stop> {
        let places = context.overrides.decimals.unwrap_or(0);
        let has_times =
            context.overrides.start_time.is_some() || self.selection.iter().any(|(_, stop)| stop.service > Some(0));
        if reading.is_untimed && has_times {
            context.warnings.push("there are distances and no travel times, so the tour is the shortest and has no times; give --speed 30km/h or the like for a schedule".into());
        }
        let service = |time| Entry::Fixed(Some(Decimal::from_ticks(rounded(time, places), MICRO_PLACES)));
        let stops = self.selection.iter().map(|(_, stop)| Stop {
            name: stop.name.clone().or(stop.id.clone()),
            location: stop.location,
            notes: stop.notes.clone(),
            service: stop.service.filter(|_| !reading.is_untimed).map(service),
            ..Stop::default()
        });
        stops.collect()
    }

    /// Sets the start time, and then the windows, whose day depends on it.
    fn set_times(
        &self,
        draft: &mut Draft,
        clock: Clock,
        timeline: Option<&Timeline>,
        reading: &Reading,
        context: &mut Context,
    ) -> Result<()> {
        let (calendar, overrides) = (clock.calendar, context.overrides);
        let windows_of = |index: usize, start| {
            let (_, stop) = &self.selection[index];
            let hours = if overrides.ignore_windows { &[] } else { &stop.hours[..] };
            windows::resolve(hours, start, clock.origin, calendar).map_err(|cause| match &self.stops {
                Some(stops) => stops.error(stop, cause),
                None => Error::new(cause),
            })
        };
        let (first, mut is_guessed) = (timeline.map_or(0, |timeline| timeline.first), false);
        let mut start_at = |stop: usize| {
            let opening =
                windows_of(stop, None)?.first().and_then(|[open, _]| *open).filter(|_| !draft.starts_anywhere);
            is_guessed |= clock.start.is_none() && opening.is_none();
            Ok::<_, Error>(clock.start.unwrap_or([opening.unwrap_or(first); 2]).map(|time| Some(time.into())))
        };
        if draft.rules.vehicles.is_empty() {
            draft.start_time = Some(start_at(draft.start)?);
        }
        for vehicle in draft.rules.vehicles.iter_mut().filter(|vehicle| vehicle.start_time.is_none()) {
            vehicle.start_time = Some(start_at(vehicle.start.unwrap_or(draft.start))?);
        }
        // What is worked out for the times at which a tour may start then holds for every vehicle.
        draft.start_time = draft.start_times();
        let start = Times::of_whole(draft).start();
        let mut depends_on_start = reading.is_timetable || timeline.is_some_and(|timeline| timeline.times.len() > 1);
        for (index, stop) in draft.stops.iter_mut().flatten().enumerate() {
            let list: Vec<_> =
                windows_of(index, start)?.iter().map(|it| it.map(|edge| edge.map(Decimal::from))).collect();
            depends_on_start |= !list.is_empty();
            stop.windows = (!list.is_empty()).then_some(Windows::Several(list));
        }
        let mut listed = self.selection.iter().map(|(_, stop)| stop).filter(|_| !overrides.ignore_windows);
        let backwards = listed.find(|stop| stop.hours.iter().any(|hours| windows::looks_backwards(hours, calendar)));
        if let Some((stops, stop)) = self.stops.as_ref().zip(backwards) {
            let cause = "this window closes before it opens, so it is taken to run past midnight; \
                         if it does not, swap the two, or write 5:00 PM as 17:00";
            context.warnings.push(stops.error(stop, cause).to_string());
        }
        if depends_on_start && is_guessed {
            let time = calendar.show(first);
            context.warnings.push(format!("no start time was given, so the tour leaves at {time}; give --start-time"));
        }
        Ok(())
    }

    fn name(&self, number: u32) -> String {
        name(&self.names, number)
    }
}

/// Refuses a reading that the table, or the profile, does not allow.
fn check_reading(departing: &Departing, is_timetable: bool, is_untimed: bool, has_profile: bool) -> Result<()> {
    if is_timetable && departing.times.is_empty() {
        let cause = "the table has no departures; name their column with --column departure=HEADING, or leave it out";
        return Err(flag_error("--timetable", cause));
    }
    if is_untimed && (has_profile || is_timetable || departing.times.len() > 1) {
        return Err(Error::new(
            "the time of day matters here, but there are distances and no travel times; give --speed 30km/h or the like",
        ));
    }
    if has_profile && (is_timetable || departing.times.len() > 1) {
        return Err(needs_one_matrix());
    }
    Ok(())
}

/// Adds what the timeline gives cause to say.
pub(super) fn finish(
    instance: Instance,
    timeline: Option<&Timeline>,
    mut notes: Notes,
    mut context: Context,
) -> Result<Loaded> {
    if let Some(timeline) = timeline {
        context.warnings.extend(warnings::of_timeline(&instance, timeline, context.budget)?);
    }
    let end = timeline.filter(|timeline| timeline.times.len() > 1).and_then(|timeline| timeline.end);
    notes.data_end = end.map(|end| Time(end).saturating_mul(10_i64.pow(instance.decimals)));
    Ok(Loaded { instance, warnings: context.warnings, notes })
}

/// A place of the trips, as messages name it.
fn name(names: &[Option<String>], number: u32) -> String {
    names.get(number as usize).and_then(Option::as_deref).map_or_else(|| format!("stop {number}"), quoted)
}
