"""While a job runs: other threads, Ctrl-C, progress, checkpoints and forks."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import kamscan

pytestmark = pytest.mark.usefixtures("package", "own_folder")

KERR = {"a": 0.9, "E": 0.95, "Lz": 3, "device": "cpu"}
ENDLESS = {
    "scan": ("kerr", KERR | {"r": 8, "crossings": 1e11}),
    "average": (
        Path(__file__).parents[2] / "examples/averaging_toy.toml",
        {"eps": 1e-12, "T": 1, "j1": 4.2, "j2": 1, "method": "direct", "max_steps": 1e15},
    ),
}


@pytest.fixture
def ctrl_c(monkeypatch):
    """Another thread presses Ctrl-C once the job is under way, which it can only do without the GIL."""
    under_way = threading.Event()
    report = kamscan._watcher.Watcher.progress

    def progress(*arguments):
        report(*arguments)
        under_way.set()

    def press():
        if under_way.wait(60):
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(kamscan._watcher.Watcher, "progress", progress)
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that a thread runs only when the GIL is given up
    thread = threading.Thread(target=press)
    thread.start()
    yield
    thread.join()
    sys.setswitchinterval(interval)
    signal.signal(signal.SIGINT, handler)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("command", ENDLESS)
def test_ctrl_c_ends_a_job_and_the_next_one_works(command):
    model, settings = ENDLESS[command]
    with pytest.raises(KeyboardInterrupt):
        getattr(kamscan, command)(model, **settings)
    assert kamscan.scan("kerr", **KERR, r=8, crossings=3)["crossings"] == 3


@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_leaves_a_checkpoint_that_opens(capsys):
    with pytest.raises(KeyboardInterrupt):
        kamscan.scan("kerr", **ENDLESS["scan"][1], output="long.h5")
    assert "kamscan resume long.h5" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="partial run"):
        assert kamscan.load("long.h5")["status"] == "unfinished"


def test_a_job_that_is_suspended_resumes_to_the_same_bits():
    job = KERR | {"r": [8, 9], "crossings": 8000, "quiet": True}
    with pytest.raises(kamscan.Suspended):
        kamscan.scan("kerr", **job, output="run.h5", max_time=0.001)
    resumed = kamscan.resume("run.h5", quiet=True)
    assert resumed["mlce"].tolist() == kamscan.scan("kerr", **job)["mlce"].tolist()
    assert kamscan.resume("run.h5")["mlce"].tolist() == resumed["mlce"].tolist()


@pytest.mark.parametrize(
    ("command", "model", "job"),
    [
        (kamscan.potential, "kerr", {"a": "0:0.9:6", "Lz": 3, "r": "2:30:9"}),
        (
            kamscan.average,
            ENDLESS["average"][0],
            {"eps": 1e-2, "T": 2, "j1": 4.2, "j2": 1, "theta1": "0:6:6"},
        ),
    ],
)
def test_work_without_a_kernel_resumes_and_merges(command, model, job):
    with pytest.raises(kamscan.Suspended):
        command(model, **job, output="run.h5", max_time=1e-9)
    for index in range(2):
        command(model, **job, shard=f"{index}/2", output=f"part-{index}.h5")
    whole = command(model, **job)
    for result in kamscan.resume("run.h5"), kamscan.merge(Path().glob("part-*.h5"), "merged.h5"):
        for name, table in whole.tables.items():
            for column in table:
                np.testing.assert_array_equal(result.tables[name][column], table[column])


def test_a_terminal_gets_a_bar_which_goes_away(monkeypatch, capsys):
    monkeypatch.setattr(kamscan._watcher, "PATIENCE", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    kamscan.scan("kerr", **KERR, r=8, crossings=8000, quiet=True)
    assert capsys.readouterr().err == ""
    kamscan.scan("kerr", **KERR, r=8, crossings=8000)
    shown = capsys.readouterr().err
    assert "] orbits: " in shown
    assert shown.endswith("\r\033[K")


def times(spin):
    return kamscan.scan("kerr", **KERR | {"a": spin}, r="8:9:40", crossings=5, threads=2)["tau"].tolist()


def test_threads_can_run_jobs_together():
    spins = [0.7, 0.8, 0.9, 0.95]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(times, spins)) == list(map(times, spins))


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_of_a_process_that_has_run_a_job_can_run_one():
    expected = times(0.9)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(times, [0.9]).get(60) == expected
