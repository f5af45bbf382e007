"""Spectra of a strain, and the noise that LISA hears it in."""

import numpy as np

from .data import Array


def lisa_noise(f: Array) -> Array:
    """Per Hz, averaged over the sky (Robson, Cornish & Liu 2019, arXiv:1803.01944)."""
    arm = 2.5e9
    phase = 2 * np.pi * f * arm / 299792458
    optical = 1.5e-11**2 * (1 + (2e-3 / f) ** 4)
    acceleration = 3e-15**2 * (1 + (4e-4 / f) ** 2) * (1 + (f / 8e-3) ** 4)
    masses = 2 * (1 + np.cos(phase) ** 2) * acceleration / (2 * np.pi * f) ** 4
    return 10 / (3 * arm**2) * (optical + masses) * (1 + 0.6 * phase**2)


def characteristic_strain(strain: Array, dt: float, bins: int = 1500) -> tuple[Array, Array]:
    """2 f |h(f)| of both polarisations, as its root mean square in bins of log f."""
    count = strain.shape[1]
    ramp = np.clip(np.minimum(np.arange(count) + 0.5, count - 0.5 - np.arange(count)) / (0.02 * count), 0, 1)
    f = np.fft.rfftfreq(count, dt)[1:]
    power = sum(np.abs(np.fft.rfft(row * np.sin(np.pi / 2 * ramp) ** 2)[1:] * dt) ** 2 for row in strain)
    firsts = np.unique(np.geomspace(1, len(f), bins).astype(int)) - 1
    sizes = np.diff(firsts, append=len(f))
    return np.add.reduceat(f, firsts) / sizes, np.sqrt(np.add.reduceat(4 * f**2 * power, firsts) / sizes)


def spectrogram(strain: Array, dt: float, window: int, columns: int = 400) -> tuple[Array, Array, Array]:
    """Times, frequencies, and the amplitude of a line there, from stretches of `window` samples."""
    firsts = np.unique(np.linspace(0, strain.shape[1] - window, columns).astype(int))
    shape = np.blackman(window + 2)[1:-1]
    size = 2 << (window - 1).bit_length()
    amplitude = np.empty((size // 2 + 1, len(firsts)), dtype=np.float32)
    for column, first in enumerate(firsts):
        lines = np.fft.rfft(strain[:, first : first + window] * shape, size)
        amplitude[:, column] = 2 * np.sqrt((np.abs(lines) ** 2).sum(axis=0)) / shape.sum()
    return (firsts + (window - 1) / 2) * dt, np.fft.rfftfreq(size, dt), amplitude
