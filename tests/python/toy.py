"""Results with known answers, from maps that need no integrator."""

import numpy as np

from kamscan.plotting import Axis, Column, Results

STATUSES = ("ok", "forbidden", "plunged", "escaped")
VERDICTS = ("undecided", "regular", "chaotic")


def table(**columns):
    return {name: c if isinstance(c, Column) else Column(np.ravel(c)) for name, c in columns.items()}


def birkhoff(turns):
    """The weighted mean of each row of angles, and the difference between those of its halves."""

    def mean(part):
        t = np.arange(1, part.shape[-1] + 1) / (part.shape[-1] + 1)
        weights = np.exp(-1 / (t * (1 - t)))
        return part @ weights / weights.sum()

    half = turns.shape[-1] // 2
    return mean(turns) % 1, np.abs(mean(turns[..., :half]) - mean(turns[..., half:]))


def standard_map(momenta, kick, steps=2000):
    """Starts on the line through the centres of the standard map's main islands."""
    angle, momentum, turns = np.full(len(momenta), 0.5), np.array(momenta), []
    for _ in range(steps):
        momentum = momentum + kick / (2 * np.pi) * np.sin(2 * np.pi * angle)
        angle = (angle + momentum) % 1
        turns.append(momentum)
    return birkhoff(np.array(turns).T)


def integrable(nu, steps=2000):
    """Rigid rotations, seen through a distorted angle: next to a fraction their means ripple, as in Kerr."""
    phase = np.outer(nu, np.arange(steps + 1))
    return birkhoff(
        np.diff(
            phase + np.arctan2(0.6 * np.sin(2 * np.pi * phase), 1 - 0.6 * np.cos(2 * np.pi * phase)) / np.pi
        )
    )


def results(axes, orbits, sections=None, **attributes):
    """A scan from plain arrays. An axis is an array, or a dictionary of them for a table of starts."""
    labels = {"status": STATUSES, "verdict": VERDICTS}
    shape = next(iter(orbits.values())).shape
    orbits = {"status": np.zeros(shape, dtype=np.int8), **orbits}
    tables = {
        "orbits": {name: Column(values, labels=labels.get(name, ())) for name, values in orbits.items()}
    }
    if sections:
        tables["sections"] = {name: Column(values) for name, values in sections.items()}
    grid = []
    for name, given in axes.items():
        columns = given if isinstance(given, dict) else {name: given}
        grid.append(
            Axis(name, {key: Column(np.array(values, dtype=float)) for key, values in columns.items()})
        )
    return Results(
        {"command": "scan", "model": "toy", **attributes}, tables, tuple(grid), {"E": Column(np.array(0.97))}
    )


def line(with_sections=True, crossings=200):
    """Ellipses round rho = 10, with a plateau of 1/3 from 6.45 to 6.75; starts below 5.45 are forbidden."""
    rho = np.linspace(5, 9, 41)
    offset = rho - 6.6
    nu = 1 / 3 + 0.0213 * np.sign(offset) * np.sqrt(np.maximum(offset**2 - 0.15**2, 0))
    nu[rho < 5.45] = np.nan
    phase = 2 * np.pi * np.outer(nu, np.arange(1, crossings + 1))
    radius = (10 - rho)[:, None]
    sections = {"rho": 10 - radius * np.cos(phase), "rhodot": radius * np.sin(phase) / 50}
    orbits = {"status": np.isnan(nu).astype(np.int8), "rotation_number": nu, "mlce": nu * 1e-5}
    return results({"rho": rho}, orbits, sections if with_sections else None)


def grid(**axes):
    """The rotation number is a known function of all the quantities."""
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    nu = 0.2137 + sum(0.01 * (i + 1) * values for i, values in enumerate(mesh))
    return results(axes, {"rotation_number": nu, "mlce": nu * 1e-4})
