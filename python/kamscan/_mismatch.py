"""Compares two waveforms."""

from __future__ import annotations

import os
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._catalogue import errors_in_python
from ._job import File, file_name
from ._result import Result
from ._running import load
from .errors import InputError


def mismatch(
    a: Result | File | ArrayLike,
    b: Result | File | ArrayLike,
    *,
    dt: float | None = None,
    noise: Literal["white", "lisa", "lisa+galaxy"] | None = None,
    taper: float | None = None,
) -> Result:
    """Signal-to-noise ratios, the greatest overlap over shifts in time and phase, and the dephasing.

    Each waveform is a result of `waveform`, its file, or samples that are `dt` apart: one real array, the
    pair (h_plus, h_cross), or the complex array h_plus - i h_cross. For LISA's noise, `dt` is in seconds.
    The default noise is LISA's for results in a detector's units, and otherwise white, of density 1.
    `taper` is the share of each waveform that is faded in and out: by default 0.01, and 0 in white noise.

    The result has the columns `snr_a`, `snr_b`, `overlap` and `mismatch`, and the table `dephasing`.
    """
    names = [
        file_name(one) if isinstance(one, str | os.PathLike) else name for one, name in ((a, "a"), (b, "b"))
    ]
    given = [load(one) if isinstance(one, str | os.PathLike) else one for one in (a, b)]
    results = [one._data for one in given if isinstance(one, Result)]
    if dt is not None and len(results) == 2:
        raise InputError("dt is for arrays; a result has its own times")
    units = ("", "") if noise in (None, "white") else ("s", "1")
    if results and results[0]["tables"] and len(columns := results[0]["tables"][0]["columns"]) > 1:
        units = columns[0]["units"], columns[1]["units"]
    if dt is None and (results or units[0]) and len(results) < 2:
        raise InputError("give dt, the spacing of the array's samples")
    waves = [
        one._data if isinstance(one, Result) else _from_samples(one, 1 if dt is None else dt, units)
        for one in given
    ]
    options = {name: str(value) for name, value in (("noise", noise), ("taper", taper)) if value is not None}
    with errors_in_python():
        return Result(_core.mismatch(names, waves, options))


def _from_samples(samples: ArrayLike, dt: float, units: tuple[str, str]) -> _core.Result:
    if not 0 < dt < np.inf:
        raise InputError(f"dt = {dt} is not a positive number")
    try:
        rows = np.atleast_2d(np.asarray(samples))
        rows = np.concatenate([rows.real, -rows.imag]) if np.iscomplexobj(rows) else rows.astype(float)
    except (TypeError, ValueError):
        raise InputError("a waveform is a result, a file, or arrays of numbers of one length") from None
    if rows.ndim != 2 or len(rows) > 2 or rows.shape[1] < 2:
        raise InputError(
            f"an array of the shape {np.shape(samples)} is not a waveform. Give two samples or more, in one "
            "array or as the pair (h_plus, h_cross)"
        )

    def column(name: str, unit: str, values: NDArray[np.float64]) -> _core.Filled:
        filled = np.ascontiguousarray(values, dtype=float)
        return {
            "name": name,
            "units": unit,
            "description": "",
            "type": "real",
            "labels": [],
            "values": filled,
        }

    columns = [column("t", units[0], dt * np.arange(rows.shape[1], dtype=float))]
    columns += [column(name, units[1], row) for name, row in zip(("h_plus", "h_cross"), rows, strict=False)]
    table: _core.Table = {"name": "strain", "kind": "series", "length": rows.shape[1], "columns": columns}
    return {"axes": [], "fixed": [], "order": [], "tables": [table], "attributes": {}}
