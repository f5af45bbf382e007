"""Runs clang-tidy on the C++ translation units of a build folder: tidy.py BUILD JOBS."""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# For omp.h, which this clang-tidy does not bring.
GCC_HEADERS = subprocess.check_output(["g++", "-print-file-name=include"], text=True).strip()


def units(build: Path) -> list[Path]:
    """Unity files, sources outside them, and one generated kernel, which brings in the kernels' headers."""
    files = {
        Path(entry["file"]).resolve() for entry in json.loads((build / "compile_commands.json").read_text())
    }
    kept = [f for f in files if f.suffix == ".cxx" or (f.suffix == ".cpp" and not f.is_relative_to(build))]
    kept = [f for f in kept if not any("nanobind" in part for part in f.parts)]
    kept.append(build / "generated/kerr_kernels.cpp")
    return sorted(kept, key=lambda file: (file.suffix != ".cxx", -file.stat().st_size))


def is_clean(build: Path, unit: Path) -> bool:
    start = time.monotonic()
    command = [
        Path(sys.executable).with_name("clang-tidy"),  # from version 22 on it skips library headers
        "-p",
        build,
        "--quiet",
        f"--config-file={ROOT / '.clang-tidy'}",
        "--extra-arg=-w",
        "--removed-arg=-fsched-pressure",
        f"--extra-arg=-idirafter{GCC_HEADERS}",
        unit,
    ]
    run = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    findings = run.stdout + run.stderr if run.returncode else ""
    print(f"{time.monotonic() - start:5.0f} s  {unit}\n{findings}", end="", flush=True)
    return run.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    with ThreadPoolExecutor(int(sys.argv[2])) as pool:
        results = list(pool.map(lambda unit: is_clean(build, unit), units(build)))
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
