"""A proof for every equation of every step.

A proof reads the equations as they are shown, and yields expressions that must vanish identically.
A sign is insisted on there and then. A definition is held against the statement of the problem, and
a quoted formula against an independent one. A proof never calls the code that computed the step,
so that a fault there cannot vouch for itself.
"""

from collections.abc import Callable, Iterator, Sequence

from sympy import Expr, Rel

from variational.symbolic.algebra import vanishes
from variational.symbolic.errors import ProofError
from variational.symbolic.model import Model
from variational.symbolic.proofs import branches, curvature, one_radar, system, variation
from variational.symbolic.step import Shown, Step
from variational.symbolic.steps import plan

PROOFS: dict[str, Callable[[Model, Shown], Iterator[Expr]]] = {
    "density": variation.density,
    "functional": variation.functional,
    "lagrangian": variation.lagrangian,
    "variation": variation.variation,
    "euler-lagrange": variation.euler_lagrange,
    "first-integral": variation.first_integral,
    "system": variation.system,
    "written-out": system.written_out,
    "free-end": system.free_end,
    "price": system.price,
    "heading": system.heading,
    "conserved": system.conserved,
    "contact": system.contact,
    "geodesics": curvature.geodesics,
    "neighbours": curvature.neighbours,
    "harmonic": curvature.harmonic,
    "laplacian": curvature.laplacian,
    "curvature": curvature.curvature,
    "uniqueness": curvature.uniqueness,
    "own-density": curvature.own_density,
    "polar": one_radar.polar,
    "clairaut": one_radar.clairaut,
    "orbit": one_radar.orbit,
    "spiral": one_radar.spiral,
    "neck": branches.neck,
    "jacobi": branches.jacobi,
    "inner-match": branches.inner_match,
    "inner": branches.inner,
    "crossing-match": branches.crossing_match,
    "crossing": branches.crossing,
    "outer": branches.outer,
    "circle": branches.circle,
    "circle-values": branches.circle_values,
}


def prove(model: Model, steps: Sequence[Step]) -> None:
    """Prove each step from those before it, or raise `ProofError` at the first that fails."""
    shown: dict[str, tuple[Rel, ...]] = {}
    for number, step in enumerate(steps, 1):
        shown[step.name] = step.equations
        try:
            prove_step(model, step.name, shown)
        except ProofError as error:
            raise ProofError(f"step {number} ({step.name}) is not proved: {error}") from error
    if missing := [name for name in plan(model) if name not in shown]:
        raise ProofError(f"the derivation is incomplete: it lacks the step {missing[0]!r}")


def prove_step(model: Model, name: str, shown: Shown) -> None:
    """Prove the equations `shown` under `name`, taking those of earlier steps as true."""
    if name not in PROOFS:
        raise ProofError("no proof is known for a step of this name")
    try:
        proved = all(vanishes(zero) for zero in PROOFS[name](model, shown))
    except KeyError as error:
        raise ProofError(f"it rests on the step {error}, which does not come before it") from error
    except (ValueError, AttributeError, TypeError, IndexError) as error:
        raise ProofError("its equations are not of the number and form expected") from error
    if not proved:
        raise ProofError("an equation does not follow from the steps before it")
