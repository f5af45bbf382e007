"""Pictures of `kamscan orbit`: an orbit from above and from the side, or a phase portrait."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .cases import Case, cases_of, name_axes
from .data import Array, PlotError, Results
from .view import View

MOST_SAMPLES = 200_000
MOST_TIME_SERIES = 8


class Orbits:
    """The samples of the orbits that are drawn."""

    def __init__(self, results: Results, view: View, usual: int) -> None:
        self.results = results
        self.cases = cases_of(results, view, usual)
        samples = results.tables["trajectory"]["tau"].values.shape[-1]
        self.rows = slice(None, None, -(-samples // MOST_SAMPLES))
        if samples > MOST_SAMPLES:
            view.note(f"one sample in {self.rows.step} is drawn")

    def read(self, case: Case, name: str) -> Array:
        return self.results.read_series("trajectory", name, case.index, self.rows)


def draw(figure: Figure, results: Results, view: View) -> Results:
    if view.kind not in ("auto", "curves"):
        raise PlotError(f"a trajectory has no {view.kind}. Leave out --kind, or run kamscan scan.")
    names = [name for name in results.tables["trajectory"] if name not in ("tau", "t")]
    radius = next((name for name in ("rho", "r", "x") if name in names), None)
    if view.columns or view.kind == "curves":
        shown = list(view.columns) or [name for name in names if not name.endswith("dot")]
        figure.set_figheight(1.5 + 1.7 * len(shown))
        panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
        orbits = Orbits(results, view, MOST_TIME_SERIES)
        for axes, name in zip(panels, shown, strict=True):
            _against_time(axes, orbits, view, name)
            axes.label_outer()
    elif radius and {"z", "phi"} <= set(names):
        _in_space(figure, Orbits(results, view, 4), view, radius)
    else:
        _portrait(figure, Orbits(results, view, 200), view, names)
    for axes in figure.axes:
        if not any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
            style.say(axes, "no orbit ran: see the table orbits")
    return results


def _line(axes: Axes, case: Case, x: Array, y: Array) -> None:
    axes.plot(x, y, color=case.colour, linewidth=0.7, label=case.label, rasterized=len(x) > 20_000)


def _against_time(axes: Axes, orbits: Orbits, view: View, name: str) -> None:
    clock = orbits.results.attributes["clock"]
    for case in orbits.cases:
        _line(axes, case, orbits.read(case, clock), orbits.read(case, name))
    axes.margins(x=0)
    name_axes(axes, orbits.results, view, clock, name)


def _in_space(figure: Figure, orbits: Orbits, view: View, radius: str) -> None:
    figure.set_figheight(5.6)
    panels = figure.subplot_mosaic([["above", "side"], ["time", "time"]], height_ratios=[2, 1])
    above, side = panels["above"], panels["side"]
    for case in orbits.cases:
        z, phi, reach = (orbits.read(case, name) for name in ("z", "phi", radius))
        if radius != "rho":
            reach = np.sqrt(np.maximum(reach**2 - z**2, 0))
        _line(above, case, reach * np.cos(phi), reach * np.sin(phi))
        _line(side, case, reach, z)
        for axes, height in ((above, reach[0] * np.sin(phi[0])), (side, z[0])):
            axes.plot(reach[0], height, "o", color=case.colour, markersize=3.5)
    if np.isfinite(above.dataLim.bounds).all():
        above.plot(0, 0, "+", color=style.INK)
    name_axes(side, orbits.results, view, radius, "z")
    cylinder, units = style.distance_from_axis(radius), style.units_of(orbits.results, radius)
    side.set_xlabel(f"${cylinder}${units}")
    above.set(xlabel=rf"${cylinder}\,\cos\phi${units}", ylabel=rf"${cylinder}\,\sin\phi${units}")
    above.set_aspect("equal", adjustable="datalim")
    if not view.zoom.keys() & {radius, "z"}:
        side.set_aspect("equal", adjustable="datalim")
    _against_time(panels["time"], orbits, view, radius)


def _in_one_turn(orbits: Orbits, case: Case, names: tuple[str, str]) -> Array:
    """Two columns, with angles taken from -pi to pi, and a gap in the line wherever one wraps."""
    series = np.array([orbits.read(case, name) for name in names])
    is_angle = [[orbits.results.tables["trajectory"][name].units == "rad"] for name in names]
    turns = np.where(is_angle, np.round(np.nan_to_num(series) / (2 * np.pi)), 0)
    gaps = 1 + np.flatnonzero(np.diff(turns).any(axis=0))
    return np.insert(series - 2 * np.pi * turns, gaps, np.nan, axis=1)


def _portrait(figure: Figure, orbits: Orbits, view: View, names: list[str]) -> None:
    """Each coordinate with its momentum. The coordinates come first."""
    pairs = list(zip(names, names[len(names) // 2 :], strict=False))[:2]
    if len(pairs) == 2:
        pairs.append((pairs[0][0], pairs[1][0]))
    few = len(orbits.cases) == 1
    figure.set_figheight((4.6 if len(pairs) == 1 else 2.8) + (1.8 if few else 0))
    grid = figure.add_gridspec(2 if few else 1, len(pairs), height_ratios=[2, 1] if few else [1])
    for column, (x, y) in enumerate(pairs):
        axes = figure.add_subplot(grid[0, column])
        for case in orbits.cases:
            _line(axes, case, *_in_one_turn(orbits, case, (x, y)))
        name_axes(axes, orbits.results, view, x, y)
    if few:
        _against_time(figure.add_subplot(grid[1, :]), orbits, view, names[0])
