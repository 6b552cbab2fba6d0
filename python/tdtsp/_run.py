"""One run of the solver in this process, and its keywords."""

from __future__ import annotations

import datetime as dt
import json
import math
import os
import threading
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from . import _core
from ._errors import InputError
from ._instance import Instance, Path, native_of
from ._result import Part, Progress, Result, Route
from ._times import is_number, plain

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

    from ._cluster import Workers

Tour: TypeAlias = Iterable[int | str] | Path
# For a fleet: the stops by each vehicle's label, a list of stops per vehicle, or a result's routes or frame.
Routes: TypeAlias = (
    "Mapping[str, Iterable[int | str]] | Iterable[Iterable[int | str] | Route] | pd.DataFrame | pl.DataFrame"
)
Observer: TypeAlias = Callable[[Progress], object]


class SolveOptions(TypedDict, total=False):
    """The keywords of `solve` and `solve_many`: the command line's flags of the same names."""

    method: Literal["auto", "dp", "heuristic", "lagrangian", "restricted-dp"]
    time_limit: float | dt.timedelta | None
    memory_limit: int | None
    iteration_limit: int | None
    threads: int | None
    seed: int
    initial_tour: Tour | Routes | None
    explain: bool
    """Whether to say what a stop left out would displace, and what would mend a day without a tour. On by default."""
    compare_static: bool
    lagrangian: dict[str, Any] | None
    width: int | None


class Switch(threading.Event):
    """Stops the runs that share it. A copy in another process is a new switch, which nothing throws."""

    def __reduce__(self) -> tuple[type[Switch], tuple[()]]:
        return Switch, ()


def settings_of(options: SolveOptions) -> dict[str, Any]:
    """The keywords as the core takes them. They always have a time limit, which may be infinite."""
    if unknown := options.keys() - SolveOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    limit = plain(options.get("time_limit", 60))
    seconds = math.inf if limit is None else limit.total_seconds() if isinstance(limit, dt.timedelta) else limit
    if not is_number(seconds) or not seconds >= 0:
        raise InputError(f"time_limit: {limit!r} is not a length of time; give seconds, or None for no limit")
    if options.get("lagrangian") and options.get("method") != "lagrangian":
        raise InputError('lagrangian: these options do nothing for another method; add method="lagrangian"')
    if options.get("width") is not None and options.get("method") != "restricted-dp":
        raise InputError('width: this does nothing for another method; add method="restricted-dp"')
    tour = options.get("initial_tour")
    return {**options, "time_limit": float(seconds), "initial_tour": None if tour is None else tour_source(tour)}


def tour_source(tour: Tour | Routes) -> _core._File:
    if isinstance(tour, str | os.PathLike):
        return os.fsdecode(tour)
    frame: Any = tour
    if "vehicle" in getattr(frame, "columns", ()):
        return "routes", (frame.to_csv(index=False) if hasattr(frame, "to_csv") else frame.write_csv()).encode()
    return "tour", json.dumps(_as_json(tour), default=repr).encode()


def _as_json(stops: Any) -> Any:
    if isinstance(stops, Mapping):
        return {str(key): _as_json(value) for key, value in stops.items()}
    stop = plain(stops)
    return [_as_json(item) for item in stop] if isinstance(stop, Iterable) and not isinstance(stop, str) else stop


def wants_to_stop(observer: Observer | None, progress: Progress) -> bool:
    """Only `True` stops a run, so that a callback may end in a call such as `file.write`."""
    return observer is not None and plain(observer(progress)) is True


def run(
    instance: Instance,
    settings: dict[str, Any],
    cancel: threading.Event | None,
    observer: Observer | None = None,
    workers: Workers | None = None,
) -> tuple[Result, KeyboardInterrupt | None]:
    """Solve. Ctrl-C is returned beside what was found up to then, and what the observer raises is raised."""

    def watch(figures: _core._Figures | None) -> bool:
        asked = figures is not None and wants_to_stop(observer, Progress(*figures))
        return asked or (cancel is not None and cancel.is_set())

    outcome, parts, raised = _core.solve(native_of(instance), settings, watch, workers)
    if raised is None or isinstance(raised, KeyboardInterrupt):
        return Result(instance, outcome, parts=tuple(Part((), *part) for part in parts)), raised
    raise raised
