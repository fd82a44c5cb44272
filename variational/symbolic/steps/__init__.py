"""The steps of the derivation, each computed from the equations of those before it."""

from collections.abc import Callable, Iterator

from sympy import Rel

from variational.symbolic.model import Model
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps import branches, curvature, polar, slack, system, variation

Compute = Callable[[Model, Shown], Step]


def compute_steps(model: Model) -> tuple[Step, ...]:
    """Every step that applies to `model`, in order."""
    steps = []
    shown: dict[str, tuple[Rel, ...]] = {}
    for compute in _plan(model):
        step = compute(model, shown)
        steps.append(step)
        shown[step.name] = step.equations
    return tuple(steps)


def plan(model: Model) -> list[str]:
    """The names of the steps that apply to `model`. Each is named as its function."""
    return [compute.__name__.replace("_", "-") for compute in _plan(model)]


def _plan(model: Model) -> Iterator[Compute]:
    yield from (variation.density, variation.functional, variation.lagrangian, variation.variation)
    yield from (variation.euler_lagrange, variation.first_integral, variation.system)
    yield from (system.written_out, system.free_end, system.price, system.heading)
    if model.absent:
        yield system.conserved
    yield from (system.contact, curvature.geodesics, curvature.neighbours)
    if model.density is not None:
        yield curvature.own_density
        return
    if model.radars != 0:
        yield from (curvature.harmonic, curvature.laplacian)
        yield from (curvature.curvature, curvature.uniqueness)
    if model.radars != 1:
        return
    yield from (polar.polar, polar.clairaut, polar.orbit)
    if model.exponent != 2:
        yield slack.spiral
    if model.exponent == 2 or model.exponent.is_Symbol:
        yield from (branches.neck, branches.jacobi, branches.inner_match, branches.inner)
        yield from (branches.crossing_match, branches.crossing, branches.outer)
        yield from (slack.circle, slack.circle_values)
