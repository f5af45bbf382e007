"""The explorer, driven by Matplotlib's own events, without a display."""

import os
import shlex
import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import numpy as np
import pytest
from matplotlib.backend_bases import KeyEvent, MouseEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import kamscan
from kamscan.explorer import Explorer, launch
from kamscan.explorer.clicked import rotation_facts
from kamscan.explorer.map_panel import MapPanel
from kamscan.explorer.subject import opening_of
from kamscan.plotting import Axis, Column, Results
from kamscan.plotting.reader import open_results

ROOT = Path(__file__).parents[2]
MSM = "msm a=0.999 b=2.1 E=0.97 Lz=3"
WELL = f"{MSM} rho=auto:2 rhodot=auto:2"

pytestmark = pytest.mark.usefixtures("own_folder")


class UndrawnCanvas(FigureCanvasAgg):
    def draw_idle(self):
        pass


def tick_until(explorer, condition):
    end = time.monotonic() + 120
    while explorer.tick() or not condition():
        assert time.monotonic() < end, (explorer.status.get_text(), explorer.map.message.get_text())
        time.sleep(0.03)


class User:
    def __init__(self, program, file, crossings, dpi):
        self.lines, figure, folder = [], Figure(launch.SIZE, dpi), TemporaryDirectory()
        self.canvas = UndrawnCanvas(figure)
        with open_results(file) as results:
            opening = opening_of(results, str(program), Path(folder.name), crossings, {"threads": "1"})
        self.explorer = Explorer(figure, opening, folder, say=self.lines.append)

    def until(self, condition):
        tick_until(self.explorer, condition)

    def map(self):
        self.until(lambda: self.explorer.snapshot)
        return self.explorer.snapshot.results

    def mouse(self, name, place, axes=None, **more):
        pixel = (axes or self.explorer.map.axes).transData.transform(place)
        event = MouseEvent(name, self.canvas, *pixel, **more)
        event.x, event.y = pixel  # which the event has cut to whole numbers
        self.canvas.callbacks.process(name, event)

    def drag(self, start, end, axes=None, button=1):
        self.mouse("button_press_event", start, axes, button=button)
        self.mouse("motion_notify_event", end, axes, button=button)
        self.mouse("button_release_event", end, axes, button=button)

    def key(self, key):
        self.canvas.callbacks.process("key_press_event", KeyEvent("key_press_event", self.canvas, key))


@pytest.fixture(autouse=True)
def _shared_kernels(program, monkeypatch):
    monkeypatch.setenv("KAMSCAN_CACHE", str(program.parents[1] / "kernel_cache"))


@pytest.fixture
def explore(program, scan):
    users = []

    def start(arguments, crossings=10, dpi=100):
        users.append(User(program, scan(f"{arguments} --crossings 1"), crossings, dpi))
        return users[-1]

    yield start
    for user in users:
        user.explorer.finish(save=False)


def test_the_finished_map_is_the_scan_that_the_key_saves(explore, program):
    user = explore(f"{WELL} --tolerance 1e-8", crossings=3, dpi=5)
    user.until(lambda: user.explorer.snapshot and user.explorer.snapshot.is_final)
    shown = user.map()
    assert np.abs(np.subtract(shown.shape, user.explorer.map.pixels)).max() <= 2
    # The well is 6.462 < rho < 27.038, and all round it starts are forbidden.
    assert user.explorer.map.window[0] == pytest.approx((6.462, 27.038), abs=0.7)
    allowed = ~shown.has_label("orbits", "status", "forbidden")
    assert allowed[1:-1, 1:-1].sum() == allowed.sum() > allowed.size / 2

    user.key("s")
    user.until(lambda: "Wrote view-1.h5" in user.lines)
    assert user.lines[0].startswith(f"kamscan scan {MSM} rho=")
    assert user.lines[0].endswith(" --tolerance 1e-08 --threads 1 --crossings 3 -o view-1.h5")
    subprocess.run([program, *shlex.split(user.lines[0])[1:-1], "again.h5"], check=True)
    for name in ("view-1.h5", "again.h5"):
        with h5py.File(name) as file:
            np.testing.assert_array_equal(file["orbits/fli"], shown.read("orbits", "fli"))


def test_a_click_on_an_island_shows_its_resonance(explore):
    user = explore(f"{MSM} rho=8.9:9.2:2 rhodot=-0.02:0.02:2", crossings=300)
    user.until(lambda: user.explorer.map.window == ((8.9, 9.2), (-0.02, 0.02)))
    user.drag((9.03, 0), (9.03, 0))
    orbits = user.explorer.orbits
    user.until(lambda: len(orbits.path.get_xdata()))
    assert orbits.facts["nearest fraction"] == "6/7, resonant"
    assert orbits.facts["verdict"] == "regular, in 3000 crossings"
    every_seventh = orbits.sections[0].get_xdata()[6::7]
    assert 8.99247 < every_seventh.min() < every_seventh.max() < 9.06134  # the island's edges
    assert orbits.path.get_xydata()[0] == pytest.approx((9.03, 0))
    user.canvas.draw()
    user.key("c")
    assert not orbits.sections


def test_a_click_on_a_map_in_single_precision_gets_all_its_digits(explore):
    user = explore("kerr a=0.9 E=0.95 Lz=3 r=6 --arithmetic single")
    user.until(lambda: user.explorer.orbits.facts)
    assert "single" in user.explorer.subject.words("scan")
    assert float(user.explorer.orbits.facts["rotation number"].split()[-1]) < 1e-8


def test_a_forbidden_start_says_so(explore):
    user = explore(WELL)
    user.map()
    user.drag((26, 0.12), (26, 0.12))
    user.until(lambda: user.explorer.orbits.facts)
    assert user.explorer.orbits.facts["status"] == "forbidden"


def test_zooming_computes_the_new_view_and_never_shows_an_old_one(explore):
    user = explore(WELL)
    user.map()
    whole = user.explorer.map.window
    user.drag((8, -0.05), (12, 0.05))
    user.explorer.tick()
    user.mouse("scroll_event", (9, 0), step=1)
    rho, rhodot = (axis.values()[[0, -1]] for axis in user.map().axes)
    assert rho == pytest.approx((9 - 1 / 1.5, 9 + 3 / 1.5), abs=0.03)
    assert rhodot == pytest.approx((-0.05 / 1.5, 0.05 / 1.5), abs=1e-3)
    for _ in range(2):
        user.drag((9, 0), (9, 0), button=3)
    assert user.explorer.map.window == whole


def test_a_slider_changes_the_system_and_a_bad_value_is_explained(explore):
    user = explore("kerr a=0.9 E=0.95:0.97:3 Lz=3 r=auto:2")
    user.map()
    explorer, sliders = user.explorer, user.explorer.sliders.quantities
    assert explorer.subject.values == {"a": 0.9, "E": 0.96, "Lz": 3}
    outer_end = explorer.map.window[0][1]
    user.drag((15, 0), (15, 0))
    user.drag((0.96, 0.5), (0.9651, 0.5), sliders["E"].slider.ax)
    user.map()
    assert explorer.subject.values["E"] == pytest.approx(0.9651, abs=2e-4)
    assert explorer.map.window[0][1] > outer_end + 2
    assert not explorer.orbits.sections

    user.drag((0.9, 0.5), (1.2, 0.5), sliders["a"].slider.ax)
    user.until(explorer.map.message.get_text)
    assert "a=1.2" in explorer.map.message.get_text().replace(" ", "")
    user.drag((1.2, 0.5), (0.8, 0.5), sliders["a"].slider.ax)
    user.map()
    assert not explorer.map.message.get_text()


def test_every_colouring_is_drawn(explore):
    user = explore("kerr a=0.9 E=0.95 Lz=2 r=1:20:2 rdot=-0.3:0.3:2")
    user.map()
    pictures = set()
    for _ in user.explorer.columns:
        user.key("m")
        user.canvas.draw()
        pictures.add(user.explorer.map.image.get_array().tobytes())
    assert len(pictures) == 4


def test_each_exit_has_a_colour_of_its_own():
    exits = Column(np.array([[0, 1], [2, 0]]), labels=("none", "upper", "lower"))
    statuses = Column(np.array([[1, 2], [2, 0]]), labels=("ok", "forbidden", "plunged"))
    axes = tuple(Axis(name, {name: Column(np.arange(2.0))}) for name in "xy")
    panel = MapPanel(*Figure().subplots(2))
    panel.draw(Results({}, {"orbits": {"status": statuses, "exit": exits}}, axes), "exit")
    assert [text.get_text() for text in panel.axes.get_legend().texts] == ["upper", "lower", "forbidden"]
    assert len(np.unique(panel.image.get_array().reshape(4, 4), axis=0)) == 4


def test_an_orbit_given_by_its_shape_opens_on_its_section(explore):
    user = explore("kerr a=0 p=10 e=0.5 x=0.5")
    user.until(lambda: user.explorer.orbits.sections)
    # Schwarzschild: E^2 = ((p - 2)^2 - 4e^2)/(p (p - 3 - e^2))
    assert user.explorer.subject.values["E"] == pytest.approx(np.sqrt(63 / 67.5), rel=1e-14)
    r = user.explorer.orbits.sections[0].get_xdata()
    assert (r.min(), r.max()) == pytest.approx((10 / 1.5, 10 / 0.5), rel=0.02)


def test_a_result_needs_no_formula_file_and_its_saved_view_gets_one(program, scan):
    shutil.copy(ROOT / "examples/henon-heiles.toml", "gone.toml")
    file = scan("gone.toml E=0.125 y=auto:2 --crossings 1")
    Path("gone.toml").unlink()
    user = User(program, file, 5, 100)
    assert [axis.name for axis in user.map().axes] == ["y", "py"]
    user.key("s")
    user.explorer.finish()
    assert user.lines[0].startswith("kamscan scan view-1.toml lambda=1 E=0.125 y=")
    assert sorted(path.name for path in Path().iterdir()) == ["view-1.h5", "view-1.toml"]


@pytest.mark.parametrize(
    ("nu", "error", "fraction"),
    [
        (3 / 47 + 1e-12, 1e-12, "3/47, resonant"),
        (1 - 1e-13, 1e-12, "0/1, resonant"),
        (0.3334, 1e-9, "1/3, off by +6.7e-05"),
        (3 / 47, 1e-3, "1/12, off by -2.0e-02"),
    ],
)
def test_a_resonance_is_claimed_only_on_good_evidence(nu, error, fraction):
    assert rotation_facts(nu, error)["nearest fraction"] == fraction


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (f"{MSM} b2=1", 2, "b2"),
        ("kerr a=0.9 E=0.5 Lz=3", 2, "both coordinates of the section as NAME=FROM:TO"),
        (f"{MSM} --sections", 2, "unknown option"),
        ("a=0.9", 2, "needs a model"),
        ("absent.h5", 2, "absent.h5 does not exist"),
        ("msm a=0.999 b=0:3 E=0.97 Lz=3 rho=8:10", 1, "ssh -X"),
    ],
)
def test_the_command_says_what_to_do(program, arguments, status, message):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "MPLBACKEND")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    done = subprocess.run(
        [program, "explore", *arguments.split()], capture_output=True, text=True, env=environment, timeout=120
    )
    assert done.returncode == status
    assert message in done.stderr


@pytest.mark.usefixtures("package")
def test_a_result_in_python_opens_the_same_window(monkeypatch):
    seen = []

    def look(explorer):
        tick_until(explorer, lambda: explorer.orbits.facts)
        seen.append(explorer.orbits.facts["rotation number"])
        explorer.finish()

    monkeypatch.setattr(launch, "_new_window", lambda _: UndrawnCanvas(Figure(launch.SIZE)).figure)
    monkeypatch.setattr(launch, "show_until_closed", look)
    result = kamscan.scan("kerr", a=0.9, E=0.95, Lz=3, r=8, crossings=100, quiet=True)
    result.explore(crossings=10)
    assert float(seen[0].split()[0]) == pytest.approx(result["rotation_number"][0], abs=1e-9)
    with pytest.raises(kamscan.InputError, match="no section to explore"):
        kamscan.potential("kerr", a=0.9, quiet=True).explore()
