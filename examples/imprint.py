"""What the 2/3 resonance of a bumpy black hole does to an inspiral. docs/imprint.md explains the results.

python examples/imprint.py phases      # writes imprint_phases.png
python examples/imprint.py scaling     # writes imprint_scaling.png
"""

import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

import kamscan
from kamscan.plotting import style

Array = NDArray[np.float64]
Hole = dict[str, float]

MODEL = "manko-novikov"
BUMPY = {"a": 0.9, "q": 0.95, "E": 0.95, "Lz": 3.0}
FIRST_ROTATION = 1 / 3 - 0.005
"""The rotation number with which every inspiral starts. It rises to 1/3, the resonance."""
SLOW_TIME = 7.0
"""The mass ratio times the length of an inspiral in t. That takes it well past the resonance."""


def starts_on_one_torus(hole: Hole, count: int) -> dict[str, Array]:
    """Crossings of one geodesic, evenly spread round its curve, so that the starts differ only in phase."""
    curve = kamscan.scan(MODEL, quantities=hole, rho="auto:80", crossings=600, no_chaos=True, quiet=True)
    inner = np.flatnonzero(curve["rotation_number"] < FIRST_ROTATION)[0] - np.array([0, 1])
    rho = np.interp(FIRST_ROTATION, curve["rotation_number"][inner], curve["rho"][inner])
    torus = kamscan.scan(MODEL, quantities=hole, rho=rho, crossings=4000, sections=True, quiet=True)
    phases = np.arange(1, 4001) * torus["rotation_number"] % 1
    chosen = np.argsort(phases)[np.arange(count) * 4000 // count]
    return {name: torus.tables["sections"][name].ravel()[chosen] for name in ("rho", "rhodot")}


def follow(hole: Hole, starts: dict[str, Array], mass_ratio: float, **radiation: object) -> kamscan.Result:
    search = {"rotation_number": "1/3", "probe_crossings": 5000, "tolerance": 1e-9}
    settings = {"quantities": hole, "starts": starts, "mass_ratio": mass_ratio, "quiet": True}
    return kamscan.inspiral(MODEL, **settings, **search, **radiation)


def with_force(hole: Hole, starts: dict[str, Array], mass_ratio: float) -> kamscan.Result:
    end = SLOW_TIME / mass_ratio
    return follow(hole, starts, mass_ratio, flux="quadrupole", max_t=end, sections=True, elements=2)


def trend(result: kamscan.Result, name: str, window: tuple[float, float], time: float) -> Array:
    """For each inspiral, a line through a column of its crossings within `window`, read off at `time`."""
    values = []
    for t, column in zip(result.tables["sections"]["t"], result.tables["sections"][name], strict=True):
        used = (t > window[0]) & (t < window[1])
        weights = np.sin(np.pi * (t[used] - window[0]) / (window[1] - window[0]))
        values.append(np.polyfit(t[used] - time, column[used], 1, w=weights)[1])
    return np.array(values)


def phases() -> None:
    mass_ratio, count = 1e-4, 200
    starts = starts_on_one_torus(BUMPY, count)
    force = with_force(BUMPY, starts, mass_ratio)
    fluxes = {name: float(np.median(force[name])) for name in ("Edot", "Ldot")}
    constant = follow(BUMPY, starts, mass_ratio, crossings=2 * int(force["crossings"].max()), **fluxes)
    print(force.summary, constant.summary, fluxes, sep="\n\n")
    cycles = np.array(force["residence_cycles"])
    if (inside := force["outcome"] == "undecided").any():
        slow = {name: values[inside] for name, values in starts.items()}
        longer = follow(BUMPY, slow, mass_ratio, flux="quadrupole", max_t=4 * SLOW_TIME / mass_ratio)
        cycles[inside] = longer["residence_cycles"]
        print("Those that were still inside, four times as long:", longer.summary, sep="\n")

    # A third of a turn round the curve is a whole turn of the resonant phase.
    phase = 3 * np.arange(count) / count % 1
    end = SLOW_TIME / mass_ratio
    figure, panels = plt.subplots(1, 3, figsize=(style.WIDTH, 2.8), layout="constrained")
    for axes, name in zip(panels, ("E", "Lz"), strict=False):
        final = trend(force, name, (0.85 * end, end), end)
        jump, loss = final - np.median(final), BUMPY[name] - np.median(final)
        print(f"jump in {name}: {jump.min():.2g} to {jump.max():.2g} in a loss of {loss:.3g}")
        axes.plot(phase, jump, "o", markersize=2, color=style.RESONANT)
        axes.set_ylabel(f"jump in {style.symbol(name)}")
    panels[2].semilogy(phase, cycles, "o", markersize=2, color=style.RESONANT, label="quadrupole force")
    panels[2].semilogy(
        phase, constant["residence_cycles"], "o", markersize=2, color=style.CHAOTIC, label="constant fluxes"
    )
    panels[2].set_ylabel("cycles in the resonance")
    for axes in panels:
        axes.set_xlabel("phase at the start  [turns]")
    figure.legend(loc="upper center", ncols=2)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, 0.9))
    figure.savefig("imprint_phases.png", dpi=130)


def imprint(hole: Hole, mass_ratio: float) -> tuple[float, float]:
    """The dephasing, as the spread of twice the azimuth at the end, and the mean cycles in the resonance."""
    starts = starts_on_one_torus(hole, 16)
    result = with_force(hole, starts, mass_ratio)
    # Even without radiation, each start leads or lags the mean motion by a radian or so.
    free = kamscan.scan(
        MODEL,
        quantities=hole,
        starts=starts,
        crossings=600,
        sections=True,
        frequencies=True,
        no_chaos=True,
        quiet=True,
    )
    lead = trend(free, "phi", (0, 8e4), 4e4)
    end = SLOW_TIME / mass_ratio
    passed = result["outcome"] == "transient"
    azimuth = (trend(result, "phi", (end - 8000, end), end - 4000) - lead)[passed]
    found = 2 * float(np.std(azimuth)), float(np.mean(result["residence_cycles"][passed]))
    print(
        f"delta_Q {-hole['q']:g}, mass ratio {mass_ratio:g}: {passed.sum()} passed, "
        f"{found[0]:.3g} rad, {found[1]:g} cycles"
    )
    return found


def power_law(axes: Axes, x: Array, y: Array, name: str, colour: str, fitted: slice = slice(None)) -> None:
    (slope, offset), covariance = np.polyfit(np.log(x[fitted]), np.log(y[fitted]), 1, cov=True)
    label = f"{name}: exponent ${slope:.2f} \\pm {covariance[0, 0] ** 0.5:.2f}$"
    axes.loglog(x, y, "o", markersize=4, color=colour)
    axes.loglog(x[fitted], np.exp(offset) * x[fitted] ** slope, color=colour, linewidth=1, label=label)
    axes.margins(y=0.35)
    axes.legend(loc="upper right")
    print(label)


def scaling() -> None:
    # With Lz = 3, a small bump has no such resonance.
    weak = BUMPY | {"q": 0.002, "Lz": 2.4}
    ratios = np.array([1e-5, 2e-5, 5e-5, 1e-4, 2e-4])
    bumps = np.array([2e-4, 5e-4, 2e-3, 5e-3, 0.02, 0.08, 0.32])
    figure, panels = plt.subplots(2, 2, figsize=(style.WIDTH, 5.4), sharex="col", layout="constrained")
    for hole, name, colour in ((weak, "small bump", style.RESONANT), (BUMPY, "large bump", style.CHAOTIC)):
        found = np.array([imprint(hole, ratio) for ratio in ratios])
        for axes, values in zip(panels[:, 0], found.T, strict=True):
            power_law(axes, ratios, values, name, colour)
    found = np.array([imprint(weak | {"q": bump}, 5e-5) for bump in bumps])
    for axes, values in zip(panels[:, 1], found.T, strict=True):
        power_law(axes, bumps, values, "small bumps", style.RESONANT, slice(4))
    panels[0, 0].set(ylabel="dephasing  [rad]")
    panels[1, 0].set(xlabel="mass ratio", ylabel="cycles in the resonance")
    panels[1, 1].set(xlabel=r"$|\delta\mathcal{Q}|$")
    figure.savefig("imprint_scaling.png", dpi=130)


if __name__ == "__main__":
    studies = {"phases": phases, "scaling": scaling}
    if len(sys.argv) != 2 or sys.argv[1] not in studies:
        sys.exit(__doc__)
    with plt.rc_context(style.SETTINGS):
        studies[sys.argv[1]]()
