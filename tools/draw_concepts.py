"""Draws the pictures of docs/concepts.md. Run it with PYTHONPATH=build/python."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import kamscan
from kamscan.plotting.style import CHAOTIC, INK, RESONANT, SETTINGS, UNDECIDED

IMAGES = Path(__file__).resolve().parents[1] / "docs/images"
MSM: dict[str, Any] = {"a": 0.999, "b": 2.1, "E": 0.97, "quiet": True}
SECTION = {"xlabel": r"$\rho$  [M]", "ylabel": r"$\dot\rho$"}


def crossings(Lz: float, rho: list[float], count: int) -> kamscan.Table:
    return kamscan.scan("msm", **MSM, Lz=Lz, rho=rho, crossings=count, sections=True).tables["sections"]


def point_at(
    axes: Axes, text: str, place: tuple[float, float], label: tuple[float, float], colour: str
) -> None:
    arrow = {"arrowstyle": "->", "color": colour, "linewidth": 0.8, "shrinkB": 3}
    box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.annotate(text, place, label, color=colour, ha="center", arrowprops=arrow, bbox=box)


def torus(figure: Figure) -> None:
    sketch, section = figure.subplots(1, 2)

    def seen(long: Any, short: Any) -> tuple[Any, Any]:
        """A point of the torus, from 35 degrees above its plane."""
        reach = 2.3 + np.cos(short)
        return reach * np.cos(long), 0.57 * reach * np.sin(long) + 0.82 * np.sin(short)

    turns, circle = 9.077, np.linspace(0, 2 * np.pi, 200)
    long = np.linspace(0, 26 * np.pi, 40_000)
    short = turns * long
    is_in_front = 0.57 * np.sin(short) > 0.82 * np.cos(short) * np.sin(long)
    x, y = seen(long, short)
    sketch.plot(x, np.where(is_in_front, np.nan, y), color="0.9", linewidth=0.3)
    sketch.plot(x, np.where(is_in_front, y, np.nan), color="0.4", linewidth=0.4)
    sketch.fill([1, 3.6, 3.6, 1], [-1.15, -1.15, 1.15, 1.15], color=RESONANT, alpha=0.12, linewidth=0)
    sketch.plot(*seen(0, circle), color=RESONANT, linewidth=0.6)
    sketch.plot(*seen(0, 2 * np.pi * turns * np.arange(13)), "o", color=RESONANT, markersize=3.5)
    point_at(sketch, "section", (3.3, 1.1), (3.1, 2.3), RESONANT)
    sketch.set(title="An orbit on a torus (a sketch)", aspect="equal")
    sketch.set_axis_off()

    points = crossings(2.5, [9.2, 10.7, 12.2, 13.5], 2000)
    section.plot(points["rho"], points["rhodot"], ".", color="0.6", markersize=1)
    x, y = points["rho"][1, :5], points["rhodot"][1, :5]
    section.plot(x, y, "o", color=RESONANT, markersize=4)
    for n in range(5):
        section.annotate(str(n + 1), (x[n], y[n]), (3, 4), textcoords="offset points", color=RESONANT)
    section.plot(14.708, 0, "+", color=INK)
    point_at(section, "centre", (14.708, 0), (19.5, 0.055), INK)
    section.set(title="Four tori, and five crossings of one", **SECTION)


def island(figure: Figure) -> None:
    pendulum, section = figure.subplots(1, 2)
    q, p = np.meshgrid(np.linspace(-4.2, 4.2, 300), np.linspace(-3.3, 3.3, 300))
    for levels, colour in (([-0.8, -0.3, 0.4], RESONANT), ([1], CHAOTIC), ([1.8, 2.8], "0.5")):
        pendulum.contour(q, p, p**2 / 2 - np.cos(q), levels, colors=colour, linewidths=1, linestyles="solid")
    pendulum.plot(0, 0, "o", color=UNDECIDED)
    pendulum.plot([-np.pi, np.pi], [0, 0], "X", color=INK)
    point_at(pendulum, "libration", (-0.8, 0.85), (-2.9, 2.8), RESONANT)
    point_at(pendulum, "rotation", (1.9, 2.22), (3, 2.8), "0.35")
    point_at(pendulum, "separatrix", (-1.9, -1.16), (-2.9, -3), CHAOTIC)
    point_at(pendulum, "hyperbolic point", (np.pi, 0), (2.3, -3), INK)
    pendulum.set(title="A pendulum", xlabel="angle", ylabel="angular velocity")

    starts = {RESONANT: [9.0, 9.011, 9.02], CHAOTIC: [8.9925], "0.5": [8.93, 8.965, 9.09, 9.125]}
    for colour, rho in starts.items():
        points = crossings(3, rho, 10000)
        section.plot(points["rho"].ravel(), points["rhodot"].ravel(), ".", color=colour, markersize=0.8)
    chain = kamscan.resonance("msm", **MSM, Lz=3, rotation_number="6/7", method="pendulum").tables["points"]
    for kind, marker, colour in (("elliptic", "o", UNDECIDED), ("hyperbolic", "X", INK)):
        chosen = chain["kind"] == kind
        section.plot(chain["rho"][chosen], chain["rhodot"][chosen], marker, color=colour)
    point_at(section, "elliptic point", (9.027, 0), (9.33, 0), UNDECIDED)
    section.set(title="One island of the resonance 6/7", xlim=(8.9, 9.5), ylim=(-0.06, 0.06), **SECTION)


def chaos(figure: Figure) -> None:
    section, growth = figure.subplots(1, 2)
    points = crossings(2.5, [7, 10.5], 6000)
    for i, (name, colour) in enumerate((("chaotic", CHAOTIC), ("regular", RESONANT))):
        section.plot(points["rho"][i], points["rhodot"][i], ".", color=colour, markersize=1)
        growth.plot(np.arange(1, 61), points["log_growth"][i, :60], color=colour, label=name)
    section.set(title="Two orbits", **SECTION)
    growth.set(title="How their neighbours part from them", xlabel="crossing", ylabel=r"$\ln\,|\xi|$")
    growth.legend()


if __name__ == "__main__":
    with mpl.rc_context(SETTINGS):
        for draw in (torus, island, chaos):
            figure = Figure((8, 3.4), layout="constrained")
            draw(figure)
            figure.savefig(IMAGES / f"concepts_{draw.__name__}.png", dpi=200)
