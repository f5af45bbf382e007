"""The compiled part, from src/app/python. Jobs and results cross the border as plain data."""

from typing import Literal, Protocol, TypedDict

import numpy as np
from numpy.typing import NDArray

class Column(TypedDict):
    name: str
    units: str
    description: str
    type: Literal["real", "integer", "label"]
    labels: list[str]

class Filled(Column):
    values: NDArray[np.float64]

class Axis(TypedDict):
    name: str
    size: int
    coordinates: list[Filled]

class Table(TypedDict):
    name: str
    kind: Literal["grid", "series", "list"]
    length: int
    columns: list[Filled]

class Result(TypedDict):
    axes: list[Axis]
    fixed: list[Filled]
    order: list[str]
    tables: list[Table]
    attributes: dict[str, str]

class Job(TypedDict):
    command: str
    model: str
    formula: str
    quantities: dict[str, str | NDArray[np.float64]]
    starts: dict[str, str | NDArray[np.float64]]
    options: dict[str, str]

class Option(TypedDict):
    name: str
    type: Literal["flag", "integer", "real", "text"]
    placeholder: str
    help: str
    default: str
    choices: list[str]

class Command(TypedDict):
    name: str
    summary: str
    options: list[Option]

class Model(TypedDict):
    name: str
    summary: str
    parameters: list[Column]
    starts: list[list[Column]]

class Watcher(Protocol):
    def progress(self, stage: str, fraction: float, /) -> None: ...
    def note(self, text: str, /) -> None: ...

version: str

def commands() -> list[Command]: ...
def models() -> list[Model]: ...
def devices() -> list[tuple[str, str, bool]]: ...
def run(job: Job, watcher: Watcher, /) -> Result: ...
def run_to_output(job: Job, watcher: Watcher, /) -> str: ...
def merge(parts: list[str], output: str, force: bool, watcher: Watcher, /) -> str: ...
def compile(job: Job, watcher: Watcher, /) -> str: ...
def declared_names(job: Job, /) -> list[str]: ...
def mismatch(names: list[str], waves: list[Result], options: dict[str, str], /) -> Result: ...
def load(path: str, /) -> Result: ...
def save(result: Result, path: str, table: str, force: bool, /) -> None: ...
def read_job(path: str, /) -> Job: ...
def unfinished_job(output: str, /) -> Job: ...
def check_output(path: str, force: bool, /) -> None: ...
