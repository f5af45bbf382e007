"""The Python functions against the program: the same bits, files and complaints."""

import inspect
import pickle
import re
import subprocess
from fractions import Fraction
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr

import kamscan

pytestmark = pytest.mark.usefixtures("package", "own_folder")

ROOT = Path(__file__).parents[2]
KERR = {"a": 0.9, "E": 0.95, "Lz": 3, "crossings": 20, "quiet": True}

# One small job for each command, as keywords. `words_of` spells it for the program.
MSM = {"a": 0.999, "b": 2.1, "E": 0.97, "Lz": 3}
JOBS = {
    "scan": ("msm", MSM | {"rho": "6.5:15:6", "rhodot": [0, 0.3], "crossings": 30, "sections": True}),
    "inspiral": ("kerr", {"a": 0.9, "p": 10, "e": 0.5, "x": 0.7, "mass_ratio": [0, 1e-4], "crossings": 20}),
    "waveform": (
        "kerr",
        {"a": 0.9, "p": 9, "e": 0.3, "x": 0.7, "mass_ratio": 1e-4, "max_t": 99, "samples": 50},
    ),
    "check": ("kerr", {"a": [0, 0.9]}),
    "melnikov": ("tidal", {"E": 0.96, "Lz": 3}),
    "potential": ("kerr", {"a": 0.9, "E": 0.95, "Lz": 3}),
    "orbit": ("kerr", {"a": 0.9, "p": 6, "e": 0.5, "x": 0.5, "samples": 50, "max_tau": 100}),
    "periodic": ("msm", MSM | {"rho": 15, "tolerance": 1e-8}),
    "resonance": ("msm", MSM | {"rotation_number": Fraction(6, 7), "method": "pendulum", "tolerance": 1e-8}),
    "average": (
        ROOT / "examples/averaging_toy.toml",
        {"eps": 1e-2, "T": 1, "j1": 4.2, "j2": 1, "samples": 9},
    ),
}


def words_of(command):
    model, settings = JOBS[command]
    options = inspect.signature(getattr(kamscan, command)).parameters
    words = [command, model]
    for name, value in settings.items():
        text = ",".join(map(str, value)) if isinstance(value, list) else value
        flag = f"--{name.replace('_', '-')}"
        words += [f"{name}={text}"] if name not in options else [flag] if value is True else [flag, str(text)]
    return words


def output_of(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True, timeout=120).stdout


def assert_same(result, other):
    assert list(result.tables) == list(other.tables)
    for name, table in result.tables.items():
        assert (list(table), table.shape) == (list(other.tables[name]), other.tables[name].shape)
        for column in table:
            assert table[column].tobytes() == other.tables[name][column].tobytes(), (name, column)


def test_the_call_of_the_manual_gives_the_bits_and_the_job_of_the_command_line(scan):
    result = kamscan.scan("msm", **MSM, rho=np.linspace(6.5, 15, 400), crossings=40, quiet=True)
    with h5py.File(scan("msm a=0.999 b=2.1 E=0.97 Lz=3 rho=6.5:15:400 --crossings 40")) as file:
        assert np.isfinite(result["rotation_number"]).sum() > 300
        assert result["rho"].tobytes() == file["axes/rho"][...].tobytes()
        for name in ("rotation_number", "mlce", "tau", "drift", "crossings"):
            assert result[name].tobytes() == file["orbits"][name][...].tobytes()
        assert result.attributes["job"] == file.attrs["job"]


def test_every_command_has_a_job_here():
    assert set(JOBS) == set(kamscan._commands.__all__)


@pytest.mark.parametrize("command", JOBS)
def test_a_command_gives_the_files_of_the_program(command, program):
    model, settings = JOBS[command]
    result = getattr(kamscan, command)(model, **settings, quiet=True)
    output_of(program, *words_of(command), "-o", "program.h5")
    result.save("python.h5")
    for other in (kamscan.load("program.h5"), kamscan.load("python.h5"), pickle.loads(pickle.dumps(result))):
        assert_same(result, other)
    for name in result.tables:
        result.save(f"{name}.csv", table=name)
        assert Path(f"{name}.csv").read_text() == output_of(program, "export", "program.h5", "--table", name)
        with xr.open_dataset("program.h5", group=name, engine="h5netcdf") as stored:
            dataset = result.to_xarray(name)
            assert list(dataset.data_vars) == list(stored.data_vars)
            for column, values in stored.data_vars.items():
                assert dataset[column].dims == values.dims
                if dataset[column].dtype.kind != "U":
                    np.testing.assert_array_equal(dataset[column], values)


def test_columns_have_the_shape_of_the_grid_in_the_order_of_the_keywords():
    result = kamscan.scan("kerr", r=[3, 8, 9], **KERR | {"Lz": [2.9, 3]}, sections=True)
    assert result.tables["orbits"].dims == ("r", "Lz")
    assert result["r"].tolist() == [[3, 3], [8, 8], [9, 9]]
    assert result["a"].shape == result["tau"].shape == (3, 2)
    assert result["status"][:, 1].tolist() == ["forbidden", "ok", "ok"]
    assert result["crossings"].dtype == np.int64
    sections = result.tables["sections"]
    assert sections.dims == ("r_start", "Lz", "n")
    assert sections["n"][1, 1].tolist() == list(range(1, 21))
    assert sections["tau"][1, 1, -1] == result["tau"][1, 1]
    assert result.to_xarray().tau.sel(r=9, Lz=2.9) == result["tau"][2, 0]
    with pytest.raises(ValueError, match="read-only"):
        result["tau"][0, 0] = 0
    with pytest.raises(KeyError, match="Did you mean rotation_error or rotation_number"):
        result["rotation"]
    with pytest.raises(KeyError, match=r"result.tables\['sections'\]"):
        result["log_growth"]


def test_an_array_outlives_its_result():
    expected = kamscan.scan("kerr", r=[8, 9], **KERR)["tau"].copy()
    tau = kamscan.scan("kerr", r=[8, 9], **KERR)["tau"]
    kamscan.scan("kerr", r=[10, 11], **KERR)
    assert tau.tolist() == expected.tolist()


@pytest.mark.parametrize(
    "values",
    [range(8, 11), (8, 9, 10), np.float32([8, 9, 10]), np.arange(10.0, 7, -1)[::-1], "8:10:3", "8,9,10"],
    ids=repr,
)
def test_values_come_in_many_forms(values):
    assert kamscan.scan("kerr", r=values, **KERR)["r"].tolist() == [8, 9, 10]


def test_values_that_are_nearly_a_range_stay_as_they_are():
    values = np.linspace(8, 9, 7)
    values[3] = np.nextafter(values[3], 9)
    assert kamscan.scan("kerr", r=values, **KERR)["r"].tolist() == values.tolist()


def test_starts_are_a_file_a_dict_a_structured_array_a_frame_or_a_result():
    Path("starts.csv").write_text("Lz,r\n3,8\n2.9,9\n")
    others = {name: value for name, value in KERR.items() if name != "Lz"}
    first = kamscan.scan("kerr", starts=Path("starts.csv"), **others)
    array = np.genfromtxt("starts.csv", delimiter=",", names=True)
    frame = first.to_xarray().to_dataframe()[["Lz", "r"]]
    for starts in ({"Lz": [3, 2.9], "r": [8, 9]}, array, frame):
        assert_same(first, kamscan.scan("kerr", starts=starts, **others))
    with pytest.warns(UserWarning, match="passing over the columns 'status'") as caught:
        again = kamscan.scan("kerr", starts=first, crossings=20, quiet=True)
    assert caught[0].filename == __file__
    assert again["tau"].tolist() == first["tau"].tolist()


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ({"r": 8, "a": 2}, "a = 2"),
        ({}, "missing r"),
        ({"r": []}, "r has no values"),
        ({"r": [8, np.nan]}, "not a finite number"),
        ({"r": np.ma.array([8, 9], mask=[0, 1])}, "not a finite number"),
        ({"r": np.ones((2, 2))}, "shape (2, 2)"),
        ({"r": 8 + 1j}, "must be a real number"),
        ({"r": True}, "must be a real number"),
        ({"r": [8, [9, 10]]}, "must be a real number"),
        ({"r": "8:9"}, "FROM:TO:COUNT"),
        ({"r": 8, "crossings": 2.5}, "`crossings`: '2.5' is not a whole number"),
        ({"r": 8, "max_tau": -1}, "`max_tau`: -1 is out of range"),
        ({"r": 8, "crosings": 5}, "Did you mean the option `crossings`?"),
        ({"r": 8, "section": True}, "Did you mean the option `sections`?"),
        ({"r": 8, "quantities": {"r": 9}}, "r is given twice"),
        ({"r": 8, "output": "absent/x.h5"}, "absent"),
        ({"r": 8, "output": "x.png"}, ".h5 or .csv"),
        ({"starts": [8, 9]}, "columns by name"),
        ({"starts": {"r": [8, 9], "rdot": [0]}}, "differ in shape"),
        ({"starts": {"r": ["eight"]}}, "column 'r'"),
        ({"starts": "caf\udce9.csv"}, "caf"),
    ],
)
def test_bad_input_names_its_cause(settings, complaint):
    with pytest.raises(kamscan.InputError, match=re.escape(complaint)):
        kamscan.scan("kerr", **KERR | settings)


def test_a_device_that_is_not_there_is_a_failure():
    with pytest.raises(kamscan.Failure):
        kamscan.scan("kerr", r=8, **KERR, device="cuda:99")


@pytest.mark.parametrize("name", ["out.h5", "out.csv"])
def test_a_file_is_replaced_only_by_force(name):
    result = kamscan.scan("kerr", r=[8, 9], **KERR, output=name)
    before = Path(name).read_bytes()
    with pytest.raises(kamscan.InputError, match="`force`"):
        kamscan.scan("kerr", r=10, **KERR, output=name)
    with pytest.raises(kamscan.InputError, match="`force`"):
        result.save(name)
    assert Path(name).read_bytes() == before
    kamscan.scan("kerr", r=10, **KERR, output=name, force=True)
    assert Path(name).read_bytes() != before
    assert [path.name for path in Path().iterdir()] == [name]


def test_run_repeats_a_result_and_takes_overrides():
    first = kamscan.scan("kerr", r=[8, 9], **KERR, output="first.h5")
    assert_same(first, kamscan.run("first.h5", quiet=True))
    Path("job.toml").write_text(first.attributes["job"])
    changed = kamscan.run("job.toml", a=[0.5, 0.9], quiet=True)
    assert changed["tau"][:, 1].tolist() == first["tau"].tolist()


def test_shards_merge_into_the_whole():
    for index in range(2):
        kamscan.scan("kerr", r="8:9:5", **KERR, shard=f"{index}/2", output=f"part-{index}.h5")
    merged = kamscan.merge(Path().glob("part-*.h5"), "whole.h5", quiet=True)
    assert_same(merged, kamscan.scan("kerr", r="8:9:5", **KERR))


def test_a_formula_is_a_file_or_text_and_any_name_can_be_a_quantity():
    path, settings = JOBS["average"]
    expected = kamscan.average(path, **settings, s=2)
    assert_same(expected, kamscan.average("toy", formula=path.read_text(), **settings, s=2))
    text = re.sub(r"\bs\b", "step", path.read_text())  # names set the order of sums, and so the rounding
    renamed = kamscan.average("toy", formula=text, **settings, quantities={"step": 2})
    assert renamed["theta1_end"] == pytest.approx(expected["theta1_end"], rel=1e-10)


def test_a_newer_option_leaves_a_keyword_to_the_formula_file():
    from kamscan._job import amend, new_job, options_of  # only with the compiled package

    released = (ROOT / "tests/data/version1/interface.txt").read_text()
    text = (ROOT / "examples/henon-heiles.toml").read_text()
    for command in re.findall(r"^kamscan\.(\w+) takes quantities=", released, re.MULTILINE):
        for name in options_of(command):
            if f"kamscan.{command} takes {name}=" not in released:
                job = new_job(command, "own.toml")
                amend(job, {name: 1, "formula": text.replace("lambda", name)})
                assert (list(job["quantities"]), job["options"]) == ([name], {})

    oscillator = """kind = "hamiltonian"
coordinates = ["q"]
momenta = ["p"]
parameters = { light = 1 }
hamiltonian = "(p^2 + light * q^2) / 2"
"""
    assert kamscan.orbit("own", formula=oscillator, light=4, q=1, device="cpu").tables["orbits"]["E"] == 2


def test_a_dry_run_has_a_summary_and_nothing_else():
    result = kamscan.scan("kerr", r=[8, 9], **KERR, dry_run=True, output="x.h5")
    assert "memory" in repr(result).lower()
    assert not result.tables
    assert not list(Path().iterdir())


def test_the_catalogue_is_that_of_the_program(program):
    listed = re.findall(r"^(\S+):", output_of(program, "models"), re.MULTILINE)
    assert list(kamscan.models()) == listed
    assert list(kamscan.models()["kerr"].parameters) == ["a"]
    assert kamscan.devices()["cpu"].usable
    assert "crossings: section crossings of each orbit (default 2000)" in kamscan.scan.__doc__


def test_the_version_is_the_same_everywhere():
    assert f'\nversion = "{kamscan.__version__}"' in (ROOT / "pyproject.toml").read_text()
    assert f"\nversion: {kamscan.__version__}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize("command", ["scan", "average"])
def test_a_plot_is_that_of_the_program(command):
    from kamscan.plotting.command import main

    model, settings = JOBS[command]
    result = getattr(kamscan, command)(model, **settings, quiet=True, output="result.h5")
    result.plot("python.png", dpi=40, title="$x", quiet=True)
    assert main(["result.h5", "--dpi", "40", "--title", "$x"]) == 0
    assert Path("python.png").read_bytes() == Path("result.png").read_bytes()


def test_a_plot_without_a_file_is_a_figure_of_pyplot():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    pyplot.close("all")  # those of earlier tests
    result = kamscan.scan("kerr", r=[8, 9, 10], **KERR)
    with pytest.raises(kamscan.InputError, match=re.escape('at={"r": 20} is outside')):
        result.plot(at={"r": 20})
    assert not pyplot.get_fignums()
    figure = result.plot(columns="tau", zoom={"r": (8, 9)})
    assert figure is pyplot.gcf()
    assert figure.axes[0].get_xlim() == (8, 9)
    pyplot.close(figure)
