"""Python's dates, times and lengths of time, as numbers and as text."""

from __future__ import annotations

import datetime as dt
import numbers
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ._errors import InputError

if TYPE_CHECKING:
    import numpy as np

Length: TypeAlias = "float | dt.timedelta | np.timedelta64"
Moment: TypeAlias = "Length | str | dt.time | dt.date | np.datetime64"
Unit: TypeAlias = Literal["ms", "s", "min", "h", "d"]

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
DAY = 86400


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's own kind of value."""
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind is None or value.ndim > 0:
        return value
    # At a finer resolution, `item` gives a bare count.
    return (value.astype(f"{kind}8[us]") if kind in "mM" else value).item()


def is_number(value: Any) -> bool:
    return isinstance(plain(value), numbers.Real | Decimal)


def as_text(value: Any) -> str:
    """A value as the command line and the readers of tables take it."""
    value = plain(value)
    if isinstance(value, dt.timedelta):
        return f"{value.total_seconds():f}s"
    if isinstance(value, dt.date | dt.time):
        return value.isoformat()
    return str(value)


class Clock:
    """Turns the times of one instance into numbers: seconds since a midnight, or plain numbers throughout."""

    def __init__(self, unit: Unit | None, moments: list[Any]) -> None:
        """`moments` are all the points in time that were given. The first with a date sets the midnight."""
        if unit is not None and unit not in SECONDS:
            raise InputError(f"unit: {unit!r} is unknown; use one of {', '.join(SECONDS)}")
        self._unit = unit
        self.is_used = unit is not None
        self._has_bare_numbers = False
        dated = (moment for moment in map(_parsed, moments) if isinstance(moment, dt.datetime))
        first = next(dated, None)
        # A fixed offset keeps differences true across a change to or from summer time.
        offset = None if first is None else first.utcoffset()
        zone = None if offset is None else dt.timezone(offset)
        self.midnight = None if first is None else dt.datetime.combine(first.date(), dt.time(), zone)

    def scale(self) -> float:
        """What bare numbers are multiplied by."""
        self._has_bare_numbers = True
        return 1.0 if self._unit is None else SECONDS[self._unit]

    def length(self, value: Any, what: str) -> float:
        value = plain(value)
        if isinstance(value, dt.timedelta):
            self.is_used = True
            return value.total_seconds()
        if not is_number(value):
            raise InputError(f"{what}: {value!r} is not a length of time; give a number or a timedelta")
        return float(value) * self.scale() if value else 0.0

    def moment(self, value: Any, what: str) -> float:
        value = _parsed(value)
        if isinstance(value, dt.datetime) and self.midnight is not None:
            if (value.utcoffset() is None) != (self.midnight.tzinfo is None):
                raise InputError(f"{what}: some times have a zone and some have none; give it to all, or to none")
            return self.length(value - self.midnight, what)
        if isinstance(value, dt.time):
            if value.tzinfo is not None:
                raise InputError(f"{what}: {value} has a zone but no date; give a datetime, or leave the zone out")
            return self.length(dt.datetime.combine(dt.date.min, value) - dt.datetime.min, what)
        if not is_number(value) and not isinstance(value, dt.timedelta):
            raise InputError(f"{what}: {value!r} is not a time; give a number, a time, a datetime or text like '07:30'")
        return self.length(value, what)

    def following(self, value: Any, what: str, after: float) -> float:
        """As `moment`, but a time of day that lies before `after` is taken on a later day."""
        seconds = self.moment(value, what)
        if is_time_of_day(value) and seconds < after:
            seconds -= (seconds - after) // DAY * DAY
        return seconds

    def check(self) -> None:
        """Refuse to guess what bare numbers mean beside clock times."""
        if self.is_used and self._has_bare_numbers and self._unit is None:
            raise InputError(
                "some times are bare numbers and some are clock times or timedeltas; "
                'say what the numbers count with unit="s", "min" or "h"'
            )


def is_time_of_day(value: Any) -> bool:
    return isinstance(_parsed(value), dt.time)


def _parsed(value: Any) -> Any:
    """ISO text as a time or a datetime, and a date as its midnight."""
    value = plain(value)
    if isinstance(value, dt.datetime) and value != value:
        return "NaT"
    if isinstance(value, str) and (":" in value or "-" in value):
        try:
            if value[:4].isdigit():
                return dt.datetime.fromisoformat(value)
            return dt.time.fromisoformat(value if value[:2].isdigit() else f"0{value}")
        except ValueError:
            return value
    if isinstance(value, dt.date) and not isinstance(value, dt.datetime):
        return dt.datetime.combine(value, dt.time())
    return value
