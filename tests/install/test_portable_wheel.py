"""The wheel of `./dev wheel`, which names it in KAMSCAN_WHEEL, on a machine that has nothing but Python."""

import csv
import io
import os
import re
import shutil
import zipfile
from pathlib import Path

import pytest

from conftest import ROOT, call, pip

WHEEL = Path(os.environ.get("KAMSCAN_WHEEL", ""))
pytestmark = pytest.mark.skipif(not WHEEL.is_file(), reason="./dev wheel builds the wheel, and runs this")

SCAN = ["scan", "kerr", "a=0.9", "E=0.95", "Lz=3", "r=6:9:4", "--crossings", "20"]
IN_PYTHON = """
import kamscan
result = kamscan.scan("kerr", a=0.9, E=0.95, Lz=3, r=[6, 7], crossings=20, sections=True, output="python.h5")
kamscan.load("python.h5", lazy=True).plot("python.png", dpi=40)
"""
# Inside a mount namespace of its own: a file is covered by an empty one, and a folder too.
COVER = """while [ "$1" != -- ]; do
  if [ -d "$1" ]; then mount -t tmpfs none "$1"; else mount --bind /dev/null "$1"; fi || exit; shift
done; shift; exec "$@"
"""


@pytest.fixture(scope="module")
def installed(venv):
    pip(venv, "install", "--no-index", "--no-deps", WHEEL)
    yield venv
    pip(venv, "uninstall", "--yes", "kamscan")


@pytest.fixture
def bare_user(user, hiding):
    """For whom there is no compiler, no CUDA toolkit, and no library of those that kamscan is built with."""
    if not hiding:
        pytest.skip("nothing can be hidden without mount namespaces")
    libraries = re.findall(
        r"lib(?:hdf5|fmt|toml|gomp|mpi|cudart)\S* .*=> (\S+)", call("/sbin/ldconfig", "-p")
    )
    compilers = filter(None, map(shutil.which, ["c++", "g++", "cc", "clang++", "nvcc"]))
    folders = {path.resolve() for path in Path("/usr/local").glob("cuda*")}
    hidden = [*{Path(name).resolve() for name in (*libraries, *compilers)}, *folders]
    return lambda *words, **keywords: user("sh", "-c", COVER, "sh", *hidden, "--", *words, **keywords)


def rotation_numbers(text):
    return [float(row["rotation_number"]) for row in csv.DictReader(io.StringIO(text))]


def test_it_is_a_manylinux_wheel_with_its_libraries_and_their_licences():
    assert "manylinux" in WHEEL.name
    names = "\n".join(zipfile.ZipFile(WHEEL).namelist())
    assert "kamscan.libs/libgomp" in names
    libraries = re.findall(r"kamscan.libs/(\w+)", names) + re.findall(r"lib(cuda)rt", names)
    for library in ("xsimd", "eigen", "nanobind", *libraries):
        assert f"licenses/third-party/{library}" in names


def test_it_scans_and_plots_with_everything_hidden(installed, user, bare_user):
    program = installed / "kamscan"
    shutil.copy(ROOT / "examples/pendulum.toml", user.home)
    assert "compiler" in bare_user(
        program, "orbit", "pendulum.toml", "q=0", "p=1", "--device", "cpu", status=1
    )

    bare_user(program, *SCAN, "--sections", "-o", "scan.h5")
    bare_user(program, "plot", "scan.h5", "--dpi", "40")
    bare_user(installed / "python", "-c", IN_PYTHON)
    for name in ("scan.png", "python.png"):
        assert (user.home / name).read_bytes().startswith(b"\x89PNG")


def test_every_built_in_model_has_its_kernels(installed, bare_user):
    compile_all = "import kamscan; print(*map(kamscan.compile, kamscan.models()), sep='\\n')"
    for line in bare_user(installed / "python", "-c", compile_all).splitlines():
        assert line.endswith("there is nothing to compile")


@pytest.mark.skipif("x86_64" not in WHEEL.name or not shutil.which("qemu-x86_64"), reason="it needs QEMU")
@pytest.mark.parametrize(("processor", "chosen"), [("Opteron_G1", "SSE2"), ("Haswell", "AVX2")])
def test_it_chooses_what_an_older_processor_has(installed, user, processor, chosen):
    (program,) = installed.parent.glob("lib/*/site-packages/kamscan/bin/kamscan")
    for arithmetic, difference in (("double", 1e-8), ("single", 1e-4)):
        scan = [*SCAN, "--device", "cpu", "--arithmetic", arithmetic]
        user("qemu-x86_64", "-cpu", processor, program, *scan, "-o", "old.h5", "--force")
        assert chosen in user(program, "info", "old.h5")
        found = rotation_numbers(user(program, "export", "old.h5"))
        assert found == pytest.approx(rotation_numbers(user(program, *scan)), abs=difference)


def test_its_cuda_kernels_run_on_the_simulator(installed):
    program = installed / "kamscan"
    if not [name for name in zipfile.ZipFile(WHEEL).namelist() if "libcudart.so.13" in name]:
        pytest.skip("the simulator stands in for CUDA 13")
    found = call(ROOT / "tools/cudasim/run", program, *SCAN, "--device", "cuda")
    expected = call(program, *SCAN, "--device", "cpu")
    assert rotation_numbers(found) == pytest.approx(rotation_numbers(expected), abs=1e-8)
