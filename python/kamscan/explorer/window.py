"""The explorer's window. Events only change what is wanted; a timer starts the work and shows its results."""

from __future__ import annotations

import itertools
import shlex
import shutil
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.widgets import Button

from ..plotting import style
from ..plotting.data import Interval, PlotError
from . import clicked
from .map_panel import MapPanel
from .orbit_panel import OrbitPanel
from .pointer import Pointer, tidy
from .program import Task
from .refinement import Refinement, Snapshot, fitted_window
from .sliders import Sliders
from .subject import Opening, Subject, Window

SIZE = (11.6, 6.8)
TICK = 25
"""Milliseconds."""
PATIENCE = 1.5
"""Seconds before a slow click is explained."""
COLUMNS = ("fli", "rotation_number", "verdict", "tau", "exit")
HINT = "Click: follow an orbit.   Drag or wheel: zoom.   Right click: back."
# Minor ticks, typeset numbers and placing the titles would slow down every frame.
SETTINGS: dict[Any, Any] = style.SETTINGS | {
    "xtick.minor.visible": False,
    "ytick.minor.visible": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.offset_threshold": 4,
    "axes.titley": 1.0,
    "font.size": 11,
}


class Explorer:
    """An open explorer window. It works until it is closed."""

    def __init__(
        self,
        figure: Figure,
        opening: Opening,
        folder: TemporaryDirectory[str],
        column: str | None = None,
        say: Callable[[str], object] = print,
    ) -> None:
        self.figure = figure
        self.subject = opening.subject
        self.snapshot: Snapshot | None = None
        self.columns = list(dict.fromkeys([column or COLUMNS[0], *COLUMNS]))
        self._folder, self._say = folder, say
        self._tasks: list[Task] = []
        self._saving: dict[Path, Task] = {}
        self._clicks: list[Task] = []
        self._map_task: Task | None = None
        self._view: object = None
        """What the map is being computed for."""
        self._fitted: Window | None = None
        """The window round the whole well. While it is shown, it follows the sliders."""
        self._last_start: tuple[float, float] | None = None
        self._notice = HINT
        with mpl.rc_context(SETTINGS):
            self._lay_out(opening)
        self._connect()
        self._restart(fit=opening.ranges)
        if opening.start:
            self.follow(opening.start)
        self._timer = figure.canvas.new_timer(TICK)
        self._timer.add_callback(self.tick)
        self._timer.start()

    def _ipython_display_(self) -> None:
        """The figure has been shown already."""

    def _lay_out(self, opening: Opening) -> None:
        figure, subject, add = self.figure, self.subject, self.figure.add_axes
        self.map = MapPanel(add((0.075, 0.13, 0.515, 0.81)), add((0.598, 0.13, 0.012, 0.81)))
        self.map.axes.set_title(style.plain(Path(subject.model).name), loc="left")
        self.orbits = OrbitPanel(
            self.map.axes, add((0.735, 0.645, 0.245, 0.32)), add((0.68, 0.38, 0.31, 0.18))
        )
        self.sliders = Sliders(
            figure, (0.745, 0.12, 0.175, 0.26), subject.values, opening.ranges, subject.crossings
        )
        self.pointer = Pointer(self.map, self.follow)
        self.status = figure.text(0.01, 0.018, "", color="0.25")
        self._actions: dict[str, Callable[[], None]] = {
            "map": self.next_column,
            "whole": lambda: self._restart(fit={}),
            "clear": self.clear,
            "save": self.save,
        }
        self.buttons = {}
        for i, (name, action) in enumerate(self._actions.items()):
            axes = add((0.68 + 0.076 * i, 0.06, 0.071, 0.045))
            self.buttons[name] = Button(axes, f"{name} ({name[0]})", color="0.93", hovercolor="0.93")
            self.buttons[name].on_clicked(lambda _, action=action: action())  # type: ignore[misc]
        for axes in figure.axes:  # ticks are made on demand, in the style of the first
            axes.xaxis.get_major_ticks()
            axes.yaxis.get_major_ticks()

    def _connect(self) -> None:
        canvas: Any = self.figure.canvas
        if canvas.manager:  # Matplotlib's own keys would save a picture, or make an axis logarithmic
            canvas.mpl_disconnect(canvas.manager.key_press_handler_id)
        canvas.mpl_connect("button_press_event", self.pointer.press)
        canvas.mpl_connect("motion_notify_event", self.pointer.move)
        canvas.mpl_connect("button_release_event", self.pointer.release)
        canvas.mpl_connect("scroll_event", self.pointer.scroll)
        canvas.mpl_connect("scroll_event", self.sliders.scroll)
        # Matplotlib holds methods weakly; these functions keep the explorer for as long as its figure.
        canvas.mpl_connect("key_press_event", lambda event: self._press_key(event.key))
        canvas.mpl_connect("close_event", lambda _: self._stop())

    def _press_key(self, key: str) -> None:
        keys = {name[0]: action for name, action in self._actions.items()}
        (keys | {"backspace": self.pointer.back, "q": self.close}).get(key, lambda: None)()

    def tick(self) -> None:
        """Brings the window up to date. The timer calls it."""
        with mpl.rc_context(SETTINGS):
            self.sliders.make_room()
            wanted = self.subject.with_values(self.sliders.values, self.sliders.crossings)
            if wanted != self.subject:
                moved, self.subject = wanted.values != self.subject.values, wanted
                if moved:
                    self.clear()
                self._restart(fit={} if moved and self._fitted in (None, self.map.window) else None)
            elif self._view not in (None, (self.map.window, self.map.pixels)):
                self._restart()
            for task in list(self._tasks):
                task.deliver()
            self._tasks = [task for task in self._tasks if not task.finished]
            if (text := self._status_text()) != self.status.get_text():
                self.status.set_text(text)
            if self.figure.stale:
                self.figure.canvas.draw_idle()
                self.figure.stale = False  # a browser is asked once, however long it takes to answer

    def _status_text(self) -> str:
        if any(not click.finished and time.monotonic() > click.began + PATIENCE for click in self._clicks):
            return (
                "Following the orbit. The first of a model may need a compilation, which takes some seconds."
            )
        if not self.snapshot:
            return f"{'' if self.map.message.get_text() else 'Computing.      '}{self._notice}"
        across, up = self.snapshot.results.shape
        state = "done" if self.snapshot.is_final else f"{self.snapshot.progress:.0%} computed"
        return f"{across} × {up} starts, {state}.      {self._notice}"

    def _start(self, work: Callable[[Task], None], on_error: Callable[[str], None]) -> Task:
        self._tasks.append(Task(work, on_error))
        return self._tasks[-1]

    def _restart(self, fit: Mapping[str, Interval] | None = None) -> None:
        """Computes the map anew. With `fit`, the view first goes to those ranges, or to the whole well."""
        if self._map_task:
            self._map_task.cancel()
        self.snapshot = None
        self.map.say("")
        if fit is None:
            self._view = (self.map.window, self.map.pixels)
            refinement = Refinement(self.subject, self.map.window, self.map.pixels, self.columns)
            self._map_task = self._start(lambda task: refinement.run(task, self._show), self._show_error)
            return

        def find(task: Task, subject: Subject = self.subject) -> None:
            try:
                window = fitted_window(task, subject, fit)
            except PlotError:
                if self._fitted is None:
                    raise
                task.post(self._restart)  # without a well, the old view shows how the orbits are lost
                return
            task.post(partial(self._fit, window, not fit.keys() & {*subject.plane}))

        self._view = None
        self._map_task = self._start(find, self._show_error)

    def _fit(self, window: Window, is_whole: bool) -> None:
        self.map.window = tidy(window) if is_whole else window
        self._fitted = self.map.window if is_whole else ((0, 0), (0, 0))
        self._restart()

    def _show(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        present = [name for name in self.columns if name in snapshot.results.tables["orbits"]]
        if self.columns[0] not in present:
            self._notice = f"There is no column {style.plain(self.columns[0])}."
        self.columns = present
        self.map.draw(snapshot.results, self.columns[0])

    def _show_error(self, text: str) -> None:
        self.map.image.set_visible(False)
        self.map.say(text)

    def next_column(self) -> None:
        """Colours the map by the next column."""
        self.columns.append(self.columns.pop(0))
        if self.snapshot:
            with mpl.rc_context(SETTINGS):
                self._show(self.snapshot)

    def follow(self, start: tuple[float, float]) -> None:
        """Adds the orbit of this start to the section, as a click does."""

        def show_section(section: clicked.Section) -> None:
            self.orbits.add(section)
            if start == self._last_start:
                self.orbits.mark(start)
                self.orbits.describe(section.facts)

        def show_path(path: clicked.Path | None) -> None:
            if start == self._last_start:
                self.orbits.show_path(path)

        self._last_start = start
        work = partial(clicked.follow, self.subject, start, show_section, show_path)
        self._clicks.append(self._start(work, self._tell))

    def clear(self) -> None:
        """Takes the clicked orbits away."""
        while self._clicks:
            self._clicks.pop().cancel()
        self.orbits.clear()

    def save(self) -> None:
        """Prints the command of the view, as sharp as it is now, and runs that in the background."""
        if not self.snapshot:
            self._tell("There is no map to save yet.")
            return
        names = (Path(f"view-{n}.h5") for n in itertools.count(1))
        output = next(name for name in names if not name.exists() and name not in self._saving)
        (x, *_, right), (y, *_, top) = (axis.values() for axis in self.snapshot.results.axes)
        words = [*self.subject.grid(((x, right), (y, top)), self.snapshot.results.shape), "-o", str(output)]
        if Path(self.subject.model).is_relative_to(self._folder.name):  # the command must outlast the window
            words[2] = str(output.with_suffix(".toml"))
            try:
                with Path(self.subject.model).open("rb") as formula, Path(words[2]).open("xb") as copy:
                    shutil.copyfileobj(formula, copy)
            except OSError as error:
                self._tell(f"The view was not saved: {error}")
                return

        def work(task: Task) -> None:
            task.run(words)
            task.post(partial(self._tell, f"Wrote {output}"))

        self._say(shlex.join(["kamscan", *words[1:]]))
        self._notice = f"Saving {output}."
        self._saving[output] = self._start(work, self._tell)

    def _tell(self, text: str) -> None:
        self._notice = style.plain(text)
        self._say(text)

    def _stop(self) -> None:
        """Ends all work but the saving."""
        self._timer.stop()
        for task in self._tasks:
            if task not in self._saving.values():
                task.cancel()

    def close(self) -> None:
        """Closes the window."""
        from matplotlib import pyplot

        self._stop()
        pyplot.close(self.figure)

    def finish(self, save: bool = True) -> None:
        """Ends the work and waits for its processes. Views that are being saved are completed, if `save`."""
        self._stop()
        for output, task in self._saving.items():
            if not save:
                task.cancel()
            elif not task.finished:
                self._say(f"Finishing {output}; Ctrl-C gives it up.")
        for task in self._tasks:
            task.wait()
            task.deliver()
        self._folder.cleanup()
