"""What a picture is drawn from. Columns are NumPy arrays, or anything that is sliced like one."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Interval = tuple[float, float]
Rows = dict[str, Array]


class PlotError(ValueError):
    """The request cannot be drawn. The message names the cause and the fix."""


class Sliceable(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, index: Any, /) -> Any: ...


@dataclass(frozen=True)
class Column:
    values: Sliceable
    units: str = ""
    labels: tuple[str, ...] = ()
    """For a label column, the word that each code 0, 1, ... stands for."""


@dataclass(frozen=True)
class Axis:
    """One dimension of the grid: a swept quantity, or the rows of a table of starts with all its columns."""

    name: str
    coordinates: Mapping[str, Column]
    subset: range | None = None
    """The indices that are shown, if not all."""

    @property
    def indices(self) -> range:
        if self.subset is not None:
            return self.subset
        return range(next(iter(self.coordinates.values())).values.shape[0])

    def __len__(self) -> int:
        return len(self.indices)

    def values(self, name: str | None = None) -> Array:
        """A coordinate, by default the axis's own. That of a table of starts is the row number."""
        name = name or self.name
        if name not in self.coordinates:
            return np.array(self.indices, dtype=float)
        return np.asarray(self.coordinates[name].values[as_slice(self.indices)], dtype=float)


@dataclass(frozen=True)
class Results:
    """The tables of one job, with the grid of its inputs and the root attributes of its file."""

    attributes: Mapping[str, str]
    tables: Mapping[str, Mapping[str, Column]]
    axes: tuple[Axis, ...] = ()
    fixed: Mapping[str, Column] = field(default_factory=dict)

    @property
    def swept(self) -> list[Axis]:
        return [axis for axis in self.axes if len(axis) > 1]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(axis) for axis in self.swept)

    def constants(self) -> dict[str, float]:
        """The quantities that are the same for all that is shown."""
        found = {name: float(column.values[()]) for name, column in self.fixed.items()}
        for axis in self.axes:
            for name in axis.coordinates:
                values = axis.values(name)
                if np.all(values == values[0]):
                    found[name] = float(values[0])
        return found

    def columns(self) -> dict[str, Column]:
        """Every quantity and column, by name."""
        groups = [self.fixed, *(axis.coordinates for axis in self.axes), *self.tables.values()]
        return {name: column for group in groups for name, column in group.items()}

    def read(self, table: str, name: str) -> Array:
        """A column that has the grid's shape, over the swept axes."""
        index = tuple(as_slice(axis.indices) for axis in self.axes)
        return _with_gaps(self.tables[table][name].values[index]).reshape(self.shape)

    def read_series(self, table: str, name: str, orbit: int, rows: slice = slice(None)) -> Array:
        """Rows of one orbit's series. Orbits are counted over the swept axes, with the last fastest."""
        place = np.unravel_index(orbit, [len(axis) for axis in self.axes]) if self.axes else ()
        index = [axis.indices[i] for axis, i in zip(self.axes, place, strict=True)]
        values = self.tables[table][name].values
        if not self.axes and len(values.shape) == 2:  # a file holds a lone orbit as a grid of one point
            index = [0]
        return _with_gaps(values[(*index, rows)])

    def has_label(self, table: str, name: str, word: str) -> Array:
        """Where a label column says `word`; nowhere, if there is no such column."""
        column = self.tables[table].get(name)
        if column is None or word not in column.labels:
            return np.zeros(self.shape, dtype=bool)
        return self.read(table, name) == column.labels.index(word)

    def keep(self, axis: Axis, part: slice) -> Results:
        narrowed = replace(axis, subset=axis.indices[part])
        return replace(self, axes=tuple(narrowed if one.name == axis.name else one for one in self.axes))

    def thinned(self, limit: int, zoom: Mapping[str, Interval]) -> Results:
        """At most `limit` evenly spaced points an axis, all spent on the zoomed part if there are more."""
        results = self
        for axis in self.axes:
            if len(axis) <= limit:
                continue
            shown = np.ones(len(axis), dtype=bool)
            for name in zoom.keys() & {axis.name, *axis.coordinates}:
                shown &= within(axis.values(name), zoom[name])
            first, end = int(shown.argmax()), len(axis) - int(shown[::-1].argmax())
            results = results.keep(axis, slice(first, end, -((first - end) // limit)))
        return results


def _with_gaps(stored: Any) -> Array:
    """A count that was not measured is stored as the least integer."""
    values = np.asarray(stored)
    if values.dtype != np.int64:
        return values
    return np.where(values == np.iinfo(np.int64).min, np.nan, values)


def as_slice(indices: range) -> slice:
    return slice(indices[0], indices[-1] + 1, indices.step)


def within(values: Array, interval: Interval | None) -> Array:
    if interval is None:
        return np.isfinite(values)
    return (values >= interval[0]) & (values <= interval[1])


def match_name(name: str, known: Iterable[str], what: str) -> str:
    """The exact name wins; another case is taken if it fits only one."""
    names = list(dict.fromkeys(known))
    fits = [name] if name in names else [one for one in names if one.lower() == name.lower()]
    if len(fits) == 1:
        return fits[0]
    close = fits or difflib.get_close_matches(name, names, n=1)
    hint = f" Did you mean {' or '.join(close)}?" if close else ""
    raise PlotError(f"'{name}' is not {what}.{hint} This result has: {', '.join(names) or 'none'}.")
