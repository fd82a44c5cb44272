"""The Euler–Lagrange residual along a curve that the user shapes."""

import numpy as np
from scipy.interpolate import make_interp_spline

from discrete.arrays import Floats, Points
from validation.explorer.scene import Handle
from validation.explorer.sheet import Sheet
from validation.explorer.wording import number
from variational.field.plane import arc_lengths, as_points, as_rows
from variational.field.risk import Field
from variational.grid.risks import path_risk
from variational.plots.paths import vertices_of

# The ends and the beads at first, in the canonical frame: a wave, which is wrong both ways.
FIRST_BEADS = np.array([-1, -0.5 + 0.3j, 0.15j, 0.5 + 0.2j, 1])
# A quartic through five points has a smooth curvature.
DEGREE, SAMPLES = 4, 241
# Every so many samples has a hair. Their length in half-chords: for a residual of F per half-chord,
# and at most.
EVERY, HAIR, LONGEST_HAIR = 5, 0.15, 0.5
# The best path goes through the same calculation, from this many of its points.
BEST_POINTS = 40


def along(field: Field, multiplier: float, knots: Points) -> tuple[Points, Points, Floats]:
    """A canonical spline's points and left normals, and there E = ∂L/∂n − (L + λ)θ′."""
    t = np.append(0, np.cumsum(np.maximum(abs(np.diff(knots)), 1e-3)))
    # The not-a-knot spline, which older SciPy builds only for an odd degree.
    breaks = np.r_[[t[0]] * (DEGREE + 1), (t[2:-3] + t[3:-2]) / 2, [t[-1]] * (DEGREE + 1)]
    spline = make_interp_spline(t, as_rows(knots), DEGREE, breaks)
    z, velocity, bend = (as_points(spline(np.linspace(0, t[-1], SAMPLES), k)) for k in range(3))
    with np.errstate(all="ignore"):
        normals, (density, by_x, by_y) = 1j * velocity / abs(velocity), field(z, 1)
        turning = (bend / velocity).imag / abs(velocity)
        slope = by_x * normals.real + by_y * normals.imag
        return z, normals, slope - (density + multiplier) * turning


def residual(sheet: Sheet) -> None:
    best, field, quantity = sheet.work.best(), sheet.work.field(), sheet.state.preset.quantity
    frame, handle = field.frame, sheet.event.handle
    beads = list(sheet.state.stroke or as_points(frame.outward(FIRST_BEADS)).tolist())
    if sheet.pointer is not None and handle and 0 < handle.place < len(beads) - 1:
        beads[handle.place] = sheet.pointer
        sheet.remember(stroke=tuple(beads))
    sheet.handles = {Handle("bead", k): beads[k] for k in range(1, len(beads) - 1)}
    chart = sheet.new_chart("length along the curve", "residual E")
    price, unit = best.multiplier / frame.density_unit, frame.density_unit / frame.unit

    def chart_of(knots: Floats) -> tuple[Points, Points, Floats, str]:
        z, normals, values = along(field, price, frame.inward(knots))
        s = frame.unit * arc_lengths(z)
        mean = np.sqrt(np.trapezoid(values**2, s) / s[-1])
        return z, -normals * values, np.c_[s, unit * values], number(unit * mean, 2)

    z, pushes, curve, mean = chart_of(as_rows(np.array(beads)))
    hairs = HAIR * pushes / (best.risk / best.length / frame.density_unit + price)
    hairs /= np.maximum(abs(hairs) / LONGEST_HAIR, 1)
    sheet.map.lines("the way to push", "hair", frame.outward(np.c_[z, z + hairs][EVERY:-1:EVERY]))
    sheet.rows["rms residual"] = mean
    sheet.rows[f"your {quantity}"] = number(path_risk(best.problem, frame.outward(z)), 5)
    if sheet.state.revealed:
        *_, flat, mean = chart_of(best.points(BEST_POINTS))
        sheet.map.line("best path", "best", vertices_of(best))
        chart.line("best path", "best", flat)
        sheet.rows |= {f"least {quantity}": number(best.risk, 5), "its rms residual": mean}
    sheet.map.line("your curve", "yours", frame.outward(z))
    chart.line("your curve", "yours", curve)
