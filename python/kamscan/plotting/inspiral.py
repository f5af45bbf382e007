"""The pictures of an `inspiral`: one passage in detail, or residence times over a sweep."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import orbits, scan, sections, style
from .cases import name_axes
from .data import Array, PlotError, Results, within
from .view import View

MOST_POINTS = 200_000
STAGES = (("before", style.INK), ("in the resonance", style.RESONANT), ("after", style.SERIES[4]))
OUTCOMES = ("missed", "transient", "sustained", "undecided")


@dataclass(frozen=True)
class Stay:
    """The crossings at which one inspiral entered and left the resonance; infinite if it never did."""

    resonance: Fraction | None
    entered: float
    left: float

    def stages(self, crossings: Array) -> Array:
        return (crossings >= self.entered).astype(int) + (crossings >= self.left)


def draw(figure: Figure, results: Results, view: View) -> Results:
    has_outcome = "outcome" in results.tables["orbits"]
    if not results.swept and view.kind in ("auto", "section") and results.tables.keys() - {"orbits"}:
        _one_inspiral(figure, results, view)
        return results
    if results.swept and results.tables.keys() - {"orbits"} and view.kind == "auto":
        view.note(f"--at {results.swept[0].name}=VALUE shows one inspiral in detail")
    if len(results.swept) == 1 and has_outcome and view.kind == "auto" and not view.columns:
        _residence(figure, results.thinned(MOST_POINTS, view.zoom), view)
        return results
    columns = ("outcome", "residence_time") if has_outcome else ("t", "Lz_end")
    if view.kind != "section":
        results = replace(results, tables={"orbits": results.tables["orbits"]})
    quiet = replace(view, note=lambda text: text == scan.HINT or view.note(text))
    return scan.draw(figure, results, replace(quiet, columns=view.columns or columns))


def _one_inspiral(figure: Figure, results: Results, view: View) -> None:
    has_section = "sections" in results.tables
    has_curve = "curve" in results.tables and view.kind == "auto"
    has_elements = "elements" in results.tables and view.kind == "auto"
    if not has_section and not has_curve and not has_elements:
        raise PlotError("this result holds no crossings. Run the inspiral with --sections.")
    resonance = results.attributes.get("resonance")
    entered, left = (
        float(np.nan_to_num(orbits.measured(results, name), nan=np.inf)) for name in ("entered", "left")
    )
    stay = Stay(Fraction(resonance) if resonance else None, entered, left)
    heights = [3.1] * has_section + [1.6] * has_elements + [2.3] * has_curve
    figure.set_figheight(sum(heights) + 0.9)
    has_strobe = np.isfinite(entered)
    grid = figure.add_gridspec(len(heights), 1 + has_strobe, height_ratios=heights)
    if has_section:
        _section(figure.add_subplot(grid[0, 0]), results, View() if has_strobe else view, stay)
    if has_section and has_strobe:
        _strobe(figure.add_subplot(grid[0, 1]), results, view, stay)
    if has_elements:
        panels = grid[int(has_section), :].subgridspec(1, 3)
        for column, name in enumerate(("p", "e", "iota_deg")):
            _element(figure.add_subplot(panels[column]), results, view, name)
    if has_curve:
        _curve(figure.add_subplot(grid[-1, :]), results, view, stay)


def _kept_crossings(results: Results) -> int:
    room = next(iter(results.tables["sections"].values())).values.shape[-1]
    return min(int(results.read("orbits", "crossings")), room)


def _points(results: Results, rows: slice) -> Array:
    """The crossing numbers and the section's coordinates, as three rows."""
    names = sections.coordinates(results)
    x, y = (results.read_series("sections", name, 0, rows) for name in names)
    return np.array([np.arange(rows.start, rows.stop, rows.step) + 1, x, y])


def _scatter(axes: Axes, x: Array, y: Array, stages: Array, size: float, labelled: bool) -> None:
    for stage, (word, colour) in enumerate(STAGES):
        mine = stages == stage
        axes.plot(x[mine], y[mine], "o", color=colour, markersize=size, mew=0, rasterized=len(x) > 2000)
        if labelled and mine.any():
            style.legend_entry(axes, word, colour)


def _section(axes: Axes, results: Results, view: View, stay: Stay) -> None:
    count = _kept_crossings(results)
    name_axes(axes, results, view, *sections.coordinates(results))
    if count == 0:
        style.say(axes, "the inspiral did not cross the section")
        return
    n, x, y = _points(results, slice(0, count, 1 + count // MOST_POINTS))
    size = float(np.clip(12 / len(n) ** 0.27, 0.5, 3))
    _scatter(axes, x, y, stay.stages(n), size, bool(np.isfinite(stay.entered)))
    outcome = results.tables["orbits"].get("outcome")
    if outcome is not None:
        axes.set_title(f"{stay.resonance}: {outcome.labels[int(results.read('orbits', 'outcome'))]}")


def _strobe(axes: Axes, results: Results, view: View, stay: Stay) -> None:
    """Every period-th crossing, from a while before the entry to a while after the exit."""
    assert stay.resonance is not None
    period, count = stay.resonance.denominator, _kept_crossings(results)
    end = int(min(stay.left, count))
    margin = max(int(min(end - stay.entered, 40 * period)) // 3, 3 * period)
    first, last = max(int(stay.entered) - margin, 1), min(end + margin, count)
    names = sections.coordinates(results)
    if view.zoom.keys() & set(names):
        first, last = 1, count
    step = period * (1 + (last - first) // (period * MOST_POINTS))
    chains = [
        _points(results, slice(row, last, step)) for row in range(first - 1, min(first - 1 + period, last))
    ]

    def merit(chain: Array) -> tuple[int, float]:
        """The chain that fills the zoomed range, or else the one that stays nearest to the axis."""
        shown = within(chain[1], view.zoom.get(names[0])) & within(chain[2], view.zoom.get(names[1]))
        inside = shown & (stay.stages(chain[0]) == 1)
        return round(inside.sum() / max(1, (stay.stages(chain[0]) == 1).sum())), -abs(chain[2].mean())

    n, x, y = max(chains, key=merit)
    _scatter(axes, x, y, stay.stages(n), float(np.clip(12 / len(n) ** 0.3, 1, 3)), False)
    for crossing, word, marker in ((stay.entered, "entry", "o"), (stay.left, "exit", "s")):
        if np.isfinite(crossing):
            at = np.abs(n - crossing).argmin()
            label = f"{word}, crossing {crossing:.0f}"
            axes.plot(x[at], y[at], marker, color=style.CHAOTIC, mfc="none", markersize=7, label=label)
    axes.set_title(f"one crossing in {period}")
    name_axes(axes, results, view, *names)
    axes.locator_params(axis="x", nbins=4)


def _element(axes: Axes, results: Results, view: View, name: str) -> None:
    t, values = (results.read_series("elements", column, 0) for column in ("t", name))
    axes.plot(t, values, color=style.INK, linewidth=1)
    name_axes(axes, results, view, "t", name)
    axes.locator_params(nbins=4)


def _curve(axes: Axes, results: Results, view: View, stay: Stay) -> None:
    n, t, nu = (results.read_series("curve", name, 0) for name in ("crossing", "t", "rotation_number"))
    known = np.isfinite(nu)
    name_axes(axes, results, view, "t", "rotation_number")
    if not known.any():
        style.say(axes, "no frozen geodesic has a rotation number")
        return
    n, t, nu = n[known], t[known], np.unwrap(nu[known], period=1)
    if np.isfinite(stay.entered) and stay.resonance is not None:
        level = float(stay.resonance) + np.round(
            nu[np.abs(n - stay.entered).argmin()] - float(stay.resonance)
        )
        start = float(results.read("orbits", "t_entered"))
        end = start + float(results.read("orbits", "residence_time"))
        axes.axvspan(start, end, color=style.RESONANT, alpha=0.12, linewidth=0)
        axes.plot([start, end], [level, level], color=style.RESONANT, linewidth=0.8)
        axes.annotate(
            str(stay.resonance),
            ((start + end) / 2, level),
            (0, 6),
            textcoords="offset points",
            ha="center",
            color=style.RESONANT,
        )
    _scatter(axes, t, nu, stay.stages(n), 2.5, bool(np.isfinite(stay.entered)))
    axes.margins(y=0.15)


def _residence(figure: Figure, results: Results, view: View) -> None:
    (axis,) = results.swept
    varying = [name for name in axis.coordinates if np.ptp(axis.values(name)) > 0]
    along = varying[0] if len(varying) == 1 else axis.name
    x, time = axis.values(along), results.read("orbits", "residence_time")
    still_inside = np.isfinite(time) & np.isnan(results.read("orbits", "left"))
    figure.set_figheight(4)
    axes = figure.add_subplot()
    if np.any(time > 0) and np.nanmax(time) > 10 * np.min(time[time > 0]):
        axes.set_yscale("log")
    if style.is_geometric(x):
        axes.set_xscale("log")
    size = float(np.clip(30 / len(x) ** 0.4, 1, 4))
    for word in OUTCOMES:
        colour = style.LABEL_COLOURS[word]
        mine = results.has_label("orbits", "outcome", word)
        look: dict[str, Any] = {"color": colour, "markersize": size, "mew": 0, "rasterized": len(x) > 2000}
        axes.plot(x[mine & (time > 0) & ~still_inside], time[mine & (time > 0) & ~still_inside], "o", **look)
        axes.plot(x[mine & (time > 0) & still_inside], time[mine & (time > 0) & still_inside], "^", **look)
        timeless = x[mine & ~(time > 0)]
        axes.plot(timeless, np.full(len(timeless), 0.015), "s", transform=axes.get_xaxis_transform(), **look)
        if mine.any():
            style.legend_entry(axes, f"{word} ({mine.sum()})", colour)
    if still_inside.any():
        style.legend_entry(axes, "not yet left", "0.3", "^")
    if not np.any(time > 0):
        style.say(axes, "no inspiral spent a cycle in the resonance")
        axes.set_yticks([])
    name_axes(axes, results, view, along, "residence_time")
    axes.set_ylabel(f"time in the resonance {results.attributes.get('resonance', '')}  [M]")
