"""Places to build and to use an installation, away from the checkout."""

import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"

# Given to every other build, so that it finds this one's objects in ccache.
SHARED_SETTINGS = (
    r"KAMSCAN_(?:ARCH|CUDA|CUDA_CARDS|MODELS|MPI|PLOT_PYTHON|VARIANTS|WERROR)|CMAKE_UNITY_BUILD\w*"
    r"|CMAKE_(?:CXX|CUDA)_COMPILER(?:_LAUNCHER)?"
    r"|CMAKE_CUDA_(?:ARCHITECTURES|RUNTIME_LIBRARY)|CMAKE_(?:EXE|MODULE|SHARED)_LINKER_FLAGS|CMAKE_BUILD_TYPE"
)


def call(*words, status=0, **keywords):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False, **keywords)
    assert done.returncode == status, (
        f"{' '.join(map(str, words))}\n{done.stdout[-5000:]}{done.stderr[-5000:]}"
    )
    return done.stdout + done.stderr if status else done.stdout


@pytest.fixture(scope="session")
def settings():
    cache = (BUILD / "CMakeCache.txt").read_text()
    return dict(re.findall(rf"^({SHARED_SETTINGS}):\w+=(.*)$", cache, re.MULTILINE))


@pytest.fixture(scope="session")
def hiding():
    """Words that start a program for which the checkout is an empty folder."""
    words = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c"]
    words += ['mount -t tmpfs none "$0" && test ! -e "$0/dev" && exec "$@"', str(ROOT)]
    if shutil.which("unshare") and subprocess.run([*words, "true"], check=False).returncode == 0:
        return words
    warnings.warn("no mount namespaces here: the checkout stays within reach of the tests", stacklevel=1)
    return []


@pytest.fixture(scope="session")
def venv(tmp_path_factory):
    """The bin folder of a Python that has the package's dependencies, and never outlives a test with more."""
    folder = tmp_path_factory.mktemp("venv")
    call(sys.executable, "-m", "venv", "--without-pip", folder)
    wanted = re.search(r"^dependencies = \[(.*?)\]", (ROOT / "pyproject.toml").read_text(), re.M | re.S)
    pip(folder / "bin", "install", "--no-compile", *re.findall(r'"(.*?)"', wanted[1]))
    yield folder / "bin"
    shutil.rmtree(folder)


def pip(venv, *words, **keywords):
    return call(sys.executable, "-m", "pip", "--python", venv / "python", *words, **keywords)


@pytest.fixture
def workshop(tmp_path):
    """A copy of the sources and the environment to build it in. A test removes it before any use."""
    folder = tmp_path / "workshop"
    for name in call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split(
        "\0"
    ):
        if (ROOT / name).is_file():
            (folder / "kamscan" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, folder / "kamscan" / name)
    return folder / "kamscan", {**os.environ, "TMPDIR": str(folder), "CCACHE_BASEDIR": str(folder)}


@pytest.fixture
def user(tmp_path, hiding):
    """Runs a program as a user who has no checkout, no kernel cache and no setting of ours."""
    home = tmp_path / "home"
    home.mkdir()
    ours = ("KAMSCAN_", "PYTHON", "CCACHE_", "XDG_CACHE_HOME")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(ours)}

    def run(*words, status=0, **variables):
        assert not (tmp_path / "workshop").exists()
        variables = {**environment, "HOME": str(home), **{name: str(v) for name, v in variables.items()}}
        return call(*hiding, *words, status=status, cwd=home, env=variables, timeout=600)

    run.home = home
    return run
