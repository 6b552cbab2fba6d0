"""Instances from files, data frames and dicts. All go through the command line's own readers."""

from __future__ import annotations

import csv
import io
import json
import math
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack

from . import _core
from ._errors import InputError
from ._instance import Between, Instance, Objective, Path, Waiting
from ._times import Length, Moment, Unit, as_text, plain

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Frame: TypeAlias = "pd.DataFrame | pl.DataFrame | pl.LazyFrame"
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
    ignore_windows: bool
    columns: Mapping[str, str] | None
    unit: Unit | None
    service_unit: Unit | None
    departure_unit: Unit | None
    leg_time: Length | str | None
    missing: Literal["fill", "closed"]
    decimal_mark: Literal["point", "comma"] | None
    date_order: Literal["dmy", "mdy"] | None
    sheet: str | None
    memory_limit: int | None


def read(
    *files: File | Tile | Mapping[Any, File | Tile | Sequence[File | Tile]], **options: Unpack[ReadOptions]
) -> Instance:
    """Read an instance from anything that the command line reads.

    A file is a path, its content as bytes, or a data frame. A matrix per departure is a mapping such as
    `{"08:00": "a.json", "09:00": "b.json"}`.
    """
    return _read(files, options)


def from_table(table: Frame, **options: Unpack[ReadOptions]) -> Instance:
    """Make an instance from a pandas or Polars table of from, to, departure, travel time and perhaps cost.

    It is read as a CSV file would be. `stops` and `profile` may be data frames too.
    """
    return _read([table], options)


def from_dict(instance: Mapping[str, Any], **options: Unpack[ReadOptions]) -> Instance:
    """Make an instance from `tdtsp/1`, or another JSON format, as `json.load` gives it. It may hold NumPy arrays."""
    try:
        text = json.dumps(_jsonable(instance), allow_nan=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"the dict cannot be written as JSON: {error}") from None
    return _read([text.encode()], options)


def _read(files: Sequence[Any], options: ReadOptions) -> Instance:
    settings: dict[str, Any] = dict(options)
    for key in ("stops", "profile"):
        if settings.get(key) is not None:
            settings[key] = _source(settings[key], key)
    for key in ("start", "end", "start_time", "period", "leg_time"):
        if (value := settings.get(key)) is not None:
            settings[key] = "..".join(map(as_text, value)) if isinstance(value, tuple | list) else as_text(value)
    settings["columns"] = [(role.replace("_", "-"), str(name)) for role, name in (options.get("columns") or {}).items()]
    if any(map(_is_frame, files)):
        settings.setdefault("decimal_mark", "point")
    instance = Instance(_core.read([part for file in files for part in _parts(file, None)], settings))
    for warning in instance.warnings:
        warnings.warn(warning, stacklevel=3)
    return instance


def _parts(file: Any, time: str | None) -> Iterator[tuple[_core._File, str | None, tuple[int, int] | None]]:
    if isinstance(file, Mapping):
        for departure, each in file.items():
            yield from _parts(each, as_text(departure))
    elif isinstance(file, list | tuple):
        for each in file:
            yield from _parts(each, time)
    elif isinstance(file, Tile):
        yield _source(file.file, time or "input"), time, (file.row, file.column)
    else:
        yield _source(file, time or "input"), time, None


def _source(file: Any, name: str) -> _core._File:
    if isinstance(file, str | os.PathLike):
        return os.fsdecode(file)
    if isinstance(file, bytes):
        return name, file
    if _is_frame(file):
        return f"{name} (a data frame, whose first row is line 2)", _csv(file)
    raise InputError(f"{name}: expected a path, bytes or a data frame, not {type(file).__name__}")


def _is_frame(value: Any) -> bool:
    return any(kind.__name__ in ("DataFrame", "LazyFrame") for kind in type(value).__mro__)


def _csv(frame: Any) -> bytes:
    if type(frame).__name__ == "LazyFrame":
        frame = frame.collect()
    if hasattr(frame, "get_columns"):
        columns = [(column.name, column.to_list()) for column in frame.get_columns()]
    else:
        # A named index, as `groupby` leaves, is data. A matrix has its stops' names there.
        is_matrix = frame.index.dtype.kind not in "iu" and set(frame.index) == set(frame.columns)
        if is_matrix or any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index(names="" if is_matrix else None)
        columns = [(name, column.astype(object).where(column.notna(), None).tolist()) for name, column in frame.items()]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(name for name, _ in columns)
    writer.writerows(zip(*(_cells(values) for _, values in columns), strict=True))
    return text.getvalue().encode()


def _cells(values: list[Any]) -> list[str]:
    """Each distinct value is formatted once: departures and names repeat."""

    def cell(value: Any) -> str:
        if isinstance(value, float):
            return "" if math.isnan(value) or value == math.inf else repr(float(value)).removesuffix(".0")
        return "" if value is None else as_text(value)

    try:
        texts = {value: cell(value) for value in dict.fromkeys(values)}
    except TypeError as error:
        raise InputError(f"a cell of the data frame holds more than one value: {error}") from None
    return [texts[value] for value in values]


def _jsonable(value: Any) -> Any:
    """With arrays as lists, and NaN and infinity as null."""
    value = plain(value)
    if isinstance(value, Mapping):
        return {key: _jsonable(each) for key, each in value.items()}
    if isinstance(value, list | tuple) or hasattr(value, "tolist"):
        return [_jsonable(each) for each in value]
    return None if isinstance(value, float) and not value < math.inf else value
