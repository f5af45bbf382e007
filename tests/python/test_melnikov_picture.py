import numpy as np
import pytest

import kamscan

pytestmark = pytest.mark.usefixtures("package")


def test_the_curve_that_is_picked_comes_with_its_own_zeros():
    result = kamscan.melnikov("tidal", E=[0.9, 0.96], Lz=3, quiet=True)
    _, curve, zeros, _ = result.plot(at={"E": 0.96}).axes[0].lines
    assert curve.get_ydata() == pytest.approx(result["melnikov"][1])
    assert zeros.get_xdata() == pytest.approx(np.pi / 2 * np.arange(4))
    assert "no function" in result.plot(at={"E": 0.9}).axes[0].texts[0].get_text()
