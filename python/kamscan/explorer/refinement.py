"""A map that is computed coarsely first, and then with half the spacing again and again."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..plotting.data import Array, Axis, Column, Interval, Results
from .program import Task
from .subject import Subject, Window

COARSEST = 12
"""The least number of starts along the longer side."""
FIRST_WAIT, LONGEST_WAIT = 0.3, 2.0
"""Seconds between two pictures. They grow, so that starting the program soon costs next to nothing."""
MARGIN = 0.03
"""Round a well, as a share of its size."""


@dataclass(frozen=True)
class Snapshot:
    """The map so far, in the form of a scan over its two coordinates."""

    results: Results
    progress: float
    """The share of its grid that is computed."""
    is_final: bool


def fitted_window(task: Task, subject: Subject, ranges: Mapping[str, Interval]) -> Window:
    """Each coordinate spans its range if it has one, and else the well of bound orbits."""
    spans = dict(ranges)
    if missing := [name for name in subject.plane if name not in spans]:
        starts = [f"{name}=auto:2" for name in subject.plane]
        with task.results(subject.words("scan", *starts, crossings="1", device="cpu")) as results:
            for axis in results.axes:
                if axis.name in missing:
                    low, high = axis.values()  # a quarter of the way in from each end
                    beyond = (0.5 + 2 * MARGIN) * (high - low)
                    spans[axis.name] = (low - beyond, high + beyond)
    return spans[subject.plane[0]], spans[subject.plane[1]]


class Refinement:
    def __init__(
        self, subject: Subject, window: Window, pixels: tuple[int, int], names: Sequence[str]
    ) -> None:
        self.subject, self.names = subject, {*names, "status", "verdict"}
        self.first_stride = 1 << max(0, int(np.log2(max(pixels) / COARSEST)))
        # Whole numbers of the coarsest cell, so that every grid on the way includes the window's ends.
        self.shape = tuple(1 + self.first_stride * max(1, round(n / self.first_stride)) for n in pixels)
        self.places = [np.linspace(*span, n) for span, n in zip(window, self.shape, strict=True)]
        self.done = np.zeros(self.shape, dtype=bool)
        self.columns: dict[str, Column] = {}
        self.values: dict[str, Array] = {}
        self.units: dict[str, str] = {}

    def strides(self) -> Iterator[int]:
        return (self.first_stride >> level for level in range(self.first_stride.bit_length()))

    def run(self, task: Task, show: Callable[[Snapshot], None]) -> None:
        count, wait = self.done[:: self.first_stride, :: self.first_stride].size, FIRST_WAIT
        for stride in self.strides():
            across, up = self._missing(stride)
            first = 0
            while first < len(across):
                part, began = slice(first, first + count), time.monotonic()
                self._compute(task, across[part], up[part])
                computed = len(across[part])
                first += computed
                task.post(partial(show, self._snapshot(stride, first / len(across))))
                wait = min(1.3 * wait, LONGEST_WAIT)
                # A slow start of the program must not shrink the parts, or it would take all the time.
                count = max(count, int(computed * min(4, wait / (time.monotonic() - began))))

    def _missing(self, stride: int) -> tuple[Array, Array]:
        """The indices of a grid's new starts, from the middle of the view outwards."""
        across, up = (stride * index for index in np.nonzero(~self.done[::stride, ::stride]))
        order = np.argsort(np.hypot(across / self.shape[0] - 0.5, up / self.shape[1] - 0.5), kind="stable")
        return across[order], up[order]

    def _compute(self, task: Task, across: Array, up: Array) -> None:
        table = task.folder / "starts.csv"
        rows = zip(self.places[0][across].tolist(), self.places[1][up].tolist(), strict=True)
        lines = [",".join(self.subject.plane), *(f"{x!r},{y!r}" for x, y in rows), ""]
        table.write_text("\n".join(lines), encoding="utf-8")
        words = self.subject.words("scan", crossings=str(self.subject.crossings), starts=table)
        with task.results(words) as results:
            if not self.columns:
                self.units = {name: column.units for name, column in results.columns().items()}
                found = results.tables["orbits"]
                self.columns = {name: found[name] for name in self.names & found.keys()}
                self.values = {name: np.full(self.shape, np.nan) for name in self.columns}
            for name, values in self.values.items():
                values[across, up] = results.read("orbits", name)
        self.done[across, up] = True

    def _snapshot(self, stride: int, progress: float) -> Snapshot:
        """A start that is not computed yet takes the values of a neighbour on the coarser grid."""
        done = self.done[::stride, ::stride]
        coarser = np.ix_(*(np.arange(n) // 2 * 2 for n in done.shape))
        columns = {}
        for name, column in self.columns.items():
            values = self.values[name][::stride, ::stride]
            columns[name] = Column(np.where(done, values, values[coarser]), column.units, column.labels)
        axes = tuple(
            Axis(name, {name: Column(places[::stride], self.units[name])})
            for name, places in zip(self.subject.plane, self.places, strict=True)
        )
        return Snapshot(
            Results({"command": "scan"}, {"orbits": columns}, axes), progress, stride == 1 == progress
        )
