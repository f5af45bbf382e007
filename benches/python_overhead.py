"""What a scan costs from Python, beside the same scan by the program, in alternating runs.

Usage: PYTHONPATH=build/python python benches/python_overhead.py build/bin/kamscan [PAIRS]
"""

import csv
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

import kamscan

WORDS = ["scan", "msm", "a=0.999", "b=2.1", "E=0.97", "Lz=3", "rho=6.5:15:400"]


def measured(work: Callable[[], object]) -> tuple[float, float]:
    """Seconds on the clock, and of the processors."""

    def used() -> float:
        own, children = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
        return own.ru_utime + own.ru_stime + children.ru_utime + children.ru_stime

    clock, processors = time.perf_counter(), used()
    work()
    return time.perf_counter() - clock, used() - processors


def main(program: str, pairs: str = "5") -> None:
    def by_program() -> list[float]:
        text = subprocess.run([program, *WORDS], check=True, capture_output=True, text=True).stdout
        return [float(row["rotation_number"]) for row in csv.DictReader(text.splitlines())]

    def from_python() -> list[float]:
        result = kamscan.scan("msm", a=0.999, b=2.1, E=0.97, Lz=3, rho=np.linspace(6.5, 15, 400))
        return result["rotation_number"].tolist()

    if not np.array_equal(by_program(), from_python(), equal_nan=True):
        sys.exit("The results differ.")
    runs = [(measured(by_program), measured(from_python)) for _ in range(int(pairs))]
    print(f"kamscan {' '.join(WORDS)}: equal results; medians of {pairs} pairs")
    for index, name in enumerate(("wall time", "CPU time")):
        program_time, python_time = (statistics.median(run[side][index] for run in runs) for side in (0, 1))
        ratios = [python[index] / program[index] for program, python in runs]
        print(
            f"{name:10} program {program_time:.3f} s, Python {python_time:.3f} s, "
            f"ratio {statistics.median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f})"
        )
    seconds, _ = measured(lambda: subprocess.run([sys.executable, "-c", "import kamscan"], check=True))
    print(f"Starting Python and importing kamscan, with NumPy, takes {seconds:.3f} s once.")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
