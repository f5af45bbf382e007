"""The colours of a map of basins: by which way each orbit leaves, and after what time."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, to_rgba_array

from . import orbits, style
from .data import Array, Results
from .maps import OUTLIERS, add_colour_bar
from .view import View

PANELS = ("exit", "tau")
LEAVING = ("plunged", "escaped")


def _named_exits(results: Results) -> dict[str, Array]:
    """The code 0 stands for none."""
    column = results.tables["orbits"].get("exit")
    if column is None or not column.labels:
        return {}
    codes = results.read("orbits", "exit")
    return {word: codes == code for code, word in enumerate(column.labels) if code > 0}


def _leaves(results: Results) -> Array:
    return np.asarray(np.any([results.has_label("orbits", "status", word) for word in LEAVING], axis=0))


def is_wanted(results: Results) -> bool:
    """Whether the model names its exits, and more orbits leave than stay."""
    stays = results.has_label("orbits", "status", "ok")
    return bool(_named_exits(results)) and bool(_leaves(results).sum() > stays.sum())


def colours(axes: Axes, results: Results, view: View, name: str, shown: Array) -> Array:
    """RGBA bytes for each orbit in one of the PANELS. Adds the colour bar or the legend's entries."""
    areas = [("stays", style.NO_VALUE, results.has_label("orbits", "status", "ok"))]
    unnamed = np.ones(results.shape, dtype=bool)
    for code, (word, mask) in enumerate(_named_exits(results).items()):
        areas.append((style.plain(word), style.SERIES[code % len(style.SERIES)], mask))
        unnamed &= ~mask
    areas += [
        (word, style.label_colour(word, 0), mask & unnamed) for word, mask in orbits.lost(results).items()
    ]
    painted = np.full((*results.shape, 4), 255, dtype=np.uint8)
    for text, colour, mask in areas:
        painted[mask] = np.rint(255 * to_rgba_array(colour)[0])
        if name == "exit" and np.any(mask & shown):
            style.legend_entry(axes, text, colour, "s")
    if name == "exit":
        axes.set_title("the way out")
        return painted

    # A start beyond an exit has no time, and keeps the colour of its basin.
    times = np.where(_leaves(results), results.read("orbits", "tau"), np.nan)
    label = "time to leave, " + style.axis_label(results, "tau")
    extent = view.zoom.get("tau") or orbits.value_range(times[shown], logarithmic=True, outliers=OUTLIERS)
    if extent is None:
        axes.set_title(label)
        view.note("no orbit leaves; a higher E or more --crossings may open a way out")
        return painted
    low, high = extent[0] if extent[0] > 0 else 1e-3 * extent[1], extent[1]
    scale = ScalarMappable(LogNorm(low, high), colormaps["viridis"])
    timed = times > 0
    painted[timed] = scale.cmap(scale.norm(np.clip(times[timed], low, high)), bytes=True)
    add_colour_bar(axes, scale, times[shown], label)
    return painted
