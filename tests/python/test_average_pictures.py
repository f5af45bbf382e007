import numpy as np
import pytest

from kamscan.plotting import PlotError, View, draw
from kamscan.plotting.data import Axis, Column, Results

pytestmark = pytest.mark.filterwarnings("error")

EPS = np.array([1e-2, 1e-3, 1e-4])


def sweep(samples=None, **columns):
    axes = (Axis("eps", {"eps": Column(EPS)}), Axis("q", {"q": Column(np.array([0.0, 1.0]))}))
    ends = {"j_end": Column(np.ones((3, 2))), "q_end": Column(np.ones((3, 2)), "rad")}
    tables = {"orbits": ends | {name: Column(values) for name, values in columns.items()}}
    if samples:
        tables["samples"] = {name: Column(values) for name, values in samples.items()}
    return Results({"command": "average", "method": "averaged"}, tables, axes)


def test_the_phase_error_is_drawn_against_eps_with_its_rms_and_slope():
    (axes,) = draw(sweep(phase_error=np.outer(np.sqrt(EPS), [1, 7]))).axes
    points, rms, bound = axes.lines
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert len(points.get_xdata()) == 6
    assert rms.get_ydata() == pytest.approx(5 * np.sqrt(rms.get_xdata()))
    assert "0.50" in rms.get_label()
    assert bound.get_ydata() == pytest.approx(4 * np.sqrt(EPS[::-1]))


def test_a_sweep_without_any_value_says_so():
    (axes,) = draw(sweep(phase_error=np.full((3, 2), np.nan))).axes
    assert "status" in axes.texts[0].get_text()


def test_without_errors_the_final_actions_come_with_a_hint():
    notes = []
    (axes,) = draw(sweep(), View(note=notes.append)).axes
    assert axes.get_ylabel() == "j_end"
    assert "--compare" in notes[0]
    with pytest.raises(PlotError, match="--samples"):
        draw(sweep(), View(at={"eps": 1e-2, "q": 0}))


def test_samples_of_different_eps_share_the_slow_time():
    t = np.broadcast_to((np.arange(1, 5) / EPS[:, None])[:, None], (3, 2, 4))
    (axes,) = draw(sweep(samples={"t": t, "j": -t})).axes
    assert len(axes.lines) == 6
    for line in axes.lines:
        assert line.get_xdata() == pytest.approx([1, 2, 3, 4])
