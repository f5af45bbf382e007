"""What is explored: a model with the values of its quantities, as words of the command line."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..plotting.data import Interval, PlotError, Results
from .program import options_of

Window = tuple[Interval, Interval]

OWN_OPTIONS = (
    *("crossings", "sections", "frequencies", "no-chaos", "max-tau", "starts", "shard", "batch-size"),
    *("output", "table", "force", "quiet", "dry-run", "max-time", "checkpoint-interval", "no-checkpoint"),
)
"""Those of a recorded job that the explorer sets itself, or has no use for."""


def number(value: float) -> str:
    """The shortest text that reads back as the same double."""
    return repr(float(value) + 0.0).removesuffix(".0")


@dataclass(frozen=True)
class Subject:
    program: str
    model: str
    plane: tuple[str, str]
    """The two coordinates of the section that the map spans."""
    values: Mapping[str, float]
    """All other quantities."""
    crossings: int
    options: Mapping[str, Mapping[str, str]]
    """For `scan` and for `orbit`."""

    def words(self, command: str, *starts: str, **options: object) -> list[str]:
        """A whole command line. `starts` give the two coordinates."""
        words = [self.program, command, self.model]
        words += [*(f"{name}={number(value)}" for name, value in self.values.items()), *starts]
        for name, value in {**self.options[command], **options}.items():
            words += [
                f"--{name.replace('_', '-')}",
                *([] if value is True or value == "true" else [str(value)]),
            ]
        return words

    def grid(self, window: Window, counts: tuple[int, ...]) -> list[str]:
        """The scan of an even grid, with both ends of the window included."""
        sides = zip(self.plane, window, counts, strict=True)
        ranges = [f"{name}={number(low)}:{number(high)}:{count}" for name, (low, high), count in sides]
        return self.words("scan", *ranges, crossings=str(self.crossings))

    def in_double_precision(self) -> Subject:
        """A tolerance that went with single precision goes too."""
        if self.options["scan"].get("arithmetic") != "single":
            return self
        options = {
            command: {name: value for name, value in given.items() if name not in ("arithmetic", "tolerance")}
            for command, given in self.options.items()
        }
        return replace(self, options=options)

    def with_values(self, values: Mapping[str, float], crossings: int) -> Subject:
        return replace(self, values=values, crossings=crossings)


@dataclass(frozen=True)
class Opening:
    """How the window opens."""

    subject: Subject
    ranges: Mapping[str, Interval]
    """Of the swept quantities: the first view for a coordinate, and the slider for any other."""
    start: tuple[float, float] | None
    """An orbit to show, if the result was of just one."""


def _recorded(results: Results, table: str) -> dict[str, str]:
    """A table of the recorded job. The program writes it with one plain value a line."""
    job = results.attributes["job"].replace(results.attributes.get("formula", ""), "")
    found = re.search(rf"^\[{table}]\n(.*?)(?=^\[|\Z)", job, re.MULTILINE | re.DOTALL)
    return dict(re.findall(r'^"?([^"\s=]+)"? = "?(.*?)"?$', found[1] if found else "", re.MULTILINE))


def _is_default(value: str, default: str) -> bool:
    try:
        return float(value) == float(default)
    except ValueError:
        return value in (default, "false")


def _options(results: Results, given: Mapping[str, str], program: str) -> dict[str, dict[str, str]]:
    """Without those at their defaults, so that the command of a view is short."""
    wanted = {**_recorded(results, "options"), **given}
    options = {}
    for command in ("scan", "orbit"):
        defaults = options_of(program, command)
        options[command] = {
            name: value
            for name, value in wanted.items()
            if name in defaults and name not in OWN_OPTIONS and not _is_default(value, defaults[name])
        }
    return options


def _model(results: Results, folder: Path) -> str:
    """A formula file that has changed or gone gives way to the result's copy of it."""
    name, formula = results.attributes["model"], results.attributes.get("formula", "")
    try:
        if not formula or Path(name).read_text(encoding="utf-8") == formula:
            return name
    except (OSError, ValueError):
        pass
    copy = folder / Path(name).with_suffix(".toml").name
    copy.write_text(formula, encoding="utf-8")
    return str(copy)


def _quantities(results: Results, position: str) -> dict[str, np.ndarray]:
    """The values of each quantity that fixes the section or a start on it."""
    found = {name: np.atleast_1d(column.values[()]) for name, column in results.fixed.items()}
    found |= {name: axis.values(name) for axis in results.axes for name in axis.coordinates}
    names = results.attributes.get("quantities", "").split() or [name for name in found if name != "start"]
    if position not in names and {"p", "e", "x"} <= set(names):  # the section belongs to their E and Lz
        names = [name for name in names if name not in ("p", "e", "x")] + ["E", "Lz", position]
        for name in names[-3:]:
            found[name] = np.ravel(results.read("orbits", name))
            if not np.isfinite(found[name]).any():
                raise PlotError("these p, e and x belong to no bound orbit. Raise p, or give E and Lz.")
    return {name: found[name][np.isfinite(found[name])] for name in names if name in found}


def opening_of(
    results: Results, program: str, folder: Path, crossings: int, options: Mapping[str, str]
) -> Opening:
    """`folder` must last as long as the window, and `options` override those of the result's job."""
    command, section = results.attributes.get("command"), results.attributes.get("section", "").split()
    if command not in ("scan", "orbit", "periodic", "resonance") or len(section) < 2:
        raise PlotError(
            f"this result of '{command}' has no section to explore. Give one of scan, orbit, periodic or "
            "resonance, or the model and its quantities."
        )
    plane = (section[0], section[1])
    automatic = [name for name, text in _recorded(results, "quantities").items() if text.startswith("auto")]
    automatic += [f"{name}_fraction" for name in automatic]
    given = {name: all_ for name, all_ in _quantities(results, plane[0]).items() if name not in automatic}
    ranges = {name: (min(all_), max(all_)) for name, all_ in given.items() if len(all_) and np.ptp(all_) > 0}
    values = {name: float(np.sort(all_)[len(all_) // 2]) for name, all_ in given.items() if len(all_)}
    x, y = (values.pop(name, None) for name in plane)
    start = (x, y or 0.0) if x is not None and not {*ranges, *automatic} & {*plane} else None
    subject = Subject(
        program, _model(results, folder), plane, values, crossings, _options(results, options, program)
    )
    return Opening(subject, ranges, start)
