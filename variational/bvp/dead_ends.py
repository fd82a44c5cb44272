"""Why a descent in a density found no smooth path, from the place where it stopped."""

import math
from dataclasses import replace

import numpy as np

from discrete.arrays import Points
from variational.errors import ConvergenceError, NoOptimum
from variational.field.plane import as_points
from variational.field.risk import BLUR, Field
from variational.ritz.relax import Relaxed, Relaxer
from variational.ritz.sliding import SlidingSpline

ON_A_GRID = "use solve_discrete for the best path on a grid"
# L has vanished where it is below the first share of its mean along the path, and all but
# vanished below the second.
VANISHED, LOW_GROUND = 3e-4, 0.02
# The infimum is given if two splines agree to this share.
INFIMUM_ACCURACY = 5e-7
# A feature is fine if it is under this many half-chords wide, and a path has many if it has these.
FINE, MANY_FEATURES = 1e-6, 500
# An obstacle to the descent is sought within this many half-chords of the path.
NEAR = 10 * BLUR
# The work allowed for a closer look.
WORK = 3e8


def _shown(field: Field, z: complex) -> str:
    x, y = field.frame.outward(np.array(z))
    digits = max(0, 3 - math.floor(math.log10(field.frame.unit)))
    return f"({round(x, digits) + 0:.12g}, {round(y, digits) + 0:.12g})"


def jump_near(field: Field, z: Points, reach: float) -> str | None:
    """Where the density jumps, within `reach` of canonical points, and which part of it does."""
    from variational.density import jumps  # only a density needs SymPy

    if not field.tape.may_jump:
        return None
    places = as_points(field.frame.outward(z))
    if (place := jumps.find_jump(field.tape, places, reach * field.frame.unit)) is None:
        return None
    where = complex(field.frame.inward(np.array([place.real, place.imag])))
    return f"{', '.join(map(str, jumps.switches(field.density)))} jumps at {_shown(field, where)}"


def dead_end(
    field: Field, relaxer: Relaxer, stuck: Relaxed, max_extra: float, bound: float
) -> Exception:
    """The error for a spline that was still going down when it could go no further."""
    if not stuck.risk < math.inf:
        return ConvergenceError(
            "no spline could be laid along the path, as the density is not positive beside it or "
            f"has features under 1e-12 of the chord; widen them, or {ON_A_GRID}"
        )
    unit, spline = field.frame.risk_unit, SlidingSpline(stuck.control, field)
    if spline.by_zero(VANISHED).any() and (infimum := _infimum(field, relaxer, stuck, max_extra)):
        place = _shown(field, complex(*spline.points[spline.densities.argmin()]))
        return NoOptimum(
            f"there is no best path: the risk falls towards the infimum {infimum * unit:.6g} as "
            f"the path nears {place}, where the density vanishes; set a shorter max_length, or "
            "add a small constant to the density",
            infimum * unit,
            min(bound, infimum) * unit,
        )
    cause = obstacle(field, stuck) or "would not settle; try a slightly different max_length"
    return ConvergenceError(
        f"no smooth path was found: the best so far, of risk {stuck.risk * unit:.4g}, {cause}, "
        f"or {ON_A_GRID}"
    )


def obstacle(field: Field, path: Relaxed) -> str | None:
    """What a spline meets that no smooth path can follow, with the remedy."""
    spline = SlidingSpline(path.control, field)
    z = as_points(spline.points)
    if (low := spline.by_zero(VANISHED)).any():
        place = _shown(field, z[low][spline.densities[low].argmin()])
        return f"nears {place}, where the density vanishes; add a small constant to it"
    if jump := jump_near(field, z, NEAR):
        return f"meets a jump: {jump}; write each step with tanh"
    inner = z[np.minimum(abs(z - 1), abs(z + 1)) > 2 * NEAR]
    rough = inner[np.isinf(field.density_in(inner, np.full(len(inner), NEAR)).roughness)]
    beside = field.user_density((rough[:, None] + NEAR * 1j ** np.arange(4)).ravel(), 0)[0]
    if np.isnan(beside).any():
        place = _shown(field, rough[np.isnan(beside).argmax() // 4])
        return f"meets the edge of the density's domain at {place}; make it rise smoothly there"
    if spline.least_scale < FINE:
        place, width = (
            _shown(field, z[spline.scales.argmin()]),
            spline.least_scale * field.frame.unit,
        )
        return f"meets a feature at {place} that is only about {width:.0e} wide; widen it"
    if len(rough):
        place = _shown(field, rough[len(rough) // 2])
        return f"meets a kink at {place}; round it off, as sqrt(u**2 + 1e-6) does Abs(u)"
    if spline.span > MANY_FEATURES:
        return f"meets some {spline.span:.0f} features in turn; make them fewer or wider"
    return None


def _infimum(field: Field, relaxer: Relaxer, stuck: Relaxed, max_extra: float) -> float | None:
    """The risk that a spline approaches, if finer ones agree. What lies by a zero tends to 0."""
    previous = math.inf
    for spacing in relaxer.spacing * np.array([1, 0.7, 0.5, 0.35]):
        stuck = replace(relaxer, spacing=spacing).relax(stuck.control, max_extra, max_work=WORK)
        if stuck.multiplier or not stuck.risk < math.inf:
            break
        spline = SlidingSpline(stuck.control, field)
        low = spline.by_zero(VANISHED)
        risk = stuck.risk - float(spline.risks[low].sum())
        # Near a zero, a path that has come all the way runs straight down to it.
        wasted = spline.risks @ (spline.slant * (spline.by_zero(LOW_GROUND) & ~low))
        if max(abs(risk - previous), wasted) < INFIMUM_ACCURACY * risk:
            return risk
        previous = risk
    return None
