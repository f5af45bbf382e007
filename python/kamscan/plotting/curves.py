"""Columns against one swept quantity: rotation curves, chaos indicators and the like."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from . import orbits, style
from .data import Array, Results, within
from .maps import cell_edges
from .plateaus import Plateau, find_plateaus
from .view import View

LABEL_SIZE = np.array([0.045, 0.085])
"""Of a plateau's label, as a share of the panel."""

LABEL_PLACES = np.array(
    [(0, 0.8), (0, -0.8), (-0.5, 0.8), (0.5, -0.8), (0.5, 0.8), (-0.5, -0.8), (0.8, -0.3), (-0.8, 0.3)]
)
"""Where it may go, in its own size from the plateau, best first."""

KINDS_OF_ORBIT = (
    (style.INK, "", "o"),
    (style.CHAOTIC, "chaotic", "x"),
    (style.RESONANT, "on a plateau", "o"),
    (style.UNDECIDED, "undecided", "+"),
)
"""The colour on a lone curve, the word in the legend, and the marker where colours tell curves apart."""


@dataclass(frozen=True)
class Curve:
    """One line of starts."""

    members: Array
    """Its orbits, counted over the swept axes."""
    x: Array
    plateaus: Sequence[Plateau]
    colour: str | None = None
    """Set if it is one of several; a lone curve is coloured by the kind of each orbit."""


def trace(results: Results, members: Array, x: Array, ordered: bool, colour: str | None = None) -> Curve:
    """`ordered` says that neighbours in x are neighbours in phase space, as a plateau needs."""
    members, x = members[np.isfinite(x)], x[np.isfinite(x)]
    if not ordered:
        return Curve(members, x, [], colour)
    nu, error = (orbits.measured(results, name).ravel() for name in ("rotation_number", "rotation_error"))
    found = find_plateaus(x, nu[members], error[members], orbits.chaotic(results).ravel()[members])
    return Curve(members, x, found, colour)


def draw(axes: Axes, results: Results, view: View, along: str, name: str, curves: Sequence[Curve]) -> None:
    values, label = orbits.for_display(results, name, view.zoom.get(name))
    values, chaotic = values.ravel(), orbits.chaotic(results).ravel()
    undecided = orbits.undecided(results).ravel()
    axes.set(xlabel=style.axis_label(results, along), ylabel=label)
    if along in view.zoom:
        axes.set_xlim(view.zoom[along])
    if style.is_geometric(curves[0].x):
        axes.set_xscale("log")

    shown = np.concatenate([curve.members[within(curve.x, view.zoom.get(along))] for curve in curves])
    _set_value_axis(axes, results, view, name, values[shown])
    size = float(np.clip(30 / max(1, len(shown) / len(curves)) ** 0.45, 1, 4))
    for curve in curves:
        # What is negative lies below a logarithmic axis, and is drawn on its edge.
        y = values[curve.members]
        if axes.get_yscale() == "log":
            y = np.where(y <= 0, axes.get_ylim()[0], y)
        kinds = np.where(undecided[curve.members], 3, chaotic[curve.members])
        for plateau in curve.plateaus:
            kinds[plateau.members] = 2
        for kind, (colour, word, among_several) in enumerate(KINDS_OF_ORBIT):
            mine = kinds == kind
            marker = among_several if curve.colour else "o"
            axes.plot(
                *(curve.x[mine], y[mine], marker),
                color=curve.colour or colour,
                markersize=size * (1 if marker == "o" else 1.3),
                mew=0 if marker == "o" else 0.5,
                rasterized=len(y) > 2000,
            )
            if word and np.isin(curve.members[mine], shown).any() and (marker != "o" or not curve.colour):
                style.legend_entry(axes, word, "0.3" if curve.colour else colour, marker)
    _mark_lost(axes, results, curves, shown)
    if name == "rotation_number":
        _label_plateaus(axes, curves, values)


def _set_value_axis(axes: Axes, results: Results, view: View, name: str, values: Array) -> None:
    words = results.tables["orbits"][name].labels
    if words:
        axes.set_yticks(range(len(words)), [style.plain(word) for word in words])
        axes.set_yticks([], minor=True)
        axes.set_ylim(-0.5, len(words) - 0.5)
        return
    logarithmic = orbits.is_logarithmic(name, values, view.zoom.get(name))
    extent = orbits.value_range(values, logarithmic)
    if extent is None:
        style.say(axes, "no values here")
        axes.set_yticks([])
        return
    if logarithmic:
        axes.set_yscale("log")
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(np.array(extent))
    padded = scale.inverted().transform(np.array([low, high]) + np.array([-0.07, 0.13]) * (high - low))
    axes.set_ylim(view.zoom.get(name, (padded[0], padded[1])))


def _mark_lost(axes: Axes, results: Results, curves: Sequence[Curve], shown: Array) -> None:
    """Shades the starts that gave no orbit. Several curves each get a strip along the bottom."""
    for word, mask in orbits.lost(results).items():
        if not mask.ravel()[shown].any():
            continue
        colour = style.label_colour(word, 0)
        style.legend_entry(axes, style.plain(word), colour, "s")
        for row, curve in enumerate(curves):
            x, first = np.unique(curve.x, return_index=True)
            if not len(x):
                continue
            changes = np.flatnonzero(np.diff(mask.ravel()[curve.members[first]], prepend=False, append=False))
            spans = cell_edges(x)[changes].reshape(-1, 2)
            whole = len(curves) == 1 and word == "forbidden"
            thickness = 0.04 if len(curves) == 1 else 0.015
            axes.broken_barh(
                [(start, end - start) for start, end in spans],
                (0, 1) if whole else (row * thickness, thickness),
                transform=axes.get_xaxis_transform(),
                facecolor=colour,
                edgecolor=curve.colour or "none",
                linewidth=0.4,
                zorder=0.5,
                rasterized=len(spans) > 500,
            )


def _label_plateaus(axes: Axes, curves: Sequence[Curve], values: Array) -> None:
    """Each label goes where it covers the fewest points. Simple fractions have the first choice."""
    candidates = [(plateau, curve) for curve in curves for plateau in curve.plateaus]
    candidates.sort(key=lambda pair: (pair[0].fraction.denominator, -len(pair[0].members)))
    left, right = axes.get_xlim()
    to_panel = (axes.transScale + axes.transLimits).transform
    data = to_panel(np.concatenate([np.column_stack([curve.x, values[curve.members]]) for curve in curves]))
    placed: list[Array] = []
    for plateau, curve in candidates:
        x = curve.x[plateau.members]
        start, end = max(x[0], left), min(x[-1], right)
        level = float(np.median(values[curve.members[plateau.members]]))
        middle = ((start + end) / 2, level)
        if start > end or not 0 <= to_panel(middle)[1] <= 1:
            continue
        colour = curve.colour or style.RESONANT
        axes.plot([start, end], [level, level], color=colour, linewidth=0.8)
        spots = [
            spot
            for spot in to_panel(middle) + LABEL_SIZE * LABEL_PLACES
            if np.all(np.abs(spot - 0.5) < 0.5 - LABEL_SIZE / 2)
            and all(np.any(np.abs(spot - other) > LABEL_SIZE) for other in placed)
        ]
        if spots:
            placed.append(
                min(spots, key=lambda spot: np.all(np.abs(data - spot) < 0.6 * LABEL_SIZE, axis=1).sum())
            )
            text = "1 ≡ 0" if plateau.fraction == 0 and level > 0.5 else str(plateau.fraction)
            axes.annotate(
                text,
                middle,
                tuple(placed[-1]),
                textcoords="axes fraction",
                ha="center",
                va="center",
                color=colour,
            )
