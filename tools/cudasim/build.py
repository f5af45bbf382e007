"""Builds the stand-in runtime into the cache, unless it is there, and prints its directory.

On a machine where the simulator cannot work, it says why and exits with status 77.
"""

import ctypes
import fcntl
import hashlib
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NoReturn, TypedDict

SOURCE = Path(__file__).resolve().parent
LIBRARY = "libcudart.so.13"
UNAVAILABLE = 77


class Settings(TypedDict):
    """The tools of this machine. The translator reads them from settings.json."""

    cxx: str
    toolkit: str
    python: str
    cpu_flags: list[str]


def unavailable(reason: str) -> NoReturn:
    print(f"cudasim cannot work here: {reason}.", file=sys.stderr)
    sys.exit(UNAVAILABLE)


def find_toolkit() -> Path:
    nvcc = shutil.which("nvcc")
    usual = Path(nvcc).resolve().parents[1] if nvcc else Path("/usr/local/cuda")
    root = Path(os.environ.get("CUDA_HOME") or usual).resolve()
    if not (root / "lib64" / LIBRARY).exists():
        unavailable(f"it needs version 13 of the CUDA toolkit, and {root} has no lib64/{LIBRARY}")
    return root


def find_settings() -> Settings:
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        unavailable(f"it needs Linux on x86_64, and this is {platform.system()} on {platform.machine()}")
    has_fma = re.search(r"\bfma\b", Path("/proc/cpuinfo").read_text())
    return Settings(
        cxx=shutil.which("g++") or unavailable("it needs g++"),
        toolkit=str(find_toolkit()),
        python=os.path.realpath(sys.executable),
        cpu_flags=["-mfma", "-mpopcnt"] if has_fma else [],
    )


def fingerprint(settings: Settings) -> str:
    digest = hashlib.sha256(json.dumps(settings).encode())
    for pattern in ("build.py", "include/*", "runtime/*", "translator/**/*.py"):
        for path in sorted(SOURCE.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def exported(binary: Path) -> set[str]:
    dynamic = [] if binary.suffix == ".o" else ["-D"]
    listing = subprocess.check_output(["nm", "--defined-only", "-g", *dynamic, str(binary)], text=True)
    return set(re.findall(r" T (_*cuda\w+)", listing))


def fallbacks(real: Path, implemented: set[str]) -> str:
    """C for the rest of the real library's interface: its error texts, and stubs that abort."""
    lines = [
        "#include <stdio.h>",
        "#include <stdlib.h>",
        "static void unsupported(const char* name) {",
        '  fflush(stdout); fprintf(stderr, "cudasim: unsupported runtime call %s\\n", name); abort(); }',
    ]
    texts = {"cudaGetErrorName", "cudaGetErrorString"}
    for name in sorted(texts):
        function = getattr(ctypes.CDLL(str(real)), name)
        function.restype = ctypes.c_char_p
        cases = "".join(
            f"case {code}: return {json.dumps(function(code).decode())};\n"
            for code in range(1000)
            if function(code) != function(-1)
        )
        lines.append(
            f"const char* {name}(int code) {{ switch (code) {{\n{cases}}}"
            f" return {json.dumps(function(-1).decode())}; }}"
        )
    lines += (
        f'void {name}(void) {{ unsupported("{name}"); }}'
        for name in sorted(exported(real) - implemented - texts)
    )
    return "\n".join(lines) + "\n"


def write_unit(folder: Path) -> Path:
    """The whole runtime as one translation unit."""
    unit = folder / "runtime.cpp"
    unit.write_text("".join(f'#include "{path}"\n' for path in sorted(SOURCE.glob("runtime/*.cpp"))))
    return unit


def compiler_flags(home: Path, settings: Settings) -> list[str]:
    return [
        *("-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow"),
        *("-O2", "-fPIC", "-fno-strict-aliasing", "-fno-semantic-interposition"),
        *(f"-I{SOURCE}/include", "-isystem", f"{settings['toolkit']}/include"),
        *(f'-DCUDASIM_HOME="{home}"', f'-DCUDASIM_PYTHON="{settings["python"]}"'),
    ]


def build(home: Path, settings: Settings) -> None:
    for path in [*SOURCE.glob("include/*"), *SOURCE.glob("translator/**/*.py")]:
        copy = home / path.relative_to(SOURCE)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(path.read_bytes())
    for name in ("modules", "objects"):
        (home / name).mkdir(exist_ok=True)
    (home / "settings.json").write_text(json.dumps(settings))

    cxx, compiled, partial = settings["cxx"], home / "runtime.o", home / "runtime.partial"
    subprocess.run([cxx, *compiler_flags(home, settings), "-c", write_unit(home), "-o", compiled], check=True)
    # A private libstdc++ keeps the library safe to preload into any process.
    options = ["-shared", "-fPIC", "-static-libstdc++", "-pthread", f"-Wl,-soname,{LIBRARY}"]
    options += ["-Wl,-Bsymbolic,-z,defs", f"-Wl,--version-script={SOURCE}/runtime/exports.map"]
    subprocess.run(
        [cxx, *options, compiled, "-x", "c", "-", "-ldl", "-o", partial],
        input=fallbacks(Path(settings["toolkit"], "lib64", LIBRARY), exported(compiled)),
        text=True,
        check=True,
    )
    compiled.unlink()
    partial.rename(home / LIBRARY)


def main() -> None:
    settings = find_settings()
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve()
    home = cache / "cudasim" / fingerprint(settings)
    if re.search(r'[\s:"\\]', str(home)):
        sys.exit(f"cudasim: cannot preload from {home}; set XDG_CACHE_HOME to a plainer path")
    home.mkdir(parents=True, exist_ok=True)
    with (home / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (home / LIBRARY).exists():
            build(home, settings)
    print(home)


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"cudasim: cannot build the runtime: {error}")
