"""All of an instance but its legs, on its way to the core: the units, the times, the stops and the rules."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from . import _core, _rules, _stops
from ._errors import InputError
from ._rules import Break, Group, Shipment, Vehicle, rules_of, vehicles_of
from ._stops import Stop
from ._times import Moment, Units, is_missing, is_number, plain

# The fewest places of a cost that is interpolated.
_INTERPOLATED = 3


class Outline:
    """`changed` is the instance whose clock the times are on, if they are for a copy of it."""

    def __init__(
        self,
        stops: list[Stop] | None,
        options: Mapping[str, Any],
        units: Units,
        times: Sequence[Moment] = (),
        changed: _core.Instance | None = None,
    ) -> None:
        self.stops, self.options, self.units, self._changed = stops, options, units, changed
        self._names = [stop.name for stop in stops or ()]
        self._breaks = rules_of(Break, options.get("breaks"), "breaks")
        self._vehicles = {f"vehicles[{index}]": it for index, it in enumerate(vehicles_of(options.get("vehicles")))}
        start = options.get("start")
        self._start = None if self._is_anywhere(start) else self._index(start, "start") or 0
        self.settled = self._settle(times)

    def _settle(self, times: Sequence[Moment]) -> _core._Settled:
        """Have the core's calendar put all the times on their days. Those of rules pass as those of further stops."""
        units, stops = self.units, list(enumerate(self.stops or ()))
        given: _core._Given = {
            "times": [units.moment(time, "times") for time in times],
            "changed": self._changed,
            "has_period": self.options.get("period") is not None,
            "start_time": self._start_times(self.options.get("start_time"), "start_time"),
            "start": self._known(self._start),
            "stops": [
                *(_stops.times_of(stop, index, units) for index, stop in stops),
                *(_stops.rule_times_of(stop, index, units) for index, stop in stops),
                *self._times_of_the_shift(self.options.get("finish_by"), self._breaks),
            ],
            "vehicles": [self._times_of_vehicle(vehicle, what) for what, vehicle in self._vehicles.items()],
        }
        return _core.settle(given)

    def _known(self, start: int | None) -> int | None:
        """A start that is no stop is refused when the instance is built."""
        return next((index for index in range(len(self._names)) if index == start), None)

    def _start_times(self, given: Any, what: str) -> list[_core._Moment]:
        starts = given if isinstance(given, tuple | list) else [] if is_missing(given) else [given]
        if starts is given and len(starts) != 2:
            raise InputError(f"{what}: this is not a range; give a time, or a pair of the earliest and the latest")
        return [self.units.moment(time, what) for time in starts]

    def _times_of_vehicle(self, vehicle: Vehicle, what: str) -> _core._VehicleTimes:
        start = self._start if is_missing(vehicle.start) else self._job(vehicle.start, f"{what}.start")
        shift = self._times_of_the_shift(vehicle.finish_by, rules_of(Break, vehicle.breaks, what), f"{what}.")
        hours = [window for _, windows, _ in shift for window in windows]
        return self._start_times(vehicle.start_time, f"{what}.start_time"), self._known(start), (what, hours, [])

    def _times_of_the_shift(self, latest: Any, breaks: list[Break], owner: str = "") -> Iterator[_core._StopTimes]:
        moment = self.units.moment
        yield "finish_by", [] if is_missing(latest) else [(None, moment(latest, f"{owner}finish_by"))], []
        for index, rest in enumerate(breaks):
            what, edges = f"{owner}breaks[{index}]", _rules.listed(rest.window)
            if len(edges) != 2 or any(map(is_missing, edges)):
                raise InputError(f"{what}: {rest.window!r} is not a break's window; give its earliest and latest begin")
            yield what, [(moment(edges[0], what), moment(edges[1], what))], []

    def _index(self, stop: int | str | None, what: str) -> int | None:
        # A number that is no index may be an id.
        is_id = stop not in range(len(self._names)) and str(stop) in self._names
        if stop is None or not (isinstance(stop, str) or is_id):
            return stop
        return index_named(str(stop), self._names, what)

    def _job(self, stop: Any, what: str) -> int | None:
        """The index of a stop that a rule names."""
        stop = plain(stop)
        if isinstance(stop, str):
            return self._index(stop, what)
        if not (is_number(stop) and float(stop).is_integer()):
            raise InputError(f"{what}: {stop!r} is not a stop; give a name or an index")
        index, names = int(stop), self._names
        if self._changed is not None:
            return index
        if index in range(len(names)) and names[index] != str(index) and str(index) in names:
            raise InputError(f"{what}: {index} is one stop's index and another's name; give the name as text")
        return self._index(index, what)

    def _jobs(self, stops: Any, what: str) -> list[int | None]:
        return [self._job(stop, what) for stop in _rules.listed(stops)]

    def _is_anywhere(self, stop: int | str | None) -> bool:
        return stop == "anywhere" and stop not in self._names

    def settings(self) -> dict[str, Any]:
        """The keywords of the core, but for the decimal places."""
        options, units, count = self.options, self.units, len(self._names)
        times, (finish, *breaks) = self.settled["stops"], self.settled["stops"][2 * count :]
        objective, end, longest = options.get("objective"), options.get("end"), options.get("max_duration")
        stops = [
            {
                **_stops.fields(stop, index, units, times[index]),
                **_stops.rule_fields(stop, index, times[count + index]),
                "after": self._jobs(stop.after, f"{_stops.name_of(stop, index)}: after"),
            }
            for index, stop in enumerate(self.stops or ())
        ]
        rests = [
            (units.length(rest.length, "breaks"), *settled["windows"][0])
            for rest, settled in zip(self._breaks, breaks, strict=True)
        ]
        settings = {
            "name": options.get("name"),
            "objective": None if isinstance(objective, Mapping) else objective,
            "weights": _rules.weights(objective, units) if isinstance(objective, Mapping) else None,
            "waiting": options.get("waiting"),
            "stops": None if self.stops is None else stops,
            "start": self._start,
            "starts_anywhere": self._start is None,
            "end": None if self._is_anywhere(end) else self._index(end, "end"),
            "ends_anywhere": self._is_anywhere(end),
            "lateness_at": options.get("lateness_at"),
            "groups": list(self._groups()),
            "shipments": list(self._shipments()),
            "capacity": _rules.amount(options.get("capacity"), "capacity"),
            "max_duration": None if is_missing(longest) else units.length(longest, "max_duration"),
            "finish_by": next((close for _, close in finish["windows"]), None),
            "skills": _rules.words(options.get("skills")),
            "breaks": rests,
            "vehicles": list(self._fleet()) or None,
        }
        units.check()
        return {**settings, "start_time": self.settled["start_time"] if self._has_start_time() else None}

    def _fleet(self) -> Iterator[dict[str, Any]]:
        units = self.units
        for (what, vehicle), (start_time, hours) in zip(self._vehicles.items(), self.settled["vehicles"], strict=True):
            given = {key: value for key, value in vars(vehicle).items() if not is_missing(value)}
            finish, *windows = hours if "finish_by" in given else [(None, None), *hours]
            lengths = [units.length(rest.length, what) for rest in rules_of(Break, vehicle.breaks, what)]
            rests = [(length, *window) for window, length in sorted(zip(windows, lengths, strict=True))]
            ends_anywhere = self._is_anywhere(given.get("end"))
            yield {
                "name": str(vehicle.name) if "name" in given else None,
                "count": _rules.count(vehicle.count, f"{what}.count"),
                "fixed_cost": _rules.price(vehicle.fixed_cost, f"{what}.fixed_cost"),
                "start": self._job(vehicle.start, f"{what}.start") if "start" in given else None,
                "end": self._job(vehicle.end, f"{what}.end") if "end" in given and not ends_anywhere else None,
                "ends_anywhere": ends_anywhere,
                "start_time": start_time if self._has_start_time() or "start_time" in given else None,
                "capacity": _rules.amount(vehicle.capacity, f"{what}.capacity") if "capacity" in given else None,
                "max_duration": units.length(given["max_duration"], what) if "max_duration" in given else None,
                "finish_by": finish[1],
                "skills": _rules.words(vehicle.skills) if "skills" in given else None,
                "breaks": rests if "breaks" in given else None,
            }

    def _has_start_time(self) -> bool:
        """Whether the calendar's start time counts. Otherwise the core has its own default."""
        return self.units.has_clock or self.options.get("start_time") is not None

    def _groups(self) -> Iterator[tuple[Any, ...]]:
        for index, group in enumerate(rules_of(Group, self.options.get("groups"), "groups")):
            what = f"groups[{index}]"
            yield self._jobs(group.stops, what), _rules.price(group.penalty, what)

    def _shipments(self) -> Iterator[tuple[Any, ...]]:
        for index, shipment in enumerate(rules_of(Shipment, self.options.get("shipments"), "shipments")):
            what = f"shipments[{index}]"
            ends = self._job(shipment.pickup, what), self._job(shipment.delivery, what)
            yield *ends, _rules.amount(shipment.amount, what), _rules.price(shipment.penalty, what)


def index_named(name: str, names: Sequence[str | None], what: str) -> int:
    found = [index for index, other in enumerate(names) if other == name]
    if len(found) != 1:
        raise InputError(f"{what}: {'several stops are' if found else 'no stop is'} named {name!r}; use the index")
    return found[0]


def money_places(settings: Mapping[str, Any]) -> int:
    """The decimal places that the penalties, begin costs and fixed costs among the core's keywords need."""
    stops = settings["stops"] or []
    functions = [stop["begin_cost_by_time"] for stop in stops if "begin_cost_by_time" in stop]
    money = [stop.get(key) for stop in stops for key in ("penalty", "begin_cost")]
    money += [vehicle["fixed_cost"] for vehicle in settings["vehicles"] or ()]
    money += [request[-1] for request in settings["groups"] + settings["shipments"]]
    money += [cost for _, points in functions for _, cost in points]
    return max(_rules.places(money), _INTERPOLATED * any(between == "linear" for between, _ in functions))


def time_places(settings: Mapping[str, Any]) -> int:
    """Likewise for the times."""
    times = []
    for shift in (settings, *(settings["vehicles"] or ())):
        times += [*(shift["start_time"] or ()), shift["max_duration"], shift["finish_by"]]
        times += [time for rest in shift["breaks"] or () for time in rest]
    for stop in settings["stops"] or ():
        times += [stop.get("service"), stop["due"], *(edge for window in stop["windows"] for edge in window)]
        times += [time for point in stop.get("service_by_time", (None, ()))[1] for time in point]
        times += [time for time, _ in stop.get("begin_cost_by_time", (None, ()))[1]]
    return _rules.places(times)
