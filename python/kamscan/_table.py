"""One table of a result, as NumPy arrays by name."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _core

if TYPE_CHECKING:
    import xarray


class _Entry(NamedTuple):
    column: _core.Filled
    dims: tuple[str, ...]
    is_input: bool


class Table(Mapping[str, NDArray[Any]]):
    """Read-only arrays that all have the shape `shape`: the inputs, repeated as needed, then the columns.

    Labels are strings. Counts are integers, unless one was not measured: then they are floats, with NaN.
    """

    def __init__(self, result: _core.Result, table: _core.Table) -> None:
        self.name = table["name"]
        self._attributes = result["attributes"]
        self._decoded: dict[str, NDArray[Any]] = {}
        taken = {column["name"] for column in table["columns"]}
        if table["kind"] == "series":
            taken |= {"orbit", "n"}

        def free(name: str) -> str:
            return free(f"{name}_start") if name in taken else name

        sizes: dict[str, int] = {}
        self._entries: dict[str, _Entry] = {}
        if table["kind"] == "list":
            sizes[free("row")] = len(table["columns"][0]["values"])
        else:
            inputs = {column["name"]: _Entry(column, (), True) for column in result["fixed"]}
            for axis in result["axes"]:
                sizes[free(axis["name"])] = axis["size"]
                for column in axis["coordinates"]:
                    inputs[column["name"]] = _Entry(column, (free(axis["name"]),), True)
            sizes = sizes or {free("point"): 1}
            self._entries = {free(name): inputs[name] for name in result["order"]}
        if table["kind"] == "series":
            sizes["n"] = table["length"]
        self.dims = tuple(sizes)
        """The names of the dimensions, as in the HDF5 file."""
        self.shape = tuple(sizes.values())
        if table["kind"] == "series":
            self._entries["n"] = _Entry(_counter(self._numbers()), ("n",), True)
        for column in table["columns"]:
            self._entries[column["name"]] = _Entry(column, self.dims, False)

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._entries:
            close = difflib.get_close_matches(str(name), self._entries, n=2)
            hint = f"Did you mean {' or '.join(close)}?" if close else f"It has: {', '.join(self)}."
            raise KeyError(f"the table {self.name} has no column {name}. {hint}")
        dims = self._entries[name].dims
        shape = [size if dim in dims else 1 for dim, size in zip(self.dims, self.shape, strict=True)]
        return np.broadcast_to(self._values(name).reshape(shape), self.shape)

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    # Mapping would compare arrays with ==, which has no single answer.
    __eq__ = object.__eq__
    __hash__ = object.__hash__

    def __repr__(self) -> str:
        sizes = ", ".join(f"{dim}: {size}" for dim, size in zip(self.dims, self.shape, strict=True))
        return f"{self.name} ({sizes}): {', '.join(self)}"

    def _ipython_key_completions_(self) -> list[str]:
        return list(self)

    @property
    def units(self) -> dict[str, str]:
        return {name: entry.column["units"] for name, entry in self._entries.items()}

    @property
    def descriptions(self) -> dict[str, str]:
        return {name: entry.column["description"] for name, entry in self._entries.items()}

    def to_xarray(self) -> xarray.Dataset:
        """With the inputs as coordinates. It shares the memory of this table."""
        try:
            import xarray
        except ImportError as error:
            raise ImportError("to_xarray needs xarray: pip install xarray") from error
        sizes = dict(zip(self.dims, self.shape, strict=True))
        coordinates: dict[str, Any] = {dim: np.arange(size) for dim, size in sizes.items()}
        variables: dict[str, Any] = {}
        for name, (column, dims, is_input) in self._entries.items():
            (coordinates if is_input else variables)[name] = (
                dims,
                self._values(name).reshape([sizes[dim] for dim in dims]),
                {"units": column["units"], "description": column["description"]},
            )
        return xarray.Dataset(variables, coordinates, dict(self._attributes))

    def _numbers(self) -> NDArray[np.float64]:
        """Of the rows of a series."""
        return np.arange(1.0, self.shape[-1] + 1)

    def _values(self, name: str) -> NDArray[Any]:
        column = self._entries[name].column
        if column["type"] == "real":
            return column["values"]
        if name not in self._decoded:
            codes = column["values"]
            if column["type"] == "label":
                codes = np.array([*column["labels"], ""])[label_codes(column)]
            elif not np.isnan(codes).any():
                codes = codes.astype(np.int64)
            codes.flags.writeable = False
            self._decoded[name] = codes
        return self._decoded[name]


def label_codes(column: _core.Filled) -> NDArray[np.int8]:
    """-1 where there is no label."""
    return np.nan_to_num(column["values"], nan=-1).astype(np.int8)


def _counter(numbers: NDArray[np.float64]) -> _core.Filled:
    return {
        "name": "n",
        "units": "1",
        "description": "number along the orbit, from 1",
        "type": "integer",
        "labels": [],
        "values": numbers,
    }
