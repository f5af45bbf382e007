"""The mouse on the map: a click picks a start, and a drag or the wheel zooms."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from matplotlib.patches import Rectangle

from .map_panel import MapPanel
from .subject import Window

SLACK = 5
"""Pixels that the mouse may move during a click."""
WHEEL = 1.5
FINEST = 1e-11
"""The narrowest window, relative to its coordinates. Below it, neighbouring pixels would be one double."""


def rounded(value: float, spacing: float) -> float:
    """With no more digits than the spacing calls for."""
    return round(float(value), -math.floor(math.log10(spacing))) + 0.0


class Pointer:
    def __init__(self, panel: MapPanel, pick: Callable[[tuple[float, float]], None]) -> None:
        self._panel, self._pick = panel, pick
        self._pressed: tuple[float, float] | None = None
        self._earlier: list[Window] = []
        self.box = Rectangle((0, 0), 0, 0, fill=False, edgecolor="cyan", visible=False, zorder=8)
        panel.axes.add_artist(self.box)

    def press(self, event: Any) -> None:
        # While the toolbar pans or zooms, it holds the lock.
        if event.inaxes is not self._panel.axes or event.canvas.widgetlock.locked():
            return
        if event.button == 1:
            self._pressed = (event.x, event.y)
        elif event.button == 3:
            self.back()

    def move(self, event: Any) -> None:
        if self._pressed:
            (left, right), (bottom, top) = self._dragged(self._pressed, event)
            self.box.set(bounds=(left, bottom, right - left, top - bottom), visible=True)

    def release(self, event: Any) -> None:
        pressed, self._pressed = self._pressed, None
        if not pressed:
            return
        self.box.set_visible(False)
        moved = abs(event.x - pressed[0]), abs(event.y - pressed[1])
        if min(moved) > SLACK:
            self.zoom(self._dragged(pressed, event))
        elif max(moved) <= SLACK:
            place = self._panel.axes.transData.inverted().transform(pressed)
            sides = zip(place, self._panel.window, self._panel.pixels, strict=True)
            x, y = (rounded(value, abs(high - low) / count) for value, (low, high), count in sides)
            self._pick((x, y))

    def scroll(self, event: Any) -> None:
        if event.inaxes is self._panel.axes:
            factor = 1 / WHEEL if event.step > 0 else WHEEL
            sides = zip((event.xdata, event.ydata), self._panel.window, strict=True)
            x, y = ((at + factor * (low - at), at + factor * (high - at)) for at, (low, high) in sides)
            self.zoom((x, y))

    def zoom(self, window: Window) -> None:
        if all(high - low > FINEST * max(abs(low), abs(high), 1e-100) for low, high in window):
            self._earlier.append(self._panel.window)
            self._panel.window = tidy(window)

    def back(self) -> None:
        if self._earlier:
            self._panel.window = self._earlier.pop()

    def _dragged(self, pressed: tuple[float, float], event: Any) -> Window:
        corners = self._panel.axes.transData.inverted().transform([pressed, (event.x, event.y)])
        x, y = ((min(ends), max(ends)) for ends in corners.T)
        return x, y


def tidy(window: Window) -> Window:
    """With short numbers, which differ from the given ones by less than a pixel."""
    x, y = ((rounded(low, (high - low) / 500), rounded(high, (high - low) / 500)) for low, high in window)
    return x, y
