"""What the CUDA kernels cost, found without a GPU. Exits with status 1 if a budget is exceeded.

gpu_budget.py registers BUILD                 registers and spills of every kernel, from ptxas
gpu_budget.py instructions BUILD SIMULATOR    FP64 instructions, lane use, and estimates of throughput
"""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

# An A100 runs all kernels, and an RTX 4090 those in single precision.
ARCHITECTURES = {"sm_80": rb"Variant", "sm_89": rb"Variant33"}
# CI sees the usual kernels; ./dev budget -DKAMSCAN_VARIANTS=all checks them all.
# The bytes of spill stores that a model's kernels may have with 0, 1 and 2 deviation vectors, and what
# t and phi or radiation reaction may add. A model that is not listed may have none.
SPILL_BUDGET = {
    "kerr": ((0, 0, 0), 64),
    "msm": ((0, 0, 0), 128),
    "tidal": ((0, 0, 128), 160),
    "ring": ((0, 1024, 1600), 256),
    "morgan_disc": ((0, 1024, 1600), 256),
    "kuzmin_disc": ((0, 256, 1000), 256),
    "manko_novikov": ((0, 1400, 2500), 400),
    "spinning_schwarzschild": ((0, 128, 1000), 200),
    "spinning_kerr": ((384, 2800, 8000), 900),
}
# The keys of Variant in src/equations/codegen/dynamics.hpp.
VARIANTS = {0: "0", 1: "1", 2: "2", 4: "0+t,phi", 5: "1+t,phi", 6: "2+t,phi", 8: "inspiral"}
VARIANTS |= {16: "radiating", 33: "1, single"}
RADIATING = 16
SINGLE = 33
# In single precision these do not spill, and so many warps fit a multiprocessor of sm_89.
LEAST_SINGLE_WARPS = {"kerr": 12, "msm": 12}
MOST_FP64_SHARE = 0.01

MSM = ["scan", "msm", "a=0.999", "E=0.97", "--device", "cuda"]
WORKLOADS = {"narrow": ["b=0", "Lz=2", "rho=2.6:2.9:32"], "bumpy": ["b=2.1", "Lz=3", "rho=9.2:14:32"]}
INSTRUCTION_BUDGET = {("narrow", 0): 9e4, ("narrow", 1): 16e4, ("bumpy", 0): 10.5e4, ("bumpy", 1): 18e4}
# The demo's map, on a grid that gives four simulated multiprocessors as many orbits as four of an A100 get.
DEMO = ["b=2.1", "Lz=2.5", "rho=4.5:29.5:48", "rhodot=-0.25:0.25:36", "--tolerance", "1e-9"]
LEAST_LANE_USE = 0.9

# A division or square root becomes about this many FP64 instructions.
SLOW_INSTRUCTION = 10
# Multiprocessors x FP64 units x boost clock, and the share of their cycles assumed to be filled. An A100 has
# too few warps of these kernels to hide all latency; the two units of an RTX 4090 are easily kept busy.
GPUS = {"A100": (108 * 32 * 1.41e9, 0.5), "RTX 4090": (128 * 2 * 2.52e9, 0.9)}
# Instructions of any kind a second. Shared memory and latency are taken to leave two slots in three idle.
RTX_4090_SINGLE = 128 * 128 * 2.52e9 / 3
# Conversions and comparisons of doubles at a crossing, which the simulator does not count as FP64. At most.
FP64_MOVES = 60


@dataclass(frozen=True, order=True)
class Usage:
    model: str
    variant: int
    architecture: str
    registers: int
    spilled: int
    shared: int

    def warps_in_single(self) -> int:
        """On sm_89, with blocks of two warps. Each block takes 1 KB more than it asks for."""
        blocks = min(102400 // (self.shared + 1024), 65536 // (64 * 8 * -(-self.registers // 8)))
        return 2 * blocks


def ptx_of(object_file: Path) -> bytes:
    """nvcc 13 embeds PTX as a zstd frame. Reading it back saves compiling every kernel again."""
    import zstandard  # ./dev budget installs it; counting instructions does without

    content = object_file.read_bytes()
    for frame in re.finditer(re.escape(zstandard.FRAME_HEADER), content):
        text = zstandard.ZstdDecompressor().decompressobj().decompress(content[frame.start() :])
        if b".target" in text:
            return text.rstrip(b"\0")
    sys.exit(f"{object_file} holds no PTX. Build with CUDA 13 and -DCMAKE_CUDA_ARCHITECTURES=75-virtual.")


def assemble(object_file: Path, architecture: str) -> list[Usage]:
    with tempfile.NamedTemporaryFile(suffix=".ptx") as ptx:
        text = ptx_of(object_file)
        entries = re.findall(rb"\.entry (\w*" + ARCHITECTURES[architecture] + rb"\w*)", text)
        if not entries:
            return []
        ptx.write(text)
        ptx.flush()
        command = ["ptxas", "-v", f"-arch={architecture}", "-e", b",".join(entries).decode(), ptx.name]
        command += ["-o", os.devnull]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    model = object_file.name.removesuffix("_kernels.cu.o")
    usages = []
    for entry in report.split("Compiling entry function")[1:]:
        variant, registers, spilled, shared = (
            sum(map(int, re.findall(pattern, entry)[:1]))
            for pattern in (
                r"Variant(\d+)",
                r"(\d+) registers",
                r"(\d+) bytes spill stores",
                r"(\d+) bytes smem",
            )
        )
        usages.append(Usage(model, variant, architecture, registers, spilled, shared))
    return usages


def check_registers(build: Path) -> list[str]:
    objects = sorted((build / "kernels").rglob("*_kernels.cu.o"), key=lambda file: -file.stat().st_size)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [pool.submit(assemble, file, each) for file in objects for each in ARCHITECTURES]
        usages = sorted(usage for job in jobs for usage in job.result())
    faults = [] if usages else [f"{build} has no CUDA kernels"]
    print(f"{'model':24}{'vectors':10}{'':6}{'registers':>10}{'spilled B':>10}{'shared B':>10}")
    for usage in usages:
        name = f"{usage.model:24}{VARIANTS[usage.variant]:10}{usage.architecture:6}"
        print(f"{name}{usage.registers:10}{usage.spilled:10}{usage.shared:10}")
        plain, more = SPILL_BUDGET.get(usage.model, ((0, 0, 0), 0))
        allowed = plain[usage.variant % 4] + (more if usage.variant >= 4 else 0)
        if usage.variant == RADIATING:  # too large for the registers in every metric
            continue
        if usage.variant == SINGLE and usage.architecture == "sm_89" and usage.model in LEAST_SINGLE_WARPS:
            allowed = 0
            if usage.warps_in_single() < LEAST_SINGLE_WARPS[usage.model]:
                faults.append(f"{usage.model} in single precision has {usage.warps_in_single()} warps")
        if usage.spilled > allowed or usage.registers == 0:
            faults.append(f"{' '.join(name.split())} spills {usage.spilled} bytes, and may spill {allowed}")
    return faults


def simulate(build: Path, simulator: str, arguments: list[str]) -> str:
    """The summary of a scan and the simulator's counts. A given centre keeps other orbits out of them."""
    command = [simulator, str(build / "bin/kamscan"), *MSM, *arguments, "--centre", "15"]
    environment = os.environ | {"CUDASIM_STATS": "1", "CUDASIM_SMS": "4", "CUDASIM_PTXAS": "0"}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stderr


def number(pattern: str, text: str) -> float:
    return float(re.findall(pattern, text)[0].replace(",", ""))


def fp64_instructions(counts: str) -> float:
    weights = {"add": 1, "mul": 1, "fma": 1, "div": SLOW_INSTRUCTION, "sqrt": SLOW_INSTRUCTION}
    return sum(weight * number(rf"fp64_{kind}=(\d+)", counts) for kind, weight in weights.items())


def check_single(build: Path, simulator: str, lane_use: float) -> list[str]:
    faults = []
    print("\nIn single precision, with a vector.")
    print(f"{'workload':10}{'all/crossing':>15}{'FP64':>8}{'RTX 4090':>12}")
    for workload, starts in WORKLOADS.items():
        report = simulate(build, simulator, [*starts, "--crossings", "20", "--arithmetic", "single"])
        counts = report.split(f"Variant{SINGLE}>")[1]
        crossings = number(r"([\d,]+) crossings", report)
        cost = number(r"instructions=(\d+)", counts) / crossings
        share = (fp64_instructions(counts) / crossings + FP64_MOVES) / cost
        print(f"{workload:10}{cost:15,.0f}{share:8.2%}{RTX_4090_SINGLE * lane_use / cost:12.1e}")
        if share > MOST_FP64_SHARE:
            faults.append(f"{workload} in single precision has {share:.1%} of its instructions in FP64")
    return faults


def check_instructions(build: Path, simulator: str) -> list[str]:
    faults = []
    lane_use = number(r"(\d+)% of the lanes", simulate(build, simulator, [*DEMO, "--crossings", "60"])) / 100
    print(f"Lanes that make a useful step on the demo's map, by the kernel's counters: {lane_use:.0%}\n")
    if lane_use < LEAST_LANE_USE:
        faults.append(f"lane use is {lane_use:.0%}, and should be at least {LEAST_LANE_USE:.0%}")

    print("At the default tolerance. The crossings a second are ESTIMATES, not measurements.")
    print(f"{'workload':10}{'vectors':>8}{'FP64/crossing':>15}" + "".join(f"{name:>12}" for name in GPUS))
    for (workload, vectors), allowed in INSTRUCTION_BUDGET.items():
        options = ["--crossings", "20", *([] if vectors else ["--no-chaos"])]
        report = simulate(build, simulator, WORKLOADS[workload] + options)
        counts = report.split("kernel::integrate<")[1]
        cost = fp64_instructions(counts) / number(r"([\d,]+) crossings", report)
        estimates = "".join(f"{peak * filled * lane_use / cost:12.1e}" for peak, filled in GPUS.values())
        print(f"{workload:10}{vectors:8}{cost:15,.0f}{estimates}")
        if cost > allowed:
            faults.append(
                f"{workload} with {vectors} vectors takes {cost:.0f} instructions, over {allowed:.0f}"
            )
    return faults + check_single(build, simulator, lane_use)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["registers", folder]:
            exceeded = check_registers(Path(folder))
        case ["instructions", folder, runner]:
            exceeded = check_instructions(Path(folder), runner)
        case _:
            sys.exit(__doc__)
    sys.exit("\n".join(["Over budget:", *exceeded]) if exceeded else 0)
