import subprocess

import numpy as np
import pytest

import kamscan
from kamscan.plotting import spectra

pytestmark = pytest.mark.usefixtures("package")

ORBIT = {"a": 0.9, "p": 8, "e": 0.05, "x": 0.95, "quiet": True}
T = np.arange(8000.0)


def burst(t, phase=0.0):
    return np.exp(-(((t - 4000) / 500) ** 2)) * np.cos(0.3 * t + 2e-5 * t**2 + phase)


def test_shifts_in_time_and_phase_are_found_between_the_samples():
    found = kamscan.mismatch(burst(T - 123.4, 0.8), burst(T))
    assert found["mismatch"] < 1e-10
    assert found["time_shift"] == pytest.approx(123.4, abs=1e-3)
    assert found["phase_shift"] == pytest.approx(0.8, abs=1e-3)
    assert found["snr_b"] ** 2 == pytest.approx(2 * np.sum(burst(T) ** 2))


def test_two_gaussian_bursts_have_their_exact_overlap():
    a, b = (np.exp(-(((T - 4000) / 500) ** 2)) * np.cos(omega * T) for omega in (0.3, 0.302))
    assert kamscan.mismatch(a, b)["overlap"] == pytest.approx(np.exp(-((0.002 * 500) ** 2) / 8), abs=1e-9)


@pytest.mark.parametrize(("f", "density"), [(1e-3, 1.6341e-38), (3e-3, 3.0406e-40), (1e-2, 1.4432e-40)])
def test_a_line_has_the_snr_of_lisas_published_noise(f, density):
    t = 20 * T
    h = 1e-20 * np.sin(np.pi * T / 8000) ** 2 * np.exp(-2j * np.pi * f * t)
    snr = kamscan.mismatch(h, h, dt=20, noise="lisa")["snr_a"]
    assert snr**2 == pytest.approx(2 * 20 * np.sum(np.abs(h) ** 2) / density, rel=5e-4)
    assert spectra.lisa_noise(np.array(f)) / density == pytest.approx(1, rel=1e-4)
    galaxy = (
        9e-45
        * f ** (-7 / 3)
        * np.exp(-(f**0.138) - 221 * f * np.sin(521 * f))
        * (1 + np.tanh(1680 * (1.13e-3 - f)))
    )
    confused = kamscan.mismatch(h, h, dt=20, noise="lisa+galaxy")["snr_a"]
    assert (snr / confused) ** 2 == pytest.approx(1 + galaxy / density, rel=1e-3)


def test_the_dephasing_follows_the_strongest_harmonic():
    lag = 30 * (T / 8000) ** 2
    # No harmonic has half of the power, and each falls behind at a rate of its own.
    a, b = (
        sum(size * np.cos(k * phase) for k, size in ((3, 0.8), (4, 1), (5, 0.9), (6, 0.7)))
        for phase in (0.15 * T + lag / 4, 0.15 * T)
    )
    table = kamscan.mismatch(a, b).tables["dephasing"]
    np.testing.assert_allclose(table["dephasing"], 30 * (table["t"] / 8000) ** 2, atol=0.05)
    np.testing.assert_allclose(table["frequency_b"], 0.6 / (2 * np.pi), rtol=1e-3)


def test_bad_waveforms_are_refused():
    with pytest.raises(kamscan.InputError, match="not a finite number"):
        kamscan.mismatch(np.where(T == 7, np.nan, T), T)
    with pytest.raises(kamscan.InputError, match="give dt"):
        kamscan.mismatch(T, T, noise="lisa")
    with pytest.raises(kamscan.InputError, match="polarisations"):
        kamscan.mismatch((T, T), T)
    one, other = (kamscan.waveform("kerr", **ORBIT, mass_ratio=0, max_t=100, samples=n) for n in (51, 101))
    with pytest.raises(kamscan.InputError, match="same spacing"):
        kamscan.mismatch(one, other)
    with pytest.raises(kamscan.InputError, match="detector's units"):
        kamscan.mismatch(one, one, noise="lisa")


@pytest.mark.usefixtures("own_folder")
def test_the_program_compares_a_sweep_with_one_wave_and_both_are_drawn(program):
    detector = {"mass": 1e6, "distance": 1, "dt": 20, "max_t": 2e4}
    sweep = kamscan.waveform("kerr", **ORBIT, **detector, mass_ratio=[1e-5, 2e-5, 4e-5], output="a.h5")
    kamscan.waveform("kerr", **ORBIT, **detector, mass_ratio=1e-5, output="b.h5")
    subprocess.run([program, "mismatch", "a.h5", "b.h5", "-o", "m.h5", "--quiet"], check=True)
    found = kamscan.load("m.h5")
    assert found.attributes["noise"] == "lisa"
    np.testing.assert_array_equal(found["mismatch"], kamscan.mismatch(sweep, "b.h5")["mismatch"])
    assert found["mismatch"][0] < 1e-13
    np.testing.assert_allclose(found["snr_a"] / found["snr_b"], [1, 2, 4], rtol=0.01)
    assert found["dephasing_end"][2] == pytest.approx(3 * found["dephasing_end"][1], rel=0.05)
    assert found.plot().axes[1].get_ylabel() == "mismatch"

    figure = sweep.plot(zoom={"f": (1e-3, 5e-3)}, quiet=True)
    image = next(axes for axes in figure.axes if axes.images).images[0]
    brightest = np.linspace(*image.get_extent()[2:], len(image.get_array()))[image.get_array()[:, 0].argmax()]
    geodesic = kamscan.scan("kerr", **ORBIT, frequencies=True, crossings=100)
    assert brightest == pytest.approx(geodesic["omega_phi"].item() / np.pi / 4.925490947, rel=0.005)
    assert "LISA's noise" in [text.get_text() for text in figure.legends[0].texts]
