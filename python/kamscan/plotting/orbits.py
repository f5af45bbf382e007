"""The columns of the table `orbits`, made ready for a curve or a map."""

import numpy as np

from .data import Array, Interval, Results
from .style import axis_label

LOGARITHMIC = ("mlce", "sali", "drift", "rotation_error")


def lost(results: Results) -> dict[str, Array]:
    """Where each status other than `ok` occurs."""
    column = results.tables["orbits"].get("status")
    if column is None:
        return {}
    codes = results.read("orbits", "status")
    masks = {word: codes == code for code, word in enumerate(column.labels) if word != "ok"}
    return {word: mask for word, mask in masks.items() if mask.any()}


def chaotic(results: Results) -> Array:
    return results.has_label("orbits", "verdict", "chaotic")


def undecided(results: Results) -> Array:
    """The orbits that were tested for chaos to their end, and came out neither regular nor chaotic."""
    return results.has_label("orbits", "verdict", "undecided") & np.isfinite(measured(results, "fli"))


def measured(results: Results, name: str) -> Array:
    """A column, with NaN for lost orbits, unless it tells how they were lost or is of an inspiral."""
    if name not in results.tables["orbits"]:
        return np.full(results.shape, np.nan)
    values = results.read("orbits", name).astype(float)
    if results.tables["orbits"][name].labels:
        values[values < 0] = np.nan
    if name not in ("status", "tau", "crossings") and results.attributes.get("command") != "inspiral":
        for mask in lost(results).values():
            values[mask] = np.nan
    return values


def for_display(results: Results, name: str, zoom: Interval | None) -> tuple[Array, str]:
    """A column and its label. Rotation numbers that run through 1 = 0 are joined up there."""
    values, label = measured(results, name), axis_label(results, name)
    if name != "rotation_number":
        return values, label
    start = (zoom[0] + zoom[1] - 1) / 2 if zoom else _start_of_turn(values[~chaotic(results)])
    turns = np.floor(values - start)
    return values - turns, f"{label} (mod 1)" if np.any(np.abs(turns) > 0) else label


def _start_of_turn(nu: Array) -> float:
    """Where to cut the circle: at 0 unless the values crowd there, and else in their widest gap."""
    nu = np.sort(nu[np.isfinite(nu)])
    if len(nu) < 2:
        return 0
    gaps, gap_at_zero = np.diff(nu), 1 + nu[0] - nu[-1]
    widest = int(gaps.argmax())
    if gap_at_zero > min(0.1, gaps[widest]):
        return 0
    cut = nu[widest] + gaps[widest] / 2
    return cut - 1 if nu[widest] > 1 - nu[widest + 1] else cut


def is_logarithmic(name: str, values: Array, zoom: Interval | None) -> bool:
    if name not in LOGARITHMIC:
        return False
    return 0 < 10 * zoom[0] <= zoom[1] if zoom else bool(np.any(values > 0))


def value_range(values: Array, logarithmic: bool, outliers: float = 0) -> Interval | None:
    """The range of all but a share of outliers at each end, widened if it is only rounding noise."""
    values = values[np.isfinite(values) & ((values > 0) | (not logarithmic))]
    if not len(values):
        return None
    low, high = np.quantile(values, [outliers, 1 - outliers])
    if logarithmic:  # two powers of ten, so that the scale can be read and scatter is not blown up
        return low, max(high, 10 ** (np.ceil(np.log10(low)) + 1))
    if high - low <= 1e-9 * abs(high):
        margin = 1e-3 * abs(high) or 1e-3
        return low - margin, high + margin
    return low, high
