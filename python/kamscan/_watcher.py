"""Progress and notes while a job runs, in a notebook or on a terminal."""

import html
import sys
import time
import warnings
from pathlib import Path
from typing import Any

from ._catalogue import in_python

PATIENCE = 0.5
"""Seconds before a bar appears."""

_said_once: set[str] = set()


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def warn(text: str) -> None:
    """As from the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        level, frame = level + 1, frame.f_back
    warnings.warn(text, stacklevel=level)


def say(text: str) -> None:
    # A notebook paints standard error as if something had gone wrong.
    print(in_python(text), file=sys.stdout if in_notebook() else sys.stderr)


class Watcher:
    """A context, which takes the bar away however the job ends."""

    def __init__(self, quiet: bool) -> None:
        self._quiet = quiet
        self._next = time.monotonic() + PATIENCE
        self._stage: tuple[str, float, float] | None = None  # its name, and the first time and fraction
        self._fraction = 0.0
        self._display: Any = None
        self._drawn = False

    def __enter__(self) -> "Watcher":
        return self

    def __exit__(self, *_: object) -> None:
        self._clear_line()
        if self._display is not None:
            self._display.update({"text/plain": "", "text/html": ""}, raw=True)

    def note(self, text: str) -> None:
        self._clear_line()
        if text.startswith("warning: "):
            warn(in_python(text.removeprefix("warning: ")))
        elif not self._quiet and text not in _said_once:
            say(text)
            if text.startswith("using the CPU"):
                _said_once.add(text)

    def progress(self, stage: str, fraction: float) -> None:
        now = time.monotonic()
        fraction = min(fraction, 1) if fraction > 0 else 0
        # A stage of the same name may come again, as in the rounds of a search.
        if self._stage is None or stage != self._stage[0] or fraction < self._fraction / 2:
            self._stage = (stage, now, fraction)
        self._fraction = fraction
        if self._quiet or now < self._next:
            return
        self._next = now + 0.2
        text = f"{stage}: {int(100 * fraction)}%"
        if (done := fraction - self._stage[2]) > 0:
            text += f", {_duration((now - self._stage[1]) * (1 - fraction) / done)} left"
        self._draw(text, fraction)

    def _draw(self, text: str, fraction: float) -> None:
        if in_notebook():
            bar = f'<progress value="{fraction:.3f}"></progress> {html.escape(text)}'
            content = {"text/plain": text, "text/html": bar}
            if self._display is None:
                self._display = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
            else:
                self._display.update(content, raw=True)
        elif sys.stderr is not None and sys.stderr.isatty():
            print(f"\r[{'#' * int(30 * fraction):.<30}] {text}\033[K", end="", file=sys.stderr, flush=True)
            self._drawn = True

    def _clear_line(self) -> None:
        if self._drawn:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
        self._drawn = False


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
