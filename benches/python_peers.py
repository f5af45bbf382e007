"""heyoka and SciPy on the equations that work_precision.cpp hands over. Neither is charged for compiling."""

import math
import time
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import heyoka
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import solve_ivp

# The median error and the crossings a second.
Point = tuple[float, float]
Rates = Callable[[Sequence[Any], Sequence[Any], list[Any]], None]

HEIGHT = 1  # v, in both forms


def rates_of(code: str) -> Rates:
    names: dict[str, Any] = {"reciprocal": lambda x: 1.0 / x}
    exec(f"def rates(c, y, out):\n{code}", names)
    return names["rates"]


def starts_of(case: dict[str, Any], form: str) -> NDArray[np.float64]:
    """One row an orbit. The vector is so short that it has no say in the steps, as in kamscan."""
    orbits = np.array(case[form]["starts"], dtype=float)
    return np.hstack([orbits] + case["vectors"] * [np.full_like(orbits, 1e-20)])


def median_error(positions: ArrayLike, exact: ArrayLike) -> float:
    return float(np.median(abs(np.divide(positions, exact) - 1)))


def error_of_ends(
    case: dict[str, Any], form: str, first_variable: NDArray[np.float64], orbits: slice
) -> float:
    x = 1 / first_variable if form == "ours" else first_variable
    return median_error(np.sqrt(x**2 - case["kappa2"]), case["exact"][orbits])


def best_lanes() -> int:
    """heyoka leaves AVX-512 alone unless it is asked, and is faster with it."""
    processor = Path("/proc/cpuinfo")
    return 8 if processor.exists() and "avx512f" in processor.read_text() else heyoka.recommended_simd_size()


class Crossings:
    """A callback that notes the time of each crossing in each lane."""

    def __init__(self) -> None:
        self.times: list[tuple[int, float]] = []

    def __call__(self, _integrator: Any, when: float, _direction: int, lane: int) -> None:
        self.times.append((lane, when))


@cache
def taylor_integrator(code: str, size: int, constants: int, order: int, lanes: int) -> Any:
    state = heyoka.make_vars(*(f"y{i}" for i in range(size)))
    rates: list[Any] = [None] * size
    rates_of(code)([heyoka.par[i] for i in range(constants)], state, rates)
    section = heyoka.nt_event_batch(state[HEIGHT], Crossings(), direction=heyoka.event_direction.positive)
    # The tolerance only sets the order, which is 1 - ln(tolerance)/2 rounded up.
    return heyoka.taylor_adaptive_batch(
        list(zip(state, rates, strict=True)),
        np.ones((size, lanes)),
        tol=math.exp(-2 * (order - 1.1)),
        nt_events=[section],
        fast_math=True,
        force_avx512=lanes == 8,
    )


def heyoka_point(case: dict[str, Any], form: str, order: int) -> Point:
    starts = starts_of(case, form)
    constants = np.array(case[form]["constants"])
    lanes = best_lanes()
    taylor = taylor_integrator(case[form]["code"], starts.shape[1], len(constants), order, lanes)
    taylor.pars[:] = constants[: len(taylor.pars), None]
    seen = taylor.nt_events[0].callback.times

    def follow(batch: NDArray[np.float64], until: Any) -> float:
        taylor.state[:] = batch.T
        taylor.set_time(0.0)
        seen.clear()
        before = time.process_time()
        taylor.propagate_until(until)
        return time.process_time() - before

    seconds = 0.0
    ends: list[float] = []
    for batch in starts.reshape(-1, lanes, starts.shape[1]):
        # A first run, which is not timed, finds when each lane makes its last crossing.
        follow(batch, case["crossings"] * (4.0 if form == "ours" else 700.0))
        last = [
            [when for each, when in seen if each == lane and when > 1e-3][case["crossings"] - 1]
            for lane in range(lanes)
        ]
        seconds += follow(batch, last)
        ends.extend(taylor.state[0])
    return error_of_ends(case, form, np.array(ends), slice(None)), len(starts) * case["crossings"] / seconds


def scipy_point(case: dict[str, Any], form: str, tolerance: float) -> Point:
    orbits = slice(10, None, 21)  # three are enough for so slow a peer
    starts = starts_of(case, form)[orbits]
    rates = rates_of(case[form]["code"])
    constants = case[form]["constants"]

    def right_hand_side(_time: float, state: NDArray[np.float64]) -> list[float]:
        out = [0.0] * len(state)
        rates(constants, state.tolist(), out)
        return out

    def section(when: float, state: NDArray[np.float64]) -> float:
        return state[HEIGHT] if when > 0 else 1.0

    vars(section).update(direction=1, terminal=case["crossings"])
    before = time.process_time()
    runs = [
        solve_ivp(
            right_hand_side, (0, 1e9), start, "DOP853", events=section, rtol=tolerance, atol=tolerance / 20
        )
        for start in starts
    ]
    seconds = time.process_time() - before
    ends = np.array([run.y_events[0][-1, 0] for run in runs])
    return error_of_ends(case, form, ends, orbits), len(starts) * case["crossings"] / seconds
