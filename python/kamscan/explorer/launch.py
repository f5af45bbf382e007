"""Opens the window, from Python or as `kamscan explore`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NoReturn

from matplotlib.figure import Figure

from ..plotting import command
from ..plotting.data import PlotError, Results
from ..plotting.reader import open_results
from .subject import opening_of
from .window import SIZE, Explorer

CROSSINGS = 100

NO_DISPLAY = """there is no display to open a window on. You can
  - log in with ssh -X, or run kamscan on your own computer;
  - use result.explore() in Jupyter, after %matplotlib widget; or
  - draw a picture: kamscan scan ... -o map.h5, and then kamscan plot map.h5"""
NO_TOOLKIT = """Matplotlib cannot open a window, and draws with '{backend}'. Check DISPLAY and MPLBACKEND.
If they are right, it lacks a toolkit: run `apt install python3-tk`, or `{python} -m pip install PyQt6`."""
NO_WIDGET = """a notebook shows the explorer with ipympl. Install that with `pip install ipympl`, restart \
Jupyter, and run `%matplotlib widget` first."""


class NoWindowError(PlotError):
    """Matplotlib can only write files here."""


def _new_window(in_notebook: bool) -> Figure:
    from matplotlib import pyplot

    try:
        with pyplot.ioff():
            figure = pyplot.figure(figsize=SIZE, dpi=85 if in_notebook else 100, layout="none")
        if figure.canvas.required_interactive_framework or hasattr(figure.canvas, "handle_event"):
            return figure  # the second kind is shown by a browser
        pyplot.close(figure)
    except ImportError:  # of a back end that was asked for by name
        pass
    if in_notebook:
        raise NoWindowError(NO_WIDGET)
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise NoWindowError(NO_DISPLAY)
    raise NoWindowError(NO_TOOLKIT.format(backend=pyplot.get_backend(), python=sys.executable))


def open_explorer(
    results: Results,
    program: str,
    *,
    column: str | None = None,
    crossings: int | None = None,
    options: Mapping[str, str] | None = None,
    in_notebook: bool = False,
    say: Callable[[str], object] = print,
) -> Explorer:
    """On the model and the quantities of a result. `program` is the path of kamscan."""
    folder = TemporaryDirectory(prefix="kamscan-explore-")
    try:
        opening = opening_of(results, program, Path(folder.name), crossings or CROSSINGS, options or {})
        figure = _new_window(in_notebook)
    except BaseException:
        folder.cleanup()
        raise
    if figure.canvas.manager:
        figure.canvas.manager.set_window_title("kamscan explore")
    return Explorer(figure, opening, folder, column, say)


def show_until_closed(explorer: Explorer) -> None:
    from matplotlib import pyplot

    try:
        pyplot.show(block=True)
        explorer.finish()
    finally:
        explorer.finish(save=False)


def main(arguments: Sequence[str]) -> int:
    """The program has checked the user's arguments, and passes a result and the options as NAME=VALUE."""
    parser = argparse.ArgumentParser()
    parser.add_argument("program")
    parser.add_argument("file", type=Path)
    parser.add_argument("options", nargs="*")
    given = parser.parse_args(arguments)
    options = dict(word.split("=", 1) for word in given.options)
    try:
        with open_results(given.file) as results:
            explorer = open_explorer(
                results,
                given.program,
                column=options.pop("column", None),
                crossings=int(options.pop("crossings")),
                options=options,
                say=partial(print, flush=True),
            )
    except (PlotError, OSError) as error:
        print(f"kamscan explore: {error}", file=sys.stderr)
        return 1 if isinstance(error, NoWindowError | OSError) else 2
    show_until_closed(explorer)
    return 0


def run() -> NoReturn:
    command.run(main)
