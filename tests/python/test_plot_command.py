"""`kamscan plot` on files that the program wrote."""

import os
import shutil
import subprocess
import sys

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure

from kamscan.plotting import View, draw
from kamscan.plotting.command import main
from kamscan.plotting.reader import open_results

MSM = "msm a=0.999 b=2.1 E=0.97 Lz=3"


@pytest.fixture(scope="module")
def small(scan):
    return scan(f"{MSM} rho=7:14:8 --crossings 300 --sections")


def figure_of(path, **view):
    with open_results(path) as results:
        return draw(results, View(**view))


def labels(path):
    return {text.get_text(): text.xy[0] for text in figure_of(path, kind="curves").axes[0].texts}


def test_the_six_sevenths_plateau_is_named_at_its_place(scan):
    found = labels(scan(f"{MSM} rho=8.9:9.15:26 --no-chaos"))
    assert found == {"6/7": pytest.approx((8.9925 + 9.0613) / 2, abs=0.015)}


def test_a_chaotic_sea_has_no_plateau_even_without_verdicts(scan):
    assert labels(scan("msm a=0.999 b=2.1 E=0.97 Lz=2.5 rho=5.6:8.4:48 --crossings 300 --no-chaos")) == {}


def test_kerr_has_no_plateau_where_it_passes_a_resonance(scan):
    path = scan("kerr a=0.9 E=0.95 Lz=2.6 r=3.2:9:60 --crossings 500 --no-chaos")
    with h5py.File(path) as file:
        nu = file["orbits/rotation_number"][:]
    assert np.nanmin(nu) < 1 / 4 < np.nanmax(nu)
    assert labels(path) == {}


def test_a_lone_orbit_is_drawn_with_all_its_crossings(scan):
    path = scan(f"{MSM} rho=11 rhodot=0.05 --crossings 100 --sections")
    section, growth = figure_of(path).axes
    with h5py.File(path) as file:
        assert sorted(section.lines[-1].get_xdata()) == sorted(file["sections/rho"][0])
    assert len(growth.lines[0].get_xdata()) == 100


def test_what_was_not_measured_is_not_drawn(scan):
    path = scan(f"{MSM} rho=9:12:4 --crossings 20 --no-chaos")
    with open_results(path) as results:
        assert len(draw(results).axes) == 1
    with h5py.File(path, "r+") as file:
        file["orbits/crossings"][0] = np.iinfo(np.int64).min
    drawn = figure_of(path, columns=["crossings"]).axes[0].lines[0].get_ydata()
    np.testing.assert_array_equal(drawn, [np.nan, 20, 20, 20])


def test_a_table_of_starts_is_read_with_its_columns(scan, tmp_path):
    (tmp_path / "starts.csv").write_text("rho,rhodot\n9,0\n11,0.05\n12,0.01\n")
    figure = figure_of(scan(f"{MSM} --starts {tmp_path / 'starts.csv'} --crossings 50"))
    assert figure.axes[0].collections[0].get_offsets().tolist() == [[9, 0], [11, 0.05], [12, 0.01]]


@pytest.mark.parametrize(("suffix", "magic"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("SVG", b"<?xml")])
def test_formats(small, tmp_path, suffix, magic):
    output = tmp_path / f"picture.{suffix}"
    assert main([str(small), "-o", str(output), "--dpi", "60"]) == 0
    content = output.read_bytes()
    assert content.startswith(magic)
    assert (b"<image" in content) == (suffix == "SVG")  # the crossings are rasterised
    assert list(tmp_path.iterdir()) == [output]


def test_an_old_picture_is_replaced_only_by_force_and_only_by_a_whole_one(small, tmp_path, monkeypatch):
    output = tmp_path / "picture.png"
    output.write_text("old")
    arguments = [str(small), "-o", str(output), "--dpi", "40"]

    def fill_the_disk(_, path, **__):
        path.write_text("half")
        raise OSError("No space left on device")

    assert main(arguments) == 2
    with monkeypatch.context() as patch:
        patch.setattr(Figure, "savefig", fill_the_disk)
        assert main([*arguments, "--force"]) == 1
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
    assert main([*arguments, "--force"]) == 0
    assert output.read_bytes().startswith(b"\x89PNG")


def test_numbers_are_spelt_as_for_the_program(small, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("kamscan.plotting.command.save", lambda figure, *_: figures.append(figure))
    zoom = ["--columns", "rotation_number", "--kind", "curves", "--zoom", "rho=−1.0D1:2.*^1"]
    assert main([str(small), "-o", str(tmp_path / "picture.png"), *zoom]) == 0
    assert figures[0].axes[0].get_xlim() == (-10, 20)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.h5", "does not exist"),
        ("table.csv", "-o FILE.h5"),
        ("cut.h5", "cut short"),
        ("foreign.h5", "not a result"),
        ("future.h5", "format version 2"),
        ("good.h5 -o picture.jpg", ".png, .pdf or .svg"),
        ("good.h5 -o absent/picture.png", "folder absent does not exist"),
        ("good.h5 --zoom rho=7", "rho=8.9:9.2"),
        ("good.h5 --at rho=nan", "b=2.1"),
        ("good.h5 --orbits 0", "from 1 up"),
        ("good.h5 --size 90x90", "million pixels"),
    ],
)
def test_bad_input_is_refused_with_the_cause(small, tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "table.csv").write_text("rho,status\n")
    (tmp_path / "cut.h5").write_bytes(small.read_bytes()[:3000])
    h5py.File("foreign.h5", "w").close()
    shutil.copy(small, "good.h5")
    with h5py.File(shutil.copy(small, "future.h5"), "r+") as file:
        file.attrs["format_version"] = 2
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.glob("*.png"))


@pytest.fixture
def elsewhere(program, small, tmp_path):
    """Runs a copy of the program in a folder of its own, on a file with an awkward name."""
    copy = shutil.copy(program, tmp_path)
    shutil.copy(small, tmp_path / "a b;$c.h5")
    (tmp_path / "matplotlib.py").write_text("raise ImportError")
    (tmp_path / "scratch").mkdir()

    def run(**variables):
        environment = {**os.environ, "TMPDIR": "scratch", "KAMSCAN_PYTHON": sys.executable, **variables}
        command = [copy, "plot", "a b;$c.h5", "--dpi", "40"]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=120
        )
        assert not list((tmp_path / "scratch").iterdir())
        return done

    return run


def test_a_copy_of_the_program_plots_and_passes_on_the_exit_status(elsewhere, tmp_path):
    assert elsewhere().returncode == 0
    assert (tmp_path / "a b;$c.png").exists()
    assert elsewhere().returncode == 2


def test_without_a_fit_python_the_program_says_what_to_install(elsewhere, tmp_path):
    done = elsewhere(PYTHONPATH=str(tmp_path), KAMSCAN_PYTHON="absent/python")
    assert done.returncode == 1
    assert "KAMSCAN_PYTHON=absent/python cannot be run" in done.stderr
    assert "pip install matplotlib h5py" in done.stderr
