"""Data frames as columns for the readers of tables, with what their labels say put into those columns."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from . import _core
from ._errors import InputError
from ._frames import Column, Table, is_frame, is_series, table_of
from ._labels import Grid, are_positions, axis_named, counting, find, grid_of, key_of, label_of, layout_of
from ._times import as_text, is_missing

SHUFFLED_STOPS = (
    "stops: a matrix without names takes the stops in the order of their rows, but their index is in another; "
    "give stops.sort_index() if the index is the matrix's order, and else stops.reset_index(drop=True)"
)

# No matrix has more rows than an instance has stops.
_MOST_STOPS = 20_000
_ID_HEADING = re.compile(r".*(id|zone|code)")
_NAME_HEADING = re.compile(r".*(name|stop|customer|client|label|place|site|city|location|address)")


class Tables:
    """Lays out the frames of one instance: first the travel times, whose labels the stops may then refer to."""

    def __init__(self, roles: Sequence[str], stops: Any, departures: Sequence[str | None]) -> None:
        """`roles` are those whose columns the caller has named, and `departures` has one for each file."""
        self.doubts: list[str] = []
        self._roles, self._files_at = roles, Counter(departures)
        self._stops = table_of(stops) if is_frame(stops) else None
        self._labels: set[str] = set()

    def travel_times(self, frame: Any, time: str | None, corner: tuple[int, int] | None) -> _core._Table:
        if is_series(frame):
            names = frame.index.names
            frame = frame.rename_axis(["from", "to"]) if list(names) == [None, None] else frame
            frame = frame.to_frame("travel_time" if frame.name is None else frame.name)
        table, what = table_of(frame), time or "input"
        if (grid := self._grid(table)) is None:
            return _whole(table, _with_named_index(table))
        values = [table.cells(position) for position in grid.positions]
        if corner is None and self._files_at[time] == 1:
            return self._matrix(table, grid, values, what)
        rows, columns = grid.matching_edges() or (grid.rows[0], grid.columns[0])
        if rows.labels != counting(table.height) or (corner is None and columns.labels == counting(len(values))):
            return self._labelled(grid, rows.labels, columns.labels, values)
        if corner is not None and are_positions(columns.labels):
            return _bare([values[columns.labels.index(it)] for it in counting(len(values))])
        return _whole(table, _with_named_index(table))

    def _grid(self, table: Table) -> Grid | None:
        """`None` for a table with a row per leg."""
        index = table.index() if table.height <= _MOST_STOPS else None
        if index is None or not table.height or "from" in self._roles or "to" in self._roles:
            return None
        grid = grid_of(table)
        if grid.matching_edges() is not None:
            return grid
        axes = {axis_named(name) for name in (*table.headings, *(level.name for level in index))}
        if {"from", "to"} <= axes or not grid.positions:
            return None
        rows, columns = grid.rows[0], grid.columns[0]
        has_plain_index = len(index) == 1 and index[0].name is None
        has_only_values = len(grid.positions) == len(table.headings) and (has_plain_index or not index)
        shares_labels = rows.labels != counting(table.height) and set(find(rows.labels, columns.labels)) != {None}
        is_tile = has_plain_index and not rows.labels[0].isdigit()
        is_numbered = all(label.isdigit() for label in columns.labels)
        return grid if shares_labels or is_numbered or (has_only_values and (grid.is_square or is_tile)) else None

    def _matrix(self, table: Table, grid: Grid, values: list[list[Any]], what: str) -> _core._Table:
        rows, columns = grid.rows[0].labels, grid.columns[0].labels
        if not grid.is_square and counting(len(rows)) != rows and counting(len(columns)) != columns:
            # The stops table may pick the stops that have both a row and a column.
            return self._labelled(grid, rows, columns, values)
        layout = layout_of(grid, lambda: table.array(grid.positions), what)
        self.doubts.extend([layout.doubt] if layout.doubt else [])
        values = [[values[column][row] for row in layout.rows] for column in layout.columns]
        if layout.labels != counting(len(values)):
            is_as_given = rows == counting(len(rows)) and layout.labels == columns and grid.row_axis() != "to"
            if is_as_given and not all(label.isdigit() for label in columns):
                # The reader may yet know these for the headings of a short table with a row per leg.
                self._labels.update(map(key_of, columns))
                return _headed(list(map(Column, columns, values)))
            return self._labelled(grid, layout.labels, layout.labels, values)

        # Polars heads the columns of an array column_0, column_1 and so on, and those are the stops' names.
        headings = [label_of(table.headings[grid.positions[column]]) for column in layout.columns]
        labels = headings if headings[0] == "column_0" else layout.labels
        if self._stops is None or _refers_to(self._keys(_with_named_index(self._stops)), set(labels)):
            return self._labelled(grid, labels, labels, values)
        if self.stops_by_index() is not None:
            raise InputError(SHUFFLED_STOPS)
        return _bare(values)

    def _labelled(self, grid: Grid, rows: list[str], columns: list[str], values: list[list[Any]]) -> _core._Table:
        self._labels.update(map(key_of, [*rows, *columns]))
        if grid.row_axis() == "to":
            rows, columns, values = columns, rows, [list(cells) for cells in zip(*values, strict=True)]
        # The corner may give the unit. It must be a word, or numbers along the edges could be taken for values.
        name = (grid.matching_edges() or grid.rows)[0].name
        corner = name if isinstance(name, str) and name[:1].isalpha() and not axis_named(name) else "matrix"
        return _headed([Column(corner, rows), *map(Column, columns, values)], [*rows])

    def stops(self, frame: Any) -> _core._Table:
        if is_series(frame):
            frame = frame.to_frame("name" if frame.name is None else frame.name)
        table = self._stops or table_of(frame)
        columns, index = _with_named_index(table), table.index()
        if len(index) == 1 and index[0].name is None and self._is_index_needed(columns, index[0].cells):
            columns.append(Column("id", index[0].cells))
        return _whole(table, columns)

    def _is_index_needed(self, columns: list[Column], index: list[Any]) -> bool:
        """Whether an index without a name says which stops these are, or is merely left from sorting or filtering."""
        headings = list(map(_stem, columns))
        if "id" in self._roles or any(map(_ID_HEADING.fullmatch, headings)):
            return False
        if not self._keys(columns) and "index" not in (*headings, *self._roles):
            return bool(self._labels) or not are_positions(list(map(label_of, index)))
        if self._labels:
            return _refers_to([Column(None, index)], self._labels) and not _refers_to(columns, self._labels)
        return all(isinstance(label, str) for label in index)

    def _keys(self, columns: list[Column]) -> list[Column]:
        """The columns of a stops table that may hold names or ids."""
        if "name" in self._roles or "id" in self._roles:
            return columns
        return [it for it in columns if _ID_HEADING.fullmatch(_stem(it)) or _NAME_HEADING.fullmatch(_stem(it))]

    def stops_by_index(self) -> _core._Table | None:
        """If the stops' index is 0, 1, 2 and so on out of order, the table that takes it for their rows in a matrix."""
        index = [] if self._stops is None else self._stops.index()
        if self._stops is None or len(index) != 1 or index[0].name is not None or "index" in self._roles:
            return None
        has_index = any("index" in str(heading).lower() for heading in self._stops.headings)
        if has_index or not are_positions(list(map(label_of, index[0].cells))):
            return None
        return _whole(self._stops, [*self._stops.columns(), Column("index", index[0].cells)])

    def profile(self, frame: Any) -> _core._Table:
        if is_series(frame):
            keeps_name = "factor" in self._roles or "%" in str(frame.name)
            frame = frame.to_frame(frame.name if keeps_name else "factor")
        return self._by_time(frame)

    def tariff(self, frame: Any) -> _core._Table:
        if is_series(frame):
            frame = frame.to_frame("price" if frame.name is None else frame.name)
        return self._by_time(frame)

    def plain(self, frame: Any) -> _core._Table:
        table = table_of(frame.to_frame() if is_series(frame) else frame)
        return _whole(table, _with_named_index(table))

    def _by_time(self, frame: Any) -> _core._Table:
        table = table_of(frame)
        index = table.index()
        if len(table.headings) == 1 and len(index) == 1 and index[0].name is None:
            return _whole(table, [Column("time", index[0].cells), *table.columns()])
        return _whole(table, _with_named_index(table))


def _stem(column: Column) -> str:
    return re.sub(r"[^a-z]", "", str(column.name).lower())


def _refers_to(columns: list[Column], labels: set[str]) -> bool:
    """Whether a column holds several of the labels, and nothing else."""
    keys = ({key_of(label_of(cell)) for cell in column.cells} for column in columns)
    return any(len(each) > 1 and each <= labels for each in keys)


def _with_named_index(table: Table) -> list[Column]:
    """A named index, as `groupby` leaves, is data."""
    named = [level for level in table.index() if level.name is not None and level.name not in table.headings]
    return [*named, *table.columns()]


def _whole(table: Table, columns: list[Column]) -> _core._Table:
    """Columns that have the rows of `table`. Messages call those by its index, if that tells them apart."""
    index = table.index()
    labels = _cells(index[0].cells) if len(index) == 1 else None
    return _headed(columns, labels if labels and len(set(labels)) == len(labels) else None)


def _headed(columns: list[Column], labels: list[_core._Cell] | None = None) -> _core._Table:
    headings: list[_core._Cell] = [None if name is None else str(name) for name, _ in columns]
    return headings, [_cells(cells) for _, cells in columns], labels


def _bare(columns: list[list[Any]]) -> _core._Table:
    """A matrix without names."""
    return None, list(map(_cells, columns)), None


def _cells(values: list[Any]) -> list[_core._Cell]:
    """Numbers and text go as they are. Of the rest, each distinct value is put into words once: departures repeat."""
    if set(map(type, values)) <= {str, int, float, type(None)}:
        return values
    try:
        distinct = dict.fromkeys(values)
    except TypeError as error:
        raise InputError(f"a cell of the data frame holds more than one value: {error}") from None
    moments = [value for value in distinct if isinstance(value, dt.datetime) and not is_missing(value)]
    if any(moment.tzinfo is not None for moment in moments):
        # Python takes the two 02:30s at the end of summer time for equal, and one instant in two zones too.
        keys = [(value, getattr(value, "fold", 0), id(getattr(value, "tzinfo", None))) for value in values]
        zoned = {key: _cell(key[0]) for key in dict.fromkeys(keys)}
        return [zoned[key] for key in keys]
    texts = {value: _cell(value) for value in distinct}
    # A frame has no other way to hold dates.
    if all(moment.time() == dt.time() for moment in moments):
        texts.update({moment: moment.date().isoformat() for moment in moments})
    return [texts[value] for value in values]


def _cell(value: Any) -> _core._Cell:
    return value if isinstance(value, str | float) else None if is_missing(value) else as_text(value)
