"""Instances from arrays and functions."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, Unpack

from . import _core, _stops
from ._errors import InputError
from ._instance import Between, Instance, Objective, Waiting
from ._stops import Stop
from ._times import Clock, Length, Moment, Unit, is_number, plain

# NumPy is imported where it is used, so that the command line starts without it.
if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

Stops: TypeAlias = Iterable[Stop | str | Mapping[str, Any]]

_AXES = ("from", "to", "time")
# The element types that the core reads in place.
_IN_PLACE = ("f8", "f4", "i8", "i4", "i2", "u8", "u4", "u2", "u1")


class BuildOptions(TypedDict, total=False):
    """The keywords of `from_array`, `from_profile` and `from_function`."""

    name: str | None
    objective: Objective | None
    start: int | str | None
    end: int | str | None
    start_time: Moment | tuple[Moment, Moment] | None
    waiting: Waiting | None
    between: Between
    cost_between: Between
    period: Length | None
    unit: Unit | None
    decimals: int | None


def from_array(
    travel_time: ArrayLike,
    *,
    axes: str | Sequence[str] | None = None,
    times: Iterable[Moment] | None = None,
    cost: ArrayLike | None = None,
    stops: Stops | None = None,
    **options: Unpack[BuildOptions],
) -> Instance:
    """Make an instance from a matrix of from by to, or from an array with a matrix for each of `times`.

    An array of three dimensions needs `axes`, their order: such as `("from", "to", "time")` or `"time,from,to"`.
    NaN, infinity or a masked entry closes a leg, and the diagonal is ignored. `cost` is a matrix or such an array too.
    """
    job = _Job(times, stops, options)
    return job.build(job.legs(travel_time, "travel_time", axes), None if cost is None else job.legs(cost, "cost", axes))


def from_profile(
    matrix: ArrayLike,
    times: Iterable[Moment],
    factors: Iterable[float],
    *,
    cost: ArrayLike | None = None,
    cost_factors: Iterable[float] | None = None,
    stops: Stops | None = None,
    **options: Unpack[BuildOptions],
) -> Instance:
    """Make an instance from one matrix of travel times, which is multiplied by a factor at each of `times`.

    `cost` is a matrix too. It stays the same unless there are `cost_factors`.
    """
    job = _Job(times, stops, options)
    travel = job.profile(matrix, "travel_time", factors)
    if cost is None:
        if cost_factors is not None:
            raise InputError("cost_factors: there is no cost to multiply; give cost too")
        return job.build(travel, None)
    if cost_factors is None:
        return job.build(travel, job.legs(cost, "cost", None))
    return job.build(travel, job.profile(cost, "cost", cost_factors))


def from_function(
    travel_time: Callable[[int, int, Any], Length | None],
    stops: int | Stops,
    times: Iterable[Moment],
    *,
    cost: Callable[[int, int, Any], float | None] | None = None,
    **options: Unpack[BuildOptions],
) -> Instance:
    """Make an instance by calling `travel_time(from_index, to_index, time)` for every leg at each of `times`.

    `stops` is their number, or the stops themselves. `None`, NaN or infinity closes a leg.
    """
    import numpy as np

    given = list(times)
    job = _Job(given, [Stop()] * max(operator.index(stops), 0) if not isinstance(stops, Iterable) else stops, options)
    count, job.varies = len(job.stops or ()), True

    def sampled(function: Callable[[int, int, Any], Any], what: str) -> _core.Legs:
        def number(origin: int, target: int, time: Any) -> float:
            value = None if origin == target else function(origin, target, time)
            if value is None or (isinstance(value, float) and not value < math.inf):
                return math.nan
            if what == "cost" and is_number(value):
                return float(value)
            place = f"{what}({origin}, {target}, {time!r})"
            if what == "cost":
                raise InputError(f"{place}: {value!r} is not a number")
            return job.clock.length(value, place)

        values = (number(origin, target, time) for origin in range(count) for target in range(count) for time in given)
        array = np.fromiter(values, float, count * count * len(given)).reshape(count, count, len(given))
        return _core.Legs.array(array, 1.0, job.times, job.between[what], job.period)

    return job.build(sampled(travel_time, "travel_time"), None if cost is None else sampled(cost, "cost"))


class _Job:
    """What the three have in common: the clock, the times, the stops and the keywords."""

    def __init__(self, times: Iterable[Moment] | None, stops: Stops | None, options: BuildOptions) -> None:
        if unknown := options.keys() - BuildOptions.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        if isinstance(stops, str) or hasattr(stops, "columns"):
            raise InputError("stops: give a list of names, of tdtsp.Stop, or of dicts with the fields of tdtsp.Stop")
        self.options = options
        self.stops = None if stops is None else [_stops.as_stop(stop) for stop in stops]
        given = [] if times is None else list(times)
        start = options.get("start_time")
        starts = [] if start is None else list(start) if isinstance(start, tuple | list) else [start, start]
        edges = [moment for stop in self.stops or () for moment in _stops.moments_of(stop)]
        self.clock = Clock(options.get("unit"), [*starts, *given, *edges])
        self.times = self._rising(given, "times")
        self.start_time = tuple(self._rising(starts, "start_time")) or None
        period = options.get("period")
        self.period = None if period is None else self.clock.length(period, "period")
        self.between = {"travel_time": options.get("between", "linear"), "cost": options.get("cost_between", "steps")}
        self.varies = False

    def _rising(self, moments: list[Any], what: str) -> list[float]:
        """Times of day may pass midnight, once."""
        numbers: list[float] = []
        for moment in moments:
            numbers.append(self.clock.following(moment, what, numbers[0] if numbers else -math.inf))
        return numbers

    def _numbers(self, values: ArrayLike, what: str) -> tuple[NDArray[Any], float]:
        """An array that the core reads, copied only if need be, and what to multiply its values by."""
        import numpy as np

        try:
            array = np.asarray(values)
            if array.dtype.kind == "O" and what != "cost" and any(hasattr(it, "days") for it in array.flat):
                array = array.astype("m8[us]")
            if array.dtype.kind == "m" and what != "cost":
                self.clock.is_used = True
                array, scale = array / np.timedelta64(1, "s"), 1.0
            elif array.dtype.kind in "fiuO":
                scale = 1.0 if what == "cost" else self.clock.scale()
            else:
                raise ValueError(f"its type is {array.dtype}")
            if array.dtype.str[1:] not in _IN_PLACE or not (array.dtype.isnative and array.flags.aligned):
                array = array.astype(float)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"{what}: this is not an array of numbers with rows of one length: {error}") from None
        if isinstance(values, np.ma.MaskedArray):
            array = np.where(np.ma.getmaskarray(values), np.nan, array)
        return array, scale

    def legs(self, values: ArrayLike, what: str, axes: str | Sequence[str] | None) -> _core.Legs:
        array, scale = self._numbers(values, what)
        order = list(_AXES[:2] if axes is None else axes.replace(",", " ").split() if isinstance(axes, str) else axes)
        if array.ndim == 2:
            order = [axis for axis in order if axis != "time"]
        if array.ndim not in (2, 3) or sorted(order) != sorted(_AXES[: array.ndim]):
            raise InputError(
                f"{what}: the shape is {array.shape}; give a matrix, or three dimensions and their order, "
                'as in axes=("from", "to", "time") or axes=("time", "from", "to")'
            )
        array = array.transpose([order.index(axis) for axis in _AXES[: array.ndim]])
        if array.shape[0] != array.shape[1]:
            raise InputError(
                f"{what}: the axis 'from' has {array.shape[0]} entries and 'to' has {array.shape[1]}; "
                "give one per stop, and check the order of the axes"
            )
        if array.ndim == 2:
            return _core.Legs.array(array[:, :, None], scale, [0.0], "steps", None)
        if array.shape[2] != len(self.times):
            raise InputError(
                f"{what}: the axis 'time' has {array.shape[2]} entries, but there are {len(self.times)} times; "
                "give times, with one for each"
            )
        self.varies = True
        return _core.Legs.array(array, scale, self.times, self.between[what], self.period)

    def profile(self, values: ArrayLike, what: str, factors: Iterable[float]) -> _core.Legs:
        import numpy as np

        array, scale = self._numbers(values, what)
        if array.ndim != 2:
            raise InputError(f"{what}: the shape is {array.shape}; give a matrix of from by to")
        numbers = [plain(factor) for factor in factors]
        if not all(map(is_number, numbers)):
            raise InputError(f"{what}: the factors must be numbers")
        matrix = np.where(np.isnan(array), np.inf, array.astype(float) * scale)
        self.varies = True
        return _core.Legs.profile(matrix, self.times, list(map(float, numbers)), self.between[what], self.period)

    def _index(self, stop: int | str | None, what: str) -> int | None:
        if not isinstance(stop, str):
            return stop
        found = [index for index, each in enumerate(self.stops or ()) if each.name == stop]
        if len(found) != 1:
            raise InputError(f"{what}: {'several stops are' if found else 'no stop is'} named {stop!r}; use the index")
        return found[0]

    def build(self, travel_time: _core.Legs, cost: _core.Legs | None) -> Instance:
        options, clock = self.options, self.clock
        if self.times and not self.varies:
            raise InputError("times: no array has an axis for them; give three dimensions, or leave the times out")
        start, end = self._index(options.get("start"), "start") or 0, options.get("end")
        is_anywhere = end == "anywhere" and all(stop.name != end for stop in self.stops or ())
        earliest = self.start_time[0] if self.start_time else None
        stops = [_stops.fields(stop, index, clock, earliest) for index, stop in enumerate(self.stops or ())]
        clock.check()
        # As for tables, a clock's default start is the opening of the first stop, and else the first of the times.
        windows = [window for index, stop in enumerate(stops) if index == start for window in stop["windows"]]
        opens = bool(windows) and windows[0][0] > -math.inf
        first = (self.times[0],) * 2 if clock.is_used and self.times and not opens else None
        decimals = options.get("decimals")
        settings = {
            "name": options.get("name"),
            "objective": options.get("objective"),
            "waiting": options.get("waiting"),
            "stops": None if self.stops is None else stops,
            "start": start,
            "end": None if is_anywhere else self._index(end, "end"),
            "ends_anywhere": is_anywhere,
            "start_time": self.start_time or first,
            "decimals": 0 if decimals is None and clock.is_used and cost is None else decimals,
            "clock": clock.is_used,
            "date": clock.midnight and clock.midnight.date().isoformat(),
        }
        return Instance(_core.build(travel_time, cost, settings))
