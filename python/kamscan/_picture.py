"""Hands a result in memory to kamscan.plotting."""

from __future__ import annotations

import io
import sys
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from . import _core, plotting
from ._catalogue import in_python
from ._table import Table, label_codes
from .errors import InputError
from .plotting import View
from .plotting.figure import check_output
from .plotting.style import SETTINGS

__all__ = ["View", "orbit_count", "plot"]


class Picture(Figure):
    """Keeps its style whenever it is saved or shown."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with mpl.rc_context(SETTINGS):
            super().savefig(*arguments, **keywords)

    def _ipython_display_(self) -> None:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=200)
        size = {"width": round(100 * self.get_figwidth())}
        content = {"text/plain": repr(self), "image/png": image.getvalue()}
        sys.modules["IPython.display"].display(content, metadata={"image/png": size}, raw=True)
        if "inline" in mpl.get_backend():  # which would show it once more at the end of the cell
            sys.modules["matplotlib.pyplot"].close(self)


def orbit_count(orbits: int | str | None) -> int | None:
    if orbits is None:
        return None
    if orbits == "all":
        return sys.maxsize
    if not isinstance(orbits, Integral) or int(orbits) < 1:
        raise InputError(f'`orbits` takes a count from 1 up, or "all", not {orbits!r}')
    return int(orbits)


def plot(result: _core.Result, view: View, output: str | None, dpi: float, force: bool) -> Figure:
    try:
        if output is None:
            return _draw_with_pyplot(drawable(result), view)
        check_output(Path(output), force)
        figure = plotting.draw(drawable(result), view, Picture)
        plotting.save(figure, Path(output), dpi, force)
    except plotting.PlotError as error:
        raise InputError(in_python(str(error))) from None
    return figure


def _draw_with_pyplot(results: plotting.Results, view: View) -> Figure:
    from matplotlib import pyplot

    pyplot.draw_if_interactive()  # loads the back end, whose own settings must outlast those of the style
    before = set(pyplot.get_fignums())
    try:
        return plotting.draw(results, view, partial(pyplot.figure, FigureClass=Picture))
    except BaseException:
        for number in set(pyplot.get_fignums()) - before:
            pyplot.close(number)
        raise


def drawable(result: _core.Result) -> plotting.Results:
    """In the shapes and types of a file, so that both give the same picture."""

    def named(columns: list[_core.Filled], shape: tuple[int, ...]) -> dict[str, plotting.Column]:
        return {
            column["name"]: plotting.Column(
                _as_stored(column, shape), column["units"], tuple(column["labels"])
            )
            for column in columns
        }

    return plotting.Results(
        result["attributes"],
        {table["name"]: named(table["columns"], _shape(result, table)) for table in result["tables"]},
        tuple(plotting.Axis(axis["name"], named(axis["coordinates"], (-1,))) for axis in result["axes"]),
        named(result["fixed"], ()),
    )


def _as_stored(column: _core.Filled, shape: tuple[int, ...]) -> Any:
    values: Any = column["values"]
    if not isinstance(values, np.ndarray):
        return values  # the dataset of a lazy result
    return (label_codes(column) if column["labels"] else values).reshape(shape)


def _shape(result: _core.Result, table: _core.Table) -> tuple[int, ...]:
    values: Any = table["columns"][0]["values"]
    return Table(result, table).shape if isinstance(values, np.ndarray) else values.shape
