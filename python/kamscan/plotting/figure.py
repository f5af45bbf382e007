"""From results to a figure, and from a figure to a file."""

import os
from collections.abc import Callable
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from . import average, inspiral, melnikov, mismatch, potential, resonance, scan, style, trajectory, waveform
from .data import PlotError, Results
from .view import View

PICTURES: dict[str, Callable[[Figure, Results, View], Results]] = {
    "scan": scan.draw,
    "periodic": resonance.draw,
    "resonance": resonance.draw,
    "inspiral": inspiral.draw,
    "waveform": waveform.draw,
    "mismatch": mismatch.draw,
    "melnikov": melnikov.draw,
    "potential": potential.draw,
    "orbit": trajectory.draw,
    "average": average.draw,
}
"""For each command, what fills an empty figure, sets its height, and returns the part that it has drawn."""

FORMATS = ("png", "pdf", "svg")


def draw(results: Results, view: View | None = None, new_figure: Callable[..., Figure] = Figure) -> Figure:
    command = results.attributes.get("command", "")
    if command not in PICTURES:
        raise PlotError(f"there is no picture for '{command}', only for: {', '.join(PICTURES)}.")
    results = waveform.with_frequency(results)
    view = (view or View()).checked(results)
    with mpl.rc_context(style.SETTINGS):
        figure = new_figure(figsize=(style.WIDTH, 5), layout="constrained")
        shown = PICTURES[command](figure, view.select(results), view)
        if view.size:
            figure.set_size_inches(view.size)
        title = _title(shown, figure.get_figwidth()) if view.title is None else style.plain(view.title)
        if title:
            figure.suptitle(title)
        style.add_legend(figure)
        for axes in figure.axes:
            # Ticks are made on demand, in the style of the first: make that while the settings hold.
            axes.xaxis.get_major_ticks()
            axes.yaxis.get_major_ticks()
    return figure


def _title(results: Results, inches: float) -> str:
    lines = [style.plain(results.attributes.get("model", ""))]
    separator = ":  " if lines[0] else ""
    for name, value in results.constants().items():
        term = style.equation(name, value, initial=name in results.attributes.get("section", "").split())
        if len((lines[-1] + term).replace("$", "")) > 14 * inches:
            lines.append(term)
        else:
            lines[-1] += separator + term
        separator = ",  "
    if "unfinished" in results.attributes:
        lines.append(f"partial run: {results.attributes['unfinished']} are unfinished")
    return "\n".join(lines)


def check_output(path: Path, force: bool) -> None:
    if path.suffix[1:].lower() not in FORMATS:
        raise PlotError(f"the picture's name must end in .png, .pdf or .svg, and {path} does not.")
    if not path.parent.is_dir():
        raise PlotError(f"the folder {path.parent} does not exist.")
    if path.is_dir():
        raise PlotError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not force:
        raise PlotError(f"{path} exists. Give another name with -o, or --force to replace it.")
    if not os.access(path.parent, os.W_OK):
        raise PlotError(f"the folder {path.parent} is not writable. Give another with -o.")


def save(figure: Figure, path: Path, dpi: float = 300, force: bool = False) -> None:
    """The file appears whole or not at all."""
    check_output(path, force)
    partial = path.with_name(f".kamscan-plot-{os.getpid()}.partial")
    try:
        with mpl.rc_context(style.SETTINGS):
            figure.savefig(partial, format=path.suffix[1:].lower(), dpi=dpi)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
