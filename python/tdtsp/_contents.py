"""An instance read back, as the keywords that would make it again."""

from __future__ import annotations

import json
from typing import Any, cast

from . import _core
from ._rules import Break, Group, Rules, Shipment, Vehicle
from ._stops import Stop


class Contents:
    """Times are in the instance's own unit, and rules name stops by their indices."""

    def __init__(self, native: _core.Instance) -> None:
        self.keys: dict[str, Any] = json.loads(native.outline())
        self._count = len(native.stop_names())

    @property
    def has_clock(self) -> bool:
        return "clock" in self.keys

    @property
    def start_time(self) -> float | tuple[float, float]:
        """For a fleet, it spans those of all the vehicles."""
        ranges = [owner["start_time"] for owner in self.keys.get("vehicles", [self.keys])]
        times: list[float] = [time for given in ranges for time in (given if isinstance(given, list) else [given])]
        return min(times) if min(times) == max(times) else (min(times), max(times))

    @property
    def stops(self) -> list[Stop]:
        return [_stop(fields) for fields in self.keys.get("stops", [{}] * self._count)]

    @property
    def rules(self) -> Rules:
        rules = {key: _frozen(value) for key, value in self.keys.items() if key in Rules.__annotations__}
        for key, kind in (("groups", Group), ("shipments", Shipment), ("breaks", Break)):
            if key in rules:
                rules[key] = [kind(**_fields(rule)) for rule in self.keys[key]]
        if "vehicles" in rules:
            rules["vehicles"] = list(map(_vehicle, self.keys["vehicles"]))
        return cast(Rules, rules)


def _stop(given: dict[str, Any]) -> Stop:
    fields = _fields(given)
    for key in ("service", "begin_cost"):
        if isinstance(function := given.get(key), dict):
            ((between, points),) = function.items()
            fields |= {key: dict(points), f"{key}_between": between}
    return Stop(**fields)


def _vehicle(given: dict[str, Any]) -> Vehicle:
    breaks = tuple(Break(**_fields(rest)) for rest in given.get("breaks", ()))
    fields: dict[str, Any] = {**_fields(given), "breaks": breaks or None}
    return Vehicle(**fields)


def _fields(given: dict[str, Any]) -> dict[str, Any]:
    return {key: _frozen(value) for key, value in given.items()}


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value
