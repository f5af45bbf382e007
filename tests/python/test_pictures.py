import tracemalloc

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex

import toy
from kamscan.plotting import PlotError, View, draw, style

pytestmark = pytest.mark.filterwarnings("error")


def panels(figure):
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]


def points(axes):
    data = np.concatenate([line.get_xydata() for line in axes.lines if line.get_linestyle() == "None"])
    return data[np.isfinite(data).all(axis=1)]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def colours_at(figure, axes, places):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]
    return [to_hex(pixels[int(y), int(x)] / 255) for x, y in axes.transData.transform(places)]


def test_a_line_of_starts_gives_the_section_above_its_curve_with_the_plateau_named():
    figure = draw(toy.line())
    section, curve = panels(figure)
    assert section.get_xlim() == curve.get_xlim()
    assert points(section)[:, 0].max() == pytest.approx(14.5, abs=0.01)
    (label,) = curve.texts
    assert label.get_text() == "1/3"
    assert label.xy == pytest.approx((6.6, 1 / 3))
    assert colours_at(figure, curve, [(5.2, 0.34)]) == [style.LABEL_COLOURS["forbidden"]]


def test_the_axes_of_a_section_fit_the_bound_orbits():
    results, notes = toy.line(), []
    results.tables["orbits"]["status"].values[20] = toy.STATUSES.index("plunged")
    results.tables["sections"]["rhodot"].values[20, -3:] = 400
    section, _ = panels(draw(results, View(note=notes.append)))
    assert section.get_ylim() == pytest.approx((-0.0954, 0.0954), abs=1e-3)
    assert notes == ["3 crossings of lost orbits lie beyond the axes; --zoom sets other ranges"]


@pytest.mark.parametrize(("fli", "expected"), [(9.0, [2, 1]), (np.nan, [])])
def test_undecided_orbits_have_their_own_colour_if_they_were_tested_for_chaos(fli, expected):
    rho = np.array([5.0, 6.0, 7.0])
    orbits = {"rotation_number": rho / 17, "verdict": np.array([1, 0, 1]), "fli": np.full(3, fli)}
    sections = {"rho": np.column_stack([rho, 20 - rho]), "rhodot": np.column_stack([rho, -rho])}
    figure = draw(toy.results({"rho": rho}, orbits, sections))
    lines = [line for axes in panels(figure) for line in axes.lines if line.get_color() == style.UNDECIDED]
    assert [len(line.get_xdata()) for line in lines if len(line.get_xdata())] == expected


def test_without_sections_the_curve_comes_with_the_mlce_and_a_hint():
    notes = []
    curve, mlce = panels(draw(toy.line(with_sections=False), View(note=notes.append)))
    assert len(points(curve)) == 36
    assert mlce.get_yscale() == "log"
    assert "--sections" in notes[0]


def test_zoom_limits_the_axes_and_drops_labels_outside():
    section, curve = panels(draw(toy.line(), View(zoom={"RHO": (8, 7), "rhodot": (0, 0.02)})))
    assert curve.get_xlim() == (7, 8)
    assert np.all((points(section) >= (7, 0)) & (points(section) <= (8, 0.02)))
    assert not curve.texts


def test_a_section_says_when_it_leaves_orbits_out():
    notes = []
    section, _ = panels(draw(toy.line(crossings=1), View(orbits=5, note=notes.append)))
    assert len(points(section)) == 5
    assert "5 of 36" in notes[0]


def test_a_curve_through_one_is_joined_up():
    x = np.linspace(0, 1, 30)
    (curve,) = panels(draw(toy.results({"rho": x}, {"rotation_number": (0.9 + 0.13 * x) % 1})))
    assert points(curve)[:, 1] == pytest.approx(0.9 + 0.13 * x)
    assert "mod 1" in curve.get_ylabel()


@pytest.mark.parametrize("rho", [[5, 6, 7], [7, 5, 6], [5, 6, 9], [0.1, 1, 10]])
@pytest.mark.parametrize("rho_first", [True, False])
def test_a_map_puts_each_status_at_its_start(rho, rho_first):
    axes = [("rho", rho), ("rhodot", [0.2, 0.1, 0])]
    results = toy.grid(**dict(axes if rho_first else axes[::-1]))
    status = results.tables["orbits"]["status"].values
    by_rho = status if rho_first else status.T
    by_rho[0, 1], by_rho[2, 0] = 1, 2
    figure = draw(results)
    found = colours_at(figure, panels(figure)[1], [(rho[0], 0.1), (rho[2], 0.2), (rho[1], 0)])
    assert found[:2] == [style.LABEL_COLOURS["forbidden"], style.LABEL_COLOURS["plunged"]]
    assert found[2] not in [*style.LABEL_COLOURS.values(), style.NO_VALUE]
    assert legend(figure) == ["forbidden", "plunged"]


def test_chaotic_orbits_and_far_outliers_do_not_take_the_colour_bar():
    nu = np.linspace(0.30, 0.31, 400).reshape(20, 20)
    verdict = np.ones((20, 20), dtype=np.int8)
    nu[:5], verdict[:5], nu[-1, :8] = 0.1, toy.VERDICTS.index("chaotic"), 0.7
    figure = draw(
        toy.results({"rho": range(20), "rhodot": range(20)}, {"rotation_number": nu, "verdict": verdict})
    )
    assert figure.axes[1].get_xlim() == pytest.approx((0.3025, 0.31), abs=1e-4)
    assert colours_at(figure, figure.axes[0], [(2, 10)]) == [style.NO_LIMIT]


def test_a_short_list_times_a_line_gives_one_curve_each():
    rho = np.linspace(5, 9, 20)
    figure = draw(toy.grid(rho=rho, b=[0, 2]))
    expected = np.concatenate([0.2137 + 0.01 * rho, 0.2537 + 0.01 * rho])
    assert points(panels(figure)[0])[:, 1] == pytest.approx(expected)
    assert legend(figure) == ["$b$ = 0", "$b$ = 2"]


def test_further_dimensions_are_held_where_asked_or_in_the_middle():
    cube, notes = toy.grid(b=[1, 2, 3], rho=[5, 6, 7], rhodot=[0, 1]), []
    assert "$b$ = 2" in draw(cube, View(note=notes.append)).texts[0].get_text()
    assert "--at b=" in notes[0]
    curve, _ = panels(draw(cube, View(at={"b": 2.9, "rhodot": 1})))
    assert points(curve)[:, 1] == pytest.approx([0.3737, 0.3937, 0.4137])


def test_the_allowed_fraction_is_drawn_as_rho():
    rho = np.linspace([5, 6], [9, 12], 10).T
    results = toy.results({"b": [0, 1], "rho_fraction": np.linspace(0, 1, 10)}, {"rho": rho, "mlce": rho})
    assert points(panels(draw(results))[0])[:, 0] == pytest.approx(rho.ravel())


def test_a_table_of_starts_is_drawn_over_the_columns_that_vary():
    nu = {"rotation_number": np.array([0.31, 0.32, 0.34])}
    columns = {"rho": [7, 5, 6], "Lz": [3, 3, 3]}
    assert list(points(panels(draw(toy.results({"start": columns}, nu)))[0])[:, 0]) == [7, 5, 6]
    columns["rhodot"] = [0, 1, 2]
    (plane,) = panels(draw(toy.results({"start": columns}, nu)))
    assert plane.collections[0].get_offsets().tolist() == [[7, 0], [5, 1], [6, 2]]
    columns["Lz"] = [1, 2, 3]
    assert list(points(panels(draw(toy.results({"start": columns}, nu)))[0])[:, 0]) == [0, 1, 2]


def test_a_four_dimensional_section_gives_six_projections():
    names = ["r", "P_r", "u", "v"]
    sections = dict(zip(names, np.random.default_rng(3).random((4, 5, 20)), strict=True))
    results = toy.results({"r": range(5)}, {"mlce": np.ones(5)}, sections, section=" ".join(names))
    *projections, mlce = panels(draw(results))
    assert len({(axes.get_xlabel(), axes.get_ylabel()) for axes in projections}) == 6
    assert mlce.get_ylabel() == "mLCE"


def test_one_long_orbit_is_drawn_in_bounded_memory():
    class Circle:
        shape = (4_000_000,)

        def __init__(self, function):
            self.function = function

        def __getitem__(self, index):
            rows = range(self.shape[0])[index[0]]
            return self.function(np.arange(rows.start, rows.stop, rows.step))

    orbit = {"rotation_number": np.array(0.123456789), "rotation_error": np.array(3e-6)}
    tracemalloc.start()
    (section,) = panels(draw(toy.results({}, orbit, {"rho": Circle(np.cos), "rhodot": Circle(np.sin)})))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 48e6  # the crossings alone are 64 MB
    assert np.hypot(*points(section).T) == pytest.approx(1)
    assert section.get_title().endswith("= 0.12346")


def test_a_huge_map_is_thinned_and_a_zoom_is_not():
    notes = []
    results = toy.grid(rho=np.linspace(0, 1, 5001), rhodot=np.linspace(0, 1, 10))
    assert panels(draw(results, View(note=notes.append)))[0].images[0].get_array().shape[1] == 1001
    assert "1001 x 10 of the 5001 x 10" in notes[0]
    assert panels(draw(results, View(zoom={"rho": (0, 0.1)})))[0].images[0].get_array().shape[1] == 501


@pytest.mark.parametrize("shape", [(), (4,), (4, 3), (2, 9)])
def test_results_without_any_value_are_still_drawn(shape):
    axes = dict(zip(("rho", "rhodot"), map(range, shape), strict=False))
    orbits = {"status": np.ones(shape, dtype=np.int8), "rotation_number": np.full(shape, np.nan)}
    nothing = np.full((*shape, 3), np.nan)
    figure = draw(toy.results(axes, orbits, {"rho": nothing, "rhodot": nothing}))
    FigureCanvasAgg(figure).draw()
    assert "forbidden" in (legend(figure) if shape else figure.axes[0].get_title())


@pytest.mark.parametrize("text", [r"$\nonsense{$", "a$b", r"c\$d$", "x_1^2"])
def test_the_users_text_stays_text(text):
    results = toy.results({text: [1, 2, 3]}, {"mlce": np.ones(3)}, model=text)
    figure = draw(results)
    FigureCanvasAgg(figure).draw()
    label = figure.axes[0].xaxis.label
    assert label._preprocess_math(label.get_text()) == (text, False)


@pytest.mark.parametrize(
    ("view", "message"),
    [
        (View(at={"rho": 20}), "outside the sweep, 5 to 9"),
        (View(at={"E": 1}), "not a swept quantity"),
        (View(columns=["mcle"]), "Did you mean mlce"),
        (View(zoom={"rho": (1, 1)}), "two different"),
        (View(kind="map"), "needs more swept quantities"),
        (View(kind="section"), "--sections"),
    ],
)
def test_impossible_views_are_refused_with_the_cause(view, message):
    with pytest.raises(PlotError, match=message):
        draw(toy.line(with_sections=False), view)
