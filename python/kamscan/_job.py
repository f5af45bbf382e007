"""From keyword arguments to a job."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._catalogue import options_of
from .errors import InputError

File = str | os.PathLike[str]
Values = ArrayLike | Fraction | range
"""A number, a sequence of numbers, or text as on the command line: "6.5:15:400", "auto:400"."""


def file_name(path: File) -> str:
    name = os.fspath(path)
    return str(Path(name).expanduser()) if name.startswith("~") else name


def new_job(command: str, model: File) -> _core.Job:
    return {
        "command": command,
        "model": file_name(model),
        "formula": "",
        "quantities": {},
        "starts": {},
        "options": {},
    }


def _options_among(job: _core.Job, settings: Mapping[str, Any]) -> dict[str, _core.Option]:
    """An option that is newer than a program must not take over a keyword of its formula file."""
    options = options_of(job["command"])
    newer = {"arithmetic", "elements", "light", "naked", "to_plunge"}
    newer |= {"max_t"} if job["command"].lower() == "inspiral" else set()
    if newer.isdisjoint(settings):
        return options
    declared = {name.lower() for name in _core.declared_names(job)}
    return {name: option for name, option in options.items() if name not in newer & declared}


def amend(job: _core.Job, settings: Mapping[str, Any]) -> None:
    """A quantity that the job has already keeps its place in the grid. None takes a setting away."""
    if "formula" in settings:
        job["formula"] = _expect("formula", settings["formula"] or "", str, "the text of a formula file")
    options = _options_among(job, settings)
    if "starts" in settings:
        job["starts"] = {}
        job["options"].pop("starts", None)
    quantities: list[tuple[str, Any]] = []
    for name, value in settings.items():
        if name == "formula":
            continue
        if name == "quantities":
            quantities += _expect(name, value or {}, Mapping, "a dict of values by name").items()
        elif name not in options:
            quantities.append((name, value))
        elif value is None:
            job["options"].pop(options[name]["name"], None)
        elif name != "starts" or isinstance(value, str | os.PathLike):
            job["options"][options[name]["name"]] = _option_text(value)

    seen = set()
    for name, value in quantities:
        if name in seen:
            raise InputError(f"{name} is given twice")
        seen.add(name)
        job["starts"].pop(name, None)
        if value is None:
            job["quantities"].pop(name, None)
        else:
            job["quantities"][name] = _quantity(name, value)
    if not isinstance(starts := settings.get("starts"), str | os.PathLike | None):
        job["starts"].update(_columns(starts))


def misspelt_option(job: _core.Job, settings: Mapping[str, Any], message: str) -> str:
    """A hint, if the message is about a quantity that was meant as an option."""
    options = options_of(job["command"])
    for name in settings:
        if name not in options and name in message:
            for meant in difflib.get_close_matches(name.lower(), options, n=1, cutoff=0.75):
                return f"\n{name} was taken for a quantity. Did you mean the option `{meant}`?"
    return ""


def _expect(name: str, value: Any, kind: type, what: str) -> Any:
    if not isinstance(value, kind):
        raise InputError(f"`{name}` takes {what}, not {type(value).__name__}")
    return value


def _option_text(value: Any) -> str:
    if isinstance(value, str | os.PathLike):
        return file_name(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()  # with all the digits of a double
    return ",".join(map(_option_text, value)) if isinstance(value, list | tuple) else str(value)


def _numbers(values: Any) -> NDArray[np.float64] | None:
    """None unless all are real numbers. What is masked becomes NaN, which the library refuses."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "iufO":
            return None
        numbers = array.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        return None
    if (mask := getattr(values, "_mask", None)) is not None:
        numbers[np.broadcast_to(mask, numbers.shape)] = np.nan
    return numbers


def _quantity(name: str, values: Any) -> str | NDArray[np.float64]:
    if isinstance(values, str):
        return values
    numbers = _numbers(values)
    if numbers is None:
        raise InputError(
            f'{name} must be a real number, a sequence of them, or text such as "6.5:15:400", '
            f"not {values!r:.60}"
        )
    if numbers.ndim > 1:
        raise InputError(
            f"{name} has the shape {numbers.shape}. The grid is the product of all quantities, so give each "
            f'along one axis; or list the points one by one, as in starts={{"{name}": {name}.ravel(), ...}}'
        )
    return numbers.ravel()


def _columns(table: Any) -> Iterator[tuple[str, NDArray[np.float64]]]:
    """Of a dict, a DataFrame, a structured array or a result. Text is NaN: an error only if used."""
    names = getattr(getattr(table, "dtype", None), "names", None)
    names = list(names or (table.keys() if hasattr(table, "keys") else ()))
    if not names:
        raise InputError('`starts` takes a file, or columns by name, as in {"E": [...], "Lz": [...]}')
    shape = np.shape(table[names[0]])
    for name in names:
        if np.shape(table[name]) != shape:
            raise InputError(
                f"the columns of `starts` differ in shape: {names[0]} has {shape} and {name} has "
                f"{np.shape(table[name])}. A quantity with one value is a keyword of its own."
            )
        numbers = _numbers(table[name])
        yield str(name), (np.full(shape, np.nan) if numbers is None else numbers).ravel()
