"""The steps of the derivation, each computed from the equations of those before it."""

from collections.abc import Callable, Iterator

from sympy import Rel

from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps import branches, curvature, polar, slack, system


def compute_steps(model: Model) -> tuple[Step, ...]:
    """Every step that applies to `model`, in order."""
    steps = []
    shown: dict[str, tuple[Rel, ...]] = {}
    for compute in _plan(model):
        step = compute(model, shown)
        steps.append(step)
        shown[step.name] = step.equations
    return tuple(steps)


def _plan(model: Model) -> Iterator[Callable[[Model, Shown], Step]]:
    yield from (system.density, system.functional, system.lagrangian, system.euler_lagrange)
    yield from (system.first_integral, system.system, system.written_out, system.free_end)
    yield system.heading
    if model.absent:
        yield system.conserved
    yield curvature.geodesics
    if model.density is not None:
        yield curvature.own_density
        return
    if model.radars != 0:
        yield from (curvature.harmonic, curvature.identity)
    if model.radars != 1:
        return
    yield from (polar.polar, polar.clairaut, polar.orbit)
    if model.exponent != 2:
        yield slack.spiral
    if model.exponent == 2 or model.exponent.is_Symbol:
        yield from (branches.jacobi, branches.inner, branches.crossing, branches.outer)
        yield from (slack.circle, slack.circle_values)
