"""kamscan beside Boost.Odeint, heyoka and SciPy on one core: speed against error, as a table and a picture.

Usage: compare.py WORK_PRECISION_PROGRAM PICTURE
"""

import json
import subprocess
import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from python_peers import Point, heyoka_point, median_error, scipy_point

TARGET = 1e-9
ROUNDS = 3
TOLERANCES = [10.0**-digits for digits in range(7, 15)]
TAYLOR_ORDERS = (9, 11, 13, 15, 17)

# How to measure a point at a setting, and the settings to try.
Contender = tuple[Callable[[Any], Point], Sequence[float]]


def answer(*command: object) -> Any:
    return json.loads(subprocess.check_output(list(map(str, command))))


def compiled_point(program: str, name: str, case: dict[str, Any], tolerance: float) -> Point:
    run = answer(program, name, case["workload"], case["vectors"], tolerance)
    return median_error(run["positions"], case["exact"]), run["speed"]


def contenders_of(program: str, case: dict[str, Any]) -> dict[str, Contender]:
    return {
        "kamscan": (partial(compiled_point, program, "kamscan", case), TOLERANCES),
        "heyoka, our variables": (partial(heyoka_point, case, "ours"), TAYLOR_ORDERS),
        "heyoka, textbook": (partial(heyoka_point, case, "textbook"), TAYLOR_ORDERS),
        "Boost.Odeint RKF78": (partial(compiled_point, program, "odeint", case), TOLERANCES),
        "SciPy DOP853, our variables": (partial(scipy_point, case, "ours"), (1e-8, 1e-10, 1e-12)),
    }


def speed_at_target(points: list[Point]) -> float:
    errors, speeds = np.log(sorted(points)).T
    return float(np.exp(np.interp(np.log(TARGET), errors, speeds)))


def race(contenders: dict[str, Contender], curves: dict[str, list[Point]]) -> dict[str, list[float]]:
    """Speeds at the target in each round. All take turns, since a machine's own speed drifts."""
    speeds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, (measure, settings) in contenders.items():
            first = next(i for i, (error, _) in enumerate(curves[name]) if error <= TARGET)
            either_side = settings[max(first - 1, 0) : first + 1]
            is_far_behind = name.startswith("SciPy")
            speeds[name].append(
                speed_at_target(curves[name] if is_far_behind else list(map(measure, either_side)))
            )
    return speeds


def main(program: str, picture: str) -> None:
    figure, panels = plt.subplots(2, 2, figsize=(9, 7), sharex=True, sharey=True, layout="constrained")
    for case, axes in zip(answer(program), panels.T.flat, strict=True):
        title = f"{case['workload']}, {'with' if case['vectors'] else 'without'} a deviation vector"
        contenders = contenders_of(program, case)
        curves = {name: list(map(measure, settings)) for name, (measure, settings) in contenders.items()}
        speeds = race(contenders, curves)
        print(f"\n{title}: crossings a second at an error of {TARGET:g}, and kamscan's lead")
        for name, curve in curves.items():
            leads = np.divide(speeds["kamscan"], speeds[name])
            spread = f"({leads.min():.1f} to {leads.max():.1f})"
            print(f"  {name:30}{np.median(speeds[name]):10,.0f}{np.median(leads):9.1f}x {spread}", flush=True)
            axes.loglog(*zip(*curve, strict=True), ".-", label=name)
        axes.set(title=title, xlim=(1e-6, 1e-12))
        axes.grid(alpha=0.3)
    figure.supxlabel("median relative error in ρ after 100 crossings")
    figure.supylabel("crossings a second on one core")
    panels[0, 0].legend(loc="center", bbox_to_anchor=(0.5, 0.33), fontsize="small")
    figure.savefig(picture, dpi=90)
    print(f"\nThe picture is {picture}")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2])
