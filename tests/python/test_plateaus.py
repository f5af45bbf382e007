from fractions import Fraction

import numpy as np
import pytest

import toy
from kamscan.plotting.plateaus import find_plateaus


def plateaus(x, nu, error=None):
    error = np.full(len(x), np.nan) if error is None else error
    return find_plateaus(x, nu, error, np.zeros(len(x), dtype=bool))


def test_main_island_of_the_standard_map_has_the_pendulums_width():
    kick, momenta = 0.1, np.linspace(-0.2, 0.2, 201)
    (island,) = plateaus(momenta, *toy.standard_map(momenta, kick))
    assert island.fraction == 0
    assert momenta[island.members[[0, -1]]] == pytest.approx(np.array([-1, 1]) * kick**0.5 / np.pi, abs=0.004)


def test_higher_resonances_are_named_in_lowest_terms_whatever_the_order_of_the_starts():
    momenta = np.random.default_rng(1).permutation(np.linspace(0.3, 0.7, 400))
    found = [plateau.fraction for plateau in plateaus(momenta, *toy.standard_map(momenta, 0.8))]
    assert {Fraction(1, 3), Fraction(1, 2), Fraction(2, 3)} <= set(found)
    assert found == sorted(found)


@pytest.mark.parametrize("fraction", [0, 1 / 2, 1 / 3, 6 / 7])
@pytest.mark.parametrize("power", [1, 2])
@pytest.mark.parametrize("count", [5, 40, 201])
def test_an_integrable_curve_through_or_touching_a_fraction_has_no_plateau(fraction, power, count):
    x = np.linspace(-1, 1, count)
    for span in (1e-1, 1e-3, 1e-4, 1e-6, 1e-10):
        nu, error = toy.integrable(fraction + span * x**power, steps=500)
        assert plateaus(x, nu, error) == []
        assert plateaus(x, nu) == []


def test_starts_crowded_round_a_fraction_make_no_plateau():
    x = np.array([-1, -0.5, -2e-7, -1e-7, 0, 1e-7, 2e-7, 0.5, 1])
    assert plateaus(x, 1 / 3 + 0.01 * x) == []
    assert plateaus(x, 1 / 3 + 0.01 * x**2) == []


def test_noise_repeated_starts_and_constant_curves_make_no_plateau():
    x = np.linspace(0, 1, 20000)
    assert plateaus(x, np.random.default_rng(2).normal(0.5, 1e-3, len(x))) == []
    assert plateaus(x, np.full(len(x), 0.5)) == []
    assert plateaus(np.array([0, 1, 1, 1, 2.0]), np.array([0.41, 0.5, 0.5, 0.5, 0.59])) == []


def test_a_flat_stretch_beside_a_fraction_by_more_than_its_error_is_no_plateau():
    x, nu = np.arange(7.0), np.array([0.47, 0.48, 0.5, 0.5, 0.5, 0.52, 0.53])
    assert len(plateaus(x, nu + 1e-6, np.full(7, 1e-5))) == 1
    assert plateaus(x, nu + 1e-6, np.full(7, 1e-11)) == []


def test_means_that_have_not_converged_make_no_plateau():
    assert plateaus(np.arange(5.0), np.array([0.6, 0, 0, 0, 0.55]), np.full(5, 0.04)) == []
