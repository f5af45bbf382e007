"""Draws the clicked orbits: all their crossings on the map, and the path and the facts of the last."""

from __future__ import annotations

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ..plotting import style
from .clicked import Path, Section

# Light colours with a dark edge, which show on every colour of the map.
COLOURS = ("#ffffff", "#56f0ff", "#7dff7a", "#ffb3e6", "#9db8ff", "#ffd9a0")
INVITATION = "Click on the map\nto follow an orbit."


class OrbitPanel:
    def __init__(self, map_axes: Axes, path_axes: Axes, text_axes: Axes) -> None:
        self._map, self._path_axes = map_axes, path_axes
        self.sections: list[Line2D] = []
        self.facts: dict[str, str] = {}
        self._colours = cycle(COLOURS)
        (self._start,) = map_axes.plot([], [], "X", color="white", mec="black", markersize=9, zorder=7)
        (self.path,) = path_axes.plot([], [], color=style.INK, linewidth=0.6)
        path_axes.locator_params(nbins=4)
        text_axes.set_axis_off()
        self._names, self._values = (
            text_axes.text(x, 1, "", va="top", ha=side, linespacing=1.5, color=colour)
            for x, side, colour in ((0.33, "right", "0.35"), (0.36, "left", "black"))
        )
        self.clear()

    def mark(self, start: tuple[float, float]) -> None:
        self._start.set_data([start[0]], [start[1]])

    def add(self, section: Section) -> None:
        for colour, size, layer in (("black", 3.4, 2), (next(self._colours), 2.2, 3)):
            self.sections += self._map.plot(*section.points, "o", color=colour, ms=size, mew=0, zorder=layer)
        canvas = self._map.figure.canvas
        if canvas.required_interactive_framework and canvas.supports_blit:  # sooner than the next whole frame
            for line in self.sections[-2:]:
                self._map.draw_artist(line)
            canvas.blit(self._map.bbox)

    def describe(self, facts: dict[str, str]) -> None:
        self.facts = facts
        self._names.set_text("\n".join(facts))
        self._values.set_text("\n".join(style.plain(text).replace("-", "−") for text in facts.values()))
        self.path.set_data([], [])

    def show_path(self, path: Path | None) -> None:
        self._path_axes.set_visible(path is not None)
        if path:
            self.path.set_data(*path.points)
            self._path_axes.set(xlabel=path.labels[0], ylabel=path.labels[1], autoscale_on=True)
            self._path_axes.relim()
            self._path_axes.autoscale_view()

    def clear(self) -> None:
        while self.sections:
            self.sections.pop().remove()
        self._colours = cycle(COLOURS)
        self._start.set_data([], [])
        self.describe({})
        self._values.set_text(INVITATION)
        self.show_path(None)
