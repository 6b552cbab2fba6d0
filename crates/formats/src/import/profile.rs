//! The reader of a profile: a table of times, and the factor on every travel time at each.

use std::collections::BTreeMap;

use tdtsp_model::Decimal;

use super::Context;
use super::departures::{Departures, Timeline};
use crate::Result;
use crate::draft::Legs;
use crate::error::quoted;
use crate::options::flag_error;
use crate::sheet::{Header, Kind, Role};
use crate::values::{Parsed, plain_number};

/// The factors by their time.
pub(super) struct Profile(BTreeMap<i64, Decimal>);

pub(super) fn recognises(header: &Header<'_>) -> bool {
    header.has(Role::Time) && header.has(Role::Factor)
}

impl Profile {
    pub(super) fn read(
        header: &Header<'_>,
        file: &str,
        departures: &mut Departures,
        context: &mut Context,
    ) -> Result<Self> {
        header.check_given(Kind::Profile, &context.roles)?;
        let (time, factor) = (header.require(Role::Time)?, header.require(Role::Factor)?);
        let notation = time.moments(context.overrides)?;
        let (mut factors, in_percent) = (BTreeMap::new(), factor.heading.contains('%'));
        header.each_row(context.budget, |row| {
            let at =
                header.read(row, time, |text| departures.read(text, None, notation, |it| header.sheet.number(it)))?;
            let value = header.read(row, factor, |text| read_factor(text, in_percent))?;
            let &mut (known, line) = factors.entry(at).or_insert((value, row.line));
            if known != value {
                let cause = format!(
                    "this factor conflicts with {}, which has the same time; keep one",
                    header.sheet.place(line)
                );
                return Err(header.sheet.error(row.line, cause));
            }
            Ok(())
        })?;
        context.warnings.extend(header.ignored(file));
        Ok(Self(factors.into_iter().map(|(time, (factor, _))| (time, factor)).collect()))
    }

    pub(super) fn times(&self) -> Vec<i64> {
        self.0.keys().copied().collect()
    }

    /// Spreads one matrix over the day.
    pub(super) fn spread(&self, legs: Legs, timeline: &Timeline) -> Result<Legs> {
        match legs {
            Legs::Array { table, functions } if functions.is_empty() => {
                let factors = self.0.values().copied().map(Some).collect();
                Ok(Legs::Profile { timing: timeline.timing(timeline.between), matrix: table, factors })
            }
            _ => Err(needs_one_matrix()),
        }
    }
}

pub(super) fn needs_one_matrix() -> crate::Error {
    flag_error("--profile", "it multiplies one plain matrix, which these travel times are not; leave it out")
}

fn read_factor(text: &str, in_percent: bool) -> Parsed<Decimal> {
    let (mantissa, exponent) = plain_number(text.trim_end_matches('%').trim_end())?.parts();
    let factor = Decimal::new(mantissa, exponent - if in_percent || text.ends_with('%') { 2 } else { 0 });
    if factor.signum() <= 0 || text.starts_with('+') {
        return Err(format!("{} is not a factor above 0; write 1 for no change, and 1.3 for 30% longer", quoted(text)));
    }
    Ok(factor)
}
