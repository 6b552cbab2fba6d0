"""Places to visit."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

from ._errors import InputError
from ._instance import Between
from ._times import DAY, Clock, Length, Moment, is_time_of_day

Window: TypeAlias = "tuple[Moment | None, Moment | None]"


@dataclass(frozen=True)
class Stop:
    """A place to visit.

    `service` is how long the visit takes, or a mapping from the time at which it begins to that length. Service
    must begin within `window`, or within one of `windows`; `None` leaves an end unlimited.
    """

    name: str | None = None
    _: KW_ONLY
    service: Length | Mapping[Any, Length] = 0
    service_between: Between = "linear"
    window: Window | None = None
    windows: Sequence[Window] = ()
    lat: float | None = None
    lon: float | None = None
    x: float | None = None
    y: float | None = None


def as_stop(stop: Stop | str | Mapping[str, Any]) -> Stop:
    if isinstance(stop, Mapping):
        try:
            return Stop(**stop)
        except TypeError as error:
            raise InputError(f"stops: {error}") from None
    return stop if isinstance(stop, Stop) else Stop(str(stop))


def windows_of(stop: Stop) -> list[Window]:
    windows = [*stop.windows] if stop.window is None else [stop.window, *stop.windows]
    for window in windows:
        if isinstance(window, str) or not hasattr(window, "__len__") or len(window) != 2:
            raise InputError(f"stops: {window!r} is not a window; give a pair of open and close")
    return windows


def moments_of(stop: Stop) -> list[Any]:
    edges = [edge for window in windows_of(stop) for edge in window]
    return [*edges, *stop.service] if isinstance(stop.service, Mapping) else edges


def fields(stop: Stop, index: int, clock: Clock, start_time: float | None) -> dict[str, Any]:
    """The stop in numbers, as the core takes it."""
    what = f"stop {index}" if stop.name is None else f"stop {index} ({stop.name!r})"
    given: dict[str, Any] = {
        "name": stop.name,
        "earth": _point(stop.lat, stop.lon, f"{what}: lat and lon"),
        "plane": _point(stop.x, stop.y, f"{what}: x and y"),
        "windows": _windows(windows_of(stop), what, clock, start_time),
    }
    if given["earth"] and given["plane"]:
        raise InputError(f"{what}: it has both x and y, and lat and lon; keep one pair")
    if isinstance(stop.service, Mapping):
        points = [(clock.moment(time, what), clock.length(length, what)) for time, length in stop.service.items()]
        return {**given, "service_by_time": (stop.service_between, sorted(points))}
    return {**given, "service": clock.length(stop.service, what)}


def _point(first: float | None, second: float | None, what: str) -> tuple[float, float] | None:
    if first is None and second is None:
        return None
    if first is None or second is None or not (math.isfinite(first) and math.isfinite(second)):
        raise InputError(f"{what} must both be finite numbers, or both be left out")
    return first, second


def _windows(windows: list[Window], what: str, clock: Clock, start_time: float | None) -> list[tuple[float, float]]:
    numbers = []
    for opening, closing in windows:
        first = -math.inf if opening is None else clock.moment(opening, what)
        last = math.inf if closing is None else clock.following(closing, what, first)
        # Of a window past midnight, the part that is still open at the start belongs to the day before.
        is_overnight = is_time_of_day(opening) and is_time_of_day(closing) and last >= DAY
        if is_overnight and start_time is not None and start_time <= last - DAY:
            numbers.append((first - DAY, last - DAY))
        numbers.append((first, last))
    return sorted(numbers)
