"""A proof for every equation of every step.

A proof reads the equations as they are shown, and yields expressions that must vanish identically.
It never calls the code that computed the step, so that a fault there cannot vouch for itself.
"""

from collections.abc import Callable, Iterator, Sequence

from sympy import Expr, Rel

from variational.symbolic.algebra import vanishes
from variational.symbolic.errors import ProofError
from variational.symbolic.model import Model
from variational.symbolic.proofs import curvature, one_radar, system
from variational.symbolic.step import Shown, Step

PROOFS: dict[str, Callable[[Model, Shown], Iterator[Expr]]] = {
    "density": system.density,
    "functional": system.functional,
    "lagrangian": system.lagrangian,
    "euler-lagrange": system.euler_lagrange,
    "first-integral": system.first_integral,
    "system": system.system,
    "written-out": system.written_out,
    "free-end": system.free_end,
    "heading": system.heading,
    "conserved": system.conserved,
    "geodesics": curvature.geodesics,
    "harmonic": curvature.harmonic,
    "curvature": curvature.identity,
    "own-density": curvature.own_density,
    "polar": one_radar.polar,
    "clairaut": one_radar.clairaut,
    "orbit": one_radar.orbit,
    "spiral": one_radar.spiral,
    "jacobi": one_radar.jacobi,
    "inner": one_radar.inner,
    "crossing": one_radar.crossing,
    "outer": one_radar.outer,
    "circle": one_radar.circle,
    "circle-values": one_radar.circle_values,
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


def prove_step(model: Model, name: str, shown: Shown) -> None:
    """Prove the equations `shown` under `name`, taking those of earlier steps as true."""
    if name not in PROOFS:
        raise ProofError("no proof is known for a step of this name")
    try:
        proved = all(vanishes(zero) for zero in PROOFS[name](model, shown))
    except KeyError as error:
        raise ProofError(f"it rests on the step {error}, which does not come before it") from error
    except (ValueError, AttributeError, TypeError) as error:
        raise ProofError("its equations are not of the number and form expected") from error
    if not proved:
        raise ProofError("an equation does not follow from the steps before it")
