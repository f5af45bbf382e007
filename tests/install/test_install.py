"""Each way to install, then used without the checkout. `./dev install-test` runs this."""

import csv
import io
import math
import shutil
import sys
from pathlib import Path

import pytest

from conftest import BUILD, ROOT, call, pip

SCAN = [
    "scan",
    "msm",
    "a=0.999",
    "b=2.1",
    "E=0.97",
    "Lz=3",
    "rho=8:12:5",
    "--crossings",
    "500",
    "--device",
    "cpu",
]
ANY_USER = {
    "OMPI_ALLOW_RUN_AS_ROOT": 1,
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": 1,
    "OMPI_MCA_rmaps_base_oversubscribe": 1,
}

IN_PYTHON = """
import importlib.metadata, pathlib, kamscan
result = kamscan.scan("msm", a=0.999, b=2.1, E=0.97, Lz=3, rho=range(8, 13), crossings=500, device="cpu")
result.save("python.csv")
result.plot("python.png", dpi=40)
assert kamscan.orbit("pendulum.toml", q=0, p=1, device="cpu").tables["orbits"]["E"] == -0.5
assert importlib.metadata.version("kamscan") == kamscan.__version__
for name in ("py.typed", "_commands.pyi", "_core.pyi"):
    assert pathlib.Path(kamscan.__file__).with_name(name).exists(), name
"""


def is_on(setting):
    return setting.upper() in ("ON", "TRUE", "1")


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def is_picture(path):
    return path.read_bytes().startswith(b"\x89PNG") and path.stat().st_size > 2000


@pytest.fixture(scope="session")
def curve():
    """What the program of the build tree gives."""
    text = call(BUILD / "bin/kamscan", *SCAN)
    assert [row["status"] for row in rows_of(text)] == 5 * ["ok"]
    return text


@pytest.fixture
def check_program(user, curve, settings):
    def check(program, mpi=None, **variables):
        assert user(program, *SCAN) == curve

        shutil.copy(ROOT / "examples/pendulum.toml", user.home)
        swing = rows_of(
            user(program, "orbit", "pendulum.toml", "q=0", "p=2", "--max-tau", "3", "--device", "cpu")
        )
        # On the separatrix, p = 2/cosh(t).
        assert float(swing[-1]["p"]) == pytest.approx(2 / math.cosh(3), rel=1e-8)
        assert list((user.home / ".cache/kamscan").iterdir())

        user(program, *SCAN, "--sections", "-o", "scan.h5")
        user(program, "plot", "scan.h5", "--dpi", "40", **variables)
        assert is_picture(user.home / "scan.png")

        if (is_on(settings["KAMSCAN_MPI"]) if mpi is None else mpi) and shutil.which("mpirun"):
            user("mpirun", "-n", "2", program, *SCAN, "-o", "ranks.h5", **ANY_USER)
            assert "2 ranks" in user(program, "info", "ranks.h5")
            assert user(program, "export", "ranks.h5") == curve

    return check


@pytest.fixture
def check_package(user, venv, curve, check_program):
    def check():
        # The venv is not on PATH, so the program has to find its Python by itself.
        assert str(venv / "python3") in user(
            venv / "kamscan", "plot", "absent.h5", status=1, PYTHONHOME="/nowhere"
        )
        check_program(venv / "kamscan")
        assert not list(venv.parent.rglob("*cudasim*"))
        user(venv / "python", "-c", IN_PYTHON)
        assert (user.home / "python.csv").read_text() == curve
        assert is_picture(user.home / "python.png")

    yield check
    pip(venv, "uninstall", "--yes", "kamscan")
    assert not list(venv.parent.rglob("*kamscan*.so"))


@pytest.fixture
def pip_options(settings):
    """The build folder lies as in a checkout, which makes the compiler's arguments the same."""
    return [
        "--no-deps",
        "--no-cache-dir",
        "-Cbuild-dir=build",
        *(f"-Ccmake.define.{n}={v}" for n, v in settings.items()),
    ]


def test_cmake_install_and_a_consumer(tmp_path, user, venv, curve, check_program):
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved elsewhere")
    check_program(prefix / "bin/kamscan", KAMSCAN_PYTHON=venv / "python")

    user(
        "cmake",
        "-S",
        prefix / "share/kamscan/examples/cpp",
        "-B",
        "consumer",
        f"-DCMAKE_PREFIX_PATH={prefix}",
    )
    user("cmake", "--build", "consumer")
    printed = [line.split() for line in user("consumer/rotation_curve").splitlines()]
    expected = [float(row["rotation_number"]) for row in rows_of(curve)]
    assert [float(line[1]) for line in printed] == pytest.approx(expected, abs=1e-9)  # it may use a GPU
    assert "curve.h5" in user("consumer/rotation_curve", status=2)  # exceptions cross the border


def test_cpack_archive(tmp_path, venv, check_program):
    call("cpack", "-B", tmp_path / "packed", cwd=BUILD)
    (archive,) = (tmp_path / "packed").glob("kamscan-*.tar.gz")
    shutil.unpack_archive(archive, tmp_path / "unpacked")
    shutil.rmtree(tmp_path / "packed")
    (prefix,) = (tmp_path / "unpacked").iterdir()
    assert list(prefix.glob("lib*/**/kamscanConfig.cmake"))
    assert not list(prefix.rglob("*cudasim*"))
    check_program(prefix / "bin/kamscan", KAMSCAN_PYTHON=venv / "python")


def test_wheel(tmp_path, workshop, venv, pip_options, check_package):
    sources, environment = workshop
    pip(venv, "wheel", *pip_options, "--wheel-dir", tmp_path / "dist", sources, env=environment)
    shutil.rmtree(sources.parent)
    pip(venv, "install", "--no-index", *(tmp_path / "dist").glob("*.whl"))
    check_package()


@pytest.mark.rebuilds
def test_sdist(tmp_path, workshop, venv, pip_options, check_package):
    sources, environment = workshop
    call(sys.executable, "-m", "build", "--sdist", "--outdir", tmp_path / "dist", sources, env=environment)
    shutil.rmtree(sources)
    pip(venv, "install", *pip_options, *(tmp_path / "dist").glob("*.tar.gz"), env=environment)
    shutil.rmtree(sources.parent)
    check_package()


@pytest.mark.rebuilds
def test_git_url(workshop, user, venv, pip_options, check_package):
    sources, environment = workshop
    git = ["git", "-C", sources, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--no-verify", "-m", "All"]):
        call(*git, *words)
    commit = call(*git, "rev-parse", "HEAD")[:12]
    pip(venv, "install", *pip_options, f"git+{Path(sources).as_uri()}", env=environment)
    shutil.rmtree(sources.parent)
    check_package()
    assert commit in user(venv / "kamscan", "--version")


@pytest.mark.rebuilds
def test_without_cuda_and_mpi(tmp_path, workshop, settings, user, venv, check_program):
    sources, environment = workshop
    defines = [f"-D{n}={v}" for n, v in (settings | {"KAMSCAN_CUDA": "OFF", "KAMSCAN_MPI": "OFF"}).items()]
    generator = ["-G", "Ninja"] if shutil.which("ninja") else []
    call("cmake", "-S", ".", "-B", "build", *generator, *defines, cwd=sources, env=environment)
    call("cmake", "--build", "build", cwd=sources, env=environment)
    call("cmake", "--install", "build", "--prefix", tmp_path / "prefix", cwd=sources)
    shutil.rmtree(sources.parent)

    program = tmp_path / "prefix/bin/kamscan"
    check_program(program, mpi=False, KAMSCAN_PYTHON=venv / "python")
    assert not [word for word in ("libcuda", "libmpi") if word in user("ldd", program)]
    assert "CUDA" in user(program, *SCAN[:-1], "cuda", status=1)
    assert "without MPI" in user(program, *SCAN, status=1, OMPI_COMM_WORLD_SIZE=2)
