"""What was written for kamscan 0.1.0 still works. If a test here fails, mend the change and not the test."""

import hashlib
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import kamscan
import released_interface

DATA = Path(__file__).parents[1] / "data"

# For each job file, a table and a column of it, with the first values that 0.1.0 gave.
VALUES = {
    "scan": ("orbits", "tau", [18542.25427, 18798.98311, 24058.65082, 22510.80391]),
    "spinning": ("orbits", "tau", [2484.819526, 796.9916937]),
    "hamiltonian": ("orbits", "tau", [124.8869366, 123.8465649]),
    "inspiral": ("orbits", "t", [5132.003111, 5510.298601, 5966.161687]),
    "resonance": ("resonances", "rho", [2.689635515, 2.689385361, 2.689235263]),
    "periodic": ("periodic", "trace", [2.002429817]),
    "orbit": ("trajectory", "r", [7.025521251, 11.56296705, 9.111603097, 9.101396769]),
    "potential": ("isco", "r_prograde", [3.645197967]),
    "weyl": ("isco", "rho_prograde", [5.155259143]),
    "average": ("orbits", "j1_end", [2.43680281, 2.31322734]),
}


@pytest.fixture(scope="module")
def results(package, program):
    """Those of the job files, by this build."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KAMSCAN_CACHE", str(program.parents[1] / "kernel_cache"))
        yield {job: kamscan.run(DATA / f"version1/{job}.toml", quiet=True) for job in VALUES}


@pytest.fixture
def command(program, results, own_folder):
    """Runs the program beside copies of the stored results, and no job or formula file."""
    for path in DATA.glob("version1/*.h5*"):
        shutil.copy(path, path.name)
    return lambda line: subprocess.check_output([program, *line.split()], text=True, timeout=300)


def assert_released_values(job, result):
    table, column, expected = VALUES[job]
    assert result.tables[table][column].ravel()[: len(expected)] == pytest.approx(expected, rel=1e-7)


def assert_same_layout(result, expected):
    for name, table in expected.tables.items():
        assert (list(result.tables[name]), result.tables[name].shape) == (list(table), table.shape)


def test_the_files_of_the_release_are_unchanged():
    paths = sorted([*DATA.glob("version1.*"), *DATA.glob("version1/*")])
    digest = hashlib.sha256(b"".join(path.name.encode() + path.read_bytes() for path in paths))
    assert digest.hexdigest()[:32] == "9a86612b7bd77efdff94a56145877804", (
        "restore tests/data/version1* from Git"
    )


def test_nothing_has_left_the_interface(program, results):
    present = {
        *released_interface.of_command_line(program),
        *released_interface.of_catalogue(),
        *released_interface.of_package(results["scan"]),
    }
    for job, result in results.items():
        present.update(released_interface.of_result(f"{job}.toml", result))
    released = (DATA / "version1/interface.txt").read_text(encoding="utf-8").splitlines()
    # Corrected since: a Hamiltonian has no mass M to measure its time in.
    released = [re.sub(r"^(hamiltonian.toml has .* in) (1/)?M$", r"\1 1", line) for line in released]
    assert [statement for statement in released if statement not in present] == []


@pytest.mark.parametrize("job", VALUES)
def test_a_job_file_means_the_same(job, results):
    assert_released_values(job, results[job])


@pytest.mark.parametrize("job", ["resonance", "hamiltonian"])
def test_a_result_opens_and_repeats(job, command):
    assert_released_values(job, kamscan.load(f"{job}.h5"))
    assert f"Table {VALUES[job][0]}" in command(f"info {job}.h5")
    assert len(command(f"export {job}.h5").splitlines()) == 1 + len(VALUES[job][2])
    command(f"run {job}.h5 -o again.h5")
    assert_released_values(job, kamscan.load("again.h5"))


def test_shards_merge(command):
    command("merge scan-1.h5 scan-0.h5 -o whole.h5")
    whole, parts = kamscan.load("whole.h5"), [kamscan.load(f"scan-{index}.h5") for index in (0, 1)]
    assert_released_values("scan", whole)
    for table, column in (("orbits", "sali"), ("orbits", "status"), ("sections", "rhodot")):
        joined = np.concatenate([part.tables[table][column].ravel() for part in parts])
        np.testing.assert_array_equal(whole.tables[table][column].ravel(), joined)


def test_a_shard_merges_with_one_of_this_build(command):
    command("run scan-1.h5 -o new-1.h5")
    command("merge scan-0.h5 new-1.h5 -o whole.h5")
    assert_released_values("scan", kamscan.load("whole.h5"))


@pytest.mark.parametrize("job", ["inspiral", "resonance"])
def test_a_checkpoint_resumes(job, command, results):
    output, column = f"stopped-{job}.h5", VALUES[job][1]
    with pytest.warns(UserWarning, match="2 of 3 points are unfinished"):
        stopped = kamscan.load(output)
    command(f"resume {output}")
    resumed = kamscan.load(output)
    assert_released_values(job, resumed)
    assert_same_layout(resumed, results[job])
    assert resumed[column][0] == stopped[column][0]
