"""Periodic points and manifolds over the section of one parameter set."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from . import style
from .cases import name_axes
from .data import Array, Results, Rows
from .sections import coordinates
from .view import View

BACKDROP = "0.62"
MARKERS = {"elliptic": "o", "parabolic": "s", "hyperbolic": "X"}
KIND_COLOURS = {"elliptic": "#009e73", "parabolic": "#cc79a7", "hyperbolic": style.INK}
MANIFOLD_COLOURS = {"unstable": style.CHAOTIC, "stable": style.RESONANT}


def shown_sets(results: Results) -> Array:
    """The values of the column `set` that belong to the part of the grid that is shown."""
    if not results.axes:
        return np.zeros(1, dtype=int)
    sizes = [next(iter(axis.coordinates.values())).values.shape[0] for axis in results.axes]
    shown = np.arange(np.prod(sizes)).reshape(sizes)[np.ix_(*(axis.indices for axis in results.axes))].ravel()
    if results.attributes["command"] != "periodic":
        return shown
    # Guesses that share their parameters are listed under the first of them.
    places = np.unravel_index(np.arange(np.prod(sizes)), sizes)
    parameters = [
        np.asarray(column.values[:])[place]
        for axis, place in zip(results.axes, places, strict=True)
        for name, column in axis.coordinates.items()
        if name not in ("start", *coordinates(results))
    ] or [np.zeros(np.prod(sizes))]
    _, first, group = np.unique(np.transpose(parameters), axis=0, return_index=True, return_inverse=True)
    return np.unique(first[group.ravel()[shown]])


def rows_of(results: Results, table: str, sets: Array) -> Rows:
    """The rows of a list that belong to these sets; no columns, if there is no such list."""
    columns = results.tables.get(table)
    if columns is None:
        return {}
    wanted = np.isin(columns["set"].values[:], sets)
    return {name: np.asarray(column.values[:])[wanted] for name, column in columns.items()}


def by_label(results: Results, table: str, name: str, rows: Mapping[str, Array]) -> dict[str, Array]:
    """Where each word of a label column occurs."""
    masks = {word: rows[name] == code for code, word in enumerate(results.tables[table][name].labels)}
    return {word: mask for word, mask in masks.items() if mask.any()}


def mark(axes: Axes, kind: str, x: Array, y: Array, size: float = 5) -> None:
    size += kind == "hyperbolic"
    axes.plot(x, y, MARKERS[kind], color=KIND_COLOURS[kind], ms=size, mec="w", mew=0.4, zorder=4, label=kind)


def draw(axes: Axes, results: Results, view: View, sets: Array, dot: float = 0.7) -> None:
    x, y = coordinates(results)
    if backdrop := rows_of(results, "sections", sets):
        axes.plot(backdrop[x], backdrop[y], "o", color=BACKDROP, ms=dot, mew=0, rasterized=True, snap=False)
    if manifolds := rows_of(results, "manifolds", sets):
        for word, mask in by_label(results, "manifolds", "manifold", manifolds).items():
            ends = 1 + np.flatnonzero(np.diff(manifolds["curve"][mask]) | np.diff(manifolds["orbit"][mask]))
            line = [np.insert(manifolds[name][mask], ends, np.nan) for name in (x, y)]
            axes.plot(*line, color=MANIFOLD_COLOURS[word], linewidth=0.5, label=f"{word} manifold")
    points = rows_of(results, "points", sets)
    for kind, mask in by_label(results, "points", "kind", points).items():
        mark(axes, kind, points[x][mask], points[y][mask], 5 if len(mask) < 60 else 3.5)
    if not len(points[x]):
        style.say(axes, "no periodic orbit was found")
        axes.texts[-1].set_backgroundcolor("white")
    axes.margins(0.03)
    name_axes(axes, results, view, x, y)
