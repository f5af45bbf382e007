"""Adds to a wheel the licences of what it carries from other projects."""

import re
import shutil
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

# These are compiled in, so they are not among the libraries that auditwheel adds.
HEADERS = ["boost/version.hpp", "CLI/App.hpp", "Eigen/Core", "xsimd/xsimd.hpp"]


def _from_debian(file: str) -> list[Path]:
    """The notices of the packages that hold this file."""
    if not shutil.which("dpkg-query"):
        return []
    owners = subprocess.run(["dpkg-query", "-S", f"*/{file}"], capture_output=True, text=True, check=False)
    notices = (Path("/usr/share/doc", line.split(":")[0], "copyright") for line in owners.stdout.splitlines())
    return [notice for notice in notices if notice.is_file()]


def _of_cuda(toolkit: Path) -> list[Path]:
    own = [*toolkit.glob("EULA.txt"), *toolkit.glob("*/nvidia_cuda_runtime*/**/License.txt")]
    return own or _from_debian("libcudart.so.*")


def add_licences(unpacked: Path, cuda_toolkit: Path | None) -> None:
    (info,) = unpacked.glob("*.dist-info")
    found = {header.split("/")[0].lower(): _from_debian(header) for header in HEADERS}
    for library in unpacked.glob("*.libs/*"):
        original = re.sub(r"-[0-9a-f]{8}\b", "", library.name)  # auditwheel adds a hash
        found[original.split(".so")[0]] = _from_debian(original)
    nanobind = distribution("nanobind").files or []
    found["nanobind"] = [Path(file.locate()) for file in nanobind if file.name.startswith("LICENSE")]
    if cuda_toolkit:
        found["cuda"] = _of_cuda(cuda_toolkit)

    folder = info / "licenses/third-party"
    folder.mkdir(parents=True)
    for name, paths in found.items():
        if not paths:
            print(f"warning: found no licence of {name}; add it before you publish", file=sys.stderr)
            continue
        text = "\n".join(dict.fromkeys(path.read_text(errors="replace") for path in paths))
        (folder / f"{name}.txt").write_text(text)
        # Debian's notices only point to the common licences.
        for common in map(Path, set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text))):
            if common.is_file():
                shutil.copy(common, folder / f"{common.name}.txt")
