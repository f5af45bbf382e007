"""One slider for each quantity, and one for the number of crossings."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure
from matplotlib.widgets import Slider

from ..plotting import style
from ..plotting.data import Interval
from .subject import number

Box = tuple[float, float, float, float]
CROSSINGS = "crossings"


def usual_range(name: str, value: float) -> Interval:
    """Half the value to each side. An energy stays on its side of 1, above which orbits are not bound."""
    reach = abs(value) / 2 or 1
    if name == "E" and value != 1:
        reach = min(reach, abs(1 - value))
    return value - reach, value + reach


class RoundSlider:
    """Keeps its first value exactly, and moves to round ones. Dropped at an end, it shifts its range."""

    def __init__(self, figure: Figure, box: Box, name: str, value: float, span: Interval) -> None:
        self.value = value
        self._digits = -math.floor(math.log10((span[1] - span[0]) / 100))
        look: dict[str, Any] = {
            "initcolor": "none",
            "handle_style": {"facecolor": style.RESONANT, "size": 11},
        }
        self.slider = Slider(figure.add_axes(box), style.symbol(name), *span, valinit=value, **look)
        self.slider.drawon = False  # the window's timer draws
        self.slider.poly.set_visible(False)
        self.slider.on_changed(self._moved)
        self.slider.valtext.set_text(f"{value:.8g}")

    def _moved(self, position: float) -> None:
        self.value = round(float(position), self._digits)
        self.slider.valtext.set_text(number(self.value))

    def step(self, direction: int) -> None:
        self.slider.set_val(self.value + direction * 10.0**-self._digits)

    def make_room(self) -> None:
        slider = self.slider
        if not slider.drag_active and not slider.valmin < slider.val < slider.valmax:
            reach = (slider.valmax - slider.valmin) / 2
            slider.valmin, slider.valmax = slider.val - reach, slider.val + reach
            slider.ax.set_xlim(slider.valmin, slider.valmax)


class CrossingsSlider(RoundSlider):
    """Its positions are the numbers of doublings."""

    def __init__(self, figure: Figure, box: Box, crossings: int) -> None:
        self._first = crossings
        super().__init__(figure, box, CROSSINGS, 0, (-2, 7))
        self._moved(0)

    def _moved(self, position: float) -> None:
        self.value = max(1, round(self._first * 2.0 ** round(position)))
        self.slider.valtext.set_text(str(self.value))

    def step(self, direction: int) -> None:
        slider = self.slider
        slider.set_val(min(max(round(slider.val) + direction, slider.valmin), slider.valmax))

    def make_room(self) -> None:
        pass


class Sliders:
    def __init__(
        self,
        figure: Figure,
        box: Box,
        values: Mapping[str, float],
        ranges: Mapping[str, Interval],
        crossings: int,
    ) -> None:
        left, bottom, width, height = box
        pitch = min(height / (len(values) + 1), 0.042)
        boxes = [
            (left, bottom + height - (i + 1) * pitch, width, 0.8 * pitch) for i in range(len(values) + 1)
        ]
        self.quantities = {
            name: RoundSlider(figure, place, name, value, ranges.get(name) or usual_range(name, value))
            for place, (name, value) in zip(boxes, values.items(), strict=False)
        }
        self.length = CrossingsSlider(figure, boxes[-1], crossings)
        self._all = [*self.quantities.values(), self.length]

    @property
    def values(self) -> dict[str, float]:
        return {name: slider.value for name, slider in self.quantities.items()}

    @property
    def crossings(self) -> int:
        return int(self.length.value)

    def scroll(self, event: Any) -> None:
        for slider in self._all:
            if event.inaxes is slider.slider.ax:
                slider.step(1 if event.step > 0 else -1)

    def make_room(self) -> None:
        for slider in self._all:
            slider.make_room()
