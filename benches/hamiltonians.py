"""Two Hamiltonians from formula files beside heyoka, on one core and at equal accuracy. Run from the root."""

import math
import time
from dataclasses import dataclass
from typing import Any

import heyoka
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

import kamscan
from compare import TAYLOR_ORDERS, TOLERANCES, speed_at_target
from python_peers import Crossings, Point, best_lanes

CROSSINGS = 100
Q1, Q2, P1, P2 = heyoka.make_vars("q1", "q2", "p1", "p2")
Array = NDArray[np.float64]


@dataclass(frozen=True)
class System:
    """Its section is q1 = 0, and its orbits start from q2 with p2 = 0."""

    file: str
    position: str
    energy: float
    starts: Array
    hamiltonian: Any


SYSTEMS = [
    System(
        "examples/henon-heiles.toml",
        "y",
        1 / 12,
        np.linspace(0.1, 0.4, 64),
        (P1**2 + P2**2 + Q1**2 + Q2**2) / 2 + Q1**2 * Q2 - Q2**3 / 3,
    ),
    System(
        "examples/double-pendulum.toml",
        "th2",
        -2.5,
        np.linspace(0.1, 0.5, 64),
        (P1**2 + 2 * P2**2 - 2 * P1 * P2 * heyoka.cos(Q1 - Q2)) / (2 + 2 * heyoka.sin(Q1 - Q2) ** 2)
        - 2 * heyoka.cos(Q1)
        - heyoka.cos(Q2),
    ),
]


def states_of(system: System) -> Array:
    excess = heyoka.cfunc([system.hamiltonian - system.energy], [Q1, Q2, P1, P2])
    momenta = [brentq(lambda p, q=q: excess([0.0, q, p, 0.0])[0], 0, 9, xtol=1e-16) for q in system.starts]
    return np.array([[0, q, p, 0] for q, p in zip(system.starts, momenta, strict=True)])


def heyoka_run(system: System, order: int) -> tuple[Array, float]:
    """The last crossings, and the crossings a second. A first run, not timed, finds when they come."""
    lanes = best_lanes()
    taylor = heyoka.taylor_adaptive_batch(
        heyoka.hamiltonian(system.hamiltonian, [Q1, Q2], [P1, P2]),
        np.ones((4, lanes)),
        tol=math.exp(-2 * (order - 1.1)),
        nt_events=[heyoka.nt_event_batch(Q1, Crossings(), direction=heyoka.event_direction.positive)],
        fast_math=True,
        force_avx512=lanes == 8,
    )
    seen = taylor.nt_events[0].callback.times
    ends: list[float] = []
    seconds = 0.0
    for batch in states_of(system).reshape(-1, lanes, 4):
        taylor.state[:] = batch.T
        taylor.set_time(0.0)
        seen.clear()
        taylor.propagate_until(15.0 * CROSSINGS)
        last = [[t for each, t in seen if each == lane and t > 1e-3][CROSSINGS - 1] for lane in range(lanes)]
        taylor.state[:] = batch.T
        taylor.set_time(0.0)
        before = time.process_time()
        taylor.propagate_until(last)
        seconds += time.process_time() - before
        ends.extend(taylor.state[1])
    return np.array(ends), len(ends) * CROSSINGS / seconds


def kamscan_run(system: System, tolerance: float) -> tuple[Array, float]:
    """Timed by the difference between a long and a short scan, which leaves out reading the file."""
    job: dict[str, Any] = {"E": system.energy, system.position: system.starts, "tolerance": tolerance}
    job |= {"no_chaos": True, "centre": "0.2", "device": "cpu", "threads": 1, "max_drift": 1}
    short = kamscan.scan(system.file, crossings=CROSSINGS, sections=True, **job)
    seconds = []
    for crossings in (CROSSINGS, 11 * CROSSINGS):
        before = time.process_time()
        kamscan.scan(system.file, crossings=crossings, **job)
        seconds.append(time.process_time() - before)
    ends = np.asarray(short.tables["sections"][system.position])[:, -1]
    return ends, len(ends) * 10 * CROSSINGS / (seconds[1] - seconds[0])


def curve(runs: list[tuple[Array, float]], exact: Array) -> list[Point]:
    return [(float(np.median(abs(ends - exact))), speed) for ends, speed in runs]


if __name__ == "__main__":
    print("\nCrossings a second at a median error of 1e-9 after 100 crossings, without a deviation vector")
    for each in SYSTEMS:
        reference, _ = heyoka_run(each, 21)
        ours = speed_at_target(curve([kamscan_run(each, value) for value in TOLERANCES[2:6]], reference))
        theirs = speed_at_target(curve([heyoka_run(each, value) for value in TAYLOR_ORDERS[1:]], reference))
        print(f"  {each.file:32} kamscan {ours:10,.0f}   heyoka {theirs:10,.0f}   {ours / theirs:.1f}x")
