import subprocess

import numpy as np
import pytest

from kamscan.plotting import PlotError, View, draw
from kamscan.plotting.data import Axis, Column, Results
from kamscan.plotting.reader import open_results
from toy import table

pytestmark = pytest.mark.filterwarnings("error")

KINDS = ("elliptic", "parabolic", "hyperbolic")


def lines(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def power_law():
    """Widths of 3 sqrt(|delta_Q|), and one resonance that is absent."""
    width = [0.03, 0.06, 0.09, np.nan]
    resonances = table(
        status=Column(np.array([0, 0, 1, 2]), labels=("measured", "estimated", "absent")),
        width=width,
        width_error=[1e-6, 1e-6, np.nan, np.nan],
        width_pendulum=width,
        delta_Q=[-1e-4, -4e-4, -9e-4, -1e-3],
    )
    tables = {"resonances": resonances, "fit": table(exponent=[0.5], exponent_error=[0.01], prefactor=[3.0])}
    axes = (Axis("b", table(b=[1.0, 2, 3, 4])),)
    return Results({"command": "resonance", "fit": "delta_Q"}, tables, axes)


def saddles():
    """Two guesses for each of two parameter sets, so the sets are numbered 0 and 2."""
    kind = Column(np.array([2, 2]), labels=KINDS)
    found = table(set=[0, 2], b=[1.0, 2], kind=kind, rho=[5.0, 6], rhodot=[0.0, 0], trace=[3.0, 4])
    manifolds = table(
        set=[2] * 6,
        orbit=[0] * 6,
        manifold=Column(np.array([0, 0, 0, 0, 1, 1]), labels=("unstable", "stable")),
        curve=[0, 0, 1, 1, 2, 2],
        rho=[6.0, 7, 6, 5, 6, 7],
        rhodot=[0.0, 1, 0, -1, 0, -1],
    )
    axes = (Axis("b", table(b=[1.0, 2])), Axis("rho", table(rho=[5.5, 6.5])))
    return Results(
        {"command": "periodic"}, {"periodic": found, "manifolds": manifolds, "points": found}, axes
    )


def test_the_fit_runs_through_the_widths_on_logarithmic_axes():
    against_input, against_fitted = draw(power_law()).axes
    assert lines(against_input)["plateau"].tolist() == [[1, 0.03], [2, 0.06]]
    assert lines(against_input)["absent"][0, 0] == 4
    assert (against_fitted.get_xscale(), against_fitted.get_yscale()) == ("log", "log")
    fit = lines(against_fitted)["fit: exponent 0.500 ± 0.010"]
    np.testing.assert_allclose(fit, [[1e-4, 0.03], [9e-4, 0.09]])


def test_a_sweep_of_periodic_orbits_shows_place_and_trace():
    place, trace = draw(saddles()).axes
    assert lines(place)["hyperbolic"].tolist() == [[1, 5], [2, 6]]
    assert lines(trace)["hyperbolic"].tolist() == [[1, 3], [2, 4]]
    with pytest.raises(PlotError, match="--at b=VALUE"):
        draw(saddles(), View(kind="section"))


def test_one_set_shows_its_own_manifolds_with_their_breaks():
    (axes,) = draw(saddles(), View(at={"b": 2, "rho": 6.5})).axes
    assert lines(axes)["hyperbolic"].tolist() == [[6, 0]]
    np.testing.assert_array_equal(lines(axes)["unstable manifold"][:, 0], [6, 7, np.nan, 6, 5])
    assert lines(axes)["stable manifold"].tolist() == [[6, 0], [7, -1]]


def test_a_real_chain_has_its_islands_and_a_close_up(program, tmp_path):
    job = "resonance msm a=0.999 b=2.1 E=0.97 Lz=3 --rotation-number 6/7 --method pendulum --quiet"
    subprocess.run([program, *job.split(), "-o", tmp_path / "chain.h5"], check=True, timeout=120)
    with open_results(tmp_path / "chain.h5") as results:
        section, close_up = draw(results).axes
    assert len(lines(section)["elliptic"]) == len(lines(section)["hyperbolic"]) == 7
    low, high = close_up.get_xlim()
    assert 8.8 < low < 8.992
    assert 9.062 < high < 9.2
