"""Drop the limit, and charge for length instead."""

from functools import partial

import numpy as np
from scipy.optimize import brentq

from validation.explorer.sheet import Sheet
from validation.explorer.wording import number, round_above
from variational.errors import ProblemError
from variational.plots.paths import vertices_of
from variational.raster import Raster
from variational.solver import solve, tradeoff
from variational.trajectory import Trajectory

# The chart's limits, by their length beyond the chord as a share of the problem's own.
LIMITS = np.linspace(0.1, 2.5, 31)
# A length within this share of the limit has met it.
MET = 0.005


def price(sheet: Sheet) -> None:
    problem, best, symbol = sheet.work.problem(), sheet.work.best(), sheet.state.preset.symbol
    if (limit := problem.max_length) is None or not 0 < best.multiplier < np.inf:
        raise ProblemError("a price needs a limit that binds; shorten the limit")
    if isinstance(density := problem.density or 0, Raster):
        raise ProblemError("a price needs radars or a formula, and no raster")
    dearest = round_above(2 * best.multiplier)
    step, limits = dearest / 500, problem.chord + (limit - problem.chord) * LIMITS

    def cheapest(rate: float) -> Trajectory:
        """R + λl is the risk in the density L + λ."""
        return solve(problem.replace(density=density + rate, max_length=None))

    if sheet.revealing:  # the bound is highest where the length meets the limit, or leaps over it
        sheet.set(price=brentq(lambda x: cheapest(x).length - limit, step, dearest, xtol=step / 20))
    rate = sheet.slider("price", "price λ", dearest, (step, dearest, step))
    path = sheet.work.kept("priced", lambda: cheapest(rate), rate)
    length, risk = path.length, path.risk - rate * path.length
    met = abs(length / limit - 1) < MET
    remark = "just right" if met else "too long" if length > limit else "length to spare"
    sheet.rows["length l"] = f"{number(length)} of {number(limit)}: {remark}"
    sheet.rows[f"{sheet.state.preset.quantity} {symbol}"] = number(risk, 5)
    sheet.rows[f"{symbol} + λ(l − l*)"] = number(path.risk - rate * limit, 5)
    if sheet.state.revealed:
        sheet.map.line("best path within the limit", "best", vertices_of(best))
        sheet.rows["least within the limit"] = number(best.risk, 5)
    sheet.map.line("cheapest path at your price", "yours", vertices_of(path))

    if curve := sheet.later("curve", partial(tradeoff, problem, limits)):
        risks = [each.risk for each in curve]
        low, high = min(risks) - np.ptp(risks) / 8, max(risks) + np.ptp(risks) / 8
        corners = (problem.chord, low), (limits[-1], high)
        chart = sheet.new_chart("length l", f"least {symbol}", *corners)
        chart.line("limit", "guide", [(limit, low), (limit, high)])
        chart.line("best within each limit", "best", np.c_[limits, risks])
        ends = np.array([problem.chord, limits[-1]])
        chart.line("slope −λ", "yours", np.c_[ends, risk - rate * (ends - length)])
        chart.dots("", "yours", [(length, risk)])
