"""A result that stays in its file, and is read slice by slice."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from types import MappingProxyType
from typing import Any, NoReturn, cast

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _core
from ._result import Result
from ._slicing import read_slice
from ._table import Table
from .errors import InputError
from .plotting import data
from .plotting.reader import open_results, text_of


class LazyColumn:
    """Indexing reads a part as a NumPy array, and `column[...]` reads all."""

    def __init__(self, dataset: Any, labels: list[str]) -> None:
        self._dataset = dataset
        self._words = np.array([*labels, ""]) if labels else None
        self._gap = None if labels or dataset.dtype.kind == "f" else dataset.attrs.get("_FillValue")
        self.shape: tuple[int, ...] = dataset.shape
        self.ndim = len(self.shape)
        self.size = math.prod(self.shape)
        self.dtype = self._decode(np.zeros(0, dataset.dtype)).dtype

    def __getitem__(self, index: Any) -> Any:
        if not self._dataset:
            raise InputError("this result is closed; load it again")
        return self._decode(read_slice(self._dataset, index))[()]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self[...], dtype)

    def __len__(self) -> int:
        return self.shape[0]

    # Python would compare the objects, and `column == "ok"` would be False without a word.
    def __eq__(self, other: object) -> Any:
        return self[...] == other

    def __ne__(self, other: object) -> Any:
        return self[...] != other

    def __repr__(self) -> str:
        return f"<column of shape {self.shape} and type {self.dtype}; index it to read a part>"

    def _decode(self, stored: NDArray[Any]) -> NDArray[Any]:
        if self._words is not None:
            return np.asarray(self._words[stored], self._words.dtype)
        return stored if self._gap is None else np.where(stored == np.ravel(self._gap)[0], np.nan, stored)


class _Counter:
    """Stands for a dataset of 1, 2, 3, ... along the last axis, which can be too long for the memory."""

    dtype = np.dtype(np.int64)
    attrs: Mapping[str, Any] = MappingProxyType({})

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape

    def __getitem__(self, block: tuple[Any, ...]) -> NDArray[Any]:
        places = [
            np.arange(*b.indices(n)) if isinstance(b, slice) else b
            for b, n in zip(block, self.shape, strict=True)
        ]
        return np.broadcast_to(places[-1] + 1, [len(each) for each in places])


class LazyTable(Table):
    def _numbers(self) -> Any:
        return _Counter(self.shape)

    def __getitem__(self, name: str) -> Any:
        if name not in self or isinstance(self._entries[name].column["values"], np.ndarray):
            return super().__getitem__(name)
        column = self._entries[name].column
        return LazyColumn(column["values"], column["labels"])

    def to_xarray(self) -> NoReturn:
        raise InputError(f'for xarray, open the file itself: xarray.open_dataset(path, group="{self.name}")')


class LazyResult(Result):
    """The file stays open until `close`, the end of a `with` block, or the end of the last use."""

    def __init__(self, path: Path) -> None:
        self._path = path.absolute()
        self._open = ExitStack()
        try:
            stored = self._open.enter_context(open_results(path))
        except data.PlotError as error:
            raise InputError(str(error)) from None
        self._data = _outline(stored)
        self.tables = MappingProxyType({t["name"]: LazyTable(self._data, t) for t in self._data["tables"]})
        self.attributes = MappingProxyType(self._data["attributes"])

    def close(self) -> None:
        self._open.close()

    def __enter__(self) -> LazyResult:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> Any:
        return LazyResult, (self._path,)

    def save(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(f"a lazy result is in its file already; 'kamscan export {self._path}' converts it")


def _described(name: str, column: data.Column, values: Any) -> _core.Filled:
    dataset = cast(Any, column.values)
    return {
        "name": name,
        "units": column.units,
        "description": text_of(dataset.attrs.get("description", "")),
        "type": "label" if column.labels else "real" if dataset.dtype.kind == "f" else "integer",
        "labels": list(column.labels),
        "values": values,
    }


def _inputs(columns: Any) -> list[_core.Filled]:
    return [_described(name, c, np.ravel(c.values[()]).astype(float)) for name, c in columns.items()]


def _table(name: str, columns: Any) -> _core.Table:
    first = next(iter(columns.values())).values
    kind = cast(Any, text_of(first.parent.attrs.get("kind", "grid")))
    return {
        "name": name,
        "kind": kind,
        "length": first.shape[-1] if kind == "series" else 0,
        "columns": [_described(column_name, c, c.values) for column_name, c in columns.items()],
    }


def _outline(stored: data.Results) -> _core.Result:
    """As the program would give it, but with the file's datasets in place of the tables' values."""
    axes = [(axis.name, _inputs(axis.coordinates)) for axis in stored.axes]
    layout = ("tables", "axes", "quantities", "format_version")
    return {
        "axes": [
            {"name": name, "size": len(found[0]["values"]), "coordinates": found} for name, found in axes
        ],
        "fixed": _inputs(stored.fixed),
        "order": stored.attributes.get("quantities", "").split(),
        "tables": [_table(name, columns) for name, columns in stored.tables.items()],
        "attributes": {name: text for name, text in stored.attributes.items() if name not in layout},
    }
