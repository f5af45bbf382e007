"""The points of a small grid, for pictures that draw each in a colour of its own."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from . import style
from .data import Results
from .view import View


@dataclass(frozen=True)
class Case:
    index: int
    """Counted over the swept axes, with the last fastest."""
    values: dict[str, float]
    """Of the quantities that are swept."""
    colour: str
    label: str | None


def cases_of(results: Results, view: View, usual: int) -> list[Case]:
    """Evenly spread points, `usual` of them unless the view says how many."""
    count = int(np.prod(results.shape))
    chosen = np.unique(np.linspace(0, count - 1, min(count, view.orbits or usual)).round().astype(int))
    if len(chosen) < count:
        view.note(f"{len(chosen)} of {count} are drawn; --at picks some, and --orbits all draws every one")
    few = len(chosen) <= len(style.SERIES)
    constants, section = results.constants(), results.attributes.get("section", "").split()
    cases = []
    for rank, index in enumerate(chosen):
        place = np.unravel_index(index, [len(axis) for axis in results.axes]) if results.axes else ()
        values = {
            name: float(axis.values(name)[i])
            for axis, i in zip(results.axes, place, strict=True)
            for name in axis.coordinates
        }
        label = ", ".join(
            style.equation(name, float(f"{value:.6g}"), initial=name in section)
            for name, value in values.items()
            if name not in constants
        )
        colour = style.SERIES[rank] if few else to_hex(colormaps["viridis"](0.9 * rank / len(chosen)))
        cases.append(Case(int(index), values, colour, label if few and label else None))
    return cases


def name_axes(axes: Axes, results: Results, view: View, x: str, y: str) -> None:
    """Labels a panel and applies the zoom; call it after drawing."""
    axes.set(xlabel=style.axis_label(results, x), ylabel=style.axis_label(results, y))
    if x in view.zoom:
        axes.set_xlim(view.zoom[x])
    if y in view.zoom:
        axes.set_ylim(view.zoom[y])
