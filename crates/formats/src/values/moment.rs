//! Clock times and dates.

use chrono::{DateTime, Datelike, NaiveDate};
use tdtsp_model::{Clock, Decimal};

use super::{DAY, Notation, Parsed, SECOND, span};
use crate::error::quoted;

/// From here on, a number of seconds is a Unix timestamp.
const TIMESTAMPS: i64 = 1_000_000_000;

/// What comes first in a date such as `02/03/2026`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// The 2nd of March.
    DayFirst,
    /// February the 3rd.
    MonthFirst,
}

/// A time of day, perhaps on a date and in a time zone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Moment {
    pub date: Option<NaiveDate>,
    /// Since midnight. It may run on into later days.
    pub seconds: i64,
    /// Seconds ahead of UTC.
    pub offset: Option<i64>,
}

impl Moment {
    /// Reads `7:30`, `07:30:00`, `7:30 PM`, `01:00+1d`, `2026-03-02T07:30+01:00`, or a length of time since midnight.
    pub(crate) fn parse(text: &str, notation: Notation, number: impl Fn(&str) -> Parsed<Decimal>) -> Parsed<Self> {
        let lower = text.trim().to_lowercase();
        let invalid =
            || format!("{} is not a time; write one such as 07:30, 7:30 PM or 2026-03-02T07:30", quoted(text));
        if let Some((date, rest)) = split_date(&lower, notation.date_order)? {
            let (time, offset) = split_offset(rest.trim_start_matches([',', ' '])).ok_or_else(invalid)?;
            let seconds = if time.is_empty() { 0 } else { time_of_day(time).ok_or_else(invalid)? };
            // Spreadsheets put a bare time on their day zero.
            let date = Some(date).filter(|date| (date.year(), date.month()) != (1899, 12));
            return Ok(Self { date, seconds, offset });
        }
        if lower.contains(':') || lower.replace('.', "").ends_with("am") || lower.replace('.', "").ends_with("pm") {
            return Ok(Self { seconds: time_of_day(&lower).ok_or_else(invalid)?, ..Self::default() });
        }
        if !lower.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Err(invalid());
        }
        Ok(Self::from_seconds((span(&lower, notation, number)? + SECOND / 2) / SECOND))
    }

    /// Seconds since midnight, or a Unix timestamp.
    pub(crate) fn from_seconds(seconds: i64) -> Self {
        match DateTime::from_timestamp(seconds, 0).filter(|_| seconds >= TIMESTAMPS) {
            Some(utc) => Self { date: Some(utc.date_naive()), seconds: seconds % DAY, offset: Some(0) },
            None => Self { seconds, ..Self::default() },
        }
    }
}

/// The date and what follows it, if the text begins with something that has the shape of one.
fn split_date(text: &str, order: Option<DateOrder>) -> Parsed<Option<(NaiveDate, &str)>> {
    let named = |format: &&str| NaiveDate::parse_and_remainder(text, format).ok().filter(|(date, _)| date.year() > 999);
    if let Some(found) = ["%d %B %Y", "%d-%B-%Y", "%B %d, %Y", "%B %d %Y"].iter().find_map(named) {
        return Ok(Some(found));
    }
    let (word, rest) = text.split_once(['t', ' ', ',']).unwrap_or((text, ""));
    let fields: Vec<&str> = word.split(['-', '/', '.']).collect();
    let numbers: Vec<u32> = fields.iter().filter_map(|field| field.parse::<u16>().ok()).map(u32::from).collect();
    let (&[first, _, last], &[a, b, c]) = (&fields[..], &numbers[..]) else { return Ok(None) };
    let year = if last.len() <= 2 { 2000 + c } else { c };
    let (year, month, day) = match order.or((word.contains('.') && last.len() == 4).then_some(DateOrder::DayFirst)) {
        _ if first.len() == 4 => (a, b, c),
        Some(DateOrder::DayFirst) => (year, b, a),
        Some(DateOrder::MonthFirst) => (year, a, b),
        None => {
            return Err(format!(
                "in dates like {}, the day or the month may come first; write 2026-03-02, or give --date-order",
                quoted(word)
            ));
        }
    };
    let no_such = || format!("there is no day {}; check the order of the day and the month", quoted(word));
    Ok(Some((NaiveDate::from_ymd_opt(year as i32, month, day).ok_or_else(no_such)?, rest)))
}

fn split_offset(text: &str) -> Option<(&str, Option<i64>)> {
    if let Some(time) = ["z", "utc", "gmt"].iter().find_map(|zone| text.strip_suffix(zone)) {
        return Some((time.trim_end(), Some(0)));
    }
    let Some(at) = text.rfind(['+', '-']) else { return Some((text, None)) };
    let digits = text[at + 1..].replace(':', "");
    let (hours, minutes) = digits.split_at_checked(2)?;
    let (hours, minutes) = (whole(hours, 14)?, if minutes.is_empty() { 0 } else { whole(minutes, 59)? });
    let sign = if text[at..].starts_with('-') { -1 } else { 1 };
    Some((text[..at].trim_end(), Some(sign * (3600 * hours + 60 * minutes))))
}

fn whole(digits: &str, most: i64) -> Option<i64> {
    digits.parse().ok().filter(|&number| number <= most && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

fn time_of_day(text: &str) -> Option<i64> {
    let (text, days) = text.split_once('+').unwrap_or((text, "0"));
    let days = whole(days.trim().trim_end_matches('d'), 9999)?;
    let (digits, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let (digits, fraction) = digits.trim().split_once(['.', ',']).unwrap_or((digits.trim(), ""));
    let mut fields = digits.split(':');
    let sixtieths = |field: Option<&str>| field.map_or(Some(0), |field| whole(field, 59).filter(|_| field.len() == 2));
    let (hours, minutes, seconds) = (whole(fields.next()?, 9999)?, sixtieths(fields.next())?, fields.next());
    let is_fraction = fraction.is_empty() || (seconds.is_some() && fraction.bytes().all(|byte| byte.is_ascii_digit()));
    let hours = match suffix.replace(['.', ' '], "").as_str() {
        "" | "h" | "uhr" => hours,
        "am" if hours <= 12 => hours % 12,
        "pm" if (1..=12).contains(&hours) => hours % 12 + 12,
        _ => return None,
    };
    let seconds = sixtieths(seconds)? + i64::from(fraction >= "5");
    (is_fraction && fields.next().is_none()).then_some(days * DAY + 3600 * hours + 60 * minutes + seconds)
}

/// The two ends of `06:00..10:00`, `06:00-10:00` or `06:00 to 10:00`. A date's hyphens part nothing.
pub(crate) fn split_range(text: &str) -> Option<(&str, &str)> {
    let hyphen = || text.split_once('-').filter(|(first, rest)| !rest.contains('-') && !first.trim().is_empty());
    let ends = ["..", "–", " to ", " - "].iter().find_map(|sign| text.split_once(sign)).or_else(hyphen)?;
    Some((ends.0.trim(), ends.1.trim()))
}

/// The day and the time zone from whose midnight times count. The first moment to have either sets it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Calendar {
    pub date: Option<NaiveDate>,
    pub offset: Option<i64>,
}

impl Calendar {
    /// The seconds since the calendar's midnight.
    pub(crate) fn seconds(&mut self, moment: Moment) -> i64 {
        let days = moment.date.map_or(0, |date| (date - *self.date.get_or_insert(date)).num_days());
        let ahead = moment.offset.map_or(0, |offset| offset - *self.offset.get_or_insert(offset));
        days * DAY + moment.seconds - ahead
    }

    /// Moves time 0 to the midnight before `seconds` if there are dates, and says by how many seconds it moved.
    pub(crate) fn begin_on_day_of(&mut self, seconds: i64) -> i64 {
        let days = seconds.div_euclid(DAY);
        let Some(date) = self.date.and_then(|date| date.checked_add_signed(chrono::TimeDelta::try_days(days)?)) else {
            return 0;
        };
        self.date = Some(date);
        days * DAY
    }

    pub(crate) fn clock(self) -> Clock {
        Clock { date: self.date }
    }

    pub(crate) fn show(self, seconds: i64) -> String {
        self.clock().show(seconds, 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::values::plain_number;

    fn moment(text: &str) -> Parsed<Moment> {
        Moment::parse(text, Notation::default(), plain_number)
    }

    #[test]
    fn clock_times_are_read_as_people_write_them() {
        for (texts, seconds) in [
            (&["7:30", "07:30:00", "7:30 AM", "7:30a.m.", "7h30", "07:29:59.5", "1899-12-30 07:30"][..], 27_000),
            (&["7:30 PM", "19:30 Uhr", "7:30:00\u{202f}pm"], 70_200),
            (&["12 AM", "0", "00:00"], 0),
            (&["12:00 pm"], 43_200),
            (&["25:00", "01:00+1d"], 90_000),
        ] {
            for text in texts {
                assert_eq!(moment(text), Ok(Moment { seconds, ..Moment::default() }), "{text}");
            }
        }
    }

    #[test]
    fn dates_and_zones_count_from_the_first() {
        let mut calendar = Calendar::default();
        let texts = ["2026-03-29T01:00+01:00", "2026-03-29 03:00:00+0200", "2026-03-29T02:00Z", "30.03.2026", "8:00"];
        assert_eq!(texts.map(|text| calendar.seconds(moment(text).unwrap())), [3600, 7200, 10_800, DAY, 28_800]);
    }

    #[test]
    fn dates_are_read_in_the_order_given() {
        let read =
            |text, order| Moment::parse(text, Notation { date_order: order, ..Notation::default() }, plain_number);
        for (text, order) in [
            ("02/03/2026 19:30", Some(DateOrder::DayFirst)),
            ("3/2/26, 7:30 PM", Some(DateOrder::MonthFirst)),
            ("2 Mar 2026 19:30", None),
            ("March 2, 2026 19:30", None),
        ] {
            assert_eq!(read(text, order).unwrap(), moment("2026-03-02T19:30").unwrap(), "{text}");
        }
    }

    #[test]
    fn unclear_times_are_refused() {
        for text in ["7", "7.30", "7.30 pm", "7:5", "7:60", "13:00 pm", "02/03/2026 7:30", "2026-02-30", "soon", ""] {
            assert!(moment(text).is_err(), "{text}");
        }
    }
}
