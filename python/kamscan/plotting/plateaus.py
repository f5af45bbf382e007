"""Finds where a rotation curve is locked to a fraction.

A curve that only passes through a fraction, or turns round at one, has no plateau. So a run of starts counts
only if it is on the fraction within its own errors, and is far flatter than the curve on either side of it.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from .data import Array

SEARCHES = ((1e-4, 10), (1e-5, 30), (1e-6, 100), (1e-8, 100))
"""Distances from a fraction, each with the largest denominator at which a hit is unlikely to be chance."""

CONTRAST = 50
"""How many times further from the fraction the flanks must be. A line gives about 3, and a parabola 7."""

CONTRAST_OF_A_PAIR = 1000
ERROR_FLOOR = 1e-9

LARGEST_ERROR = 1e-3
"""Beyond this a mean has not converged. That tells a chaotic orbit even in a scan without verdicts."""


@dataclass(frozen=True)
class Plateau:
    fraction: Fraction
    """In [0, 1)."""
    members: Array
    """Indices of its starts, in order of position."""


def find_plateaus(position: Array, rotation: Array, error: Array, chaotic: Array) -> list[Plateau]:
    """`rotation` is NaN where it was not measured, and `error` where it is not known."""
    x, order = np.unique(position, return_index=True)
    nu, error, chaotic = rotation[order], error[order], chaotic[order]
    taken = np.zeros(len(x), dtype=bool)
    found = []
    for tolerance, largest_denominator in SEARCHES:
        nearby = _nearby_fraction(nu, tolerance, largest_denominator)
        bounds = np.flatnonzero(np.diff(nearby, prepend=np.nan, append=np.nan) != 0)
        for i in np.flatnonzero(np.diff(bounds) > 1):
            run = np.arange(bounds[i], bounds[i + 1])
            if taken[run].any():
                continue
            fraction = float(nearby[run[0]])
            locked = ~(_distance(nu[run], fraction) > 3 * error[run] + ERROR_FLOOR) & ~chaotic[run]
            members = run[locked & ~(error[run] > LARGEST_ERROR)]
            if len(members) >= max(2, len(run) / 2) and _stands_out(x, nu, members, fraction):
                taken[run] = True
                found.append(Plateau(Fraction(fraction).limit_denominator(1000), order[members]))
    return sorted(found, key=lambda plateau: position[plateau.members[0]])


def _distance(nu: Array, fraction: float) -> Array:
    return np.abs((nu - fraction + 0.5) % 1 - 0.5)


def _nearby_fraction(nu: Array, tolerance: float, largest_denominator: int) -> Array:
    """The simplest fraction within the tolerance, modulo 1, or NaN."""
    nearby = np.full(len(nu), np.nan)
    for q in range(largest_denominator, 0, -1):
        p = np.rint(nu * q)
        close = np.abs(nu - p / q) < tolerance
        nearby[close] = p[close] % q / q
    return nearby


def _stands_out(x: Array, nu: Array, members: Array, fraction: float) -> bool:
    first, last = members[0], members[-1]
    width = x[last] - x[first]
    # The upper quartile leaves out the edges of a wide plateau, where the mean converges slowly.
    inside = max(np.sort(_distance(nu[members], fraction))[3 * len(members) // 4], 1e-13)
    before = np.arange(max(0, min(first - 1, np.searchsorted(x, x[first] - width))), first)
    after = np.arange(last + 1, min(len(x), max(last + 2, np.searchsorted(x, x[last] + width))))
    rises = []
    for flank, edge in ((before, first), (after, last)):
        measured = flank[np.isfinite(nu[flank])]
        if len(measured):
            # A smooth curve rises further over a longer way, so distant starts count for less.
            weight = np.minimum(1, width / np.abs(x[measured] - x[edge])) ** 2
            rises.append(np.median(_distance(nu[measured], fraction) * weight))
    return bool(rises) and min(rises) > inside * (CONTRAST if len(members) > 2 else CONTRAST_OF_A_PAIR)
