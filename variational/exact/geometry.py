"""The ends as the radar sees them, held as exact fractions so that no special case is misjudged."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from variational.errors import ProblemError
from variational.exact.precision import Real, context, lost, real
from variational.problem import Problem

Vector = tuple[Fraction, Fraction]


def _sources(problem: Problem) -> dict[tuple[float, float, float], Fraction]:
    """Map (x, y, exponent) to the total σ there, leaving out radars with σ = 0."""
    sources: dict[tuple[float, float, float], Fraction] = {}
    for radar in problem.radars:
        if radar.sigma > 0:
            key = (radar.x, radar.y, radar.exponent or problem.exponent)
            sources[key] = sources.get(key, Fraction(0)) + Fraction(radar.sigma)
    return sources


def applies(problem: Problem) -> bool:
    """Whether `solve_exact` takes this problem: no density, no shapes, and at most one radar.

    Radars with σ = 0 do not count, and those that share a place and an exponent count as one.

    >>> applies(Problem((0, 1), (2, 1), [(0, 0), (0, 0), (5, 5, 0)]))
    True
    """
    plain = problem.density is None and not (problem.keep_in or problem.keep_out)
    return plain and len(_sources(problem)) <= 1


def offset(point: tuple[float, float], origin: tuple[float, float]) -> Vector:
    """Return point − origin without rounding."""
    return Fraction(point[0]) - Fraction(origin[0]), Fraction(point[1]) - Fraction(origin[1])


def square(vector: Vector) -> Fraction:
    return vector[0] ** 2 + vector[1] ** 2


@dataclass(frozen=True)
class Geometry:
    """One radar at the origin. Methods round to the working precision, with no cancellation."""

    start: Vector
    end: Vector
    sigma: Fraction
    n: float

    @cached_property
    def cross(self) -> Fraction:
        return self.start[0] * self.end[1] - self.start[1] * self.end[0]

    @cached_property
    def dot(self) -> Fraction:
        return self.start[0] * self.end[0] + self.start[1] * self.end[1]

    @cached_property
    def chord_squared(self) -> Fraction:
        return square(self.start) + square(self.end) - 2 * self.dot

    @property
    def outward(self) -> bool:
        """Whether the start is the near end. With equal radii it is."""
        return square(self.start) <= square(self.end)

    @property
    def spin(self) -> int:
        """+1 if Ψ rises from start to end. Of two mirror images we take the clockwise one."""
        return 1 if self.cross > 0 else -1

    def chord(self) -> Real:
        return context().sqrt(real(self.chord_squared))

    def far(self) -> Real:
        """The larger of the ends' radii: the unit of length of every `Geodesic`."""
        return context().sqrt(real(max(square(self.start), square(self.end))))

    def depth(self) -> Real:
        """Δ = log(far radius / near radius)."""
        near, far = sorted((square(self.start), square(self.end)))
        return context().log1p(real(far / near - 1)) / 2

    def angle(self) -> Real:
        """ϑ of equation (12), from 0 to π."""
        return context().atan2(real(abs(self.cross)), real(self.dot))

    def start_angle(self) -> Real:
        """Ψ at the start, in (−π, π]."""
        return context().atan2(real(self.start[1]), real(self.start[0]))

    def risk_unit(self) -> Real:
        """The user's risk for a risk of 1 at σ = 1 and far radius 1."""
        return real(self.sigma) * self.far() ** (1 - context().mpf(self.n))

    @cached_property
    def clearance(self) -> Real:
        """π − |n − 1|ϑ to 64 bits. A path of least risk at any length exists if it is positive."""
        ctx = context()
        # tan ϑ is rational, so ϑ/π is irrational unless ϑ is a multiple of π/4 (Niven's theorem).
        in_quarters = self.cross * self.dot == 0 or abs(self.cross) == abs(self.dot)
        if in_quarters and abs(Fraction(self.n) - 1) * round(4 * self.angle() / ctx.pi) == 4:
            return ctx.zero
        bits = 128
        while True:
            with ctx.workprec(bits):
                gap = ctx.pi - abs(ctx.mpf(self.n) - 1) * self.angle()
            if gap and lost(gap) < bits - 72:
                return gap
            bits *= 2

    @cached_property
    def span(self) -> int:
        """The bits from the largest coordinate down to the last binary place of any."""
        values = (*self.start, *self.end)
        whole = max(map(abs, values)) * max(value.denominator for value in values)
        return int(whole).bit_length()


def geometry_of(problem: Problem) -> Geometry | None:
    """Return the problem as its one radar sees it, or None if it has no radar."""
    if problem.density is not None:
        raise ProblemError(
            "the problem has a density, but exact solutions exist only for one radar alone; "
            "use solve"
        )
    if problem.keep_in or problem.keep_out:
        raise ProblemError(
            "the problem has shapes to keep in or out of, to which the exact solutions do not "
            "apply; use solve"
        )
    sources = _sources(problem)
    if len(sources) > 1:
        raise ProblemError(
            f"the problem has {len(sources):,} distinct radars, but exact solutions exist only "
            "for one; use solve"
        )
    for (x, y, n), sigma in sources.items():
        return Geometry(offset(problem.start, (x, y)), offset(problem.end, (x, y)), sigma, n)
    return None
