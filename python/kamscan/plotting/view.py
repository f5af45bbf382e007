"""What the user wants to see of a result."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .data import Interval, PlotError, Results, match_name

KINDS = ("auto", "section", "curves", "map", "basins")


@dataclass(frozen=True)
class View:
    """The options of `kamscan plot`, under the same names."""

    kind: str = "auto"
    columns: Sequence[str] = ()
    at: Mapping[str, float] = field(default_factory=dict)
    zoom: Mapping[str, Interval] = field(default_factory=dict)
    orbits: int | None = None
    title: str | None = None
    size: tuple[float, float] | None = None
    note: Callable[[str], object] = lambda _: None
    """Is told of each choice that was made for the user, and of how to see more."""

    def checked(self, results: Results) -> View:
        """The same view, with its names spelt as the result spells them."""
        if self.kind not in KINDS:
            raise PlotError(f"there is no kind '{self.kind}'. Choose from: {', '.join(KINDS)}.")
        known = [*results.columns(), *(axis.name for axis in results.axes)]
        zoom = {}
        for name, (start, end) in self.zoom.items():
            if not np.isfinite(end - start) or start == end:
                raise PlotError(f"--zoom {name} needs two different finite ends, not {start:g}:{end:g}.")
            zoom[match_name(name, known, "a quantity or column")] = (min(start, end), max(start, end))
        main_table = next(iter(results.tables.values()))
        columns = [match_name(name, main_table, "a column") for name in self.columns]
        return replace(self, zoom=zoom, columns=list(dict.fromkeys(columns)))

    def select(self, results: Results) -> Results:
        """Holds each quantity of `at` at the nearest of its values."""
        for given, wanted in self.at.items():
            axes = {name: axis for axis in results.axes for name in (axis.name, *axis.coordinates)}
            name = match_name(given, axes, "a swept quantity")
            values = axes[name].values(name)
            slack = 1e-9 * np.abs(values).max()
            if not values.min() - slack <= wanted <= values.max() + slack:
                raise PlotError(
                    f"--at {name}={wanted:g} is outside the sweep, {values.min():g} to {values.max():g}."
                )
            nearest = values[np.abs(values - wanted).argmin()]
            if abs(nearest - wanted) > slack:
                self.note(f"the nearest value to {name}={wanted:.10g} is {nearest:.10g}")
            rows = np.flatnonzero(values == nearest).tolist()
            step = rows[1] - rows[0] if len(rows) > 1 else 1
            if np.any(np.diff(rows) != step):
                raise PlotError(
                    f"the rows with {name}={nearest:g} are not evenly spaced. Sort the starts by {name}, "
                    f"or pick one row with --at {axes[name].name}=ROW."
                )
            results = results.keep(axes[name], slice(rows[0], rows[-1] + 1, step))
        return results
