"""Runs the program in the background."""

from __future__ import annotations

import queue
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..plotting.data import PlotError, Results
from ..plotting.reader import open_results


class CancelledError(Exception):
    """Nobody wants the work any longer."""


def options_of(program: str, command: str) -> dict[str, str]:
    """The options that a command takes, each with its default if that is a plain value."""
    text = subprocess.run([program, command, "--help"], capture_output=True, text=True, check=True).stdout
    options = {}
    for name, about in re.findall(r"^  (?:-\w,)?--([a-z-]+)(.*(?:\n {5,}.*)*)", text, re.MULTILINE):
        default = re.search(r"[( ]default\s+([^\s)]+)\)", about)
        options[name] = default[1] if default else ""
    return options


class Task:
    """Does `work` on a thread. What that posts is called by `deliver`, on the window's own thread."""

    def __init__(self, work: Callable[[Task], None], on_error: Callable[[str], None]) -> None:
        self._posted: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._cancelled = False
        self.began = time.monotonic()
        self._thread = threading.Thread(target=self._work, args=(work, on_error), daemon=True)
        self._thread.start()

    def _work(self, work: Callable[[Task], None], on_error: Callable[[str], None]) -> None:
        try:
            with tempfile.TemporaryDirectory(prefix="kamscan-explore-") as folder:
                self.folder = Path(folder)
                work(self)
        except CancelledError:
            pass
        except (PlotError, OSError) as error:
            message = str(error)
            self.post(lambda: on_error(message))

    def run(self, words: Sequence[str]) -> None:
        with self._lock:
            if self._cancelled:
                raise CancelledError
            process = self._process = subprocess.Popen(
                [*words, "--quiet", "--no-checkpoint"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
            )
        complaint = process.communicate()[1].strip()
        if self._cancelled:
            raise CancelledError
        if process.returncode != 0:
            raise PlotError(complaint.removeprefix("kamscan: ") or f"kamscan ended with {process.returncode}")

    @contextmanager
    def results(self, words: Sequence[str]) -> Iterator[Results]:
        output = self.folder / "result.h5"
        self.run([*words, "--force", "-o", str(output)])
        with open_results(output) as results:
            yield results

    def post(self, call: Callable[[], None]) -> None:
        self._posted.put(call)

    def deliver(self) -> bool:
        """Returns whether there was anything."""
        delivered = False
        while not self._cancelled and not self._posted.empty():
            self._posted.get()()
            delivered = True
        return delivered

    @property
    def finished(self) -> bool:
        return not self._thread.is_alive() and (self._cancelled or self._posted.empty())

    def cancel(self) -> None:
        with self._lock:
            self._cancelled = True
            if self._process:
                self._process.terminate()

    def wait(self) -> None:
        self._thread.join()
