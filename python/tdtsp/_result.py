"""What solving or evaluating came to."""

from __future__ import annotations

import html
import os
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NotRequired, TypeAlias, TypedDict

from . import _core
from ._errors import InputError
from ._instance import Instance, Path

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Format: TypeAlias = Literal["csv", "json", "geojson", "tour", "html", "xlsx", "gpx", "kml", "ics"]


class Visit(TypedDict):
    """One entry of a schedule, as in the JSON output."""

    stop: int
    number: int
    name: NotRequired[str]
    arrival: float
    begin: float
    departure: float
    cost: NotRequired[float]
    distance: NotRequired[float]
    via: NotRequired[list[int]]
    via_names: NotRequired[list[str]]
    breaks: NotRequired[list[dict[str, Any]]]
    begin_cost: NotRequired[float]
    lateness: NotRequired[float]
    load: NotRequired[list[int]]
    slack: float | None
    arrival_clock: NotRequired[str]
    begin_clock: NotRequired[str]
    departure_clock: NotRequired[str]
    notes: NotRequired[dict[str, str]]
    navigation: NotRequired[str]


class Route(TypedDict):
    """What one vehicle of a fleet drives, as in the JSON output."""

    vehicle: int
    unit: int
    label: str
    value: float
    distance: NotRequired[float]
    tour: list[int]
    start_time: float
    start_clock: NotRequired[str]
    schedule: list[Visit]
    links: NotRequired[list[str]]


@dataclass(frozen=True)
class Progress:
    """The best tour and bound at one moment of a run."""

    seconds: float
    value: float | None
    lower_bound: float | None

    @property
    def gap(self) -> float | None:
        """The value minus the bound, over the greater of their magnitudes."""
        if self.value is None or self.lower_bound is None:
            return None
        return (self.value - self.lower_bound) / (max(abs(self.value), abs(self.lower_bound)) or 1)


@dataclass(frozen=True)
class Part:
    """One task of a split proof: a slice of work on a branch, or a search for tours."""

    first: tuple[int, ...]
    """Empty, except in results that were saved when proofs were split by the first stops of their tours."""
    stopped: str
    """`proof` if its branch was closed in the end, by this task or by others, and else as `Result.stopped`."""
    seconds: float | None = None
    """How long it took on its worker."""
    error: str | None = None


class Result:
    """A tour or a fleet's routes, a bound and a status. The attributes are the keys of the command line's JSON."""

    instance: Instance
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    objective: str
    decimals: int
    value: float | None
    lower_bound: float | None
    gap: float | None
    weights: dict[str, float] | None
    breakdown: dict[str, float] | None
    value_without_penalties: float | None
    derived_penalties: bool | None
    tour: list[int] | None
    skipped: list[int] | None
    left_out: list[dict[str, Any]] | None
    start_time: float | None
    start_clock: str | None
    schedule: list[Visit] | None
    routes: list[Route] | None
    """For a fleet, one for each vehicle that drives. `tour`, `start_time` and `schedule` are then `None`."""
    links: list[str] | None
    method: str | None
    stopped: str | None
    seconds: float | None
    seed: int | None
    version: str | None
    warnings: list[str]
    reason: dict[str, Any] | None
    static: dict[str, Any] | None
    violation: dict[str, Any] | None
    violations: list[dict[str, Any]] | None
    lagrangian: dict[str, Any] | None
    parts: tuple[Part, ...]
    """The parts, if the proof was split."""

    def __init__(
        self,
        instance: Instance,
        native: _core.Outcome,
        order: list[int] | None = None,
        parts: tuple[Part, ...] = (),
        given: list[_core._Assignment] | None = None,
    ) -> None:
        self._native, self._order, self._given = native, order, given
        answer = self._native.to_dict()
        for key in Result.__annotations__:
            setattr(self, key, answer.get(key))
        self.instance, self.parts = instance, parts
        if self.value is not None:
            self.skipped = self.skipped or []

    @property
    def names(self) -> list[str | None] | None:
        """The tour by its stops' names."""
        return None if self.schedule is None else [visit.get("name") for visit in self.schedule]

    def to_dict(self) -> dict[str, Any]:
        """The object that the command line prints with `--json`."""
        answer = self._native.to_dict()
        return answer if self.lagrangian is None else {**answer, "lagrangian": self.lagrangian}

    def to_pandas(self) -> pd.DataFrame:
        """The schedule, with a row per visit. That of a fleet has a column `vehicle`."""
        import pandas as pd

        return pd.DataFrame(self._columns())

    def to_polars(self) -> pl.DataFrame:
        """The schedule, with a row per visit. That of a fleet has a column `vehicle`."""
        import polars as pl

        return pl.DataFrame(self._columns())

    def _columns(self) -> dict[str, list[Any]]:
        given = self._native.columns()
        if given is None:
            raise InputError(f"there is no schedule, as the status is {self.status}")
        columns = dict(given)
        for name, values in columns.items():
            if any(isinstance(value, float) for value in values):
                columns[name] = [None if value is None else float(value) for value in values]
        return columns

    def render(self, format: Format, *, vehicle: str | None = None) -> str:
        """The content of a file that holds the result. `"html"` is the report, and `"xlsx"` can only be saved.

        With the label of a `vehicle`, it is that driver's own file.
        """
        native = self._native if vehicle is None else self._native.route(vehicle)
        text = native.render(format)
        _warn_of(native, "", format)
        return text

    def save(self, path: Path, format: Format | None = None, *, vehicle: str | None = None) -> None:
        """Save what `render` gives, whole or not at all. By default the extension names the format."""
        native = self._native if vehicle is None else self._native.route(vehicle)
        native.save(os.fspath(path), format)
        _warn_of(native, os.fspath(path), format)

    def _repr_html_(self) -> str | None:
        if self.violation is not None:
            return None
        # The frame keeps the page's styles out of the notebook.
        style = "width:100%;height:720px;border:0;resize:vertical"
        return (
            f'<iframe title="The report" sandbox style="{style}" srcdoc="{html.escape(self.render("html"))}"></iframe>'
        )

    def __repr__(self) -> str:
        why = self.reason or self.violation
        if why is not None:
            return f"<tdtsp.Result {self.status}: {why['message']}>"
        bound = "" if self.status == "optimal" or self.lower_bound is None else f", lower bound {self.lower_bound}"
        return f"<tdtsp.Result {self.status}: {self.objective} {self.value}{bound}>"

    def __getstate__(self) -> dict[str, Any]:
        # The instance is loaded first, and its version stands for these keys too.
        state: dict[str, Any] = {"instance": self.instance, "solved": self._native.pack(), "order": self._order}
        state |= {} if self._given is None else {"routes": self._given}
        return {**state, "parts": self.parts, "lagrangian": self.lagrangian}

    def __setstate__(self, state: dict[str, Any]) -> None:
        native, solved, order = state["instance"]._native, state["solved"], state["order"]
        if (given := state.get("routes")) is not None:
            outcome = _core.evaluate_plan(native, given)
        else:
            outcome = native.evaluate(order) if solved is None else native.unpack_solution(solved)
        Result.__init__(self, state["instance"], outcome, order, state["parts"], given)
        self.lagrangian = state["lagrangian"]


def _warn_of(native: _core.Outcome, path: str, format: Format | None) -> None:
    for doubt in native.doubts(path, format):
        warnings.warn(doubt, stacklevel=3)
