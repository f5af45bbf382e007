import importlib
import os
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def program():
    """The built program. Its tests are skipped without one, unless KAMSCAN_PROGRAM insists on it."""
    default = Path(__file__).parents[2] / "build" / "bin" / "kamscan"
    if "KAMSCAN_PROGRAM" not in os.environ and not default.exists():
        pytest.skip("build the program first, or set KAMSCAN_PROGRAM")
    return Path(os.environ.get("KAMSCAN_PROGRAM", default)).resolve()


@pytest.fixture(scope="session")
def scan(program, tmp_path_factory):
    """Runs `kamscan scan ARGUMENTS` and returns its file."""

    def run(arguments):
        output = tmp_path_factory.mktemp("scan") / "result.h5"
        subprocess.run(
            [program, "scan", *arguments.split(), "--quiet", "-o", output], check=True, timeout=120
        )
        return output

    return run


@pytest.fixture(scope="session")
def package():
    """Tests of the compiled package are skipped without it, unless KAMSCAN_PROGRAM insists on a build."""
    if "KAMSCAN_PROGRAM" not in os.environ:
        pytest.importorskip("kamscan._core", reason="build with -DKAMSCAN_PYTHON=ON first")
    return importlib.import_module("kamscan._core")


@pytest.fixture
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
