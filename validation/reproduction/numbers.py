"""Each number that the report prints, beside ours."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ellipj

from validation.comparison import EXACT_AGREEMENT
from validation.example import EXAMPLE, PRINTED_GRIDS, PRINTED_SMOOTH, square_grid
from validation.findings import excess
from validation.reproduction.results import Results

PRINTED_C = "3.1419"
# By cells: the nodes, the arcs and the error in per cent.
PRINTED_GRAPHS = {42: ("1849", "28056", "1"), 84: ("7225", "112560", "0.9")}


@dataclass(frozen=True)
class Number:
    """A quantity, the report's digits for it, and our value."""

    name: str
    printed: str
    ours: float
    misprint: bool = False

    @property
    def agrees(self) -> bool:
        """Whether ours rounds to the digits printed."""
        return f"{self.ours:.{len(self.printed.partition('.')[2])}f}" == self.printed


def constant(results: Results, name: str) -> float:
    """κ, a or C of the example's closed form."""
    return float(results.exact.constants[name])


def numbers(results: Results) -> Iterator[Number]:
    exact, free, straight = results.exact, results.free, results.straight
    yield Number("Straight line: risk", "8.857", float(straight.risk))
    yield Number("Straight line: length", "2.0", float(straight.length))
    yield Number("No limit: risk", "3.2", float(free.risk))
    yield Number("No limit: length", "5.536", float(free.length))
    yield Number("Limit 3.2: risk, closed form", PRINTED_SMOOTH[0], float(exact.risk))
    yield Number("Limit 3.2: risk, BVP", PRINTED_SMOOTH[0], results.smooth.risk)
    yield Number("Limit 3.2: length", PRINTED_SMOOTH[1], float(exact.length))
    yield Number("Limit 3.2: $\\kappa$", "0.7378", constant(results, "kappa"))
    yield Number("Limit 3.2: $a$", "0.9414", constant(results, "a"))
    yield Number("Limit 3.2: $C$", PRINTED_C, constant(results, "C"), misprint=True)
    errors = {}
    for (cells, reach), (risk, length) in PRINTED_GRIDS.items():
        grid, path = square_grid(cells, reach), results.grids[cells, reach]
        nodes, arcs, error = PRINTED_GRAPHS[cells]
        errors[cells] = 100 * excess(path.risk, float(exact.risk))
        yield Number(f"{cells} cells: nodes", nodes, grid.nodes)
        yield Number(f"{cells} cells: arcs", arcs, grid.arcs)
        yield Number(f"{cells} cells: risk", risk, path.risk)
        yield Number(f"{cells} cells: length", length, path.length)
        yield Number(f"{cells} cells: error, %", error, errors[cells])
    yield Number("Gain from 42 to 84 cells, %", "0.1", errors[42] - errors[84])


def start_radius(results: Results, phase: float) -> float:
    """ρ = (1 + κ)/a · sn(Ψ/(1 + κ) + C, κ) at the start: equation (15) with C = `phase`."""
    kappa, a = constant(results, "kappa"), constant(results, "a")
    angle = math.atan2(EXAMPLE.start[1], EXAMPLE.start[0])
    return (1 + kappa) / a * float(ellipj(angle / (1 + kappa) + phase, kappa**2)[0])


def is_convex(results: Results) -> bool:
    """Whether the slope of the least risk against the limit never falls."""
    limits = np.array([path.problem.max_length for path in results.curve], dtype=float)
    slopes = np.diff([path.risk for path in results.curve]) / np.diff(limits)
    # Where the limit is slack the slope is 0, up to the solver's error.
    return bool((np.diff(slopes) > -EXACT_AGREEMENT).all())


def disagreements(results: Results) -> list[str]:
    """What differs from the report, other than its known slips."""
    found = [
        f"{number.name}: the report has {number.printed}, and we have {number.ours:.9g}"
        for number in numbers(results)
        if not (number.agrees or number.misprint)
    ]
    radius = start_radius(results, constant(results, "C"))
    if not math.isclose(radius, math.hypot(*EXAMPLE.start), rel_tol=EXACT_AGREEMENT):
        found.append(f"our C puts the start at radius {radius:.9g}")
    if not is_convex(results):
        found.append("our least risk is not convex in the limit")
    return found
