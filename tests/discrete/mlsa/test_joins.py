"""The choice of λ from the paths that two trees hold."""

import numpy as np
import pytest

from discrete.mlsa._kernels import Bracket


def test_the_bracket_comes_back_to_a_path_that_it_had_replaced():
    """Without the first heavy path the line would end up rising, and give no λ at all."""
    bracket = Bracket(light=(100.0, 0.0), heavy=(1.0, 10.0), limit=5.0)
    costs_and_weights = np.array([[20.0, 7.0], [6.0, 4.0]])
    bracket.tighten(costs_and_weights, np.zeros((2, 2)))
    assert (bracket.multiplier, bracket.cost) == pytest.approx((1, 6))
