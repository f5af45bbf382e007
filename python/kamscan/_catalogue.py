"""The commands, models and devices of this build."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from . import _core
from .errors import Error

COMMANDS = {command["name"]: command for command in _core.commands()}


def keyword(option: str) -> str:
    return option.replace("-", "_")


def options_of(command: str) -> dict[str, _core.Option]:
    """By keyword. None for an unknown command, of which the library will complain."""
    known = COMMANDS.get(command.lower())
    return {keyword(option["name"]): option for option in known["options"]} if known else {}


def in_python(text: str) -> str:
    """Spells the options in a message as keywords. A command line in quotes stays as it is."""

    def respelt(found: re.Match[str]) -> str:
        if found[1]:
            return f"`{keyword(found[1])}`"
        return "`output`" if found[0] == "-o" else found[0]

    text = re.sub(r"--zoom (\w+)=([\w.+-]+):([\w.+-]*\w)", r'zoom={"\1": (\2, \3)}', text)
    text = re.sub(r"--at (\w+)=([\w.+-]*\w)", r'at={"\1": \2}', text)
    text = text.replace("--orbits all", 'orbits="all"').replace("--orbits N", "orbits=N")
    return re.sub(r"'[^'\n]*'(?!\w)|kamscan resume .*|(?<![^\s(])(?:--([a-z][a-z-]*)|-o\b)", respelt, text)


@contextmanager
def errors_in_python() -> Iterator[None]:
    try:
        yield
    except Error as error:
        raise type(error)(in_python(str(error))) from None


@dataclass(frozen=True)
class Model:
    summary: str
    parameters: dict[str, str]
    """The description of each."""
    starts: list[dict[str, str]]
    """The alternative ways to give a start."""


@dataclass(frozen=True)
class Device:
    detail: str
    """The hardware, or why it cannot be used."""
    usable: bool


def models() -> dict[str, Model]:
    """The built-in models, by name."""

    def described(columns: list[_core.Column]) -> dict[str, str]:
        return {column["name"]: column["description"] for column in columns}

    return {
        model["name"]: Model(
            model["summary"], described(model["parameters"]), list(map(described, model["starts"]))
        )
        for model in _core.models()
    }


def devices() -> dict[str, Device]:
    """The processors and GPUs, by the names that `device=` takes."""
    return {name: Device(detail, usable) for name, detail, usable in _core.devices()}
