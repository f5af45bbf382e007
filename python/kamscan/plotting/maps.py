"""Columns as colours over two quantities, with forbidden and lost orbits in colours of their own."""

from collections.abc import Callable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, to_rgba_array

from . import orbits, style
from .cases import name_axes
from .data import Array, Interval, Results, within
from .view import View

OUTLIERS = 0.005
"""The share of values at each end that may lie beyond a colour bar."""

Palette = Callable[[Axes, Results, View, str, Array], Array]
"""Gives each orbit of a panel its colour, as `column_colours` does."""


def cell_edges(centres: Array) -> Array:
    """Midway between sorted centres, as they are spaced on the axis."""
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5]) * (abs(centres[0]) or 1) * 1e-3
    if style.is_geometric(centres):
        return np.exp(cell_edges(np.log(centres) - np.log(centres[0]))) * centres[0]
    padded = np.concatenate([[2 * centres[0] - centres[1]], centres, [2 * centres[-1] - centres[-2]]])
    return (padded[1:] + padded[:-1]) / 2


def draw_grid(
    axes: Axes, results: Results, view: View, plane: tuple[str, str], name: str, paint: Palette
) -> None:
    first, second = results.swept
    shown = np.outer(*(within(axis.values(), view.zoom.get(axis.name)) for axis in (first, second)))
    colours = paint(axes, results, view, name, shown)
    across, up = first, second
    if first.name == plane[0]:
        colours = colours.swapaxes(0, 1)
    else:
        across, up = second, first
    (x, columns), (y, rows) = (np.unique(axis.values(), return_index=True) for axis in (across, up))
    colours = colours[rows][:, columns]
    if style.is_geometric(x) or style.is_geometric(y):
        # Before Matplotlib 3.7, pcolormesh takes no array of colours.
        mesh = axes.pcolormesh(cell_edges(x), cell_edges(y), colours[..., 0], rasterized=True)
        mesh.set(array=None, facecolor=colours.reshape(-1, 4) / 255)
    else:
        image = axes.pcolorfast(cell_edges(x), cell_edges(y), colours)
        image.set(interpolation="nearest")
    _frame(axes, results, view, plane, x, y)


def draw_rows(
    axes: Axes, results: Results, view: View, plane: tuple[str, str], name: str, paint: Palette
) -> None:
    """A table of starts: one dot for each row."""
    x, y = (results.swept[0].values(quantity) for quantity in plane)
    shown = within(x, view.zoom.get(plane[0])) & within(y, view.zoom.get(plane[1]))
    colours = paint(axes, results, view, name, shown)[shown] / 255
    count = max(1, len(colours))
    axes.scatter(
        *(x[shown], y[shown]),
        s=float(np.clip(2e4 / count, 0.5, 30)),
        c=colours,
        edgecolors="0.4",
        linewidths=0.3 if count < 1000 else 0,
        rasterized=count > 2000,
    )
    _frame(axes, results, view, plane, x, y)


def _frame(axes: Axes, results: Results, view: View, plane: tuple[str, str], x: Array, y: Array) -> None:
    for letter, values in zip("xy", (x, y), strict=True):
        if style.is_geometric(values):
            axes.set(**{f"{letter}scale": "log"})
    name_axes(axes, results, view, *plane)


def _colour_range(values: Array, logarithmic: bool) -> Interval | None:
    """On a linear scale, a far minority does not get to flatten the colours of the rest."""
    values = values[np.isfinite(values)]
    if len(values) > 100 and not logarithmic:
        low, high = np.quantile(values, [0.1, 0.9])
        if high - low > 0.01 * np.ptp(values):
            values = values[within(values, (3 * low - 2 * high, 3 * high - 2 * low))]
    return orbits.value_range(values, logarithmic, OUTLIERS)


def add_colour_bar(axes: Axes, scale: ScalarMappable, values: Array, label: str) -> None:
    low, high = scale.get_clim()
    beyond = int(np.any(values < low)) + 2 * int(np.any(values > high))
    extend = ("neither", "min", "max", "both")[beyond]
    aspect = 56 / getattr(axes.get_gridspec(), "ncols", 1)  # as thick over one panel as over two
    bar = axes.figure.colorbar(scale, ax=axes, extend=extend, location="top", pad=0.02, aspect=aspect)
    bar.ax.tick_params(pad=1)
    bar.ax.set_title(label, y=1, pad=23)


def column_colours(axes: Axes, results: Results, view: View, name: str, shown: Array) -> Array:
    """RGBA bytes for each orbit. Adds the colour bar and the legend's entries."""
    values, label = orbits.for_display(results, name, view.zoom.get(name))
    # The mean angle of a chaotic orbit has no limit, and its scatter would take up the whole colour bar.
    unsettled = (
        orbits.chaotic(results) & np.isfinite(values) & (name in ("rotation_number", "frequency_ratio"))
    )
    values[unsettled] = np.nan
    colours = np.full((*values.shape, 4), 255, dtype=np.uint8)
    words = results.tables["orbits"][name].labels
    flat = {word: values == code for code, word in enumerate(words)}
    logarithmic = orbits.is_logarithmic(name, values[shown], view.zoom.get(name))
    extent = view.zoom.get(name) or _colour_range(values[shown], logarithmic)
    if words or extent is None:
        axes.set_title(label)
    else:
        low, high = extent
        palette = colormaps["plasma" if name in (*orbits.LOGARITHMIC, "fli", "megno") else "viridis"]
        scale = ScalarMappable((LogNorm if logarithmic else Normalize)(low, high), palette)
        colours[...] = palette(scale.norm(np.clip(values, low, high)), bytes=True)
        add_colour_bar(axes, scale, values[shown], label)

    blank = np.isnan(values) & ~unsettled
    for word, mask in orbits.lost(results).items():
        flat[word] = flat.get(word, mask & blank)
        blank &= ~mask
    areas = [(style.plain(word), style.label_colour(word, i), flat[word]) for i, word in enumerate(flat)]
    areas += [(r"chaotic, so no $\nu$", style.NO_LIMIT, unsettled), ("no value", style.NO_VALUE, blank)]
    for text, colour, mask in areas:
        colours[mask] = np.rint(255 * to_rgba_array(colour)[0])
        if np.any(mask & shown):
            style.legend_entry(axes, text, colour, "s")
    return colours
