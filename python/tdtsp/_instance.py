"""A checked problem."""

from __future__ import annotations

import json
import os
import warnings
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

from . import _core
from ._choices import Waiting
from ._contents import Contents
from ._copies import Changes, copy_of, time_on
from ._rules import Rules, Vehicle, vehicles_of
from ._stops import Stop
from ._times import Moment

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Path: TypeAlias = str | os.PathLike[str]


class Instance:
    """A problem that has been checked, and cannot change. `read` and the `from_` functions make one."""

    __slots__ = ("_native", "_packed")

    def __init__(self, native: _core.Instance) -> None:
        if not isinstance(native, _core.Instance):
            raise TypeError("make an instance with tdtsp.read, tdtsp.from_array or another tdtsp.from_ function")
        self._native = native
        self._packed: bytes | None = None

    @property
    def name(self) -> str | None:
        """The instance's label."""
        return self._native.name()

    @property
    def stop_count(self) -> int:
        """The number of stops, the start included."""
        return len(self.stop_names)

    @property
    def stop_names(self) -> list[str | None]:
        """The stops' names, by index."""
        return self._native.stop_names()

    @property
    def objective(self) -> str:
        """What a tour minimises."""
        return self._native.objective()

    @property
    def is_fleet(self) -> bool:
        """Whether it has `vehicles`, so that its plans are sets of routes."""
        return self._native.is_fleet()

    @property
    def vehicles(self) -> list[Vehicle]:
        """The entries of its fleet, each with all its rules. Without a fleet, there is none."""
        return vehicles_of(self.rules.get("vehicles"))

    @property
    def start(self) -> int | Literal["anywhere"]:
        """The index of the first stop, of the first vehicle in a fleet."""
        start = self._native.start()
        return "anywhere" if start is None else start

    @property
    def end(self) -> int | Literal["anywhere"]:
        """The index of the last stop, of the first vehicle in a fleet."""
        end = self._native.end()
        return "anywhere" if end is None else end

    @property
    def decimals(self) -> int:
        """The decimal places that times and costs are worked to."""
        return self._native.decimals()

    @property
    def warnings(self) -> list[str]:
        """What looked wrong in the input without being an error."""
        return self._native.warnings()

    @property
    def start_time(self) -> float | tuple[float, float]:
        """When the tour starts, or the earliest and the latest. On a clock, all times are seconds since midnight."""
        return Contents(self._native).start_time

    @property
    def waiting(self) -> Waiting:
        """When a tour may wait."""
        return "anywhere" if Contents(self._native).keys.get("waiting") == "anywhere" else "windows"

    @property
    def stops(self) -> list[Stop]:
        """The stops, with their own rules."""
        return Contents(self._native).stops

    @property
    def rules(self) -> Rules:
        """The objective, and those of the other rules that the instance has, as keywords."""
        return Contents(self._native).rules

    def travel_times(self, at: Moment | None = None) -> NDArray[np.float64]:
        """How long each leg takes if it is begun `at` a time, or at the start time. Infinity is a closed leg."""
        matrix = self._matrix("travel_time", at)
        assert matrix is not None
        return matrix

    def costs(self, at: Moment | None = None) -> NDArray[np.float64] | None:
        """Likewise what each leg costs, if the instance has costs."""
        return self._matrix("cost", at)

    def distances(self) -> NDArray[np.float64] | None:
        """How long each leg is, if the instance has distances."""
        return self._matrix("distance", None)

    def _matrix(self, key: str, at: Moment | None) -> NDArray[np.float64] | None:
        values = self._native.matrix_at(key, time_on(self._native, at))
        return None if values is None else values.reshape(self.stop_count, self.stop_count)

    def replace(self, **changes: Unpack[Changes]) -> Instance:
        """A copy on the same legs, with these keywords of `from_array` changed.

        `stops` chooses among the stops and orders them. Each is a name, an index, or a `Stop` that takes the place of
        the one with its name. Bare numbers are in the instance's own unit, and indices are those of this instance.
        """
        copy = Instance(copy_of(self._native, changes))
        for warning in copy.warnings:
            if warning not in self.warnings:
                warnings.warn(warning, stacklevel=2)
        return copy

    def to_dict(self) -> dict[str, Any]:
        """The instance as `tdtsp/1`, which `from_dict` takes."""
        return dict(json.loads(self._native.to_json()))

    def to_json(self) -> str:
        """The instance as `tdtsp/1`."""
        return self._native.to_json().decode()

    def to_positions(self) -> Instance:
        """The equivalent instance in which every leg takes 1 and costs go by position, if there is one."""
        return Instance(self._native.to_positions())

    def save(self, path: Path) -> None:
        """Save the instance as `tdtsp/1`, whole or not at all."""
        self._native.save(os.fspath(path))

    def __repr__(self) -> str:
        label = "" if self.name is None else f" {self.name!r}"
        return f"<tdtsp.Instance{label}: {self.stop_count} stops, minimising {self.objective}>"

    def __getstate__(self) -> bytes:
        # A split proof sends the same instance with every part.
        if self._packed is None:
            self._packed = self._native.pack()
        return self._packed

    def __setstate__(self, packed: bytes) -> None:
        self._native, self._packed = _core.Instance.unpack(packed), None


def native_of(instance: Instance) -> _core.Instance:
    if not isinstance(instance, Instance):
        raise TypeError(f"expected a tdtsp.Instance, not {type(instance).__name__}; tdtsp.read makes one from a file")
    return instance._native


def generate(
    family: Literal["city", "q1", "q2", "q2-rush", "d1", "d2"],
    size: int = 20,
    *,
    seed: int = 0,
    windows: bool = False,
    toll: bool = False,
    side: int | None = None,
) -> Instance:
    """Draw an instance with `size` stops besides the depot, as `tdtsp generate` does."""
    options = {"size": size, "seed": seed, "windows": windows, "toll": toll, "side": side}
    return Instance(_core.generate(family, options))
