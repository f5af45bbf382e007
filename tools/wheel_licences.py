"""Adds to a wheel the licences of what it carries from other projects."""

import json
import re
import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path

# These are compiled in, so auditwheel does not see them. Each has its Debian package, then its RPM.
COMPILED_IN = [
    ("libboost*-dev", "boost-devel"),
    ("libcli11-dev", "cli11-devel"),
    ("libeigen3-dev", "eigen3-devel"),
    ("libxsimd-dev", "xsimd-devel"),
]


def _of_packages(*patterns: str) -> list[Path]:
    return [
        path
        for pattern in patterns
        for folder, name in (("/usr/share/doc", "copyright"), ("/usr/share/licenses", "*"))
        for path in sorted(Path(folder).glob(f"{pattern}/{name}"))
    ]


def _of_cuda(toolkit: Path) -> list[Path]:
    own = [*toolkit.glob("EULA.txt"), *toolkit.glob("*/nvidia_cuda_runtime*/**/License.txt")]
    return own or _of_packages("cuda-cudart-*", "libcudart*")


def add_licences(unpacked: Path, cuda_toolkit: Path | None) -> None:
    (info,) = unpacked.glob("*.dist-info")
    found = {names[0].replace("*", ""): _of_packages(*names) for names in COMPILED_IN}
    for listing in info.glob("sboms/*.json"):
        for component in json.loads(listing.read_text())["components"]:
            if not component["purl"].startswith("pkg:pypi/"):
                found[component["name"]] = _of_packages(component["name"])
    nanobind = distribution("nanobind").files or []
    found["nanobind"] = [Path(file.locate()) for file in nanobind if file.name.startswith("LICENSE")]
    if cuda_toolkit:
        found["cuda"] = _of_cuda(cuda_toolkit)

    folder = info / "licenses/third-party"
    folder.mkdir(parents=True)
    for name, paths in found.items():
        if not paths:
            print(
                f"warning: found no licence of {name}; add it before you publish", file=sys.stderr
            )
            continue
        text = "\n".join(dict.fromkeys(path.read_text(errors="replace") for path in paths))
        (folder / f"{name}.txt").write_text(text)
        # Debian's notices only point to the common licences.
        for common in map(Path, set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text))):
            if common.is_file():
                shutil.copy(common, folder / f"{common.name}.txt")
