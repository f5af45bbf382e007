"""Sweeps of `kamscan resonance` and `kamscan periodic`: columns against the swept quantity, and the fit."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from . import chains, style
from .cases import name_axes
from .data import Array, Results, Rows
from .sections import coordinates
from .view import View


def draw(figure: Figure, results: Results, view: View, rows: Rows) -> None:
    swept = [
        name
        for axis in sorted(results.swept, key=len)
        for name in axis.coordinates
        if len(np.unique(axis.values(name))) > 1
    ]
    inputs = [name for name in swept if name not in ("start", *coordinates(results))] or swept
    along = inputs[-1]
    fitted = results.attributes.get("fit")
    if fitted and not view.columns:
        alone = fitted == along
        figure.set_figheight(4.5 if alone else 3.6)
        panels = figure.subplots(1, 2 - alone, squeeze=False)[0]
        if not alone:
            _widths(panels[0], results, rows, rows[along])
            panels[0].ticklabel_format(axis="x", scilimits=(-3, 4))
            name_axes(panels[0], results, view, along, "width")
        _power_law(panels[-1], results, view, rows, fitted)
        return

    position = coordinates(results)[0]
    is_list = "set" in next(iter(results.tables.values()))
    usual = [position, "trace"] if "trace" in rows else [position, "width"] if is_list else ["width"]
    names = list(view.columns) or usual
    figure.set_figheight(4.5 if len(names) == 1 else 1.2 + 2.2 * len(names))
    for axes, name in zip(figure.subplots(len(names), sharex=True, squeeze=False)[:, 0], names, strict=True):
        if "trace" in rows:
            for kind, mask in chains.by_label(results, "periodic", "kind", rows).items():
                chains.mark(axes, kind, rows[along][mask], rows[name][mask], 4)
        elif name == "width" and not is_list and len(inputs) == 1:
            _widths(axes, results, rows, rows[along])
        else:
            _groups(axes, rows, along, name, ["rotation_number"] if is_list else inputs[:-1])
        _scale(axes, results, rows, along, name, is_list)
        name_axes(axes, results, view, along, name)
        axes.label_outer()


def _scale(axes: Axes, results: Results, rows: Rows, along: str, name: str, is_list: bool) -> None:
    geometric = style.is_geometric(np.abs(rows[along])) and np.all(rows[along] > 0)
    if geometric:
        axes.set_xscale("log")
    if name == "width" and (geometric or is_list) and np.any(rows[name] > 0):
        axes.set_yscale("log", nonpositive="mask")
    if name == "trace" and np.any(np.abs(rows[name]) > 10):
        axes.set_yscale("symlog", linthresh=2)
    column = next(iter(results.tables.values())).get(name)
    if column and column.labels:
        axes.set_yticks(range(len(column.labels)), column.labels)
    if not np.isfinite(rows[name]).any():
        style.say(axes, "no value: see the summary in kamscan info")


def _groups(axes: Axes, rows: Rows, along: str, name: str, keys: list[str]) -> None:
    """One colour for each resonance of a catalogue, or for each value of the other swept quantities."""
    table = np.transpose([rows[key] for key in keys] or [np.zeros(len(rows[along]))])
    groups = np.unique(table, axis=0)
    for rank, values in enumerate(groups):
        terms = [
            rf"$\nu$ = {Fraction(value).limit_denominator(1000)}"
            if key == "rotation_number"
            else style.equation(key, value)
            for key, value in zip(keys, values, strict=False)
        ]
        mask = np.all(table == values, axis=1)
        colour, marker = style.SERIES[rank % len(style.SERIES)], "os^v"[rank // len(style.SERIES) % 4]
        label = ", ".join(terms) if terms and len(groups) <= 4 * len(style.SERIES) else None
        axes.plot(rows[along][mask], rows[name][mask], marker, color=colour, markersize=3.5, label=label)


def _widths(axes: Axes, results: Results, rows: Rows, x: Array) -> None:
    statuses = chains.by_label(results, "resonances", "status", rows)
    if np.any(rows["width_pendulum"] > 0):
        estimate = np.where(rows["width_pendulum"] > 0, rows["width_pendulum"], np.nan)
        axes.plot(x, estimate, "o", color=style.CHAOTIC, mfc="none", mew=0.8, ms=7, label="pendulum estimate")
    if (mask := statuses.pop("measured", None)) is not None:
        width, error = rows["width"][mask], rows["width_error"][mask]
        axes.vlines(x[mask], width - error, width + error, color=style.INK, linewidth=0.8)
        axes.plot(x[mask], width, "o", color=style.INK, markersize=3.5, label="plateau")
    statuses.pop("estimated", None)
    # What has no width is marked on the axis.
    for rank, (word, mask) in enumerate(statuses.items()):
        colour, label = style.label_colour(word, rank), word.replace("_", " ")
        (marks,) = axes.plot(
            x[mask],
            np.zeros(mask.sum()),
            "s",
            ms=4,
            color=colour,
            label=label,
            transform=axes.get_xaxis_transform(),
        )
        marks.set_clip_on(False)


def _power_law(axes: Axes, results: Results, view: View, rows: Rows, name: str) -> None:
    x = np.where(rows[name] == 0, np.nan, np.abs(rows[name]))
    shown = np.isfinite(x) & (rows["width"] > 0)
    if not shown.any():
        style.say(axes, "no width to fit: see the column status")
        name_axes(axes, results, view, name, "width")
        return
    axes.set(xscale="log", yscale="log")
    _widths(axes, results, rows, x)
    symbol = style.symbol(name) if np.all(rows[name][shown] > 0) else f"|{style.symbol(name)}|"
    fit = {key: np.asarray(column.values[:]) for key, column in results.tables.get("fit", {}).items()}
    if np.isfinite(fit.get("exponent", [])).any():
        exponent, error = fit["exponent"][0], fit["exponent_error"][0]
        ends = np.array([x[shown].min(), x[shown].max()])
        digits = int(np.clip(-np.floor(np.log10(error)), 3, 8)) if error > 0 else 3
        label = f"fit: exponent {exponent:.{digits}f}" + (f" ± {error:.{digits}f}" if error >= 0 else "")
        axes.plot(
            ends, fit["prefactor"][0] * ends**exponent, color=style.RESONANT, lw=1, zorder=1, label=label
        )
    name_axes(axes, results, view, name, "width")
    axes.set_xlabel(axes.get_xlabel().replace(style.symbol(name), symbol, 1))
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        if high < 10 * low:  # powers of ten alone would leave it without numbers
            axis.set_major_locator(LogLocator(subs=range(1, 10), numticks=5))
            axis.set_major_formatter(StrMethodFormatter("{x:.3g}"))
            axis.set_minor_formatter(NullFormatter())
