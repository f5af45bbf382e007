"""Draws the map, its colour bar and its legend."""

from __future__ import annotations

import textwrap

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize, to_rgba
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter

from ..plotting import orbits, style
from ..plotting.data import Array, Results, match_name
from .subject import Window

OUTLIERS = 0.01
LEAST_FLI_RANGE = (10, 25)
"""So that regular orbits are dark and chaotic ones bright, even in a view that has only one kind."""


class MapPanel:
    def __init__(self, axes: Axes, bar: Axes) -> None:
        self.axes, self._bar = axes, bar
        axes.set(autoscale_on=False, facecolor="0.97")
        axes.locator_params(nbins=6)
        self.image = AxesImage(axes, origin="lower", interpolation="nearest", visible=False)
        self.image.set_data(np.zeros((1, 1, 4), dtype=np.uint8))
        axes.add_image(self.image).set_mouseover(False)
        self._scale = ScalarMappable(Normalize(0, 1))
        self._colour_bar = axes.figure.colorbar(self._scale, cax=bar)
        bar.set_visible(False)
        box = {"facecolor": "white", "edgecolor": "0.6", "boxstyle": "round,pad=0.8"}
        self.message = axes.text(
            *(0.5, 0.5, ""), transform=axes.transAxes, ha="center", va="center", bbox=box, zorder=9
        )

    @property
    def window(self) -> Window:
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
        return (float(left), float(right)), (float(bottom), float(top))

    @window.setter
    def window(self, window: Window) -> None:
        self.axes.set(xlim=window[0], ylim=window[1])

    @property
    def pixels(self) -> tuple[int, int]:
        return max(2, round(self.axes.bbox.width)), max(2, round(self.axes.bbox.height))

    def say(self, text: str) -> None:
        self.message.set_text("\n".join(map(style.plain, textwrap.wrap(text, 70))))

    def draw(self, results: Results, name: str) -> None:
        name = match_name(name, results.tables["orbits"], "a column")
        colours, areas = self._colours(results, name)
        entries = []
        for text, (colour, mask) in areas.items():
            if mask.any():
                colours[mask] = np.rint(255 * np.array(to_rgba(colour)))
                entries.append(Patch(facecolor=colour, edgecolor="0.3", linewidth=0.4, label=text))
        self.axes.legend(handles=entries, loc="lower right", bbox_to_anchor=(1, 1), ncols=5, borderaxespad=0)
        x, y = (axis.values() for axis in results.axes)
        dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
        self.image.set(data=colours.swapaxes(0, 1), visible=True)
        self.image.set_extent((x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy))
        across, up = (style.axis_label(results, axis.name) for axis in results.axes)
        self.axes.set(xlabel=across, ylabel=up)

    def _colours(self, results: Results, name: str) -> tuple[Array, dict[str, tuple[str, Array]]]:
        """RGBA bytes from the colour bar, and the areas that have a colour of their own."""
        values, label = orbits.for_display(results, name, None)
        words = results.tables["orbits"][name].labels
        if name == "exit":  # which only lost orbits have
            values = np.where(results.has_label("orbits", name, "none"), np.nan, results.read("orbits", name))
        areas = {word: (style.label_colour(word, code), values == code) for code, word in enumerate(words)}
        if name in ("rotation_number", "frequency_ratio"):
            areas["chaotic"] = (style.NO_LIMIT, orbits.chaotic(results))
            values[orbits.chaotic(results)] = np.nan
        for code, (word, mask) in enumerate(orbits.lost(results).items()):
            if word not in areas and np.isnan(values[mask]).any():
                areas[word] = (style.label_colour(word, code), mask & np.isnan(values))
        colours = np.full((*values.shape, 4), 255, dtype=np.uint8)
        # The FLI grows like ln N on a torus and like N in chaos: only its logarithm shows both.
        logarithmic = orbits.is_logarithmic(name, values, None) or (name == "fli" and np.any(values >= 1))
        extent = orbits.value_range(values, False, OUTLIERS)
        self._bar.set_visible(not words and extent is not None)
        if words or extent is None:
            return colours, areas
        if name == "fli":
            extent = min(extent[0], LEAST_FLI_RANGE[0]), max(extent[1], LEAST_FLI_RANGE[1])
        if logarithmic:
            floor = 1 if name == "fli" else values[values > 0].min()
            extent = max(extent[0], floor), max(extent[1], 2 * floor)
        logarithmic = logarithmic and extent[1] > 3 * extent[0]
        self._scale.set_cmap(colormaps["viridis" if name == "rotation_number" else "plasma"])
        self._scale.set_norm((LogNorm if logarithmic else Normalize)(*extent))
        self._colour_bar.set_label(label)
        if logarithmic:
            self._colour_bar.set_ticks(LogLocator(subs=(1, 2, 5) if extent[1] < 300 * extent[0] else (1,)))
            self._bar.yaxis.set_major_formatter("{x:g}")
            self._bar.yaxis.set_minor_formatter(NullFormatter())
        known = np.isfinite(values)
        colours[known] = self._scale.to_rgba(np.clip(values[known], *extent), bytes=True)
        return colours, areas
