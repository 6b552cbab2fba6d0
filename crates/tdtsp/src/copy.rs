//! Reading an instance back, and copying it with changes. This serves the Python package.

use tdtsp_formats::{Draft, Notes, Omission, Passage};
use tdtsp_model::limits::MAX_TICKS;
use tdtsp_model::{self as model, Decimal, Time, pairs};

use crate::rules::finite;
use crate::{Builder, Error, Instance, Result};

impl Instance {
    /// The instance as `tdtsp/1`, without its legs.
    #[doc(hidden)]
    pub fn outline(&self) -> Vec<u8> {
        let mut text = Vec::new();
        tdtsp_formats::write_outline(&self.model, &mut text).expect("memory can be written to");
        text
    }

    /// The `travel_time`, `cost` or `distance` of each leg at a time, row by row, if the instance has that key.
    /// A leg that is closed then has infinity, and the diagonal has 0.
    #[doc(hidden)]
    pub fn matrix_at(&self, key: &str, time: f64) -> Result<Option<Vec<f64>>> {
        let (instance, count) = (self.model(), self.stop_count());
        let leave = finite(time)?.ticks(instance.decimals).filter(|ticks| ticks.abs() <= MAX_TICKS);
        let leave = Time(leave.ok_or_else(|| Error::input(format!("the time {time} is out of range")))?);
        let value: &dyn Fn(usize, usize) -> Option<Decimal> = match (key, &instance.cost, &instance.distance) {
            ("travel_time", ..) => &|from, to| Some(instance.in_units(instance.leg(from, to, leave)?.0)),
            ("cost", Some(_), _) => &|from, to| Some(instance.cost_in_units(instance.leg(from, to, leave)?.1)),
            ("distance", _, Some(all)) => {
                &|from, to| Some(Decimal::from_ticks(instance.distance(from, to)?, all.decimals))
            }
            _ => return Ok(None),
        };
        let mut matrix = vec![0.0; count * count];
        for (from, to) in pairs(count) {
            matrix[from * count + to] = value(from, to).map_or(f64::INFINITY, Decimal::to_f64);
        }
        Ok(Some(matrix))
    }

    /// A builder that has the legs among `stops`, and the clock.
    #[doc(hidden)]
    pub fn legs_among(&self, stops: &[usize]) -> Builder {
        Builder(self.indices_among(stops).map(|_| Draft::among(&self.model, stops)))
    }

    /// Builds what [`legs_among`](Self::legs_among) began. What is known of those legs goes with them.
    #[doc(hidden)]
    pub fn build_copy(&self, builder: Builder, stops: &[usize]) -> Result<Self> {
        let (index_of, copy) = (self.indices_among(stops)?, builder.build()?);
        let selection = Selection { old: &self.model, new: &copy.model, stops, index_of };
        let notes = selection.notes(&self.notes);
        let doubts = [
            (
                notes.omission > self.notes.omission,
                "the legs keep the ways that were chosen for other times or another objective, so no result is called \
                 optimal or infeasible; for a proof, read the table again",
            ),
            (
                notes.derived_penalties && !selection.keeps_range_of_values(),
                "the penalties were derived for other prices or hours, so they may no longer put priorities before cost; \
                 to derive them anew, read the files again",
            ),
        ];
        let warnings = doubts.into_iter().filter(|&(applies, _)| applies).map(|(_, warning)| warning.into()).collect();
        Ok(copy.with_notes(notes).with_warnings(warnings))
    }

    fn indices_among(&self, stops: &[usize]) -> Result<Vec<Option<usize>>> {
        let mut index_of = vec![None; self.model.stop_count()];
        for (index, &stop) in stops.iter().enumerate() {
            if stop >= self.stop_count() || index_of[stop].replace(index).is_some() {
                return Err(Error::input(format!("stops: stop {stop} is unknown or named twice; name each once")));
            }
        }
        Ok(index_of)
    }
}

/// An instance and its copy.
struct Selection<'a> {
    old: &'a model::Instance,
    new: &'a model::Instance,
    /// For each stop of the copy, the old one.
    stops: &'a [usize],
    /// The other way round.
    index_of: Vec<Option<usize>>,
}

impl Selection<'_> {
    fn notes(&self, notes: &Notes) -> Notes {
        let index_of = |stop: usize| *self.index_of.get(stop)?;
        let time = |time: Time| self.old.in_units(time).ticks(self.new.decimals).map(Time);
        let passage = |Passage { leg: (from, to), since, via }: &Passage| {
            Some(Passage { leg: (index_of(*from)?, index_of(*to)?), since: time(*since)?, via: via.clone() })
        };
        let mut passages: Vec<Passage> = notes.passages.iter().filter_map(passage).collect();
        passages.sort_by_key(|passage| passage.leg);
        Notes {
            data_end: notes.data_end.and_then(time),
            places: self.stops.iter().filter_map(|&stop| notes.places.get(stop).copied()).collect(),
            grain: notes.grain.and_then(time).filter(|&grain| grain > Time::ZERO),
            passages,
            waypoints: notes.waypoints.iter().map(|(stop, name)| (stop.and_then(index_of), name.clone())).collect(),
            omission: if self.keeps_ways(notes) { notes.omission } else { Some(Omission::OtherWays) },
            derived_penalties: notes.derived_penalties && self.keeps_penalties(),
            ..notes.clone()
        }
    }

    /// Whether the ways that were chosen for the old instance's legs are as good for the copy.
    fn keeps_ways(&self, notes: &Notes) -> bool {
        let (old, new) = (self.old, self.new);
        let Some(choice) = notes.choice.filter(|choice| !choice.is_forced) else { return true };
        let counts_only_time = new.prices().cost == 0 && new.prices().distance == 0;
        let is_always_quickest = !choice.by_cost && !choice.by_distance && old.travel_time.is_static_form();
        (is_always_quickest && counts_only_time) || self.keeps_times()
    }

    /// Whether the copy has the same objective, and its tours are under way at the same times.
    fn keeps_times(&self) -> bool {
        let (old, new) = (self.old, self.new);
        let aims = |it: &model::Instance| (it.objective, it.waiting, it.start_time, it.decimals, it.starts_anywhere);
        let has_same_hours = |(stop, &was): (&model::Stop, &usize)| {
            (&stop.windows, &stop.service) == (&old.stops[was].windows, &old.stops[was].service)
        };
        aims(old) == aims(new) && new.stops.iter().zip(self.stops).all(has_same_hours)
    }

    /// Whether two plans of the copy differ by no more money than two of the old instance can.
    fn keeps_range_of_values(&self) -> bool {
        let (old, new) = (&self.old.rules, &self.new.rules);
        let has_same_prices = |(stop, &was): (usize, &usize)| {
            (new.of(stop).due, &new.of(stop).begin_cost) == (old.of(was).due, &old.of(was).begin_cost)
        };
        self.keeps_times()
            && (old.weights, old.lateness_at, &old.vehicle) == (new.weights, new.lateness_at, &new.vehicle)
            && old.fleet == new.fleet
            && self.stops.iter().enumerate().all(has_same_prices)
    }

    /// Whether no penalty is new, and so of the user's own choosing.
    fn keeps_penalties(&self) -> bool {
        let penalty = |it: &model::Instance, stop| Some(it.cost_in_units(it.requests().of(stop)?.penalty?));
        let is_kept = |(stop, &was)| penalty(self.new, stop).is_none_or(|now| Some(now) == penalty(self.old, was));
        self.stops.iter().enumerate().all(is_kept)
    }
}
