"""Instances from files, data frames and dicts. All go through the command line's own readers."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, TypedDict, Unpack, get_args

from . import _core
from ._choices import Between, DistanceUnit, Objective, Waiting
from ._dicts import json_of
from ._errors import InputError, naming_keywords
from ._frames import is_frame, is_series
from ._instance import Instance, Path
from ._labels import slices_of
from ._rules import Amount, Break, count, listed
from ._tables import SHUFFLED_STOPS, Tables
from ._times import Length, Moment, Unit, as_text, is_number

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Frame: TypeAlias = "pd.DataFrame | pd.Series[Any] | pl.DataFrame | pl.LazyFrame"
File: TypeAlias = "Path | bytes | Frame"


@dataclass(frozen=True)
class Tile:
    """A part of a matrix, which begins at this row and column of the whole, counted from 0."""

    file: File
    row: int
    column: int


class ReadOptions(TypedDict, total=False):
    """The keywords of `read`, `from_table` and `from_dict`: the command line's flags of the same names."""

    stops: File | None
    profile: File | None
    speed: str | None
    start: int | str | None
    end: int | str | None
    start_time: Moment | tuple[Moment, Moment] | None
    waiting: Waiting | None
    objective: Objective | None
    period: Length | str | None
    between: Between | None
    cost_between: Between | None
    decimals: int | None
    timetable: bool | None
    symmetric: bool
    pass_through: bool
    ignore_windows: bool
    columns: Mapping[str, str | None] | None
    unit: Unit | DistanceUnit | None
    distance_unit: DistanceUnit | None
    service_unit: Unit | None
    departure_unit: Unit | None
    leg_time: Length | str | None
    missing: Literal["fill", "closed"]
    decimal_mark: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    sheet: str | None
    memory_limit: int | None
    rules: bool
    vehicles: int | File | None
    fixed_cost: float | str | None
    breaks: Break | str | Sequence[Break | str] | None
    shift: Length | str | None
    finish_by: Moment | None
    capacity: Amount | str | None
    skills: str | Sequence[str] | None
    drop_visits: bool
    late_at_finish: bool | None
    buffer: Length | str | Sequence[Length | str] | None
    changeovers: bool
    per_hour: float | str | None
    per_km: float | str | None
    per_mile: float | str | None
    cost_weight: float | str | None
    late_rate: float | str | None
    tariff: File | None
    map: Path | bytes | None
    mode: Literal["car", "bicycle", "foot"] | None
    way_speeds: File | None
    osrm: str | None
    valhalla: str | None
    departures: str | Sequence[Moment] | None
    server_timeout: float | None


def read(
    *files: File | Tile | Mapping[Any, File | Tile | Sequence[File | Tile]], **options: Unpack[ReadOptions]
) -> Instance:
    """Read an instance from anything that the command line reads.

    A file is a path, its content as bytes, or a data frame. A matrix per departure is a mapping such as
    `{"08:00": "a.json", "09:00": "b.json"}`. With `map`, `osrm` or `valhalla`, the `stops` are all that is needed.
    """
    return _read(files, options)


def from_table(table: Frame, **options: Unpack[ReadOptions]) -> Instance:
    """Make an instance from a pandas or Polars table of from, to, departure, travel time and perhaps cost.

    It is read as a CSV file would be. `stops` and `profile` may be data frames too.
    """
    return _read([table], options)


def from_dict(instance: Mapping[str, Any], **options: Unpack[ReadOptions]) -> Instance:
    """Make an instance from `tdtsp/1`, or another JSON format, as `json.load` gives it.

    It may hold NumPy arrays, and `tdtsp/1` may hold data frames, which are matched by their labels.
    """
    text, doubts = json_of(instance)
    return _read([text], options, doubts)


def _read(files: Sequence[Any], options: ReadOptions, doubts: Sequence[str] = ()) -> Instance:
    settings: dict[str, Any] = dict(options)
    for key in ("start", "end", "start_time", "period", "leg_time"):
        if (value := settings.get(key)) is not None:
            settings[key] = "..".join(map(as_text, value)) if isinstance(value, tuple | list) else as_text(value)
    settings |= _flags_of_the_day(settings)
    if is_number(settings.get("vehicles")):
        settings["vehicle_count"] = count(settings.pop("vehicles"), "vehicles")
    settings["departures"] = ",".join(map(as_text, listed(settings.get("departures")))) or None
    columns = (options.get("columns") or {}).items()
    settings["columns"] = [(role.replace("_", "-"), "" if name is None else str(name)) for role, name in columns]
    if settings.get("unit") in get_args(DistanceUnit):
        if settings.get("distance_unit") not in (None, settings["unit"]):
            raise InputError("unit: it and distance_unit give two units for the distances; leave one out")
        settings["distance_unit"] = settings.pop("unit")

    parts = [part for file in files for part in _parts(file, None)]
    keys = ("stops", "profile", "tariff", "way_speeds", "vehicles")
    tables = [part.file for part in parts] + [settings[key] for key in keys if settings.get(key) is not None]
    if all(map(_is_table, tables)):
        settings.setdefault("decimal_mark", "point")
    frames = Tables(
        [role for role, name in settings["columns"] if name], settings.get("stops"), [part.time for part in parts]
    )
    sources = [
        (_source(file, time or "input", partial(frames.travel_times, time=time, corner=corner)), time, corner)
        for file, time, corner in parts
    ]
    by_key = {"stops": frames.stops, "profile": frames.profile, "tariff": frames.tariff, "way_speeds": frames.plain}
    for key, columns_of in (*by_key.items(), ("vehicles", frames.plain), ("map", frames.plain)):
        if settings.get(key) is not None:
            settings[key] = _source(settings[key], key, columns_of)

    with naming_keywords(ReadOptions.__annotations__):
        native = _core.read(sources, settings)
    # Only the reader knows whether files name their stops, and so whether the order of the stops' rows counts.
    indexed = frames.stops_by_index() if parts and not any(_is_table(part.file) for part in parts) else None
    if indexed and _core.read(sources, {**settings, "stops": ("stops", indexed)}).pack() != native.pack():
        frames.doubts.append(SHUFFLED_STOPS)
    instance = Instance(native.with_warnings([*doubts, *frames.doubts]))
    for warning in instance.warnings:
        warnings.warn(warning, stacklevel=3)
    return instance


def _flags_of_the_day(given: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords for rules and prices, written as their flags are."""

    def of_break(rest: Break | str) -> str:
        return f"{as_text(rest.length)}@{'..'.join(map(as_text, rest.window))}" if isinstance(rest, Break) else rest

    single = ("shift", "finish_by", "per_hour", "per_km", "per_mile", "cost_weight", "late_rate", "fixed_cost")
    return {
        **{key: as_text(given[key]) for key in single if given.get(key) is not None},
        **{key: ";".join(map(as_text, listed(given.get(key)))) or None for key in ("capacity", "skills")},
        "breaks": list(map(of_break, listed(given.get("breaks")))),
        "buffer": list(map(as_text, listed(given.get("buffer")))),
    }


class _Part(NamedTuple):
    file: Any
    time: str | None
    corner: tuple[int, int] | None


def _parts(file: Any, time: str | None) -> Iterator[_Part]:
    if isinstance(by_time := slices_of(file) or file, Mapping):
        for departure, each in by_time.items():
            yield from _parts(each, as_text(departure))
    elif isinstance(file, list | tuple):
        for each in file:
            yield from _parts(each, time)
    elif isinstance(file, Tile):
        yield _Part(file.file, time, (file.row, file.column))
    else:
        yield _Part(file, time, None)


def _is_table(file: Any) -> bool:
    return is_frame(file) or is_series(file)


def _source(file: Any, name: str, columns_of: Callable[[Any], _core._Table]) -> _core._Readable:
    if isinstance(file, str | os.PathLike):
        return os.fsdecode(file)
    if isinstance(file, bytes):
        return name, file
    if _is_table(file):
        return f"{name} (a data frame)", columns_of(file)
    raise InputError(f"{name}: expected a path, bytes or a data frame, not {type(file).__name__}; give a data frame")
