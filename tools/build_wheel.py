"""Builds a manylinux wheel that carries its libraries, and prints its path. `./dev wheel` runs this."""

import argparse
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from wheel_licences import add_licences

ROOT = Path(__file__).resolve().parents[1]

# An MPI library must be the cluster's own, so a wheel cannot carry one.
SETTINGS = ["KAMSCAN_PORTABLE_WHEEL=ON", "KAMSCAN_MPI=OFF", "CMAKE_INSTALL_RPATH_USE_LINK_PATH=OFF"]


def run_module(*words: str | Path) -> None:
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])  # for patchelf
    command = [sys.executable, "-m", *map(str, words)]
    subprocess.run(command, check=True, stdout=sys.stderr, env={**os.environ, "PATH": path})


def build_wheel(build_folder: Path, destination: Path, settings: list[str]) -> Path:
    defines = [
        f"-Ccmake.define.{name}={value}" for name, value in dict(map(_setting, SETTINGS + settings)).items()
    ]
    with tempfile.TemporaryDirectory() as scratch:
        plain, repaired, unpacked = (Path(scratch, name) for name in ("plain", "repaired", "unpacked"))
        run_module(
            "pip", "wheel", "-v", "--no-deps", "-w", plain, f"-Cbuild-dir={build_folder}", *defines, ROOT
        )
        run_module("auditwheel", "repair", "-w", repaired, *plain.glob("*.whl"))
        (wheel,) = repaired.glob("*.whl")
        run_module("wheel", "unpack", "-d", unpacked, wheel)
        (tree,) = unpacked.iterdir()
        add_licences(tree, _cuda_toolkit(build_folder) if list(tree.rglob("libcudart*")) else None)
        destination.mkdir(parents=True, exist_ok=True)
        run_module("wheel", "pack", "-d", destination, tree)
        return destination / wheel.name


def _cuda_toolkit(build_folder: Path) -> Path:
    cache = (build_folder / "CMakeCache.txt").read_text()
    (nvcc,) = re.findall(r"^CMAKE_CUDA_COMPILER:\w+=(.*)", cache, re.MULTILINE)
    return Path(nvcc).resolve().parents[1]


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    return name, value


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build-folder", type=Path, default=ROOT / "build/wheel")
    parser.add_argument("-D", dest="settings", action="append", default=[], metavar="OPTION=VALUE")
    arguments = parser.parse_args()
    try:
        print(build_wheel(arguments.build_folder.resolve(), ROOT / "dist", arguments.settings))
    except subprocess.CalledProcessError as failure:
        sys.exit(f"{failure.cmd[2]} failed, as said above")
