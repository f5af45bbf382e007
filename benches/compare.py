"""kamscan beside Boost.Odeint, heyoka and SciPy on one core: speed against error, as a table and a picture.

Usage: compare.py WORK_PRECISION_PROGRAM PICTURE
"""

import json
import subprocess
import sys
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from python_peers import Curve, heyoka_curve, scipy_curve

TARGET = 1e-9


def speed_at(curve: Curve, error: float) -> float:
    """Crossings a second at this error, from a straight line through the nearby points on log axes."""
    logs = np.log10(np.array(curve))
    near = logs[np.argsort(abs(logs[:, 0] - np.log10(error)))[: max(2, len(curve) // 4)]]
    slope, offset = np.polyfit(near[:, 0], near[:, 1], 1)
    return float(10 ** (slope * np.log10(error) + offset))


def curves_of(case: dict[str, Any]) -> dict[str, Curve]:
    return {
        "kamscan": case["kamscan"],
        "heyoka, our variables": heyoka_curve(case, "ours"),
        "heyoka, textbook": heyoka_curve(case, "textbook"),
        "Boost.Odeint RKF78": case["odeint"],
        "SciPy DOP853, our variables": scipy_curve(case, "ours"),
    }


def main(program: str, picture: str) -> None:
    cases = json.loads(subprocess.run([program], check=True, capture_output=True, text=True).stdout)
    figure, panels = plt.subplots(2, 2, figsize=(9, 7), sharex=True, sharey=True, layout="constrained")
    for case, axes in zip(cases, panels.T.flat, strict=True):
        title = f"{case['workload']}, {'with' if case['vectors'] else 'without'} a deviation vector"
        print(f"\n{title}: crossings a second at an error of {TARGET:g}, and kamscan's lead", flush=True)
        ours = speed_at(case["kamscan"], TARGET)
        for name, curve in curves_of(case).items():
            speed = speed_at(curve, TARGET)
            print(f"  {name:30}{speed:10,.0f}{ours / speed:9.1f}x", flush=True)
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
