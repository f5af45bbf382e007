"""Pictures of `kamscan periodic` and `kamscan resonance`."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import chains, style, widths
from .cases import name_axes
from .data import Array, PlotError, Results, Rows, within
from .sections import coordinates
from .view import View


def draw(figure: Figure, results: Results, view: View) -> Results:
    if view.kind == "map":
        raise PlotError("periodic orbits and resonances have no map. Leave out --kind.")
    sets = chains.shown_sets(results)
    if len(sets) > 1:
        if view.kind == "section":
            raise PlotError(f"a section shows one parameter set. Pick one with --at {_sweep(results)}=VALUE.")
        if "manifolds" in results.tables or "sections" in results.tables:
            view.note(f"--at {_sweep(results)}=VALUE draws the section of one parameter set")
        widths.draw(figure, results, view, _main_rows(results, sets))
        return results
    if view.kind == "curves" or view.columns:
        raise PlotError(
            "one parameter set makes no curve. Leave out --kind and --columns, or sweep a quantity."
        )
    if "sections" not in results.tables:
        view.note("run the sweep with --sections to see the section behind the periodic points")
    rows = _main_rows(results, sets)
    wide = rows.get("width", np.empty(0)) > 0
    catalogue = "set" in results.tables.get("resonances", {})
    two = bool(wide.any()) and view.kind == "auto" and (catalogue or "sections" in results.tables)
    figure.set_figheight(7.2 if two else 5)
    panels = figure.subplots(1 + two, squeeze=False, height_ratios=[3, 2][: 1 + two])[:, 0]
    chains.draw(panels[0], results, view, sets)
    if two and catalogue:
        _catalogue(panels[1], results, view, rows)
    elif two:
        _close_up(panels[1], results, sets, {name: float(column[0]) for name, column in rows.items()})
    return results


def _sweep(results: Results) -> str:
    names = [axis.name for axis in results.swept]
    return next((name for name in names if name not in coordinates(results)), names[0])


def _main_rows(results: Results, sets: Array) -> Rows:
    """The main table with its inputs, whether it is a list or a grid."""
    table = results.attributes["command"].replace("resonance", "resonances")
    if "set" in results.tables[table]:
        rows = chains.rows_of(results, table, sets)
    else:
        rows = {name: results.read(table, name).ravel() for name in results.tables[table]} | {"set": sets}
    sizes = [next(iter(axis.coordinates.values())).values.shape[0] for axis in results.axes]
    places = np.unravel_index(rows["set"], sizes) if sizes else ()
    for axis, place in zip(results.axes, places, strict=True):
        for name, column in axis.coordinates.items():
            rows.setdefault(name, np.asarray(column.values[:])[place])
    return rows


def _catalogue(axes: Axes, results: Results, view: View, rows: Rows) -> None:
    wide = rows["width"] > 0
    x = "frequency_ratio" if np.isfinite(rows["frequency_ratio"][wide]).all() else "rotation_number"
    axes.plot(rows[x][wide], rows["width"][wide], "o", color=style.RESONANT, markersize=4)
    for i in np.flatnonzero(wide):
        name = str(Fraction(rows[x][i]).limit_denominator(int(rows["period"][i])))
        place = (rows[x][i], rows["width"][i])
        axes.annotate(name, place, (0, 4), textcoords="offset points", ha="center", fontsize=8.5)
    axes.set_yscale("log")
    axes.margins(y=0.15)
    name_axes(axes, results, view, x, "width")


def _close_up(axes: Axes, results: Results, sets: Array, row: dict[str, float]) -> None:
    """The island through which the width was taken."""
    names = coordinates(results)
    upright = results.tables["resonances"]["line"].labels[int(row["line"])] == "fixed_position"
    along, across = names[::-1] if upright else names
    chains.draw(axes, results, View(), sets, dot=1.2)
    reach = 1.5 * row["width"]
    window = {along: (row[along] - reach, row[along] + reach)}
    # The chain's orbits may come back to the same strip elsewhere: only the nearest stretch is wanted.
    backdrop = chains.rows_of(results, "sections", sets)
    own = backdrop["orbit"] == backdrop["orbit"].max(initial=0)
    offsets = np.sort(np.abs(backdrop[across][own & within(backdrop[along], window[along])] - row[across]))
    if len(offsets):
        gaps = np.flatnonzero(np.diff(offsets) > 0.3 * offsets[-1])
        height = 1.15 * offsets[gaps[0] if len(gaps) and gaps[0] > 3 else -1]
        window[across] = (row[across] - height, row[across] + height)
    axes.set(xlim=window.get(names[0]), ylim=window.get(names[1]))
    edges = [[row[f"{name}_lo"], row[f"{name}_hi"]] for name in names]
    if np.isfinite(edges).all():
        label = f"plateau, {row['width']:.4g} wide"
        axes.plot(*edges, "_-" if upright else "|-", color=style.RESONANT, linewidth=1.2, label=label)
