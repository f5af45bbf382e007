"""A year of a waveform in Kerr, beside Pn5AAKWaveform of FastEMRIWaveforms: time, memory, lines and phase.

    pip install fastemriwaveforms h5py
    python benches/waveform_peer.py build/bin/kamscan

The two have different fluxes and amplitudes, so they agree in the frequencies at the start and then part.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = "1"

import h5py
import numpy as np
from few.trajectory.inspiral import EMRIInspiral  # type: ignore[import-not-found]
from few.trajectory.ode import PN5  # type: ignore[import-not-found]
from few.waveform import Pn5AAKWaveform  # type: ignore[import-not-found]
from numpy.typing import NDArray

MASS, SMALL_MASS, SPIN, P, E, X, VIEW, DT = 1e6, 10.0, 0.9, 10.0, 0.3, 0.7, 1.0, 10.0
SECONDS_OF_MASS = MASS * 4.925490947e-6
START = f"kerr a={SPIN} p={P} e={E} x={X} mass_ratio={SMALL_MASS / MASS}"
Array = NDArray[np.float64]


def kamscan(program: str, arguments: str, output: Path) -> tuple[float, float]:
    """Processor seconds, and the peak memory in MB."""
    words = [
        program,
        *arguments.split(),
        "--device",
        "cpu",
        "--threads",
        "1",
        "--force",
        "-q",
        "-o",
        str(output),
    ]
    with subprocess.Popen(words) as process:
        peak = 0.0
        # The peak that wait4 reports would include this process, from which it was forked.
        while (ended := os.wait4(process.pid, os.WNOHANG))[0] == 0:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                peak = float(line.split()[1]) / 1e3 if line.startswith("VmHWM") else peak
            time.sleep(0.02)
    if ended[1] != 0:
        sys.exit(f"{' '.join(words)} failed")
    return ended[2].ru_utime + ended[2].ru_stime, peak


def strongest_lines(h: Array, count: int) -> tuple[Array, Array]:
    """Frequencies in mHz, and amplitudes, from the first half day."""
    size, padded = 4320, 1 << 21
    amplitude = np.abs(np.fft.rfft(h[:size] * np.blackman(size), padded)) * 2 / np.blackman(size).sum()
    peaks = 1 + np.flatnonzero((amplitude[1:-1] > amplitude[:-2]) & (amplitude[1:-1] >= amplitude[2:]))
    peaks = peaks[np.argsort(-amplitude[peaks])[:count]]
    return 1e3 * peaks / (padded * DT), amplitude[peaks]


def main(program: str, output: Path) -> None:
    wave = f"waveform {START} theta_view={VIEW} --mass {MASS} --distance 1 --dt {DT} --years"
    kamscan(program, f"{wave} 0.001", output)  # compiles the kernel, if the build has left it out
    for years in (0.25, 1):
        seconds, peak = kamscan(program, f"{wave} {years}", output)
        print(f"kamscan, {years} years: {seconds:.2f} s, {peak:.0f} MB")
    with h5py.File(output) as file:
        ours = file["strain/h_plus"][0]
    kamscan(
        program,
        f"inspiral {START} --flux quadrupole --max-t {31557600 / SECONDS_OF_MASS} --sections --elements 2",
        output,
    )
    with h5py.File(output) as file:
        cosine = float(np.cos(np.radians(file["orbits/iota_deg"][0])))
        t, phi = (file[f"sections/{name}"][0][: file["orbits/crossings"][0]] for name in ("t", "phi"))

    peer = Pn5AAKWaveform(force_backend="cpu")
    # The spin lies in the plane of the line of sight and the pole, and the orbit starts at its periapsis.
    arguments = (MASS, SMALL_MASS, SPIN, P, E, cosine, 1.0, np.pi / 2, 0.0, np.pi / 2 - VIEW, np.pi)
    peer(*arguments, dt=DT, T=0.001)
    before = time.process_time()
    theirs = peer(*arguments, dt=DT, T=1.0).real
    print(f"Pn5AAKWaveform, 1 year: {time.process_time() - before:.2f} s")

    print("line in mHz: kamscan, Pn5AAK; amplitude: kamscan, Pn5AAK")
    lines, amplitudes = strongest_lines(theirs, 40)
    for line, amplitude in zip(*strongest_lines(ours, 6), strict=True):
        twin = np.abs(lines - line).argmin()
        print(f"  {line:.5f}  {lines[twin]:.5f}  {amplitude:.2e}  {amplitudes[twin]:.2e}")

    print("azimuth in rad: kamscan, and its lead over the 5PN inspiral")
    crossings = np.searchsorted(t, np.array([1, 7, 30, 365]) * 86400 / SECONDS_OF_MASS)
    times = np.concatenate([[0], t[crossings] * SECONDS_OF_MASS])
    track = EMRIInspiral(func=PN5)(*arguments[:6], T=1.01, upsample=True, new_t=times)
    for seconds, own, other in zip(times[1:], phi[crossings], track[4][1:], strict=True):
        print(f"  day {seconds / 86400:3.0f}: {own:9.1f}  {own - other:+8.2f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1], Path(folder) / "wave.h5")
