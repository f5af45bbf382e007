"""Pictures of `kamscan average`: the phase error against eps, or the actions."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .cases import cases_of, name_axes
from .data import Array, PlotError, Results
from .view import View

USUAL_ORBITS = 8
MOST_SAMPLES = 20_000


def draw(figure: Figure, results: Results, view: View) -> Results:
    if view.kind not in ("auto", "curves"):
        raise PlotError(f"an averaged inspiral has no {view.kind}. Leave out --kind.")
    quantities = _varying(results)
    errors = ["phase_error"] if "phase_error" in results.tables["orbits"] and quantities else []
    if "samples" in results.tables and not (view.columns or errors):
        _trajectories(figure, results, view)
        return results
    if not quantities:
        raise PlotError("one orbit's end makes no picture. Run it with --samples N, or sweep a quantity.")
    if "eps" in quantities and "phase_error" not in results.tables["orbits"]:
        view.note("run with --compare to see the phase error against eps")
    ends = [f"{name}_end" for name in _actions(results)]
    names = list(view.columns or errors or ends)
    along = "eps" if "eps" in quantities else list(quantities)[-1]
    for axes, name in zip(_panels(figure, len(names)), names, strict=True):
        _column(axes, results, along, quantities[along], name)
        name_axes(axes, results, view, along, name)
        axes.label_outer()
    return results


def _actions(results: Results) -> list[str]:
    columns = results.tables["orbits"].items()
    ends = [name for name, column in columns if name.endswith("_end") and column.units != "rad"]
    return [name.removesuffix("_end") for name in ends if name != "t_end"]


def _varying(results: Results) -> dict[str, Array]:
    """Each quantity that varies, with its value for every orbit."""
    found = {}
    for place, axis in enumerate(results.swept):
        shape = [-1 if other == place else 1 for other in range(len(results.swept))]
        for name in axis.coordinates:
            values = axis.values(name)
            if np.any(values != values[0]):
                found[name] = np.broadcast_to(values.reshape(shape), results.shape).ravel()
    return found


def _panels(figure: Figure, count: int) -> list[Axes]:
    figure.set_figheight(4.5 if count == 1 else 1 + 2 * count)
    return list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])


def _column(axes: Axes, results: Results, along: str, x: Array, name: str) -> None:
    y = results.read("orbits", name).ravel().astype(float)
    is_error = name.endswith("_error")
    shown = np.isfinite(y) & (y > 0 if is_error else True) & (x > 0 if along == "eps" else True)
    if not shown.any():
        style.say(axes, "no orbit has a value: see the column status")
        return
    x, y = x[shown], y[shown]
    axes.set(xscale="log" if along == "eps" else "linear", yscale="log" if is_error else "linear")
    if labels := results.tables["orbits"][name].labels:
        axes.set_yticks(range(len(labels)), labels)
    several = len(np.unique(x)) < len(x)
    label = "each orbit" if is_error and several else None
    axes.plot(x, y, "o", color=style.INK, markersize=3, mew=0, label=label, rasterized=len(x) > 5000)
    if not is_error:
        return
    places, group = np.unique(x, return_inverse=True)
    rms = np.sqrt(np.bincount(group, y**2) / np.bincount(group))
    label = "root mean square" if several else name.replace("_", " ")
    if along == "eps" and len(places) > 1:
        slope = np.polyfit(np.log(places), np.log(rms), 1)[0]
        label += rf" $\propto \varepsilon^{{{slope:.2f}}}$"
    axes.plot(places, rms, color=style.RESONANT, linewidth=1.2, label=label)
    if along == "eps" and name == "phase_error" and results.attributes.get("method") == "averaged":
        guide = r"$4\sqrt{\varepsilon}$"
        axes.plot(places, 4 * np.sqrt(places), "--", color=style.CHAOTIC, linewidth=1, label=guide)


def _trajectories(figure: Figure, results: Results, view: View) -> None:
    cases, names = cases_of(results, view, USUAL_ORBITS), _actions(results)
    slow = "eps" in _varying(results)
    rows = slice(None, None, -(-results.tables["samples"]["t"].values.shape[-1] // MOST_SAMPLES))
    for axes, name in zip(_panels(figure, len(names)), names, strict=True):
        for case in cases:
            time, action = (results.read_series("samples", each, case.index, rows) for each in ("t", name))
            scale = case.values["eps"] if slow else 1
            axes.plot(scale * time, action, color=case.colour, linewidth=0.8, label=case.label)
        name_axes(axes, results, view, "t", name)
        if slow:
            axes.set_xlabel(r"slow time $\varepsilon t$")
        axes.label_outer()
