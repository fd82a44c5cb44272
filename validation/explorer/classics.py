"""The closed forms of the classic problems, for any ends. None of them uses the solver."""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from discrete.arrays import Points

GRAVITY = 9.81
# The refractive index below the x axis. Above it, it is 1.
GLASS = 1.5
ALONG = np.linspace(0, 1, 200)
# cosh of this is 5e10, which is steeper than a screen can show.
STEEPEST = 25.0


class Curve(NamedTuple):
    """A solution, and its ∫ L ds."""

    name: str
    points: Points
    value: float

    @property
    def length(self) -> float:
        return float(abs(np.diff(self.points)).sum())


# Given the ends and the limit: the best curve, and then any rival that is worth showing.
ClosedForm = Callable[[complex, complex, float], list[Curve]]


def cycloid(a: complex, b: complex, limit: float) -> list[Curve]:
    """x = r(t − sin t) and y = −r(1 − cos t), where the time is t√(r/g)."""
    high, low = sorted((a, b), key=lambda z: -z.imag)
    if high.imag > 0 or not (across := abs((b - a).real)):
        return []

    def arc(last: float) -> tuple[float, float, float]:
        """The radius, the first t and the width of the arc that is at the lower end at `last`."""
        radius = -low.imag / (2 * math.sin(last / 2) ** 2)
        first = 2 * math.asin(min(math.sqrt(-high.imag / (2 * radius)), 1))
        return radius, first, radius * (last - math.sin(last) - first + math.sin(first))

    radius, first, last = across / (2 * math.pi), 0.0, 2 * math.pi
    if low.imag:
        last = brentq(lambda t: arc(t)[2] - across, 1e-9, 2 * math.pi - 1e-12)
        radius, first, _ = arc(last)
    t = first + (last - first) * ALONG
    x = radius * (t - np.sin(t) - first + math.sin(first)) * math.copysign(1, (low - high).real)
    points = high.real + x - 1j * radius * (1 - np.cos(t))
    return [Curve("cycloid", points, (last - first) * math.sqrt(radius / GRAVITY))]


def _catenary(name: str, left: complex, c: float, first: float, last: float) -> Curve:
    """y + λ = c cosh u from u = `first` to `last`, with ds = c cosh u du, and its ∫ y ds."""
    u, price = first + (last - first) * ALONG, c * math.cosh(first) - left.imag
    points = left.real + c * (u - first) + 1j * (c * np.cosh(u) - price)
    whole = c * c * (last - first + (math.sinh(2 * last) - math.sinh(2 * first)) / 2) / 2
    return Curve(name, points, whole - price * c * (math.sinh(last) - math.sinh(first)))


def catenoid(a: complex, b: complex) -> Curve | None:
    """The shallower of the two curves y = c cosh u through both ends, if there are any."""
    left, right = sorted((a, b), key=lambda z: z.real)
    if not (left.imag > 0 < right.imag and (across := (right - left).real)):
        return None

    def last(first: float) -> float:
        return first + across * math.cosh(first) / left.imag

    def too_high(first: float) -> float:
        """The logarithm of the height at the right end, over that end's."""
        rise = np.logaddexp(last(first), -last(first)) - np.logaddexp(first, -first)
        return float(rise + math.log(left.imag / right.imag))

    lowest = minimize_scalar(too_high, bounds=(-STEEPEST, 0), options={"xatol": 1e-10}).x
    if too_high(lowest) > 0:
        return None
    first = brentq(too_high, lowest, STEEPEST)
    return _catenary("catenoid", left, left.imag / math.cosh(first), first, last(first))


def soap_film(a: complex, b: complex, limit: float) -> list[Curve]:
    """The catenoid, and Goldschmidt's two discs once they have less area."""
    if not a.imag > 0 < b.imag:
        return []
    points = np.array([a, a.real, b.real, b])
    discs = Curve("two discs", points, math.pi * (a.imag**2 + b.imag**2))
    if (film := catenoid(a, b)) is None:
        return [discs]
    film = film._replace(value=2 * math.pi * film.value)
    return [film] if film.value < discs.value else [discs, film]


def chain(a: complex, b: complex, limit: float) -> list[Curve]:
    """The catenary of the whole length, if it clears the floor and its λ is not negative."""
    left, right = sorted((a, b), key=lambda z: z.real)
    step = right - left
    if not (step.real and abs(step) < limit < math.inf):
        return []
    # With h half the span of u, √(l² − Δy²) = Δx sinh(h)/h, and tanh of the middle u is Δy/l.
    ratio = math.sqrt(limit**2 - step.imag**2) / step.real
    if not 1 < ratio < math.sinh(STEEPEST) / STEEPEST:
        return []
    half = brentq(lambda h: math.sinh(h) / h - ratio, 1e-9, STEEPEST)
    middle, c = math.atanh(step.imag / limit), step.real / (2 * half)
    curve = _catenary("catenary", left, c, middle - half, middle + half)
    return [curve] * bool(c * math.cosh(middle - half) >= left.imag and curve.points.imag.min() > 0)


def snell(a: complex, b: complex, limit: float) -> list[Curve]:
    """Straight pieces, with n sin θ the same on both sides of the x axis."""
    high, low = sorted((a, b), key=lambda z: -z.imag)
    if low.imag >= 0:
        return [Curve("straight line", np.array([a, b]), abs(b - a))]
    if high.imag > 0:

        def mismatch(x: float) -> float:
            return (x - high).real / abs(x - high) + GLASS * (x - low).real / abs(x - low)

        x = brentq(mismatch, min(a.real, b.real) - 1, max(a.real, b.real) + 1, xtol=1e-14)
        return [Curve("Snell's law", np.array([a, x, b]), abs(high - x) + GLASS * abs(low - x))]
    # From within the glass, it may pay to reach the air at the critical angle and run along it.
    ways = [Curve("straight line", np.array([a, b]), GLASS * abs(b - a))]
    lean, across = math.copysign((GLASS**2 - 1) ** -0.5, (b - a).real), abs((b - a).real)
    if (depths := -(a + b).imag) * abs(lean) < across:
        points = np.array([a, a.real - lean * a.imag, b.real + lean * b.imag, b])
        ways.append(Curve("Snell's law", points, across + depths / abs(lean)))
    return [min(ways, key=lambda way: way.value)]


def half_plane(a: complex, b: complex, limit: float) -> list[Curve]:
    """An arc of a circle with its centre on the x axis."""
    if not a.imag > 0 < b.imag:
        return []
    distance = 2 * math.asinh(abs(b - a) / (2 * math.sqrt(a.imag * b.imag)))
    if a.real == b.real:
        return [Curve("vertical line", np.array([a, b]), distance)]
    centre = (abs(b) ** 2 - abs(a) ** 2) / (2 * (b - a).real)
    turn = cmath.phase((b - centre) / (a - centre))
    return [Curve("circular arc", centre + (a - centre) * np.exp(1j * turn * ALONG), distance)]
