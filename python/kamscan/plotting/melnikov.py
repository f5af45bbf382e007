"""Melnikov's function against the phase, with its zeros."""

import numpy as np
from matplotlib.figure import Figure

from . import style
from .cases import cases_of, name_axes
from .data import Array, Results
from .view import View

TICKS = ("0", r"$\pi/2$", r"$\pi$", r"$3\pi/2$", r"$2\pi$")


def draw(figure: Figure, results: Results, view: View) -> Results:
    figure.set_figheight(3.6)
    axes = figure.add_subplot()
    axes.axhline(0, color="0.6", linewidth=0.6)
    # A column that has the name of a parameter was renamed, so these go by their order.
    phase, function = list(results.tables["function"])[-2:]
    status = next(name for name, column in results.tables["orbits"].items() if column.labels)
    vanishes = results.has_label("orbits", status, "vanishes").ravel()
    has_curve = has_zero = False
    for case in cases_of(results, view, usual=len(style.SERIES)):
        x, y = (results.read_series("function", name, case.index) for name in (phase, function))
        if not np.isfinite(y).any():
            continue
        has_curve = True
        # Rounding noise must not be blown up into a curve.
        axes.plot(x, 0 * y if vanishes[case.index] else y, color=case.colour, linewidth=1.1, label=case.label)
        zeros = _zeros(results, case.index)
        axes.plot(
            zeros, 0 * zeros, "o", color=case.colour, markersize=4.5, mfc="white", clip_on=False, zorder=3
        )
        has_zero |= len(zeros) > 0
    if has_zero:
        axes.plot([], [], "o", color=style.INK, markersize=4.5, mfc="white", label="the manifolds cross")
    if not has_curve:
        style.say(axes, "no function was found; the table orbits says why")
    axes.set_xlim(0, 2 * np.pi)
    if phase not in view.zoom:
        axes.set_xticks(np.pi / 2 * np.arange(len(TICKS)), TICKS)
    name_axes(axes, results, view, phase, function)
    unit = style.symbol(results.attributes.get("parameter", ""))
    axes.set(
        xlabel=r"polar phase $\psi_0$ at the apoapsis",
        ylabel=rf"$\mathcal{{M}}$: gap in $L^2$ per unit {unit}",
    )
    return results


def _zeros(results: Results, case: int) -> Array:
    """The table counts the points of the whole grid, of which a part may be shown."""
    point = 0
    place = np.unravel_index(case, [len(axis) for axis in results.axes]) if results.axes else ()
    for axis, i in zip(results.axes, place, strict=True):
        point = point * next(iter(axis.coordinates.values())).values.shape[0] + axis.indices[i]
    sets, phases = (np.asarray(column.values[:]) for column in list(results.tables["zeros"].values())[:2])
    return np.asarray(phases[sets == point], dtype=float)
