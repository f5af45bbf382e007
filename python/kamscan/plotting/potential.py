"""Pictures of `kamscan potential`: both potentials, the curve of zero velocity and the phase portrait."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .cases import Case, cases_of, name_axes
from .data import Array, PlotError, Results, Rows
from .view import View


def draw(figure: Figure, results: Results, view: View) -> Results:
    if view.kind not in ("auto", "curves"):
        raise PlotError(f"a potential has no {view.kind}. Leave out --kind.")
    if "potential" not in results.tables:
        _isco(figure, results, view)
        return results
    painter = Painter(results, view)
    panels = {"E_min": painter.least_energy, "portrait": painter.portrait}
    if "zero_velocity" in results.tables:
        panels = {"V": painter.potential, "zero_velocity": painter.zero_velocity, **panels}
    if not set(view.columns) <= panels.keys():
        raise PlotError("--columns takes V and E_min for a potential.")
    shown = list(view.columns or panels)
    across = min(len(shown), 2)
    figure.set_figheight(4.5 if len(shown) == 1 else 0.8 + 2.8 * len(shown) / across)
    grid = figure.subplots(len(shown) // across, across, squeeze=False)
    for axes, name in zip(grid.flat, shown, strict=True):
        axes.set_xlim(painter.reach())
        panels[name](axes)
    return results


def _values_at(places: Array, x: Array, y: Array) -> Array:
    """Of a curve, at those places that it covers."""
    if not len(x):
        return y
    order = np.argsort(x)
    values: Array = np.interp(places, x[order], y[order], left=np.nan, right=np.nan)
    return values[np.isfinite(values)]


def _broken_at_poles(y: Array) -> Array:
    """Without the strokes that would join a large value to one of the other sign."""
    jumps = (np.sign(y[1:]) != np.sign(y[:-1])) & (np.abs(y[1:]) > 1) & (np.abs(y[:-1]) > 1)
    return np.where(np.append(jumps, False)[: len(y)], np.nan, y)


class Painter:
    def __init__(self, results: Results, view: View) -> None:
        self.results, self.view = results, view
        self.position = results.attributes["position"]
        self.cases = cases_of(results, view, 4)

    def rows(self, table: str, case: Case) -> Rows:
        columns = self.results.tables[table]
        own = np.ones(columns[self.position].values.shape, dtype=bool)
        for name, value in case.values.items():
            own &= columns[name].values[:] == value
        places = np.flatnonzero(own)
        part = slice(places[0], places[-1] + 1) if len(places) else slice(0)
        return {name: column.values[part][own[part]] for name, column in columns.items()}

    def curves(self, table: str, case: Case) -> Iterator[Rows]:
        rows = self.rows(table, case)
        for number in np.unique(rows["curve"]):
            yield {name: values[rows["curve"] == number] for name, values in rows.items()}

    def gather(self, table: str, name: str) -> Array:
        return np.concatenate([self.rows(table, case)[name] for case in self.cases])

    def reach(self) -> tuple[float, float]:
        positions = self.gather("potential", self.position)
        if len(np.unique(positions)) < 2:
            raise PlotError(f"there is no curve to draw. Give several values of {self.position}, or none.")
        return (0 if positions.min() < 0.3 * positions.max() else positions.min()), positions.max()

    def _against_position(self, axes: Axes, name: str, landmarks: Array) -> None:
        """A potential has poles, so the panel spans its outer part and the landmarks near that."""
        outer = []
        for case in self.cases:
            rows = self.rows("potential", case)
            x, y = rows[self.position], rows[name]
            axes.plot(x, _broken_at_poles(y), color=case.colour, linewidth=1.2, label=case.label)
            outer.append(y[(x > x.min() + 0.25 * np.ptp(x)) & np.isfinite(y)] if len(x) else y)
        if len(values := np.concatenate(outer)) > 1:
            near = np.abs(landmarks - np.median(values)) < 6 * np.ptp(values)
            values = np.concatenate([values, landmarks[near]])
            axes.set_ylim(values.min() - 0.4 * np.ptp(values), values.max() + 0.4 * np.ptp(values))
        name_axes(axes, self.results, self.view, self.position, name)

    def potential(self, axes: Axes) -> None:
        axes.axhline(0, color="0.6", linewidth=0.6)
        landmarks = [np.zeros(1)]
        for case in self.cases:
            rows, circular = self.rows("potential", case), self.rows("circular", case)[self.position]
            landmarks.append(_values_at(circular, rows[self.position], rows["V"]))
        self._against_position(axes, "V", np.concatenate(landmarks))

    def least_energy(self, axes: Axes) -> None:
        landmarks = [self.gather("circular", "energy")]
        for case in self.cases:
            rows = self.rows("circular", case)
            stable = (rows["radial"] == 0) & (rows["vertical"] == 0)
            for chosen, face in ((stable, case.colour), (~stable, "white")):
                x, y = rows[self.position][chosen], rows["energy"][chosen]
                axes.plot(x, y, "o", color=case.colour, mfc=face, markersize=4.5, zorder=3)
        for word, face in (("stable", style.INK), ("unstable", "white")):
            axes.plot([], [], "o", color=style.INK, mfc=face, markersize=4.5, label=f"{word} circular orbit")
        if "E" in self.results.tables["potential"]:
            landmarks.append(np.unique(self.gather("potential", "E")))
            for energy in landmarks[-1]:
                axes.axhline(energy, color="0.6", linewidth=0.6)
        self._against_position(axes, "E_min", np.concatenate(landmarks))

    def zero_velocity(self, axes: Axes) -> None:
        for case in self.cases:
            for curve in self.curves("zero_velocity", case):
                reach = curve[self.position]
                if self.position != "rho":
                    reach = np.sqrt(np.maximum(reach**2 - curve["z"] ** 2, 0))
                axes.plot(reach, curve["z"], color=case.colour, linewidth=1.2)
        if not axes.lines:
            style.say(axes, "no curve of zero velocity")
        name_axes(axes, self.results, self.view, self.position, "z")
        units = style.units_of(self.results, self.position)
        axes.set_xlabel(f"${style.distance_from_axis(self.position)}${units}")

    def portrait(self, axes: Axes) -> None:
        momentum = f"p_{self.position}"
        words = self.results.tables["portrait"]["level"].labels
        looks = {"given": (1.3, "-"), "separatrix": (1.1, "--"), "other": (0.5, "-")}
        heights: list[float] = []
        for case in self.cases:
            # The momentum diverges at the horizon, so the scale is taken at the wells, or half way out.
            circular = self.rows("circular", case)
            wells = circular[self.position][(circular["radial"] == 0) & (circular["vertical"] == 0)]
            marks = wells if len(wells) else np.array([np.mean(axes.get_xlim())])
            for curve in self.curves("portrait", case):
                level = words[curve["level"][0]]
                x, y = curve[self.position], curve[momentum]
                if level != "separatrix":
                    heights.extend(np.abs(_values_at(marks, x, y)))
                if level != "other" or len(self.cases) == 1 or "zero_velocity" not in self.results.tables:
                    axes.plot(x, y, looks[level][1], color=case.colour, linewidth=looks[level][0])
        if not axes.lines:
            style.say(axes, "no orbit stays in the equator")
        if any(line.get_linestyle() == "--" for line in axes.lines):
            axes.plot([], [], "--", color=style.INK, linewidth=1.1, label="separatrix")
        if (top := 1.25 * max(heights, default=0)) > 0:
            axes.set_ylim(-top, top)
        name_axes(axes, self.results, self.view, self.position, momentum)


def _isco(figure: Figure, results: Results, view: View) -> None:
    if not results.swept:
        raise PlotError("one ISCO makes no picture. Give Lz for the potentials, or sweep a parameter.")
    along = max(results.swept, key=len)
    position = results.attributes["position"]
    if view.columns:
        raise PlotError("the picture of the ISCO shows its radius, E and Lz. Leave out --columns.")
    figure.set_figheight(6.5)
    cases = cases_of(results.keep(along, slice(1)), view, 8)
    for axes, name in zip(figure.subplots(3, sharex=True), (position, "E", "Lz"), strict=True):
        for sense, dashes in (("prograde", "-"), ("retrograde", "--")):
            values = np.moveaxis(results.read("isco", f"{name}_{sense}"), results.swept.index(along), -1)
            for case in cases:
                y = np.abs(values.reshape(-1, len(along))[case.index])
                label = case.label if dashes == "-" else None
                axes.plot(along.values(), y, dashes, color=case.colour, linewidth=1.2, label=label)
            axes.plot([], [], dashes, color=style.INK, linewidth=1.2, label=sense)
        name_axes(axes, results, view, along.name, f"{name}_prograde")
        symbol = "$|L_z|$" if name == "Lz" else style.symbol(name)
        axes.set_ylabel(f"{symbol} of the ISCO{style.units_of(results, f'{name}_prograde')}")
        axes.label_outer()
