"""A density's value and derivatives at points, by the chain rule, and how fine its features are.

A jet has the rows f; f_x, f_y; f_xx, f_xy, f_yy. The features make a metric M, with the rows M_xx,
M_xy, M_yy: a step δ with δᵀMδ = 1 changes the argument u of some function by that function's scale
a. Each call adds ∇u∇uᵀ/a² + |∇²u|/a. This sees a narrow feature from afar, as 1/distance², even
where the density itself is flat to the last digit.
"""

from itertools import islice

import numpy as np

from discrete.arrays import Floats
from variational.density.tape import Call, Linear, Operation, Product, Sum, Tape

ROWS = (1, 3, 6)
# Points at a time, so that a long tape's results stay in the cache.
BLOCK = 4096


def jet(tape: Tape, x: Floats, y: Floats, order: int) -> Floats:
    """The density's jet. Its value is NaN where it is undefined."""
    parts = [slice(start, start + BLOCK) for start in range(0, max(len(x), 1), BLOCK)]
    return np.concatenate([_results(tape, x[p], y[p], order)[-1] for p in parts], axis=1)


def jet_and_metric(tape: Tape, x: Floats, y: Floats, blur: float) -> tuple[Floats, Floats]:
    """The jet of order 2, and M. A kink or a cusp counts as a feature of the width `blur`."""
    results = _results(tape, x, y, 2)
    # Where each result is used: a branch that is not taken has no features.
    used: dict[int, Floats | bool] = {len(results) - 1: True}
    arguments, scales = [], []
    with np.errstate(all="ignore"):
        for place, op in reversed(list(enumerate(tape.operations))):
            here = used.get(place, False)
            for source, where in _sources(op, results):
                used[source] = used.get(source, False) | (here & where)  # type: ignore[operator]
            if isinstance(op, Linear | Sum | Product) or (
                isinstance(op, Call) and not op.function.scale
            ):
                continue
            u = results[op.argument if isinstance(op, Call) else op.test]
            scale = abs(u[0])
            if isinstance(op, Call) and op.function.scale:
                scale = op.function.scale(scale)
            if not isinstance(op, Call) or op.function.cusp:
                scale = scale + blur * (np.hypot(u[1], u[2]) + blur * (abs(u[3]) + abs(u[5])))
            arguments.append(u)
            scales.append(scale if here is True else np.where(here, scale, np.inf))
        if not arguments:
            return results[-1], np.zeros((3, len(x)))
        each = feature_metric(np.stack(arguments, axis=1), np.array(scales))
    return results[-1], each.sum(axis=1)


def feature_metric(u: Floats, scale: Floats) -> Floats:
    """∇u∇uᵀ/a² + |∇²u|/a, or 0 where that has overflowed."""
    x, y, xx, xy, yy = u[1:] / scale
    # |H| = (H² + |det H|)/√(tr H² + 2|det H|).
    det = abs(xx * yy - xy**2)
    norm = np.sqrt(xx**2 + 2 * xy**2 + yy**2 + 2 * det) + 1e-300
    bends = np.array([xx**2 + xy**2 + det, xy * (xx + yy), yy**2 + xy**2 + det]) / norm
    metric = bends + np.array([x * x, x * y, y * y])
    return np.where(np.isfinite(metric).all(axis=0), metric, 0.0)


def _sources(op: Operation, results: list[Floats]) -> list[tuple[int, Floats | bool]]:
    if isinstance(op, Linear):
        return []
    if isinstance(op, Sum):
        return [(place, True) for _, place in op.terms]
    if isinstance(op, Product):
        return [(op.left, True), (op.right, True)]
    if isinstance(op, Call):
        return [(op.argument, True)]
    taken = results[op.test][0] > 0
    return [(op.test, True), (op.yes, taken), (op.no, ~taken)]


def _results(tape: Tape, x: Floats, y: Floats, order: int) -> list[Floats]:
    results: list[Floats] = []
    with np.errstate(all="ignore"):
        for op in tape.operations:
            if isinstance(op, Linear):
                value = np.zeros((ROWS[order], len(x)))
                value[0] = op.a * x + op.b * y + op.c
                value[1:3] = [[op.a], [op.b]] if order else 0
            elif isinstance(op, Sum):
                (factor, place), *rest = op.terms
                value = factor * results[place]
                for factor, place in rest:
                    value += factor * results[place]
                value[0] += op.constant
            elif isinstance(op, Product):
                value = _product(results[op.left], results[op.right], order)
            elif isinstance(op, Call):
                value = _call(op, results[op.argument], order)
            else:
                test = results[op.test][0]
                value = np.where(
                    test > 0 if op.strict else test >= 0, results[op.yes], results[op.no]
                )
                value[0, np.isnan(test)] = np.nan
            results.append(value)
    return results


_FIRST, _SECOND = [1, 1, 2], [1, 2, 2]


def _product(u: Floats, v: Floats, order: int) -> Floats:
    value: Floats = u * v[0]
    value[1:] += u[0] * v[1:]
    if order == 2:
        value[3:] += u[_FIRST] * v[_SECOND] + v[_FIRST] * u[_SECOND]
    return value


def _call(op: Call, u: Floats, order: int) -> Floats:
    f = list(islice(op.function.derivatives(u[0]), order + 1))
    value = f[-1 if order < 2 else 1] * u if order else np.empty_like(u)
    value[0] = f[0]
    if order == 2:
        value[3:] += f[2] * u[_FIRST] * u[_SECOND]
    # 0·∞, in a tail that has overflowed or at the tip of a cone.
    if order and np.isnan(value[1:].sum()):
        value[1:][np.isnan(value[1:])] = 0
    return value
