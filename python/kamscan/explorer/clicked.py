"""The orbit of one start: its crossings, its path, and what it is in words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from ..plotting import style
from ..plotting.data import Array, Results
from .program import Task
from .subject import Subject, number

LONGER = 10
"""A clicked orbit gets this many times the crossings of the map's."""
PATH_CROSSINGS, PATH_SAMPLES = 20, 1500
SIMPLE, MOST_ISLANDS = 12, 200
"""The largest denominators of a nearest fraction, and of one that is named because the orbit lies on it."""


@dataclass(frozen=True)
class Section:
    points: tuple[Array, Array]
    facts: dict[str, str]


@dataclass(frozen=True)
class Path:
    points: tuple[Array, Array]
    labels: tuple[str, str]


def rotation_facts(nu: float, error: float) -> dict[str, str]:
    """A fraction counts as met only if so close a match would be rare by chance."""
    digits = int(np.clip(np.ceil(-np.log10(error + 1e-15)), 2, 12))
    facts = {"rotation number": f"{nu:.{digits}f} ± {error:.0e}"}
    met, near = (Fraction(nu).limit_denominator(most) for most in (MOST_ISLANDS, SIMPLE))
    if abs(nu - met) <= 3 * error and error * met.denominator**2 < 1e-4:
        return facts | {"nearest fraction": f"{met.numerator % met.denominator}/{met.denominator}, resonant"}
    return facts | {"nearest fraction": f"{near.numerator}/{near.denominator}, off by {nu - near:+.1e}"}


def _facts(results: Results) -> dict[str, str]:
    table = results.tables["orbits"]
    row = {name: results.read("orbits", name).item() for name in table}
    status, verdict = (table[name].labels[int(row[name])] for name in ("status", "verdict"))
    if status != "ok":
        lost = {"status": status} | ({"crossings": f"{row['crossings']:.0f}"} if row["tau"] > 0 else {})
        return lost | ({"exit": table["exit"].labels[int(row["exit"])]} if row.get("exit", -1) >= 0 else {})
    facts = {"verdict": f"{verdict}, in {row['crossings']:.0f} crossings"}
    if verdict != "chaotic" and np.isfinite(row.get("rotation_number", np.nan)):
        return facts | rotation_facts(row["rotation_number"], row["rotation_error"])
    return facts | {"Lyapunov exponent": f"{row['mlce']:.2e}"}


def _path(results: Results) -> Path:
    """From the side in a spacetime. Of a Hamiltonian, the two coordinates, or the one with its momentum."""
    names = [name for name in results.tables["trajectory"] if name not in ("tau", "t")]
    read = partial(results.read_series, "trajectory", orbit=0)
    radius = next((name for name in ("rho", "r", "x") if name in names), None)
    if radius and {"z", "phi"} <= set(names):
        reach, z = read(radius), read("z")
        if radius != "rho":
            reach = np.sqrt(np.maximum(reach**2 - z**2, 0))
        label = f"${style.distance_from_axis(radius)}${style.units_of(results, radius)}"
        return Path((reach, z), (label, style.axis_label(results, "z")))
    x, y = names[:2]
    return Path((read(x), read(y)), (style.axis_label(results, x), style.axis_label(results, y)))


def follow(
    subject: Subject,
    start: tuple[float, float],
    show_section: Callable[[Section], None],
    show_path: Callable[[Path | None], None],
    task: Task,
) -> None:
    """On one CPU thread, which is done with a single orbit before a GPU has started."""
    starts = [f"{name}={number(value)}" for name, value in zip(subject.plane, start, strict=True)]
    words = partial(subject.in_double_precision().words, device="cpu", threads="1")
    with task.results(
        words("scan", *starts, crossings=str(LONGER * subject.crossings), sections=True)
    ) as scan:
        x, y, tau = (scan.read_series("sections", name, 0) for name in (*subject.plane, "tau"))
        place = {style.symbol(name): number(value) for name, value in zip(subject.plane, start, strict=True)}
        task.post(partial(show_section, Section((x, y), place | _facts(scan))))
        duration = (
            tau[PATH_CROSSINGS] if np.isfinite(tau).sum() > PATH_CROSSINGS else scan.read("orbits", "tau")
        )
    path = None
    if duration > 0:
        with task.results(
            words("orbit", *starts, max_tau=number(float(duration)), samples=PATH_SAMPLES)
        ) as orbit:
            path = _path(orbit)
    task.post(partial(show_path, path))
