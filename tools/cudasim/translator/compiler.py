"""Compiles generated C into the cache, and asks ptxas what a kernel would need on a GPU."""

from __future__ import annotations

import fcntl
import hashlib
import json
import os
import re
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

HOME = Path(__file__).resolve().parents[1]  # the cache directory build.py installed this into
SETTINGS = json.loads((HOME / "settings.json").read_text())
FLAGS = [
    "-shared",
    "-fPIC",
    "-fno-plt",
    "-w",
    "-fwrapv",
    "-fno-strict-aliasing",
    "-ffp-contract=off",
    "-fno-math-errno",
    "-fno-stack-protector",
    "-ftrack-macro-expansion=0",
    f"-I{HOME / 'include'}",
    *SETTINGS["cpu_flags"],
]


def optimisation(instruction_count: int) -> list[str]:
    """Optimising takes more than linear time, so larger kernels get less of it."""
    if instruction_count < 4000:
        return ["-O1"]
    if instruction_count < 30000:  # the parameter selects a fast register allocator
        return ["-O1", "-DSIM_LARGE", "--param=ira-max-conflict-table-size=1", "-fno-tree-pta", "-fno-dse"]
    return ["-O0", "-DSIM_LARGE"]


def compile_cached(source: str, flags: list[str], late_flags: Callable[[], list[str]] = list) -> Path:
    """The library for `source`. `late_flags` is called only if it has to be compiled."""
    digest = hashlib.sha256(" ".join([source, *flags]).encode()).hexdigest()[:32]
    library = HOME / "objects" / f"{digest}.so"
    with library.with_suffix(".c").open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        if not library.exists():
            file.truncate(0)
            file.write(source)
            file.flush()
            partial = library.with_suffix(".partial")
            subprocess.run(
                [
                    SETTINGS["cxx"],
                    *FLAGS,
                    *flags,
                    *late_flags(),
                    "-x",
                    "c",
                    file.name,
                    "-x",
                    "none",
                    HOME / "libcudart.so.13",
                    "-Wl,--as-needed",
                    "-lm",
                    "-o",
                    partial,
                ],
                check=True,
            )
            partial.rename(library)
            file.truncate(0)
    return library


def resource_flags(ptx: str, kernel: str, options: Sequence[str]) -> list[str]:
    """Register, stack and spill sizes as macro definitions; nominal ones without ptxas options."""
    registers, frame, spill = "32", "0", "0"
    if options:
        report = subprocess.run(
            [
                Path(SETTINGS["toolkit"], "bin/ptxas"),
                *options,
                "-v",
                "-e",
                kernel,
                "-o",
                os.devnull,
                "/dev/stdin",
            ],
            input=ptx,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ).stdout
        match = re.search(
            rf"properties for {re.escape(kernel)}\s+(\d+) bytes stack frame, (\d+) bytes spill"
            r".*?Used (\d+) registers",
            report,
            re.S,
        )
        if not match:
            raise RuntimeError(f"ptxas failed (CUDASIM_PTXAS=0 does without it):\n{report}")
        frame, spill, registers = match.groups()
    return [f"-DREGISTERS={registers}", f"-DFRAME_BYTES={frame}", f"-DSPILL_BYTES={spill}"]
