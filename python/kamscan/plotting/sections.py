"""Poincaré sections, read an orbit at a time."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.gridspec import SubplotSpec

from . import orbits, style
from .data import Array, Interval, PlotError, Results, within
from .plateaus import Plateau
from .view import View

BLOCK = 1 << 18
"""Crossings read at once."""

CELLS = (2400, 1600)
"""Only the first point in each cell of this raster is kept, which bounds the memory and hides nothing."""

ORBITS = 48
"""About as many nested curves as the eye can tell apart."""

Layer = tuple[Any, Array]
"""A colour, and the orbits that are drawn in it."""


def coordinates(results: Results) -> list[str]:
    return results.attributes.get("section", "rho rhodot").split()


def draw(figure_axes: Sequence[Axes], results: Results, view: View, plateaus: Sequence[Plateau] = ()) -> None:
    """One projection in each of the axes, in the order of `projections`."""
    present = _orbits_in_view(results, view)
    chosen = _spread(present, view.orbits or ORBITS)
    parameter = _swept_parameter(results)
    if parameter:
        layers = _by_parameter(figure_axes, results, parameter, chosen)
    else:
        layers = _by_kind(figure_axes[0], results, view, present, chosen, plateaus)
    drawn = sum(len(members) for _, members in layers)
    if drawn < len(present):
        view.note(
            f"the section shows {drawn} of {len(present)} orbits; --orbits N or --orbits all shows more"
        )
    for axes, names in zip(figure_axes, projections(results), strict=True):
        _draw_projection(axes, results, view, names, layers)


def projections(results: Results) -> list[tuple[str, str]]:
    """The plane of a 2-D section; of a 4-D one, both conjugate planes and then the four mixed ones."""
    names = coordinates(results)
    missing = [name for name in names if name not in results.tables["sections"]]
    if missing or len(names) < 2:
        raise PlotError(f"the table sections lacks the coordinates {', '.join(missing)}.")
    conjugate = list(zip(names[::2], names[1::2], strict=False))
    return conjugate + [pair for pair in combinations(names, 2) if pair not in conjugate]


def add_panels(figure: Any, place: SubplotSpec, results: Results) -> list[Axes]:
    count = len(projections(results))
    if count == 1:
        return [figure.add_subplot(place)]
    grid = place.subgridspec(2, -(-count // 2))
    return [figure.add_subplot(grid[i % 2, i // 2]) for i in range(count)]


def _blocks(results: Results, view: View, names: Sequence[str], orbit: int) -> Iterator[Array]:
    """An orbit's crossings inside the zoomed ranges, as one row for each name."""
    table = results.tables["sections"]
    needed = {*names, *(view.zoom.keys() & table.keys())}
    for start in range(0, table[names[0]].values.shape[-1], BLOCK):
        rows = slice(start, start + BLOCK)
        block = {name: results.read_series("sections", name, orbit, rows) for name in needed}
        if np.isnan(block[names[0]][0]):
            return
        inside = np.all([within(block[name], view.zoom.get(name)) for name in needed], axis=0)
        if inside.any():
            yield np.array([block[name][inside] for name in names])


def _orbits_in_view(results: Results, view: View) -> Array:
    crossed = ~(orbits.measured(results, "crossings") == 0)
    present = np.flatnonzero(crossed & ~results.has_label("orbits", "status", "forbidden"))
    if not view.zoom.keys() & results.tables["sections"].keys():
        return present
    names = coordinates(results)
    searched = _spread(present, max(5000, view.orbits or 0))
    return searched[[next(_blocks(results, view, names, orbit), None) is not None for orbit in searched]]


def _spread(members: Array, count: int) -> Array:
    if len(members) <= count:
        return members
    return members[((np.arange(count) + 0.5) * len(members) / count).astype(int)]


def _swept_parameter(results: Results) -> str | None:
    """The one swept quantity, if it is not a place on the section: each orbit then has its own system."""
    if len(results.swept) != 1:
        return None
    name = results.swept[0].name
    return None if name == "start" or name.removesuffix("_fraction") in coordinates(results) else name


def _by_parameter(panels: Sequence[Axes], results: Results, name: str, chosen: Array) -> list[Layer]:
    values = results.swept[0].values()
    scale = ScalarMappable(Normalize(values.min(), values.max()), "viridis")
    panels[0].figure.colorbar(scale, ax=list(panels), label=style.axis_label(results, name), pad=0.02)
    return [(scale.to_rgba(values[orbit]), np.array([orbit])) for orbit in chosen]


def _by_kind(
    axes: Axes, results: Results, view: View, present: Array, chosen: Array, plateaus: Sequence[Plateau]
) -> list[Layer]:
    # An even choice would miss the narrow islands, so each plateau adds some of its own.
    on_plateaus = [np.intersect1d(plateau.members, present) for plateau in plateaus]
    extra = [] if view.orbits else [_spread(members, 2) for members in on_plateaus]
    chosen = np.unique(np.concatenate([chosen, *extra]))
    kinds = np.zeros(results.shape, dtype=np.int8).ravel()
    for mask in orbits.lost(results).values():
        kinds[mask.ravel()] = 1
    kinds[orbits.chaotic(results).ravel()] = 2
    kinds[orbits.undecided(results).ravel()] = 4
    for members in on_plateaus:
        kinds[members] = 3
    looks = {3: (style.RESONANT, "on a plateau"), 0: (style.INK, ""), 2: (style.CHAOTIC, "chaotic")}
    looks[4] = (style.UNDECIDED, "undecided")
    looks[1] = ("0.6", "lost later")
    layers = []
    for kind, (colour, label) in looks.items():
        members = chosen[kinds[chosen] == kind]
        if len(members):
            layers.append((colour, members))
            if label:
                style.legend_entry(axes, label, colour)
    return layers


def _window(results: Results, view: View, names: Sequence[str], layers: Sequence[Layer]) -> list[Interval]:
    """The range of each coordinate over the bound orbits, or if there are none, over the lost ones."""
    drawn = [orbit for _, members in layers for orbit in members]
    is_lost = np.any([np.zeros(results.shape, dtype=bool), *orbits.lost(results).values()], axis=0).ravel()
    ends = [
        (block.min(axis=1), block.max(axis=1))
        for orbit in [orbit for orbit in drawn if not is_lost[orbit]] or drawn
        for block in _blocks(results, view, names, orbit)
    ]
    window = []
    for name, values in zip(names, np.array(ends).T.reshape(2, -1), strict=True):
        extent = orbits.value_range(values, logarithmic=False)
        if extent is None:
            return []
        margin = 0.03 * (extent[1] - extent[0])
        window.append(view.zoom.get(name, (extent[0] - margin, extent[1] + margin)))
    return window


def _draw_projection(
    axes: Axes, results: Results, view: View, names: Sequence[str], layers: Sequence[Layer]
) -> None:
    axes.set(xlabel=style.axis_label(results, names[0]), ylabel=style.axis_label(results, names[1]))
    window = _window(results, view, names, layers)
    if not window:
        style.say(axes, "no crossings in this range" if view.zoom else "no orbit crossed the section")
        return
    axes.set(xlim=window[0], ylim=window[1])
    low, high = np.array(window).T[:, :, None]
    filled = np.zeros(CELLS[0] * CELLS[1], dtype=bool)
    clouds, beyond = [], 0
    for _, members in layers:
        kept = [np.empty((2, 0))]
        for orbit in members:
            for block in _blocks(results, view, names, orbit):
                shown = block[:, np.all((block >= low) & (block <= high), axis=0)]
                beyond += block.shape[1] - shown.shape[1]
                place = ((shown - low) / (high - low) * np.array(CELLS)[:, None]).astype(int)
                cells, first = np.unique(np.ravel_multi_index(place, CELLS, mode="clip"), return_index=True)
                kept.append(shown[:, first[~filled[cells]]])
                filled[cells] = True
        clouds.append(np.concatenate(kept, axis=1))
    if beyond:
        view.note(f"{beyond} crossings of lost orbits lie beyond the axes; --zoom sets other ranges")
    count = max(1, sum(cloud.shape[1] for cloud in clouds))
    size = float(np.clip(14 / count**0.27, 0.5, 3))
    # The first layer has the first claim to a cell, and lies on top.
    for (colour, _), cloud in reversed(list(zip(layers, clouds, strict=True))):
        axes.plot(*cloud, "o", color=colour, markersize=size, mew=0, rasterized=count > 2000, snap=False)
