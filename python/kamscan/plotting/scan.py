"""Picks and lays out the picture of a `scan`."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import basins, curves, maps, orbits, sections, style
from .data import Axis, PlotError, Results
from .view import View

MOST_CURVES = len(style.SERIES)
MOST_ON_A_CURVE = 100_000
MOST_ON_A_MAP_SIDE = 1200
LEAST_SHARE = 0.2
"""A curve that spans less of its section's width gets an axis of its own."""
HINT = "run the scan with --sections to see its Poincaré section too"


def draw(figure: Figure, results: Results, view: View) -> Results:
    results = _at_most_two_axes(results, view)
    kind = _kind(results) if view.kind == "auto" else view.kind
    if kind == "map" and view.kind == "auto" and not view.columns and basins.is_wanted(results):
        view.note("most orbits leave, so their basins are drawn; --kind map shows those that stay")
        kind, view = "basins", replace(view, kind="basins")
    if kind == "section" and "sections" not in results.tables:
        raise PlotError("this result holds no crossings. Run the scan with --sections.")
    if kind in ("curves", "map", "basins") and len(_varying(results)) < (1 if kind == "curves" else 2):
        swept = ", ".join(_varying(results)) or "nothing"
        raise PlotError(f"--kind {kind} needs more swept quantities; this sweeps {swept}.")

    is_grid = len(results.swept) == 2 and kind != "curves"
    shown = results.thinned(MOST_ON_A_MAP_SIDE if is_grid else MOST_ON_A_CURVE, view.zoom)
    if any(
        axis.indices.step > whole.indices.step for axis, whole in zip(shown.axes, results.axes, strict=True)
    ):
        before, after = (" x ".join(map(str, part.shape)) for part in (results, shown))
        view.note(f"{after} of the {before} starts are drawn; --zoom shows a part in full")
    if len(shown.swept) < len(results.swept):
        raise PlotError("the range of --zoom holds only one start. Widen it, or use --at.")
    pictures = {"orbit": _one_orbit, "section": _section, "curves": _curves, "map": _maps, "basins": _maps}
    pictures[kind](figure, shown, view)
    return results


def _at_most_two_axes(results: Results, view: View) -> Results:
    """Keeps the section's own coordinates, then the longest axes, and holds the rest at their middles."""
    ranked = sorted(results.swept, key=lambda axis: (_place_on_section(results, axis.name) < 9, len(axis)))
    for axis in ranked[:-2]:
        middle = len(axis) // 2
        view.note(f"showing {axis.name}={axis.values()[middle]:.10g}; choose with --at {axis.name}=VALUE")
        results = results.keep(axis, slice(middle, middle + 1))
    return results


def _place_on_section(results: Results, name: str) -> int:
    """Which coordinate of the section a quantity sets; 9 if none."""
    names, name = sections.coordinates(results), name.removesuffix("_fraction")
    return names.index(name) if name in names else 9


def _varying_on(axis: Axis) -> list[str]:
    columns = [name for name in axis.coordinates if name != axis.name and np.ptp(axis.values(name)) > 0]
    return columns or [axis.name]


def _varying(results: Results) -> list[str]:
    return [name for axis in results.swept for name in _varying_on(axis)]


def _kind(results: Results) -> str:
    if not results.swept:
        return "orbit"
    if len(results.swept) == 1:
        return "map" if len(_varying(results)) == 2 else "curves"
    short, long = sorted(results.shape)
    return "curves" if short <= MOST_CURVES and long > 2 * short else "map"


def _columns(results: Results, view: View) -> list[str]:
    if view.columns:
        return list(view.columns)
    names = [
        name for name in ("rotation_number", "mlce") if np.isfinite(orbits.measured(results, name)).any()
    ]
    if names == ["mlce"]:
        names += [name for name in ("sali", "fli") if np.isfinite(orbits.measured(results, name)).any()][:1]
    if not names:
        view.note("no orbit has a rotation number or an mLCE; kamscan info says why")
    return names or ["status"]


def _stack(
    figure: Figure, results: Results, with_section: bool, rows: Sequence[float], columns: int = 1
) -> tuple[list[Axes], list[Axes]]:
    """Panels for the section, if wanted, above rows of the given heights in inches."""
    heights = [3.7] * with_section + list(rows)
    figure.set_figheight(sum(heights) + 0.8)
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    top = sections.add_panels(figure, grid[0, :], results) if with_section else []
    return top, [
        figure.add_subplot(grid[with_section + i, j]) for i in range(len(rows)) for j in range(columns)
    ]


def _section(figure: Figure, results: Results, view: View) -> None:
    top, _ = _stack(figure, results, True, [])
    sections.draw(top, results, view, _lines(results)[1][0].plateaus if len(results.swept) == 1 else ())


def _one_orbit(figure: Figure, results: Results, view: View) -> None:
    table = results.tables["orbits"]
    facts = []
    settled = [] if orbits.chaotic(results) else ["rotation_number"]
    for name in view.columns or ("status", "verdict", *settled, "mlce"):
        value = float(orbits.measured(results, name))
        if np.isfinite(value) and not table[name].labels:
            facts.append(style.equation(name, float(f"{value:.{_digits(results, name)}g}")))
        elif np.isfinite(value) and 0 <= value < len(table[name].labels):
            facts.append(f"{style.symbol(name)}: {style.plain(table[name].labels[int(value)])}")
    if "sections" not in results.tables:
        view.note(HINT)
        figure.set_figheight(2)
        axes = figure.add_subplot()
        axes.set_axis_off()
        style.say(axes, "\n".join(facts))
        return
    series = results.tables["sections"]
    rows = slice(None, None, 1 + next(iter(series.values())).values.shape[-1] // MOST_ON_A_CURVE)
    growth = [
        results.read_series("sections", name, 0, rows) for name in ("tau", "log_growth") if name in series
    ]
    has_growth = len(growth) == 2 and bool(np.isfinite(growth[1]).any())
    top, below = _stack(figure, results, True, [1.8] * has_growth)
    sections.draw(top, results, view)
    top[len(top) // 3].set_title(",   ".join(facts))
    for axes in below:
        axes.plot(*growth, color=style.INK, linewidth=0.6, rasterized=len(growth[0]) > 5000)
        axes.set(xlabel=style.axis_label(results, "tau"), ylabel=style.symbol("log_growth"))
        axes.set(xlim=view.zoom.get("tau"), ylim=view.zoom.get("log_growth"))


def _digits(results: Results, name: str) -> int:
    """As many as the error of a rotation number allows; three of anything else."""
    error = float(orbits.measured(results, "rotation_error"))
    if name not in ("rotation_number", "frequency_ratio") or not np.isfinite(error):
        return 3
    return int(np.clip(-np.log10(error + 1e-12), 1, 9))


def _lines(results: Results) -> tuple[str, list[curves.Curve]]:
    """The quantity along the curves, and one curve for each value of the shorter axis."""
    long = max(reversed(results.swept), key=len)
    varying = _varying_on(long)
    along = varying[0] if len(varying) == 1 else long.name
    members = np.arange(np.prod(results.shape)).reshape(results.shape)
    members = np.moveaxis(members, [axis.name for axis in results.swept].index(long.name), -1).reshape(
        -1, len(long)
    )
    x = np.broadcast_to(long.values(along), members.shape)
    placed = along.removesuffix("_fraction")
    if placed != along and placed in results.tables["orbits"]:
        along, x = placed, results.read("orbits", placed).ravel()[members]
    if len(members) > MOST_CURVES:
        raise PlotError(f"{len(members)} curves are too many to tell apart. Use --kind map, or --at.")
    colours = style.SERIES if len(members) > 1 else [None]
    lines = zip(members, x, colours, strict=False)
    return along, [curves.trace(results, one, at, len(varying) == 1, colour) for one, at, colour in lines]


def _curves(figure: Figure, results: Results, view: View) -> None:
    along, lines = _lines(results)
    names = _columns(results, view)
    with_section = "sections" in results.tables and len(lines) == 1 and view.kind == "auto"
    if with_section and not view.columns:
        names = names[:1]
    top, panels = _stack(
        figure, results, with_section, [2.1 if with_section else 2.8] + [1.7] * (len(names) - 1)
    )
    if top:
        sections.draw(top, results, view, lines[0].plateaus)
    elif "sections" not in results.tables and len(lines) == 1 and view.kind == "auto":
        view.note(HINT)
    if len(lines) > 1:
        short = min(results.swept, key=len)
        name = _varying_on(short)[0] if len(_varying_on(short)) == 1 else short.name
        for value, line in zip(short.values(name), lines, strict=True):
            style.legend_entry(panels[0], style.equation(name, value), line.colour)
        if "sections" in results.tables:
            view.note(f"--at {name}=VALUE shows one curve under its section")

    aligned, everywhere = panels, np.concatenate([line.x for line in lines])
    if len(top) == 1 and top[0].lines and along == sections.coordinates(results)[0]:
        if along in view.zoom or np.ptp(everywhere) > LEAST_SHARE * np.ptp(top[0].get_xlim()):
            aligned, everywhere = top + panels, np.append(everywhere, top[0].get_xlim())
        else:
            view.note(
                f"--zoom {along}={everywhere.min():.6g}:{everywhere.max():.6g} shows the section close up"
            )
    for axes in aligned[1:]:
        axes.sharex(aligned[0])
    extent = orbits.value_range(everywhere, logarithmic=False)
    if extent and not style.is_geometric(lines[0].x):
        margin = 0.01 * (extent[1] - extent[0])
        aligned[0].set_xlim(extent[0] - margin, extent[1] + margin)
    for axes, name in zip(panels, names, strict=True):
        curves.draw(axes, results, view, along, name, lines)
    for axes in aligned[:-1]:
        axes.set_xlabel("")
        axes.tick_params(labelbottom=False)
    figure.align_ylabels(aligned)


def _maps(figure: Figure, results: Results, view: View) -> None:
    paint: Callable[[Axes, Results, View, tuple[str, str], str, maps.Palette], None]
    if len(results.swept) == 2:
        paint, quantities = maps.draw_grid, [axis.name for axis in results.swept]
    else:
        paint, quantities = maps.draw_rows, _varying(results)
    across, up, *_ = sorted(quantities, key=lambda name: _place_on_section(results, name))
    names = list(basins.PANELS) if view.kind == "basins" else _columns(results, view)
    palette = basins.colours if view.kind == "basins" else maps.column_colours
    columns = min(2, len(names))
    with_section = "sections" in results.tables and len(results.swept) == 1 and view.kind == "auto"
    rows = [3.4 if columns > 1 else 4.8] * -(-len(names) // columns)
    top, panels = _stack(figure, results, with_section, rows, columns)
    if top:
        sections.draw(top, results, view)
    for i, (axes, name) in enumerate(zip(panels, names, strict=False)):
        paint(axes, results, view, (across, up), name, palette)
        if i % columns:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
    for axes in panels[len(names) :]:
        axes.remove()
