"""Exact arguments for the problems whose best path is a taut string.

Each route of a region has one shortest path, its string, which lies in the visibility graph. If L
is uniform, the shortest of all is the best. If the limit is the length of that, only the strings
that tie with it are feasible, and the best is the one of least risk. Either way it is a shortest
path of a finite graph.
"""

import math
from typing import NamedTuple

import numpy as np

from discrete.arrays import Floats
from variational.field.risk import ARITHMETIC, Field
from variational.field.tracing import traced
from variational.problem import Problem
from variational.region.links import Links
from variational.region.sight import END, START
from variational.region.tangents import SUM_ROUNDING, Shortest, Tangents, shortest, tangents

# Beside a string, a density is bounded in this many squares to a link.
SQUARES = 4096
# Where L is uniform, the graph need hold only the strings within this share of the shortest.
TIED = 1e-6


class Strings(NamedTuple):
    """No path is below `lower_bound`. Those of `graph` that are at most `longest` are feasible.

    The best is the one of least `weights`, unless the limit leaves a slack that is too small to
    solve with. A best path then lies within `reach` of a string.
    """

    graph: Tangents
    longest: float
    weights: Floats
    lower_bound: float
    reach: float = 0.0


def is_taut(problem: Problem, field: Field) -> bool:
    """Whether the limit leaves no room for a path to be drawn off the strings."""
    least = shortest(field.region)
    spare = field.frame.max_extra(problem.max_length) - (least.length - 2)
    return problem.taut or spare <= least.clearance


def among_strings(problem: Problem, field: Field, tol: float) -> Strings | None:
    """The argument for a problem whose L is uniform or whose limit is taut; otherwise None."""
    if not (field.is_uniform or is_taut(problem, field)):
        return None
    least, limit = shortest(field.region), 2 + field.frame.max_extra(problem.max_length)
    longest = max(limit, math.fsum(least.string.length)) * (1 + SUM_ROUNDING) + least.rounding
    if field.is_uniform:
        graph = strings_within(field, min(longest, least.length * (1 + TIED)))
        rate = float(field(np.zeros(1, dtype=complex), 0)[0, 0]) * (1 - ARITHMETIC)
        return Strings(graph, longest, graph.links.length, rate * (least.length - least.rounding))
    graph = strings_within(field, longest)
    pieces, reach = traced(field, graph.links, tol), 0.0
    risks = np.bincount(pieces.link, pieces.risk).astype(float)
    if problem.taut or not least.clearance:
        with np.errstate(invalid="ignore"):
            doubts = np.bincount(pieces.link, pieces.error + pieces.rounding)
            lows = np.where(risks < np.inf, np.fmax(risks - doubts, 0), np.inf)
    else:
        reach = reach_of(least, longest)
        lows = least_beside(field, graph.links, reach, tol)
    bound = 0.0 if field.density.sampled else float(graph.distances(lows, END)[START])
    return Strings(graph, longest, risks, bound, reach)


def strings_within(field: Field, length: float) -> Tangents:
    """The links of the strings of at most this length."""
    return tangents(field.region, length).within(length)


def reach_of(string: Shortest, length: float) -> float:
    """How far a path of the length l can be from its route's string: √(l² − s²)/2."""
    return math.sqrt((length - string.length + string.rounding) * 2 * length) / 2


def least_beside(field: Field, links: Links, reach: float, tol: float) -> Floats:
    """For each link, a bound on the integral along it of the least L within `reach`."""
    pieces = traced(field.radars_alone, links, tol)
    middles = links.point(pieces.link, (pieces.first + pieces.last) / 2)
    distances = field.nearest(middles) - (pieces.last - pieces.first) / 2
    with np.errstate(all="ignore"):
        # σ/(d + h)ⁿ = σ/dⁿ (1 + h/d)⁻ⁿ. A piece that is on a radar counts for nothing.
        kept = (1 + reach / distances) ** -field.radars[:, 3].max(initial=0)
        lows = np.fmax(pieces.risk - pieces.error - pieces.rounding, 0) * kept
    total = np.bincount(pieces.link, np.where(pieces.risk < np.inf, lows, 0))
    shares = (np.arange(SQUARES) + 0.5) / SQUARES
    for link, length in enumerate(links.length):
        widths = np.full(SQUARES, length / SQUARES / 2 + reach)
        bounds = field.density.enclose(links.point(link, length * shares), widths)
        total[link] += length * bounds.least_positive.mean()
    return np.asarray(total)
