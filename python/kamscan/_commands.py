"""One function for each command of the library. Their types are in _commands.pyi."""

from __future__ import annotations

import inspect
import textwrap
from collections.abc import Callable
from typing import Any

from . import _core
from ._catalogue import COMMANDS, in_python, options_of
from ._job import File, new_job
from ._result import Result
from ._running import execute

ABOUT = """`model` is a name from kamscan.models(), or a formula file. Any keyword not listed below is a
quantity: a number, a sequence, or text such as "6.5:15:400" or "auto:400". The grid is the product of all
quantities, with the last varying fastest."""

OWN_HELP = {
    "starts": "a file, or columns by name (a dict, a DataFrame, a result), with one start a row",
    "output": "also write FILE.h5, with a checkpoint on the way, or one table as FILE.csv",
    "quiet": "show no progress and no notes",
    "formula": "the text of a formula file; `model` is then only a name",
    "quantities": "a dict of quantities whose names cannot be keywords, or are those of options",
}


def _help(option: _core.Option) -> str:
    text = in_python(option["help"])
    if option["choices"]:
        text += f" (one of {', '.join(option['choices'])})"
    return f"{text} (default {option['default']})" if option["default"] else text


def _function(command: _core.Command) -> Callable[..., Result]:
    def function(model: File, **settings: Any) -> Result:
        return execute(new_job(command["name"], model), settings)

    helps = {name: _help(option) for name, option in options_of(command["name"]).items()} | OWN_HELP
    lines = [textwrap.fill(f"{name}: {text}", 105, subsequent_indent="    ") for name, text in helps.items()]
    function.__doc__ = "\n\n".join([command["summary"] + ".", ABOUT, "\n".join(lines)])
    function.__name__ = function.__qualname__ = command["name"]
    function.__module__ = "kamscan"
    parameter = inspect.Parameter
    function.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            parameter("model", parameter.POSITIONAL_OR_KEYWORD),
            *(parameter(name, parameter.KEYWORD_ONLY, default=None) for name in helps),
            parameter("values", parameter.VAR_KEYWORD),
        ]
    )
    return function


globals().update({name: _function(command) for name, command in COMMANDS.items()})
__all__ = list(COMMANDS)
