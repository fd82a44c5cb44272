"""Measures a curve afresh: its risk, its length, and how well it satisfies system (9)."""

import sys
from dataclasses import dataclass

import numpy as np

from variational import equations
from variational.field import Field
from variational.frame import Array, excess_length
from variational.quadrature import ERROR_WEIGHTS, WEIGHTS
from variational.smooth.curve import Curve

# The change of frame passes σ through a logarithm, and sums add their own rounding.
ARITHMETIC = 2e-13


@dataclass(frozen=True, eq=False)
class Solution:
    """A measured curve in the canonical frame. `error` and `rounding` are relative to the risk.

    `error` shrinks with the mesh; `rounding` does not. `residual` is the largest angle that the
    curve would stray from system (9) over one local scale.
    """

    curve: Curve
    multiplier: float
    active: bool
    risk: float
    excess: float
    error: float
    rounding: float
    residual: float
    piece_risks: Array
    least_density: float

    @classmethod
    def point(cls) -> "Solution":
        """The path that stays at the start: it is 2 shorter than the canonical chord."""
        curve = Curve(np.full(2, -1 + 0j), np.zeros(2), np.zeros((1, 6), dtype=complex))
        return cls(curve, 0.0, False, 0.0, -2.0, 0.0, 0.0, 0.0, np.zeros(1), 0.0)


def audit(field: Field, curve: Curve, multiplier: float | None, excess: float | None) -> Solution:
    """Measure a curve that should be `excess` longer than the chord, or is free if that is None.

    `multiplier` is None for a segment that the limit holds straight, which need not satisfy (9).
    """
    z, velocity = curve.sampled(0), curve.sampled(1)
    speed = abs(velocity)
    density, by_x, by_y = _on_pieces(field, z)
    piece_risks = (density * speed) @ WEIGHTS
    risk, reached = float(piece_risks.sum()), float((excess_length(velocity) @ WEIGHTS).sum())
    error = float(abs((density * speed) @ ERROR_WEIGHTS).sum())
    # Moving the curve by a rounding error of its coordinates changes L by this much.
    shaken = ((np.hypot(by_x, by_y) * (1 + abs(z)) * speed) @ WEIGHTS).sum()
    rounding = ARITHMETIC * risk + float(shaken) * sys.float_info.epsilon
    residual = 0.0
    if multiplier is not None:
        total = density + multiplier
        wanted = equations.motion().curvature(np.angle(velocity), multiplier, density, by_x, by_y)
        actual = (curve.sampled(2) / velocity).imag / speed
        stray = (actual - wanted[0]) * field.local_scale(curve.nodes[:-1])[:, None]
        residual = float(abs(stray).max())
        # R + λl is stationary, so a stray angle costs its square: ∫ (L + λ) stray² ds at most.
        error += float(((total * stray**2 * speed) @ WEIGHTS).sum())
    if multiplier is not None and excess is not None:
        # dR/dl* = −λ corrects for the curve's miss of the limit. The miss still counts as error,
        # both in risk and in length, since users re-integrate the curve itself.
        miss = reached - excess
        error += abs(miss) * max(abs(multiplier), risk / (2 + excess))
        risk, reached = risk + multiplier * miss, excess
    size = risk or 1.0
    return Solution(
        curve,
        multiplier or 0.0,
        excess is not None,
        risk,
        reached,
        error / size,
        rounding / size,
        residual,
        piece_risks,
        float(density.min()),
    )


def _on_pieces(field: Field, z: np.ndarray) -> Array:
    """L, L_x and L_y at the quadrature nodes; each piece starts where the last one ends."""
    values = field(np.append(z[:, :-1], z[-1, -1]), 1)
    inner = values[:, :-1].reshape(3, len(z), -1)
    return np.concatenate([inner, values[:, z.shape[1] - 1 :: z.shape[1] - 1, None]], axis=2)
