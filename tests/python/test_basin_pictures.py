import numpy as np
import pytest
from matplotlib.colors import to_rgba_array

from kamscan.plotting import PlotError, View, draw, style
from kamscan.plotting.data import Axis, Column, Results

pytestmark = pytest.mark.filterwarnings("error")

SIDE = np.linspace(0, 1, 12)


def scan_with_exits(named=True):
    """Along x: forbidden, then staying, then out by the left, by the right, and by the escape radius."""
    status, way = (np.repeat(codes, [1, 1, 4, 4, 2]) for codes in ([1, 0, 2, 2, 3], [0, 0, 1, 2, 0]))
    status, way, tau = (
        np.outer(column, np.ones(12, dtype=int)) for column in (status, way, 10 ** (3 * SIDE))
    )
    orbits = {
        "status": Column(status, labels=("ok", "forbidden", "plunged", "escaped")),
        "tau": Column(tau),
    }
    if named:
        orbits["exit"] = Column(way, labels=("none", "left", "right"))
    axes = tuple(Axis(name, {name: Column(SIDE)}) for name in ("x", "p"))
    return Results({"command": "scan", "section": "x p"}, {"orbits": orbits}, axes)


def first_row(axes):
    return np.asarray(axes.images[0].get_array())[0]


def test_each_exit_has_its_colour_and_only_orbits_that_leave_have_a_time():
    figure = draw(scan_with_exits())
    ways, times = (first_row(axes) for axes in figure.axes[:2])
    expected = [style.NO_VALUE, *style.SERIES[:2], style.LABEL_COLOURS["escaped"]]
    assert ways[[1, 2, 6, 10]] == pytest.approx(255 * to_rgba_array(expected))
    assert (times[:2] == ways[:2]).all()
    assert (np.diff(times[2:, 1].astype(int)) > 0).all()
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert labels == ["stays", "left", "right", "forbidden", "escaped"]


def test_without_named_exits_the_statuses_are_the_basins():
    ways = first_row(draw(scan_with_exits(named=False), View(kind="basins")).axes[0])
    assert ways[2] == pytest.approx(255 * to_rgba_array(style.LABEL_COLOURS["plunged"])[0])
    with pytest.raises(PlotError, match="more swept"):
        draw(scan_with_exits(), View(kind="basins", at={"p": 0}))
