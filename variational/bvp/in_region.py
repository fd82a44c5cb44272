"""The best path of a route in a region: `solve_bvp` on each free arc, all with one λ."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from variational.bvp.continuation import resized
from variational.bvp.error_estimate import Solution, measure
from variational.bvp.refinement import Task, refine
from variational.bvp.strategies import first_success
from variational.bvp.with_density import local_minimum, with_stubs
from variational.contact.chain import Arc, Chain, chords, pushed_back
from variational.contact.relax import ChainRelaxer
from variational.contact.settle import Accuracy, Settler
from variational.errors import ConvergenceError
from variational.field.curve import Curve
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.region.region import Region
from variational.ritz.field import SPACING, relaxer_for
from variational.ritz.relax import FAR, Relaxed

# Arcs are solved to this share of `tol`, so that their lengths vary smoothly with λ; but to no less
# than the second figure.
ARC_SHARE, FINEST = 0.01, 1e-12
# The limit is met to this share of `tol`.
LIMIT_SHARE = 0.2
# An arc may be this many half-chords behind the boundary, and meet it at this angle.
DEPTH, ANGLE = 1e-11, 1e-7
# Pieces on the boundary are this many local scales long, times the sixth root of `tol`.
WALL_SPACING = 0.6
# The splines that an arc is solved from, in their spacing.
FINENESS = (1, 0.5, 0.25)


def _solved_arc(
    task: Task, relaxer: ChainRelaxer, arc: Arc, multiplier: float
) -> tuple[Arc | None, float]:
    """An arc's solution, once its spline has settled."""
    arc_or_none, work = relaxer.relax_arc(arc, multiplier)
    if arc_or_none is None or not arc_or_none.settled:
        return arc_or_none, work
    arc, free = arc_or_none, replace(relaxer.free, most_steps=10 * relaxer.free.most_steps)
    task = replace(task, relaxer=free, tol=max(ARC_SHARE * task.tol, FINEST), multiplier=multiplier)
    for share in FINENESS:
        guess = replace(free, spacing=share * free.spacing).relax(
            arc.control, 4 * (2 + arc.length), multiplier=multiplier, least_multiplier=multiplier
        )
        try:
            solution = refine(task, guess, None)
        except ConvergenceError:
            if share == FINENESS[-1]:
                raise
        else:
            break
    return arc._replace(curve=solution.curve, error=solution.error * solution.risk), work


def in_region(task: Task, guess: Relaxed) -> Solution:
    """The solution near a chain of splines."""
    relaxer = task.relaxer
    assert isinstance(relaxer, ChainRelaxer)
    if not guess.control.contacts and (free := _untouched(task, relaxer, guess)) is not None:
        return free
    accuracy = Accuracy(DEPTH, ANGLE, LIMIT_SHARE * task.tol, WALL_SPACING * task.tol ** (1 / 6))
    settler = Settler(
        task.field, relaxer.region, relaxer.rays, partial(_solved_arc, task, relaxer), accuracy
    )
    # A free arc that swings far out hardly feels how far, so it is approached from a λ above 0.
    far = guess.extra_length > FAR * task.field.size
    multiplier = guess.multiplier or guess.least_density * far
    # The arcs are fitted afresh, which aims any stub.
    chain = Chain(tuple(Arc(arc.points) for arc in guess.control.arcs), guess.control.contacts)
    found = settler.within_limit(chain, task.max_extra, multiplier)
    if found.curve is None or not found.met:
        raise ConvergenceError("its contacts with the boundary did not settle within the limit")
    limit = task.max_extra if found.multiplier else None
    solution = _measured(task.field, relaxer.region, found.curve, found.multiplier, limit)
    if task.field.density is not None:
        solution = with_stubs(task, solution)
    if not solution.error <= max(task.tol, solution.rounding):
        raise ConvergenceError(f"its error stayed at {solution.error:.0e}")
    return solution


def _untouched(task: Task, relaxer: ChainRelaxer, guess: Relaxed) -> Solution | None:
    """The solution without the shapes, if that keeps to them."""
    plain, (arc,) = relaxer_for(task.field, SPACING, hold_route=True), guess.control.arcs
    if arc.control is None:
        return None
    spline = plain.relax(
        arc.control,
        guess.extra_length if guess.multiplier else task.max_extra,
        multiplier=guess.multiplier,
    )
    task = replace(task, relaxer=plain)
    try:
        spline = resized(task, spline, task.max_extra) if guess.multiplier else spline
        solution = (first_success if task.field.density is None else local_minimum)(task, spline)
    except ConvergenceError:
        return None
    region, rays = relaxer.region, relaxer.rays
    z = chords(region.boundary, solution.curve, max(DEPTH, region.boundary.grain))
    kept = len(pushed_back(region, rays, Arc(z), z, max(DEPTH, region.boundary.grain))) == 1
    return solution if kept and rays.word(as_rows(z)) == rays.word(guess.points) else None


def _measured(
    field: Field, region: Region, curve: Curve, multiplier: float, limit: float | None
) -> Solution:
    """Measure a curve with its contacts. These lie on the boundary, a margin off the shapes."""
    solution, shaken = measure(field, curve, multiplier, limit), 0.0
    for first, last, *_ in curve.touches:
        touched = curve.nodes[first : last + 1]
        turning = abs(np.diff(curve.headings[max(first - 1, 0) : last + 2])).sum()
        with np.errstate(all="ignore"):
            density = np.nanmax(field(touched, 0)[0], initial=0.0)
        # A gap lengthens the path by itself times the turning, or by itself at an end.
        longer = turning + (first == 0) + (last == len(curve.nodes) - 1)
        shaken += region.outlines.gaps(touched).max() * (density + (density + multiplier) * longer)
    return replace(
        solution, rounding=solution.rounding + float(shaken / (solution.risk or math.inf))
    )
