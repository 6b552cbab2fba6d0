"""A copy of an instance with changes. It is built anew on the same legs, and so is checked as any other is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from . import _core
from ._choices import Waiting
from ._contents import Contents
from ._errors import InputError, naming_keywords
from ._frames import is_frame
from ._labels import find
from ._outline import Outline, index_named, money_places, time_places
from ._rules import Group, Rules, Shipment, Vehicle, listed, rules_of, vehicles_of
from ._stops import Stop, as_stop, name_of, stops_of
from ._times import Moment, Units, is_number, plain

# The keywords that a vehicle may have for itself.
_OF_A_VEHICLE = ("start", "end", "start_time", "capacity", "max_duration", "finish_by", "skills", "breaks")


class Changes(Rules, total=False):
    """The keywords of `Instance.replace`. `None` removes a rule, and gives any other key its default."""

    name: str | None
    stops: Iterable[Stop | str | int | Mapping[str, Any]]
    start: int | str | None
    end: int | str | None
    start_time: Moment | tuple[Moment, Moment] | None
    waiting: Waiting | None
    decimals: int
    cost_decimals: int


def copy_of(native: _core.Instance, changes: Changes) -> _core.Instance:
    if unknown := changes.keys() - Changes.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    old = Contents(native)
    kept = {key: old.keys.get(key) for key in ("name", "start", "end", "start_time", "waiting")} | dict(old.rules)
    if kept["end"] == kept["start"] != "anywhere":
        kept["end"] = None
    fleet = _changed_fleet(vehicles_of(kept.get("vehicles")), changes)
    selection = _Selection(old.stops, changes.get("stops"))
    settings = _settings(native, old, selection.stops(), selection.options({**kept, **changes, **fleet}))

    # The places rise where a new number needs more, and never fall.
    before = money_places(_settings(native, old, old.stops, kept))
    decimals = changes.get("decimals", max(old.keys["decimals"], time_places(settings)))
    needed = money_places(settings)
    cost_places = max(old.keys.get("cost_decimals", decimals), needed if needed > before else 0)
    is_apart = "cost_decimals" in old.keys or cost_places != decimals
    settings |= {"decimals": decimals, "cost_decimals": changes.get("cost_decimals", cost_places if is_apart else None)}
    with naming_keywords(Changes.__annotations__):
        return _core.copy(native, selection.rows, settings)


def _changed_fleet(old: list[Vehicle], changes: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that carry a fleet over. A keyword such as `capacity` changes all of its vehicles."""
    # A round trip stays one.
    old = [replace(vehicle, end=None) if vehicle.end == vehicle.start else vehicle for vehicle in old]
    if not old:
        return {}
    kept = [key for key in _OF_A_VEHICLE if key not in changes]
    if "vehicles" in changes and not is_number(changes["vehicles"]):
        # New vehicles have what all the old ones had in common.
        return {key: getattr(old[0], key) for key in kept if len({getattr(it, key) for it in old}) == 1}
    if "vehicles" in changes:
        if len(old) > 1:
            raise InputError("vehicles: the instance has several kinds of vehicle; give a list of them")
        old = [replace(old[0], count=changes["vehicles"])]
    yielded: dict[str, Any] = {key: None for key in _OF_A_VEHICLE if key not in kept}
    return {"vehicles": [replace(vehicle, **yielded) for vehicle in old]}


def _settings(native: _core.Instance, old: Contents, stops: list[Stop], options: dict[str, Any]) -> dict[str, Any]:
    units = Units.of_instance(old.has_clock)
    return Outline(stops, options, units, changed=native).settings()


def time_on(native: _core.Instance, at: Moment | None) -> float:
    """A time in the instance's own unit. The default is its earliest start time."""
    old = Contents(native)
    units = Units.of_instance(old.has_clock)
    outline = Outline(None, {"start_time": old.start_time if at is None else at}, units, changed=native)
    units.check()
    return outline.settled["start_time"][0]


class _Selection:
    """The stops of the copy, each with the old stop whose legs it has. An index is always one of the old stops."""

    def __init__(self, old: list[Stop], given: Any) -> None:
        self._old_names = [stop.name for stop in old]
        if given is None:
            given = range(len(old))
        given = stops_of(given) if isinstance(given, str | Mapping) or is_frame(given) else list(map(plain, given))
        given = [as_stop(stop) if isinstance(stop, Stop | Mapping) else stop for stop in given]
        named = find(
            [stop.name if isinstance(stop, Stop) else None for stop in given], [it or "" for it in self._old_names]
        )
        self.rows = [self._row(stop, index, named[index], len(given)) for index, stop in enumerate(given)]
        self._stops = [stop if isinstance(stop, Stop) else old[row] for stop, row in zip(given, self.rows, strict=True)]
        self._names = [stop.name for stop in self._stops]
        self._index_of = {row: index for index, row in enumerate(self.rows)}

    def _row(self, stop: Any, index: int, named: int | None, count: int) -> int:
        if not isinstance(stop, Stop):
            return self._old_index(stop, "stops")
        if named is not None:
            return named
        if count == len(self._old_names) and None in (stop.name, self._old_names[index]):
            return index
        raise InputError(
            f"stops: {name_of(stop, index)} has no legs, as no one stop of this instance has its name; "
            "give the name or the index of one, or make a new instance with the legs of the new stop"
        )

    def _old_index(self, stop: Any, what: str) -> int:
        if isinstance(stop, str):
            return index_named(stop, self._old_names, what)
        if not (is_number(stop) and stop in range(len(self._old_names))):
            raise InputError(f"{what}: there is no stop {stop!r}; use a name, or an index below {len(self._old_names)}")
        return int(stop)

    def _new_index(self, stop: Any, what: str) -> int | None:
        """`None` for a stop that the copy does not have."""
        if isinstance(stop, str) and stop in self._names:
            return index_named(stop, self._names, what)
        return self._index_of.get(self._old_index(plain(stop), what))

    def _kept(self, stops: Any, what: str) -> list[int]:
        return [index for stop in listed(stops) if (index := self._new_index(stop, what)) is not None]

    def stops(self) -> list[Stop]:
        numbered = enumerate(self._stops)
        return [replace(stop, after=self._kept(stop.after, f"{name_of(stop, at)}: after")) for at, stop in numbered]

    def options(self, given: dict[str, Any]) -> dict[str, Any]:
        """The keywords, with the new indices."""
        groups = [
            replace(it, stops=self._kept(it.stops, "groups")) for it in rules_of(Group, given.get("groups"), "groups")
        ]
        vehicles = [
            replace(it, start=self._terminal(it.start, "start"), end=self._terminal(it.end, "end"))
            for it in vehicles_of(given.get("vehicles"))
        ]
        return given | {
            "vehicles": vehicles or None,
            "start": self._terminal(given["start"], "start"),
            "end": self._terminal(given["end"], "end"),
            "groups": [group for group in groups if group.stops],
            "shipments": list(self._shipments(given.get("shipments"))),
        }

    def _terminal(self, stop: Any, what: str) -> Any:
        if stop is None or stop == "anywhere":
            return stop
        if (index := self._new_index(stop, what)) is None:
            raise InputError(f"stops: the tour's {what} is not among them; add it, or give another {what}")
        return index

    def _shipments(self, given: Any) -> Iterator[Shipment]:
        for index, shipment in enumerate(rules_of(Shipment, given, "shipments")):
            ends = self._kept([shipment.pickup, shipment.delivery], f"shipments[{index}]")
            if len(ends) == 1:
                raise InputError(f"shipments[{index}]: the stops have only one of its ends; keep both, or drop both")
            if ends:
                yield replace(shipment, pickup=ends[0], delivery=ends[1])
