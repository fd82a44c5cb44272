"""Writes the suites of validation/suites. Each optimum is a closed form, or is proved.

    python -m benchmarks.suites [FOLDER]

A released suite never changes, so this only shows where its figures come from.
"""

import cmath
import math
import sys
from pathlib import Path

import numpy as np
import shapely

from variational import Disc, Polygon, Problem, Raster, solve, solve_exact
from variational.files.documents import to_json
from variational.files.schema import problem_document

A, B = (-1, 0), (1, 0)
# A place on a map, in metres.
EAST, NORTH = 500_000, 4_000_000
box = Polygon.box


def _on_map(problem, scale=1000):
    """The same radars and boxes in metres, far from the origin."""

    def moved(x, y):
        return EAST + round(scale * x, 6), NORTH + round(scale * y, 6)

    return problem.replace(
        start=moved(*problem.start),
        end=moved(*problem.end),
        radars=[(*moved(r.x, r.y), r.sigma * scale**2) for r in problem.radars],
        max_length=problem.max_length and scale * problem.max_length,
        **{
            key: [Polygon([moved(*v) for v in shape.vertices]) for shape in getattr(problem, key)]
            for key in ("keep_in", "keep_out")
        },
    )


def one_radar():
    def past(x, y, limit, exponent=2, sigma=1):
        return Problem(A, B, [(x, y, sigma)], max_length=limit, exponent=exponent)

    report = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    yield "radial", "The best path is the straight line away from the radar", past(-2, 0, 3)
    yield "far", "A far radar bends the path a little, and the limit is slack", past(0, 4, 3)
    yield "slack", "A circular arc, with length to spare", past(0.3, 2, 3)
    yield "weak-decay", "Exponent 1, with length to spare", past(0.2, 1, 4, 1)
    yield "bound", "The limit binds", past(0, 1, 2.4)
    yield "report", "The example of Zabarankin's report", report
    yield (
        "reversed",
        "The same from end to start",
        report.replace(start=report.end, end=report.start),
    )
    yield (
        "upright",
        "The ends are one above the other",
        Problem((1, -1), (1, 2), [(0.5, 0)], max_length=4),
    )
    yield (
        "diagonal",
        "The ends lie on a grid's diagonal",
        Problem((0, 0), (3, 3), [(2, 1)], max_length=5),
    )
    yield (
        "askew",
        "The chord lies between a grid's directions",
        Problem((0, 0), (5, 1), [(2, 1.5)], max_length=6),
    )
    yield "heavy", "A weight of a million, which must not be dropped", past(0.4, -0.5, 3, sigma=1e6)
    yield "fraction", "An exponent that is not whole", past(-0.3, 0.4, 3, 2.5)
    yield "steep", "Exponent 4", past(0.1, 0.3, 3, 4)
    yield (
        "steeper",
        "Exponent 8, where the risk gathers in a short stretch",
        past(0.2, -0.5, 2.5, 8),
    )
    yield "on-the-chord", "The straight line has infinite risk, and two paths tie", past(0, 0, 3)
    yield "off-the-chord", "The two sides nearly tie", past(0.3, 0.01, 2.6)
    yield "integrable", "Exponent ½, where a path may pass close", past(0, 0.1, 3, 0.5)
    yield "long-swing", "The path swings far outside the ends' box", past(0, 0.1, 12)
    yield (
        "map",
        "Coordinates in the millions, too large for single precision",
        _on_map(past(0.2, 0.4, 3)),
    )
    yield (
        "tiny",
        "Ends a few millionths apart, against any fixed step",
        Problem((0, 0), (2e-6, 0), [(1e-6, 5e-7)], max_length=3e-6),
    )
    yield "near-start", "The radar is a hundredth of the chord from the start", past(-0.98, 0.01, 3)
    yield "tight", "A limit 1% above the chord, which a grid's zigzags use up", past(0, 0.2, 2.02)
    yield "tighter", "A limit 0.05% above the chord", past(0.1, 0.05, 2.001)
    yield "taut", "The limit allows the straight line alone", past(0, 0.5, 2)


def _scattered(seed, count, limit, exponent=2):
    rng = np.random.default_rng(seed)
    rows = np.column_stack([rng.uniform(-1.1, 1.1, (count, 2)), rng.uniform(0.5, 2, count)])
    return Problem(A, B, rows.round(2).tolist(), max_length=limit, exponent=exponent)


def radars():
    def among(rows, limit, **more):
        return Problem(A, B, rows, max_length=limit, **more)

    ring = [cmath.rect(0.4, math.pi * (k + 0.5) / 4) - 1 for k in range(8) if k != 3]
    yield (
        "one-side",
        "Two radars on one side, and length to spare",
        among([(-0.5, 2), (0.7, 2.5)], 3),
    )
    yield "between", "By symmetry the straight line is best", among([(0, 1.5), (0, -1.5)], 2.5)
    yield "unequal", "The weights decide where to pass", among([(0, 1, 5), (0, -1, 1)], 2.5)
    yield (
        "silent",
        "A radar of weight 0 on the chord must be ignored",
        among([(0, 0, 0), (0.2, 1.5)], 3),
    )
    yield "twins", "Two radars at one place add up", among([(0, 0.8), (0, 0.8), (0.3, -1)], 2.6)
    yield "slalom", "The best path weaves between them", among([(-0.5, 0.25), (0.5, -0.25)], 2.2)
    yield (
        "round-both",
        "More length makes it better to go round both",
        among([(-0.5, 0.25), (0.5, -0.2)], 4),
    )
    yield (
        "exponents",
        "Each radar has its own exponent",
        among([(-0.4, 0.4, 1, 1), (0.4, -0.3, 0.1, 4)], 2.8),
    )
    yield (
        "lure",
        "The side that starts cheaper ends dearer",
        among([(-0.6, -0.2), (0.5, 0.3, 4), (0.6, 0.9, 4)], 3),
    )
    yield (
        "row",
        "A row of radars with one wider gap",
        among([(0, y) for y in (-1.2, -0.8, -0.4, 0, 0.7, 1.1)], 2.8),
    )
    yield (
        "lattice",
        "Radars on whole tenths, where a grid's nodes lie",
        among([(x, y) for x in (-0.5, 0, 0.5) for y in (-0.5, 0, 0.5)], 3),
    )
    for count in (3, 5, 8, 12):
        yield f"random-{count}", f"{count} radars at random", _scattered(count, count, 3)
    yield (
        "gap",
        "A duality gap: no price on length gives the best path",
        among([(0, 0.3), (0, -0.35)], 2.45),
    )
    yield (
        "weights",
        "Weights that span six powers of ten",
        among([(-0.3, 0.1, 1e-3), (0.2, -0.9, 1e3), (0.5, 0.6, 1)], 2.7),
    )
    yield "steep", "Eight radars with exponent 4", _scattered(104, 8, 3, 4)
    yield "map", "Coordinates in the millions", _on_map(_scattered(105, 5, 3))
    yield (
        "ring",
        "The only door faces away from the end",
        among([(round(z.real, 3), round(z.imag, 3)) for z in ring], 6, exponent=4),
    )
    yield "random-20", "20 radars, and many routes that come close", _scattered(20, 20, 2.6)
    yield "random-40", "40 radars", _scattered(40, 40, 2.4)
    yield "tight", "A limit 1% above the chord", _scattered(106, 8, 2.02)
    yield (
        "tighter",
        "A limit 0.1% above it, and a radar on the chord",
        among([(0.2, 0), (-0.4, 0.1)], 2.002),
    )


def obstacles():
    room = box(0, 0, 10, 8)

    def within(shapes, start=(1, 4), end=(9, 4), **more):
        return Problem(
            start,
            end,
            keep_in=more.pop("keep_in", room),
            keep_out=shapes,
            **(more or {"density": 1}),
        )

    rows = ["........", ".###.##.", "...#..#.", "##.##.#.", "...#....", ".#####.#", "........"]
    maze = Raster([[cell == "#" for cell in row] for row in rows])
    block, cup = box(4, 2, 6, 5), [(4, 1), (7, 1), (7, 6), (4, 6), (4, 5), (6, 5), (6, 2), (4, 2)]
    comb = [
        box(x, 0 if k % 2 else 2, x + 0.4, 6 if k % 2 else 8) for k, x in enumerate((2, 4, 6, 8))
    ]
    posts = [Disc(x, y + x % 3 / 3, 0.55) for x in (2.5, 4, 5.5, 7) for y in (1, 2.5, 4, 5.5, 7)]
    yield "empty", "The straight line, askew to a grid", within([], (1, 1), (9, 4))
    yield "block", "Two corners to go round, and not to cut", within([block])
    yield "disc", "An arc along a disc", within([Disc(5, 3.5, 2)])
    yield "triangle", "Edges askew to a grid", within([Polygon([(5, 6), (3, 0.5), (7.5, 1)])])
    yield "tie", "The two ways round tie", within([box(4, 2, 6, 6)])
    yield (
        "bend",
        "A room that is not convex",
        within(
            [], (1, 7), (9, 1), keep_in=Polygon([(0, 0), (10, 0), (10, 2), (2, 2), (2, 8), (0, 8)])
        ),
    )
    yield (
        "hole",
        "The obstacle is a hole in the room",
        within([], keep_in=shapely.box(0, 0, 10, 8) - shapely.box(3, 1, 7, 6)),
    )
    yield "overlap", "Obstacles that overlap are one", within([box(3, 1, 6, 5), Disc(6, 5, 1.5)])
    yield "cup", "A dead end that lies straight ahead", within([Polygon(cup)])
    yield "on-the-wall", "The ends lie on an obstacle's edges", within([block], (4, 4), (6, 3))
    yield "grazing", "The straight line runs along an edge", within([box(4, 1, 6, 4)])
    yield "comb", "Back and forth, far longer than the chord", within(comb)
    yield (
        "maze",
        "An occupancy grid, with row 0 the lowest",
        within([maze], (0.5, 4.5), (5.5, 2.5), keep_in=box(0, 0, 8, 7)),
    )
    yield "posts", "Twenty discs, and many routes that come close", within(posts)
    yield "map", "Coordinates in the millions", _on_map(within([block]))
    yield "thin-wall", "A wall thinner than any grid's step", within([box(5.01, 0, 5.011, 7)])
    yield (
        "narrow-door",
        "A door a hundredth wide saves a long way round",
        within([box(4.9, 1, 5.1, 4.43), box(4.9, 4.44, 5.1, 8)]),
    )
    yield (
        "touching-corners",
        "No path passes between squares that touch at a corner",
        within([box(3, 4, 5, 6), box(5, 1, 7, 4)], (3, 2), (7, 6)),
    )
    yield (
        "touching-discs",
        "Nor between discs that touch",
        within([Disc(5, 5, 1), Disc(5, 2.5, 1.5)]),
    )
    yield "fenced", "A radar presses the path against the fence", within([], radars=[(5, 3)])
    yield (
        "hidden-radar",
        "A radar within an obstacle still counts",
        within([block], radars=[(5, 4.5), (5, 8, 0.3)]),
    )
    yield (
        "detour",
        "The longer way round has less risk",
        within([block], radars=[(5, 6)], max_length=12),
    )
    yield (
        "no-detour",
        "The limit rules that way out",
        within([block], radars=[(5, 6)], max_length=8.8),
    )
    yield (
        "tight",
        "A limit 0.2% above the shortest way",
        within([block], radars=[(3, 6)], max_length=8.34),
    )


def classics():
    def problem(density, a, b, fence, **more):
        return Problem(a, b, density=density, keep_in=fence, **more)

    def half_plane(a, b, fence):
        return problem("1/y", a, b, fence), math.acosh(1 + math.dist(a, b) ** 2 / (2 * a[1] * b[1]))

    def curved(sign, a, b, fence):
        one, two = (1 + sign * (x * x + y * y) for x, y in (a, b))
        half = (math.asin if sign > 0 else math.asinh)(math.dist(a, b) / math.sqrt(one * two))
        return problem(f"2/(1 + {sign}*(x^2 + y^2))", a, b, fence), 2 * half

    def conformal(density, image, a, b, fence):
        """L = |f′|, so the risk is a distance in the plane of f."""
        return problem(density, a, b, fence), abs(image(complex(*a)) - image(complex(*b)))

    def cycloid(first, last):
        a, b = ((t - math.sin(t), math.cos(t) - 1) for t in (first, last))
        fence = box(-0.5, -3, 7, 0 if not first else -0.05)
        return problem("1/sqrt(-2*9.81*y)", a, b, fence), (last - first) / math.sqrt(9.81)

    def catenary(c, left, right, lift=0.0):
        """y + λ = c cosh(x/c), with λ as `lift`."""
        a, b = ((x, c * math.cosh(x / c) - lift) for x in (left, right))
        length = c * (math.sinh(right / c) - math.sinh(left / c))
        area = c / 2 * (right - left + c / 2 * (math.sinh(2 * right / c) - math.sinh(2 * left / c)))
        limit = {"max_length": length} if lift else {}
        return problem("y", a, b, box(-1, 0.5, 1, 2), **limit), area - lift * length

    def layers(above, below, a, b, risk):
        return problem(f"{above} if y > 0 else {below}", a, b, box(-8, -5, 8, 5)), risk

    square, fade = (lambda z: z * z / 2), (lambda z: cmath.exp(-1j * z))
    north = problem(
        f"1/(y - {NORTH})",
        (EAST, NORTH + 1000),
        (EAST + 2000, NORTH + 1000),
        box(EAST - 500, NORTH + 500, EAST + 2500, NORTH + 2000),
    )
    yield (
        "half-plane",
        "Poincaré's half-plane: an arc of a circle",
        *half_plane((-1, 1), (1, 1), box(-2, 0.5, 2, 2)),
    )
    yield (
        "half-plane-upright",
        "The same, straight up",
        *half_plane((0, 1), (0, 3), box(-1, 0.5, 1, 4)),
    )
    yield (
        "half-plane-askew",
        "The same, between two heights",
        *half_plane((0, 0.5), (2, 2), box(-1, 0.25, 3, 3)),
    )
    yield (
        "sphere",
        "A great circle, in Maxwell's fish-eye",
        *curved(1, (-0.5, 0.5), (0.8, 0.1), box(-1.5, -1.5, 1.5, 1.5)),
    )
    yield "disc", "Poincaré's disc", *curved(-1, (-0.6, 0.3), (0.5, 0.5), Disc(0, 0, 0.9))
    yield (
        "hyperbola",
        "L is the distance from a point",
        *conformal("hypot(x, y)", square, (2, -1), (1, 0.7), box(0.5, -1.5, 3, 1.5)),
    )
    yield (
        "atmosphere",
        "L grows exponentially with height",
        *conformal("exp(y)", fade, (-0.8, 0), (0.9, 0.3), box(-1.5, -1.5, 1.5, 1)),
    )
    yield (
        "mirage",
        "A ray in a mirage is a parabola",
        problem("sqrt(y)", (-1, 1.25), (1, 1.25), box(-1.5, 0.6, 1.5, 2)),
        13 / 6,
    )
    yield "catenoid", "The soap film between two rings", *catenary(1, -0.5, 0.5)
    yield "catenoid-askew", "The same, with unequal rings", *catenary(0.8, -0.2, 0.7)
    yield "chain", "A hanging chain: the limit binds", *catenary(1.5, -0.7, 0.7, 0.5)
    yield "cycloid", "The brachistochrone, from a running start", *cycloid(1, 3)
    yield "cycloid-rising", "It dips below its end", *cycloid(1, 4.8)
    yield "snell", "Refraction: the path has a corner", *layers(3, 4, (-4, 3), (3, -4), 35)
    yield "head-wave", "It runs along the cheap side of a jump", *layers(5, 3, (-7, 2), (7, 2), 58)
    yield "map", "Coordinates in the millions", north, math.acosh(3)
    yield (
        "sphere-far",
        "Ends nearly opposite, where many paths nearly tie",
        *curved(1, (-0.9, 0.1), (0.9, 0.1), box(-1.5, -1.5, 1.5, 1.5)),
    )
    yield (
        "atmosphere-deep",
        "It dives far below the ends",
        *conformal("exp(y)", fade, (-1.5, 0), (1.5, 0), box(-2, -4, 2, 1)),
    )
    yield (
        "disc-edge",
        "Both ends are near where L is infinite",
        *curved(-1, (-0.7, 0.68), (0.7, 0.68), Disc(0, 0, 0.99)),
    )
    yield (
        "half-plane-wide",
        "L falls fifty-fold along the path",
        *half_plane((-5, 0.1), (5, 0.1), box(-6, 0.05, 6, 6)),
    )
    yield "from-rest", "L is infinite at the start, but its integral is not", *cycloid(0, math.pi)


def _exact(problem):
    return float(solve_exact(problem, digits=20).risk)


def _proved(problem):
    path = solve(problem, effort=10)
    assert path.proved, problem
    return path.risk


SUITES = {
    "one-radar": (one_radar, _exact),
    "radars": (radars, _proved),
    "obstacles": (obstacles, _proved),
    "classics": (classics, None),
}


def cases(name):
    """The documents of a suite."""
    problems, optimum = SUITES[name]
    for key, comment, problem, *known in problems():
        risk = float(known[0]) if known else optimum(problem)
        yield {"id": key, "comment": comment, "risk": risk, "problem": problem_document(problem)}


def main(folder=Path(__file__).parents[1] / "validation" / "suites"):
    for name in SUITES:
        lines = "".join(to_json(case) + "\n" for case in cases(name))
        Path(folder, f"{name}.jsonl").write_text(lines, "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
