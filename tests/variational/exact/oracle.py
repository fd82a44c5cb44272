"""Checks of an exact solution that share no code with the solver."""

import re
from types import SimpleNamespace

import mpmath
from mpmath import mp, mpf

from variational import Problem

REPORT = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)


def close(value, truth, digits):
    with mp.workdps(digits + 30):
        truth = mpf(truth)
        return value == truth or abs(value - truth) <= abs(truth) * mpf(10) ** -digits


def polar(problem):
    """The ends about the radar, at the current precision. In line, the path goes clockwise."""
    radar = problem.radars[0]
    start, end = (mp.mpc(*p) - mp.mpc(radar.x, radar.y) for p in (problem.start, problem.end))
    product = end * start.conjugate()
    turn = mp.arg(product) if product.imag else -mp.arg(product)
    psi = mp.arg(start)
    return SimpleNamespace(rho=(abs(start), abs(end)), psi=(psi, psi + turn), angle=abs(turn))


def radius(solution):
    """ρ(Ψ), by evaluating the printed formula with the printed constants."""
    left, right = solution.formula.split(" = ")
    code = compile(re.sub(r"\|(.*?)\|", r"abs(\1)", right).replace("^", "**"), "formula", "eval")
    ends, n = polar(solution.problem), mpf(solution.problem.exponent)
    names = {**vars(mpmath), **solution.constants, "n": n}
    names.update(rho_start=ends.rho[0], psi_start=ends.psi[0])
    for name in ("sn", "sc"):
        names[name] = lambda u, k, name=name: mp.ellipfun(name, u, m=k**2).real
    power = 1 if left == "rho" else 1 / (n - 1)
    return lambda psi: eval(code, {**names, "psi": psi}) ** power


def clairaut(solution):
    """The angle, length and risk that the solution's a and λ give, by `mpmath.quad`.

    Of the two paths with those constants, one straight through and one with a turning point, it
    takes the one whose angle is nearer the problem's.
    """
    problem, a = solution.problem, solution.a
    n, sigma, ends = mpf(problem.exponent), problem.radars[0].sigma, polar(problem)
    mu, precision = solution.multiplier / sigma, mp.prec
    near, far = sorted(map(mp.ln, ends.rho))
    neck = -mp.inf if n <= 1 else mp.ln((n - 1) / mu) / n if mu else mp.inf

    def g(u):
        return mp.exp((1 - n) * u) + mu * mp.exp(u)

    def leg(base, end):
        """From `base` to `end` with u = base ± t², cut ever finer towards the base."""
        memo, way, top = {}, mp.sign(end - base), mp.sqrt(abs(end - base))

        def rates(t):
            if t not in memo:
                with mp.workprec(precision):
                    u = base + way * t * t
                    rate = 2 * t / mp.sqrt(g(u) ** 2 - a**2)
                    memo[t] = [a * rate, mp.exp(u) * g(u) * rate, mp.exp(u - n * u) * g(u) * rate]
            return memo[t]

        if not top:
            return mp.zeros(1, 3)
        cuts = [0, *(top / 4**k for k in range(4, 0, -1)), top / 2, top * 3 / 4, top]
        parts = []
        for i, size in enumerate((ends.angle, solution.length, solution.risk / sigma)):
            with mp.workdps(32):
                part = mp.quad(
                    lambda t, i=i, size=size: rates(t)[i] / size, cuts, method="gauss-legendre"
                )
            parts.append(part * size)
        return mp.matrix([parts])

    low = min(max(neck, near), far)
    inside = neck if mp.isfinite(neck) else low + mp.sign(neck) * 10**3
    if near < neck < far or g(inside) > a:
        options = [leg(low, near) + leg(low, far)]
    else:
        outside = low
        for _ in range(mp.prec + 20):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if g(middle) < a else (inside, middle)
        one, other = leg(outside, near), leg(outside, far)
        options = [one + other, (one - other).apply(abs)]
    angle, length, risk = min(options, key=lambda option: abs(option[0] - ends.angle))
    return angle, length, sigma * risk
