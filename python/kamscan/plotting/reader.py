"""Opens a result file. Columns stay on the disk until a picture asks for a part of them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .data import Axis, Column, PlotError, Results

FORMAT_VERSION = 1


@contextmanager
def open_results(path: Path) -> Iterator[Results]:
    if not path.is_file():
        raise PlotError(
            f"{path} is a folder, not a result file." if path.is_dir() else f"{path} does not exist."
        )
    try:
        file = _open(path)
    except OSError as error:
        if "signature not found" in str(error):
            raise PlotError(
                f"{path} is not an HDF5 file. Plots are drawn from results saved with -o FILE.h5."
            ) from None
        raise PlotError(f"{path} cannot be read; it may be damaged or cut short: {error}") from error
    with file:
        attributes = {name: text_of(value) for name, value in file.attrs.items()}
        if not attributes.get("tables") or "format_version" not in attributes:
            raise PlotError(f"{path} is an HDF5 file, but not a result of kamscan.")
        if attributes["format_version"] != str(FORMAT_VERSION):
            raise PlotError(
                f"{path} has format version {attributes['format_version']}, and this kamscan reads "
                f"version {FORMAT_VERSION}. Plot it with the kamscan that wrote it."
            )
        try:
            results = _results(file, attributes)
        except KeyError as error:
            raise PlotError(f"a part of {path} is missing: {error}") from error
        yield results


def _open(path: Path) -> h5py.File:
    try:
        return h5py.File(path, "r")
    except OSError as error:
        if "lock" not in str(error):
            raise
    # Many file systems of clusters have no locks, and a result never changes. This is not the first try,
    # since HDF5 would then refuse to open the same file once more in the ordinary way.
    return h5py.File(path, "r", locking=False)


def _results(file: h5py.File, attributes: dict[str, str]) -> Results:
    coordinates: dict[str, dict[str, Column]] = {name: {} for name in attributes.get("axes", "").split()}
    fixed = {}
    for name, dataset in file.get("axes", {}).items():
        if dataset.ndim == 0:
            fixed[name] = _column(dataset)
        else:
            coordinates[name if name in coordinates else "start"][name] = _column(dataset)
    for name, found in coordinates.items():
        if not found:
            raise KeyError(f"/axes/{name}")
    tables = {
        table: {name: _column(file[table][name]) for name in text_of(file[table].attrs["columns"]).split()}
        for table in attributes["tables"].split()
    }
    return Results(attributes, tables, tuple(Axis(*item) for item in coordinates.items()), fixed)


def _column(dataset: h5py.Dataset) -> Column:
    attributes = dataset.attrs
    labels = tuple(text_of(attributes.get("flag_meanings", "")).split())
    return Column(dataset, text_of(attributes.get("units", "")), labels)


def text_of(value: Any) -> str:
    if isinstance(value, h5py.Empty):
        return ""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
