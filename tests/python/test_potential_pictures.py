import numpy as np
import pytest

from kamscan.plotting import PlotError, View, draw
from kamscan.plotting.data import Axis, Column, Results
from toy import table

pytestmark = pytest.mark.filterwarnings("error")

LZ = np.array([3.7, 4.0])
R = np.linspace(2.1, 30, 200)


def least_energy(r, lz):
    return np.sqrt((1 - 2 / r) * (1 + (lz / r) ** 2))


def schwarzschild():
    lz, r = np.meshgrid(LZ, R, indexing="ij")
    radii, at = np.array([4.44, 9.25, 4, 12]), LZ.repeat(2)
    portrait = table(Lz=lz, r=r, p_r=0.1 + 0 * r, curve=0 * r)
    portrait["level"] = Column(np.ones(r.size, dtype=int), labels=("given", "separatrix", "other"))
    tables = {
        "potential": table(Lz=lz, r=r, E_min=least_energy(r, lz)),
        "circular": table(
            Lz=at, r=radii, energy=least_energy(radii, at), radial=[1, 0] * 2, vertical=[0] * 4
        ),
        "portrait": portrait,
    }
    return Results({"command": "potential", "position": "r"}, tables, (Axis("Lz", {"Lz": Column(LZ)}),))


def test_a_sweep_overlays_its_potentials_with_their_circular_orbits_in_view():
    energy, portrait = draw(schwarzschild()).axes
    curves = [line for line in energy.lines if len(line.get_xdata()) == len(R)]
    assert [line.get_ydata()[-1] for line in curves] == pytest.approx(least_energy(30, LZ))
    low, high = energy.get_ylim()
    assert 0.9 < low < least_energy(9.25, 3.7)
    assert 1 < high < 1.05
    assert {line.get_linestyle() for line in portrait.lines} == {"--"}


def test_at_picks_one_potential():
    (energy,) = draw(schwarzschild(), View(at={"Lz": 4}, columns=["E_min"])).axes
    stable, unstable = energy.lines[:2]
    assert (list(stable.get_xdata()), list(unstable.get_xdata())) == ([12], [4])


def test_the_isco_is_drawn_against_the_swept_parameter():
    names = [f"{name}_{sense}" for name in ("r", "E", "Lz") for sense in ("prograde", "retrograde")]
    isco = table(**{name: np.array([6.0, 7.0]) + i for i, name in enumerate(names)})
    axes = (Axis("a", {"a": Column(np.array([0, 0.5]))}),)
    results = Results({"command": "potential", "position": "r"}, {"isco": isco}, axes)
    assert list(draw(results).axes[0].lines[2].get_ydata()) == [7, 8]
    with pytest.raises(PlotError, match="Give Lz"):
        draw(results, View(at={"a": 0}))


def trajectories(starts, **series):
    tau = np.broadcast_to(np.linspace(0, 6, 50), (len(starts), 50))
    columns = {name: Column(rule(np.array(starts)[:, None], tau)) for name, rule in series.items()}
    attributes = {"command": "orbit", "clock": "tau"}
    axes = (Axis("start", {"size": Column(np.array(starts))}),)
    return Results(attributes, {"trajectory": {"tau": Column(tau), **columns}}, axes)


def test_a_grid_with_one_degree_of_freedom_is_a_phase_portrait():
    sizes = np.arange(1.0, 21)
    (axes,) = draw(trajectories(sizes, q=lambda a, t: a * np.cos(t), p=lambda a, t: -a * np.sin(t))).axes
    assert [np.hypot(*line.get_data()).mean() for line in axes.lines] == pytest.approx(sizes)


def test_a_portrait_pairs_each_coordinate_with_its_momentum():
    series = dict.fromkeys(("u", "v", "pu", "pv"), lambda a, t: a * t)
    panels = draw(trajectories([1.0, 2.0], **series)).axes
    assert [(axes.get_xlabel(), axes.get_ylabel()) for axes in panels] == [
        ("u", "pu"),
        ("v", "pv"),
        ("u", "v"),
    ]


def test_a_portrait_wraps_its_angle_without_a_line_across():
    rotors = trajectories([2.0, -2.0], q=lambda a, t: a * t, p=lambda a, t: a + 0 * t)
    columns = rotors.tables["trajectory"]
    columns["q"] = Column(columns["q"].values, units="rad")
    for line in draw(rotors).axes[0].lines:
        q = line.get_xdata()
        assert np.nanmax(abs(q)) <= np.pi
        assert np.isnan(q).sum() == 2
        assert np.nanmax(abs(np.diff(q))) == pytest.approx(12 / 49)


def test_an_orbit_in_r_is_projected_on_the_equator():
    orbit = trajectories([5.0], r=lambda a, t: a + 0 * t, z=lambda a, t: 3 + 0 * t, phi=lambda a, t: t)
    above, side, _ = draw(orbit).axes
    assert np.hypot(*above.lines[0].get_data()) == pytest.approx(4)
    assert side.lines[0].get_ydata() == pytest.approx(3)


def test_orbits_that_did_not_run_are_explained():
    nothing = dict.fromkeys(("rho", "z", "phi"), lambda a, t: np.nan * t)
    assert all(
        "no orbit ran" in axes.texts[0].get_text() for axes in draw(trajectories([1.0], **nothing)).axes
    )
