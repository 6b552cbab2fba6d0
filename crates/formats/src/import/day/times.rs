//! The times of rules, put on the instance's clock.

use tdtsp_model::Decimal;

use crate::Overrides;
use crate::draft::{Cell, Draft};
use crate::error::quoted;
use crate::import::windows::{self, Hours};
use crate::values::{Calendar, DAY, MICRO_PLACES, Moment, Notation, Parsed, Unit, plain_number, span, split_range};

/// What an instance counts its times in.
#[derive(Clone, Copy)]
pub(in crate::import) struct Times {
    /// `None` if they are not known to be seconds since midnight.
    calendar: Option<Calendar>,
    /// The start as it was written, if it has a zone.
    origin: Moment,
    start: Option<[i64; 2]>,
    /// Whether the instance is a whole file, in whose unit a plain number is.
    is_whole: bool,
}

impl Times {
    /// For a draft from tables, which has no clock if it has only distances.
    pub(in crate::import) fn of_tables(draft: &Draft, calendar: Calendar, origin: Moment) -> Self {
        Self { calendar: draft.clock.map(|_| calendar), origin, is_whole: false, ..Self::of_whole(draft) }
    }

    pub(in crate::import) fn of_whole(draft: &Draft) -> Self {
        let times =
            Self { calendar: draft.clock.map(Calendar::of), origin: Moment::default(), start: None, is_whole: true };
        times.starting(draft.start_times(), None)
    }

    /// For a vehicle with this start time. If that was `written` with a date or a zone, its other times have them too.
    pub(super) fn starting(self, start: Option<[Cell; 2]>, written: Option<Moment>) -> Self {
        let start = start.and_then(|[first, last]| Some([first?.ticks(0)?, last?.ticks(0)?]));
        Self { start, origin: written.map_or(self.origin, |moment| moment.or_as(self.origin)), ..self }
    }

    /// The earliest and the latest start, in seconds.
    pub(in crate::import) fn start(self) -> Option<[i64; 2]> {
        self.start
    }

    pub(super) fn is_whole(self) -> bool {
        self.is_whole
    }

    pub(super) fn calendar(self) -> Parsed<Calendar> {
        self.calendar.ok_or_else(|| match self.is_whole {
            true => {
                "the file does not say what unit its times are in; give --unit s if they are seconds since midnight, \
                     or give times as plain numbers in its own unit"
                    .into()
            }
            false => {
                "this needs times, but there are distances and no travel times; give --speed 30km/h or the like".into()
            }
        })
    }

    fn plain(self, text: &str) -> Option<Decimal> {
        text.trim().parse().ok().filter(|_| self.is_whole)
    }

    /// A flag's length of time.
    pub(super) fn length(self, text: &str) -> Parsed<Decimal> {
        if let Some(number) = self.plain(text).filter(|number| number.signum() >= 0) {
            return Ok(number);
        }
        let mend = "write it as 30min or 8h";
        let length =
            span(text.trim(), Notation { before_colon: Some(Unit::Hours), mend, ..Notation::default() }, plain_number)?;
        self.calendar().map(|_| Decimal::from_ticks(length, MICRO_PLACES))
    }

    /// A flag's last moment. A date alone lasts all day, and 00:00 is the end of the day.
    pub(super) fn limit(self, text: &str, overrides: &Overrides) -> Parsed<Decimal> {
        if let Some(number) = self.plain(text) {
            return Ok(number);
        }
        let moment = Moment::parse(text, overrides.moments("write a clock time such as 18:00"), plain_number)?.last();
        let is_midnight = moment.date.is_none() && moment.seconds == 0;
        self.moment(Moment { seconds: if is_midnight { DAY } else { moment.seconds }, ..moment }).map(Decimal::from)
    }

    /// A flag's window.
    pub(super) fn window(self, text: &str, overrides: &Overrides) -> Parsed<[Decimal; 2]> {
        let ends = split_range(text).unwrap_or((text, text));
        if let Some(edges) = self.plain(ends.0).zip(self.plain(ends.1)) {
            return Ok(edges.into());
        }
        let hours = Moment::parse_range(ends, overrides.moments("write it as 11:30-13:30"), plain_number)?.map(Some);
        self.between(hours, &quoted(text))
    }

    /// A window, which messages call `name`.
    pub(super) fn between(self, hours: Hours, name: &str) -> Parsed<[Decimal; 2]> {
        if windows::looks_backwards(&hours, self.calendar()?) {
            return Err(format!("{name} closes before it opens; swap the two, or write 1:30 PM as 13:30"));
        }
        Ok(self.resolve(hours)?.map(Decimal::from))
    }

    /// A moment in seconds. One without a date is on the day on which a close at that time would be.
    pub(super) fn moment(self, moment: Moment) -> Parsed<i64> {
        Ok(self.resolve([None, Some(moment)])?[1])
    }

    fn resolve(self, hours: Hours) -> Parsed<[i64; 2]> {
        let calendar = self.calendar()?;
        let is_foreign = |it: &Moment| {
            (it.date.is_some() && calendar.date.is_none()) || (it.zone.is_some() && calendar.zone.is_none())
        };
        if hours.iter().flatten().any(is_foreign) {
            return Err("the tour's day or zone is not known; give a time alone, or give --start-time with both".into());
        }
        Ok(windows::resolve(&[hours], self.start, self.origin, calendar)?[0].map(Option::unwrap_or_default))
    }
}
