"""The risk of straight edges, against the hypergeometric closed form in mpmath."""

import math

import mpmath
import numpy as np
import pytest

from discrete import Grid
from discrete.costs import MAX_EXPONENT, edge_risks

exponents = pytest.mark.parametrize(
    "n", [0.01, 0.5, 1, 1 + 1e-9, 2, 2.5, 3, 4, 8, 24, MAX_EXPONENT]
)
mp = mpmath.mp.clone()
mp.dps = 60


def exact(p, q, radar, n):
    """∫ (h² + t²)^(−n/2) dt along the edge, from the doubles as they are."""
    a, b = (mp.mpc(*point) - mp.mpc(*radar) for point in (p, q))
    s, n = abs(b - a), mp.mpf(n)
    turned = a * mp.conj(b - a) / s
    t, h = turned.real, abs(turned.imag)
    if t < 0 < t + s or min(abs(t), abs(t + s)) < 2 * h:
        whole = [x * mp.hyp2f1(0.5, n / 2, 1.5, -((x / h) ** 2)) for x in (t, t + s)]
        return float((whole[1] - whole[0]) / h**n)
    # Almost in line with the radar, integrate from infinity instead: nothing cancels.
    n += mp.mpf(10) ** -25 if n == 1 else 0
    tails = [
        abs(x) ** (1 - n) * mp.hyp2f1(n / 2, (n - 1) / 2, (n + 1) / 2, -((h / x) ** 2)) / (n - 1)
        for x in (t, t + s)
    ]
    return float(abs(tails[0] - tails[1]))


def risk(p, q, radar, n, sigma=1):
    return edge_risks([p, q], [0], [1], [(*radar, sigma, n)])[0]


def check(p, q, radar, n):
    truth = pytest.approx(exact(p, q, radar, n), rel=1e-11, abs=1e-300)
    assert risk(p, q, radar, n) == truth
    assert risk(q, p, radar, n) == truth


def test_the_closed_form_is_the_integral():
    for p, q in [((-1, 0.3), (2, 0.5)), ((3, 0.1), (5, -0.2))]:
        mean = mp.quad(
            lambda u, p=p, q=q: abs(complex(*p) * (1 - u) + complex(*q) * u) ** -2.5, [0, 0.3, 1]
        )
        assert exact(p, q, (0, 0), 2.5) == pytest.approx(float(mean) * math.dist(p, q), rel=1e-12)


@exponents
def test_edges_at_any_distance_and_heading(n):
    rng = np.random.default_rng(0)
    # Most lengths lie about the switch from the far rules to the near ones, where each is worst.
    for length in np.r_[10 ** rng.uniform(-9, 3, 25), rng.uniform(0.3, 0.8, 35)]:
        radar, (out, along) = rng.normal(size=2), np.exp(2j * np.pi * rng.random(2))
        p = radar + np.array([out.real, out.imag])
        check(p, p + length * np.array([along.real, along.imag]), radar, n)


@exponents
@pytest.mark.parametrize(
    ("p", "q", "radar"),
    [
        ((1, 0), (3, 0), (0, 0)),
        ((0.1, 0.2), (0.7, 1.4), (-0.3, -0.6)),
        ((1, 1e-12), (1e9, 1e-3), (0, 0)),
        ((-0.7, -0.3), (1.5, 0.8), (0.3, 0.2 + 1e-12)),
        ((-0.7, -0.3), (1.5, 0.8), (0.3, 0.2 + 1e-6)),
        ((0.3, 0.2), (1.5, 0.8), (0.3, 0.2 + 1e-12)),
        ((1e-9, 0), (1e9, 3e8), (0, 0)),
        ((-1e9, 1), (1e9, 2), (0, 0)),
        ((5e8 + 0.1, 7e8), (5e8 + 0.2, 7e8 + 0.1), (5e8, 7e8 - 1)),
        ((5e8 - 1, 7e8), (5e8 + 1, 7e8 + 0.1), (5e8, 7e8)),
        ((0, 1), (1e-17, 1), (0, 0)),
    ],
    ids=[
        "in line",
        "in line up to rounding",
        "almost in line",
        "grazing",
        "close",
        "from beside the radar",
        "from near to very far",
        "very long",
        "map coordinates",
        "near in map coordinates",
        "very short",
    ],
)
def test_awkward_edges(p, q, radar, n):
    check(p, q, radar, n)


@pytest.mark.parametrize("n", [0.5, 1, 2, 2.5, 4])
@pytest.mark.parametrize("power", [-600, -300, -110, -90, 90, 110, 300, 600])
def test_risk_scales_with_the_units(n, power):
    if abs(power * (1 - n)) > 950:
        power = power // 2
    points = np.array([(-1, 0.5), (2, 0.25), (2.1, 0.3)])
    plain, scaled = (
        edge_risks(points * 2.0**k, [0, 1], [1, 2], [(0, 0, 1, n)]) for k in (0, power)
    )
    np.testing.assert_allclose(scaled, plain * 2.0 ** (power * (1 - n)), rtol=1e-11)


@exponents
def test_an_edge_that_meets_a_radar_is_infinite(n):
    assert risk((-1, 0), (2, 0), (0, 0), n) == math.inf
    assert risk((0, 0), (2, 1), (0, 0), n) == math.inf
    assert risk((0.1, 0.3), (0.7, 2.1), (0.3, 0.9), n) == math.inf  # in decimals, not in doubles
    assert risk((0.1 + 0.2, 0), (9, 0), (0.3, 0), n) == math.inf
    assert risk((1e9 + 0.1, 0.1), (1e9 + 0.7, 0.7), (1e9 + 0.3, 0.3), n) == math.inf
    assert risk((3, 4), (3, 4), (3, 4), n) == math.inf


@exponents
def test_no_length_or_no_sigma_gives_no_risk(n):
    assert risk((1, 2), (1, 2), (0, 0), n) == 0
    assert risk((1e-20, 0), (1e-20, 0), (0, 0), n) == 0
    assert risk((-1, 0), (1, 0), (0, 0), n, sigma=0) == 0


def test_no_radars_or_no_edges():
    assert edge_risks([(0, 0), (1, 1)], [0], [1], []).tolist() == [0]
    assert edge_risks([], [], [], [(0, 0, 1, 2.5)]).shape == (0,)


def test_many_edges_and_mixed_radars_sum_as_single_ones_do():
    rng = np.random.default_rng(1)
    grid = Grid((0, 0), 0.1, (9, 8), 3, angle=0.4)
    points, (tails, heads) = grid.points(), grid.edges()
    radars = np.c_[rng.uniform(-2, 2, (70, 2)), rng.random(70), rng.choice([0.5, 1, 2, 3.3, 4], 70)]
    risks = edge_risks(points, tails, heads, radars)
    for edge in [0, len(tails) - 1, *rng.integers(0, len(tails), 3)]:
        p, q = points[tails[edge]], points[heads[edge]]
        truth = sum(sigma * exact(p, q, (x, y), n) for x, y, sigma, n in radars)
        assert risks[edge] == pytest.approx(truth, rel=1e-11)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"points": [(0, 0, 0)]}, r"points has shape \(1, 3\)"),
        ({"points": [(0, 0), (1, math.nan)]}, r"points\[1\] is \[1.0, nan\]"),
        ({"heads": [2]}, r"heads\[0\] is 2"),
        ({"tails": [0, 1]}, "give flat arrays of one length"),
        ({"radars": [(0, 0, -1, 2)]}, r"radars\[0\] has sigma -1"),
        ({"radars": [(0, 0, 1, 0)]}, "exponent 0"),
        ({"radars": [(0, 0, 1, 99)]}, "at most 32"),
    ],
)
def test_bad_input_is_refused(change, message):
    arguments = {"points": [(0, 1), (1, 1)], "tails": [0], "heads": [1], "radars": []} | change
    with pytest.raises(ValueError, match=message):
        edge_risks(**arguments)
