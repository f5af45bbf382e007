import numpy as np
import pytest

from kamscan.plotting import View, draw
from kamscan.plotting.data import Axis, Column, Results

pytestmark = pytest.mark.filterwarnings("error")

OUTCOMES = ("missed", "transient", "sustained", "undecided")


def three_inspirals():
    """One passes, one is trapped and one misses. Crossing n is at t = 10 n."""
    n = np.arange(1, 301)
    angle = 2 * np.pi * n / 3 + ((n - 120) / 100) ** 2
    frozen = np.arange(0, 301, 10)
    nu = 1 / 3 + 1e-5 * (frozen - np.clip(frozen, 100, 140))
    orbits = {
        "status": Column(np.array([1, 0, 0]), labels=("ok", "plunged")),
        "crossings": Column(np.full(3, 300)),
        "outcome": Column(np.array([1, 2, 0]), labels=OUTCOMES),
        "entered": Column(np.array([100, 100, np.nan])),
        "left": Column(np.array([141, np.nan, np.nan])),
        "t_entered": Column(np.array([1000, 1000, np.nan])),
        "residence_time": Column(np.array([410, 2000, np.nan])),
    }

    def series(**columns):
        return {name: Column(np.tile(values, (3, 1))) for name, values in columns.items()}

    tables = {
        "orbits": orbits,
        "sections": series(rho=10 + np.cos(angle), rhodot=np.sin(angle)),
        "curve": series(crossing=frozen, t=10.0 * frozen, rotation_number=nu),
    }
    axes = (Axis("rho", {"rho": Column(np.array([1.0, 2, 3]))}),)
    return Results({"command": "inspiral", "resonance": "1/3"}, tables, axes)


def test_a_sweep_shows_residence_times_and_marks_lower_bounds():
    (axes,) = draw(three_inspirals()).axes
    drawn = {line.get_marker(): line.get_xydata().tolist() for line in axes.lines if len(line.get_xdata())}
    assert drawn["o"] == [[1, 410]]
    assert drawn["^"] == [[2, 2000]]
    assert drawn["s"][0][0] == 3


def test_a_passage_is_marked_although_the_orbit_plunged_later():
    _, strobe, curve = draw(three_inspirals(), View(at={"rho": 1})).axes
    assert strobe.get_legend_handles_labels()[1] == ["entry, crossing 100", "exit, crossing 141"]
    assert len(strobe.lines[1].get_xdata()) in (13, 14)
    assert curve.lines[0].get_xydata().tolist() == [[1000, 1 / 3], [1410, 1 / 3]]


def test_an_inspiral_that_missed_has_no_close_up():
    assert len(draw(three_inspirals(), View(at={"rho": 3})).axes) == 2
