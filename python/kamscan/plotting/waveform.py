"""The picture of a `waveform`: its strain, its spectrogram, and its characteristic strain."""

from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from . import spectra, style
from .cases import name_axes
from .data import Array, Column, Interval, PlotError, Results
from .view import View

POLARISATIONS = ("h_plus", "h_cross")
FEWEST_SAMPLES = 32


@dataclass(frozen=True)
class Wave:
    """The samples that are shown, up to the end of the orbit."""

    t: Array
    strain: Array

    @property
    def dt(self) -> float:
        return float(self.t[1] - self.t[0])


def with_frequency(results: Results) -> Results:
    """The results with a column `f`, so that it has units and can be zoomed."""
    if "strain" not in results.tables:
        return results
    times = results.tables["strain"]["t"]
    frequency = Column(times.values, "Hz" if times.units == "s" else "1/M")
    return replace(results, tables={**results.tables, "spectrum": {"f": frequency}})


def draw(figure: Figure, results: Results, view: View) -> Results:
    if view.kind != "auto":
        raise PlotError(f"a waveform has no {view.kind}. Leave out --kind.")
    if results.swept:
        view.note(f"the first waveform is drawn; --at {results.swept[0].name}=VALUE picks another")
        for axis in results.swept:
            results = results.keep(axis, slice(0, 1))
    wave = _read(results, view)
    figure.set_figheight(8)
    panels = figure.subplot_mosaic(
        [["whole", "detail"], ["spectrogram"] * 2, ["spectrum"] * 2], height_ratios=[1, 2, 1.4]
    )
    f, strain = spectra.characteristic_strain(wave.strain, wave.dt)
    # The share of the power below each frequency.
    below = np.cumsum((strain / strain.max() / f) ** 2 * np.gradient(f))
    middle, top = np.interp([0.5, 0.995], below / below[-1], f)
    _strain(panels["whole"], panels["detail"], results, view, wave, round(10 / (middle * wave.dt)))
    _spectrogram(panels["spectrogram"], results, view, wave, middle, view.zoom.get("f", (0, 1.2 * top)))
    _spectrum(panels["spectrum"], results, view, f, strain, middle)
    return results


def _read(results: Results, view: View) -> Wave:
    t = results.read_series("strain", "t", 0)
    start, end = view.zoom.get("t", (0, np.inf))
    shown = np.flatnonzero((t >= start) & (t <= end))
    if len(shown) < FEWEST_SAMPLES:
        raise PlotError(
            f"a spectrum needs {FEWEST_SAMPLES} samples, and this waveform has {len(shown)} to show. "
            "See its status in the table orbits, or ask for more --samples."
        )
    rows = slice(shown[0], shown[-1] + 1)
    return Wave(t[rows], np.array([results.read_series("strain", name, 0, rows) for name in POLARISATIONS]))


def _strain(whole: Axes, detail: Axes, results: Results, view: View, wave: Wave, samples: int) -> None:
    """The envelope, and the first ten cycles."""
    stretch = max(3 * samples, len(wave.t) // 600) if len(wave.t) > 30 * samples else 1
    firsts = np.arange(0, max(len(wave.t) - stretch, 1), stretch)
    few = slice(max(samples, FEWEST_SAMPLES))
    for name, h, colour in zip(POLARISATIONS, wave.strain, style.SERIES, strict=False):
        if view.columns and name not in view.columns:
            continue
        if stretch == 1:
            whole.plot(wave.t, h, color=colour, linewidth=0.4, rasterized=len(h) > 20_000)
        else:
            low, high = np.minimum.reduceat(h, firsts), np.maximum.reduceat(h, firsts)
            whole.fill_between(wave.t[firsts], low, high, color=colour, alpha=0.6, linewidth=0)
        detail.plot(wave.t[few], h[few], color=colour, linewidth=0.7, label=style.symbol(name))
    for axes in (whole, detail):
        name_axes(axes, results, replace(view, zoom={}), "t", "h_plus")
        axes.margins(x=0)
        axes.locator_params(axis="x", nbins=4)
    whole.set_ylabel("strain" + style.units_of(results, "h_plus"))
    detail.set_ylabel("")


def _spectrogram(axes: Axes, results: Results, view: View, wave: Wave, middle: float, band: Interval) -> None:
    # A line that drifts by a tenth over N cycles is sharpest in a window of a few times the root of N.
    cycle = 1 / (middle * wave.dt)
    window = int(np.clip(6 * np.sqrt(len(wave.t) * cycle), 8, len(wave.t) // 3))
    t, f, amplitude = spectra.spectrogram(wave.strain / np.abs(wave.strain).max(), wave.dt, window)
    rows = np.flatnonzero((f >= band[0]) & (f <= band[1]))
    if len(rows) < 2:
        raise PlotError(
            f"--zoom f shows too little of the spectrum, which reaches to {f[-1]:.3g} in steps of {f[1]:.3g}."
        )
    # The brightest of the rows that share a pixel, so that no line is lost.
    shown = np.maximum.reduceat(amplitude[rows], np.arange(0, len(rows), 1 + len(rows) // 700))
    image = axes.imshow(
        np.maximum(shown / shown.max(), 1e-6),
        norm=LogNorm(1e-3, 1),
        cmap="magma",
        origin="lower",
        aspect="auto",
        extent=(wave.t[0] + t[0], wave.t[0] + t[-1], f[rows[0]], f[rows[-1]]),
    )
    axes.figure.colorbar(image, ax=axes, label="relative amplitude", pad=0.01)
    name_axes(axes, results, replace(view, zoom={}), "t", "f")


def _spectrum(axes: Axes, results: Results, view: View, f: Array, strain: Array, middle: float) -> None:
    low, high = max(middle / 30, f[0]), min(30 * middle, f[-1])
    if "f" in view.zoom:
        axes.axvspan(*np.clip(view.zoom["f"], low, high), color="0.85", linewidth=0)
    axes.loglog(f, strain, color=style.INK, linewidth=0.6)
    least, most = strain.max() / 1e4, strain.max()
    if results.tables["strain"]["h_plus"].units == "1":
        heard = np.geomspace(low, high, 300)
        noise = np.sqrt(heard * spectra.lisa_noise(heard))
        axes.loglog(heard, noise, color=style.SERIES[2], linewidth=1.2, label="LISA's noise")
        least, most = min(most / 1e3, noise.min() / 5), max(most, 5 * noise.min())
    name_axes(axes, results, replace(view, zoom={}), "f", "h_plus")
    axes.set(xlim=(low, high), ylim=(least, 3 * most))
    axes.set_ylabel("characteristic strain" + style.units_of(results, "h_plus"))
