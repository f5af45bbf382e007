"""Runs jobs, and opens results."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _core
from ._catalogue import errors_in_python
from ._job import File, Values, amend, file_name, misspelt_option, new_job
from ._result import Result
from ._watcher import Watcher, warn
from .errors import InputError


def _is_on(job: _core.Job, flag: str) -> bool:
    return job["options"].get(flag, "").strip().lower() in ("true", "yes", "on", "1")


def execute(job: _core.Job, settings: Mapping[str, Any]) -> Result:
    try:
        amend(job, settings)
        with errors_in_python(), Watcher(_is_on(job, "quiet")) as watcher:
            return _execute(job, watcher)
    except InputError as error:
        raise InputError(str(error) + misspelt_option(job, settings, str(error))) from None


def _execute(job: _core.Job, watcher: Watcher) -> Result:
    output, force = job["options"].get("output", "-"), _is_on(job, "force")
    if output == "-" or _is_on(job, "dry-run"):
        return Result(_core.run(job, watcher))
    if Path(output).suffix.lower() != ".csv":
        _core.run_to_output(job, watcher)
        return _load_written(output)
    # A CSV file holds too little to be read back as a result.
    _core.check_output(output, force)
    result = Result(_core.run(job, watcher))
    result.save(output, table=job["options"].get("table"), force=force)
    return result


def _load_written(output: str) -> Result:
    try:
        return load(output)
    except InputError as error:
        raise InputError(f"{output} is written, but cannot be returned: {error}") from None


def _load_lazily(name: str) -> Result:
    from ._lazy import LazyResult  # h5py takes long to import

    if name.endswith(".checkpoint") or (not Path(name).exists() and Path(f"{name}.checkpoint").exists()):
        raise InputError(
            f"{name} is a partial run, which cannot be read lazily. Resume it, or leave out lazy=True."
        )
    return LazyResult(Path(name))


def load(path: File, *, lazy: bool = False) -> Result:
    """Reads an HDF5 result into memory, or as much of one as its checkpoint holds.

    With `lazy`, the columns stay in the file, and indexing one reads that part: result["tau"][100:200].
    """
    name = file_name(path)
    with errors_in_python():
        result = _load_lazily(name) if lazy else Result(_core.load(name))
    if "unfinished" in result.attributes:
        warn(f"{name} is a partial run; {result.attributes['unfinished']} are unfinished")
    elif Path(f"{name}.checkpoint").exists():
        warn(f"a newer run of {name} has not finished; to see that one, load {name}.checkpoint")
    return result


def run(job: File, /, **settings: Any) -> Result:
    """Runs a job file, or repeats the job of an HDF5 result. Keywords override its quantities and options."""
    with errors_in_python():
        recorded = _core.read_job(file_name(job))
    return execute(recorded, settings)


def resume(output: File, /, **options: Any) -> Result:
    """Takes a run that was stopped or killed from its checkpoint to its end."""
    name = file_name(output)
    if Path(name).suffix != ".checkpoint" and Path(name).exists() and not Path(f"{name}.checkpoint").exists():
        return load(name)
    with errors_in_python():
        job = _core.unfinished_job(name)
    if Path(job["options"]["output"]).suffix.lower() == ".csv":
        raise InputError(f"only the program takes up a CSV file: run 'kamscan resume {name}'")
    return execute(job, options)


def merge(parts: Iterable[File], output: File, *, force: bool = False, quiet: bool = False) -> Result:
    """Joins the results of all shards of a job into the HDF5 file `output`."""
    if isinstance(parts, str) or Path(output).suffix.lower() not in (".h5", ".hdf5"):
        raise InputError('merge takes a list of files and a FILE.h5: merge(glob.glob("map-*.h5"), "map.h5")')
    with errors_in_python(), Watcher(quiet) as watcher:
        _core.merge(list(map(file_name, parts)), file_name(output), force, watcher)
    return _load_written(file_name(output))


def compile(
    model: File,
    *,
    device: str = "auto",
    light: bool = False,
    naked: bool = False,
    quantities: Mapping[str, Values] | None = None,
    quiet: bool = False,
) -> str:
    """Puts the kernels of a model into the cache, for nodes without a compiler. Returns a summary."""
    job = new_job("", model)
    amend(job, {"quantities": quantities})
    job["options"] = {"device": device, "light": str(light), "naked": str(naked)}
    with errors_in_python(), Watcher(quiet) as watcher:
        return _core.compile(job, watcher)
