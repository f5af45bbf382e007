"""Hands a result in memory to kamscan.explorer."""

from __future__ import annotations

import shutil
import sys
import sysconfig
from collections.abc import Callable
from numbers import Integral
from pathlib import Path

from . import _core
from ._catalogue import in_python
from ._picture import drawable
from ._watcher import in_notebook
from .errors import Failure, InputError
from .explorer import Explorer, launch
from .plotting import PlotError


def _program() -> str:
    """That of a build folder, or the one that pip has installed with this package, or else any on PATH."""
    folders = [str(Path(_core.__file__).parents[2] / "bin"), sysconfig.get_path("scripts")]
    for folder in (*folders, sysconfig.get_path("scripts", sysconfig.get_preferred_scheme("user")), None):
        if found := shutil.which("kamscan", path=folder):
            return found
    raise Failure("the explorer needs the program kamscan. Put the folder that holds it on PATH.")


def _notebook_printer() -> tuple[Callable[[str], None], Callable[[], None]]:
    """What is printed after its cell has ended would be lost, so the lines go into an output of their own."""
    lines: list[str] = []
    handle = sys.modules["IPython.display"].DisplayHandle()

    def say(text: str) -> None:
        lines.append(text)
        handle.update({"text/plain": "\n".join(lines)}, raw=True)

    return say, lambda: handle.display({"text/plain": ""}, raw=True)


def explore(result: _core.Result, column: str | None, crossings: int | None) -> Explorer:
    from matplotlib import pyplot

    if crossings is not None and (not isinstance(crossings, Integral) or crossings < 1):
        raise InputError(f"`crossings` takes a count from 1 up, not {crossings!r}")
    say, show_lines = _notebook_printer() if in_notebook() else (print, lambda: None)
    try:
        explorer = launch.open_explorer(
            drawable(result),
            _program(),
            column=column,
            crossings=crossings,
            in_notebook=in_notebook(),
            say=say,
        )
    except PlotError as error:
        kind = Failure if isinstance(error, launch.NoWindowError) else InputError
        raise kind(in_python(str(error))) from None
    if in_notebook() or pyplot.isinteractive():
        canvas = explorer.figure.canvas
        if hasattr(canvas, "capture_scroll"):  # ipympl's, whose wheel would scroll the page
            canvas.capture_scroll, canvas.header_visible = True, False  # type: ignore[attr-defined]
        explorer.figure.show()
        show_lines()
    else:
        launch.show_until_closed(explorer)
    return explorer
