#!/usr/bin/env python3
"""Builds the programs in tests/ with nvcc and runs them under the simulator.

usage: selftest.py [WORD...]    only the cases whose name contains one of the words
"""

from __future__ import annotations

import hashlib
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
BINARIES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "cudasim/selftest")
NVCC = Path(
    shutil.which("nvcc") or Path(os.environ.get("CUDA_HOME", "/usr/local/cuda"), "bin/nvcc")
).resolve()
TOOLKIT_LIBRARIES = NVCC.parents[1] / "lib64"
ABORT, SEGFAULT = -signal.SIGABRT, -signal.SIGSEGV
SM75, SM80 = "-arch=compute_75", "-arch=compute_80"


@dataclass
class Case:
    command: str  # a program in tests/ and its arguments
    output: str = ""  # a regular expression; without one, the simulator must print nothing
    settings: str = ""  # environment variables, without their CUDASIM_ prefix
    flags: str = SM80
    status: int = 0
    launcher: str = ""
    note: str = ""

    @property
    def name(self) -> str:
        return " ".join(f"{self.command} {self.settings} {self.flags.replace(SM80, '')} {self.note}".split())


def fault(mistake: str, output: str = "", settings: str = "", status: int = 0) -> Case:
    return Case(f"faults {mistake}", output, settings, f"{SM80} -lineinfo", status)


CASES = [
    Case("math"),
    Case("math", flags=SM75),
    Case("ensemble", flags=f"{SM80} -fmad=false"),
    *(Case("warp", flags=flags) for flags in (SM75, SM80, f"{SM80} -G")),
    Case("warp", settings="REVERSE=1"),
    Case("warp", settings="ARCH=89", flags="-arch=compute_89"),
    *(Case("language", "printed 1  3.00 10000000000%", flags=flags) for flags in (SM75, SM80, f"{SM80} -G")),
    Case("linked", "there.*here", flags=f"{SM80} -rdc=true"),
    Case("thrust"),
    Case("thrust", settings="REVERSE=1 SMS=7"),
    Case("thrust", settings="ARCH=75", flags=SM75),
    *(Case(f"runtime {scenario}") for scenario in ("deferral", "ordering", "forked")),
    *(
        Case(f"runtime {scenario}", flags=f"{SM80} --default-stream=per-thread")
        for scenario in ("deferral", "ordering")
    ),
    Case("runtime eager", settings="EAGER=1"),
    Case("runtime memory_kinds", settings="LEAKS=1"),
    Case("runtime two_devices", settings="DEVICES=2"),
    Case("runtime no_device", settings="DEVICES=0"),
    Case("runtime no_device", settings="CUDA_VISIBLE_DEVICES=-1"),
    Case("runtime two_devices", settings="DEVICES=4 CUDA_VISIBLE_DEVICES=3,1"),
    Case("runtime small_memory", settings="MEMORY_MB=4"),
    Case("runtime injected", "injected allocation.*injected failure of add", "FAIL_ALLOC=2 FAIL_LAUNCH=3"),
    Case("runtime limits", "invalid block.*invalid grid.*launch bound.*shared memory.*registers", "SMS=5"),
    Case(
        "runtime stats",
        r"lopsided.*launches=1 threads=32 .*warp_efficiency=0\.03.*"
        "fp64_add=200 fp64_mul=100 fp64_fma=100 fp64_div=100 fp64_sqrt=100.*local=0 shared=0 global=2",
        "STATS=1",
    ),
    Case("runtime stats", "must be a whole number", "SMS=many", status=ABORT),
    fault("past_end", r"kernel poke.*st.global.\w+ at faults.cu:\d+.* 0 bytes past the end of a 80-byte"),
    fault("past_end", "past the end", "ABORT=1", ABORT),
    fault("before_start", "kernel poke.*8 bytes before"),
    fault("null", "kernel poke.*in no device"),
    fault("host_pointer", "kernel poke.*in no device"),
    fault("after_free", "kernel poke.*a freed 80-byte"),
    fault("other_memory", "kernel poke.*another device's memory", "DEVICES=2"),
    fault("constant", "kernel read_table.*past the end of a 32-byte constant"),
    fault("shared", "kernel read_shared.*offset 64 is outside the 64 bytes"),
    fault("local", "kernel read_local.*offset 64 is outside the 64 bytes"),
    fault("stack", "kernel overflow.*stack overflow"),
    fault("misaligned", "kernel poke.*misaligned"),
    fault("assert", "kernel assert_positive.*`i > 0` failed"),
    fault("trap", "kernel trap.*trapped"),
    fault("deadlock", "deadlock; 59 threads wait at bar.sync.*5 threads wait at bar.warp.sync"),
    fault("mask", "omits the calling lane"),
    fault("other_stream", "the stream is device 0's", "DEVICES=2"),
    fault("dead_stream", "destroyed or invalid stream"),
    fault("long_copy", "88 bytes overruns"),
    fault("wrong_direction", "copy destination.*is not valid"),
    fault("double_free", "invalid cudaFree.*freed"),
    fault("uninitialised"),
    fault("missing_barrier", settings="REVERSE=1"),
    fault("host_dereference", "host code dereferenced.*8 bytes into", status=SEGFAULT),
    fault("leak", "leak: a 80-byte device allocation", "LEAKS=1", 1),
    fault("instruction", "unsupported PTX: instruction `dp4a.u32.u32`.*kernel unsupported", status=ABORT),
    fault("call", "unsupported runtime call cudaStreamBeginCapture", status=ABORT),
    *(
        Case("plugin", flags=flags)
        for flags in (
            f"{SM80} --compress-mode=speed",
            f"{SM80} --no-compress",
            "-gencode=arch=compute_75,code=[sm_75,compute_75] -gencode=arch=compute_90,code=compute_90",
            f"{SM80} -Xlinker=--enable-new-dtags,-rpath,{TOOLKIT_LIBRARIES}",
            f"{SM80} -Xlinker=--disable-new-dtags,-rpath,{TOOLKIT_LIBRARIES}",
            f"{SM80} -Xcompiler=-fsanitize=address",
        )
    ),
    Case("plugin", settings="PTXAS=0"),
    Case("plugin", launcher=shlex.quote(str(HERE / "tests/parallel.sh")), note="in parallel"),
    Case("plugin", "links the static CUDA runtime", flags=f"{SM80} -cudart=static", status=1),
    Case("plugin", "embeds no PTX", flags="-gencode=arch=compute_80,code=sm_80", status=1),
    Case(
        "plugin",
        flags=f"{SM80} -shared -Xcompiler=-fPIC",
        note="from Python",
        launcher="python3 -c 'import ctypes, sys; assert ctypes.CDLL(sys.argv[1]).square_on_device(9) == 81'",
    ),
]


def build(program: str, flags: str) -> Path:
    sources = sorted(HERE.glob(f"tests/{program}*.cu"))
    inputs = (
        b"".join(path.read_bytes() for path in [*sources, HERE / "tests/check.h"])
        + f"{NVCC} {flags}".encode()
    )
    binary = BINARIES / f"{program}-{hashlib.sha256(inputs).hexdigest()[:12]}"
    if not binary.exists():
        BINARIES.mkdir(parents=True, exist_ok=True)
        partial = binary.with_suffix(f".{os.getpid()}")
        runtime = [] if "-cudart" in flags else ["-cudart=shared"]
        subprocess.run(
            [
                NVCC,
                "-std=c++17",
                "-O2",
                "--extended-lambda",
                *runtime,
                *flags.split(),
                *sources,
                "-o",
                partial,
            ],
            check=True,
        )
        partial.rename(binary)
    return binary


def passes(case: Case) -> bool:
    program, *arguments = case.command.split()
    command: list[str | Path] = [
        HERE / "run",
        *shlex.split(case.launcher),
        build(program, case.flags),
        *arguments,
    ]
    environment = {
        name: value for name, value in os.environ.items() if not name.startswith(("CUDASIM_", "CUDA_VISIBLE"))
    }
    for setting in case.settings.split():
        name, value = setting.split("=")
        environment[name if name.startswith("CUDA_") else f"CUDASIM_{name}"] = value
    start = time.monotonic()
    run = subprocess.run(
        command, env=environment, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )
    expected = re.search(case.output, run.stdout, re.S) if case.output else "cudasim:" not in run.stdout
    passed = bool(expected) and run.returncode == case.status
    print(f"{'ok  ' if passed else 'FAIL'} {time.monotonic() - start:5.1f} s  {case.name}", flush=True)
    if not passed:
        print(f"exit status {run.returncode}")
    if not passed or not case.output:
        print(run.stdout, end="")
    return passed


def main(words: list[str]) -> int:
    results = [passes(case) for case in CASES if not words or any(word in case.name for word in words)]
    print(f"{sum(results)} of {len(results)} passed")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
