"""What CMake builds the CUDA kernels for, with stand-ins for nvcc and nvidia-smi."""

import os
import shutil
import subprocess

import pytest

from conftest import ROOT

CUDA_12_0 = [50, 52, 60, 61, 70, 72, 75, 80, 86, 87, 89, 90]
CUDA_13_0 = [75, 80, 86, 87, 88, 89, 90, 100, 110, 103, 120, 121]

SCRIPT = f"""
cmake_minimum_required(VERSION 3.22)
include("{ROOT}/cmake/CudaArchitectures.cmake")
kamscan_choose_architectures(nvcc architectures cards)
message(STATUS "${{architectures}} + ${{cards}}")
"""


@pytest.mark.parametrize(
    ("toolkit", "gpus", "chosen", "warning"),
    [
        (CUDA_13_0, ["8.0", "8.0", "8.9"], "80;89 +", ""),
        (CUDA_13_0, ["7.0", "9.0"], "90 +", "(sm_70) is too old"),
        (CUDA_13_0, ["7.0"], "75-virtual + 75;80;90;100;120", "(sm_70) is too old"),
        (CUDA_12_0, ["12.0"], "90 +", "(sm_120) is newer"),
        (CUDA_12_0, None, "70-virtual + 70;75;80;90", ""),
        (CUDA_13_0, None, "75-virtual + 75;80;90;100;120", ""),
    ],
)
def test_any_card_with_any_toolkit(tmp_path, toolkit, gpus, chosen, warning):
    programs = {
        "nvcc": "".join(f"echo compute_{number}\n" for number in toolkit),
        "nvidia-smi": "".join(f"echo {gpu}\n" for gpu in gpus) if gpus else "echo driver 5.3 failed; exit 9",
    }
    for name, text in programs.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{text}")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "choose.cmake").write_text(SCRIPT)
    done = subprocess.run(
        [shutil.which("cmake"), "-P", tmp_path / "choose.cmake"],
        env={**os.environ, "PATH": str(tmp_path)},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.strip() == f"-- {chosen}"
    assert warning in " ".join(done.stderr.split())
    assert bool(warning) == bool(done.stderr)
