"""`solve` with a search that is wrong on purpose. Its answer may be poor, but no claim is false."""

import warnings
from dataclasses import replace

import numpy as np
import pytest

from tests.reference import problem_of, rows
from validation.trespass import worst_trespass
from variational import ConvergenceError, SearchWarning, solve
from variational.ritz import entry
from variational.search import choice, pool, proving, stages

KNOWN = [
    *rows("benchmark")[:2],
    *(row for row in rows("claims") if row["name"] in ("touching-tips", "shared-corner")),
]


def infeasible_start(monkeypatch, rng, least):
    """The grid's path is too long, ignores the shapes, and claims a third of the least risk."""
    true = stages.grid_start

    def start(field, max_extra, **options):
        vertices, _ = true(replace(field, region=None), 3 * max_extra, **options)
        return vertices, least / field.frame.risk_unit / 3

    monkeypatch.setattr(stages, "grid_start", start)


def wrong_routes(monkeypatch, rng, least):
    """Whatever polyline is to be examined, a chance one is."""
    true = pool.Pool.examine

    def examine(self, vertices, *arguments, **options):
        chance = np.array([(-1, 0), rng.uniform(-0.5, 0.5, 2), (1, 0)])
        return true(self, chance, *arguments, **options)

    monkeypatch.setattr(pool.Pool, "examine", examine)


def false_risks(monkeypatch, rng, least):
    """Each polyline reports a risk and a multiplier that are off by up to a half."""
    true = pool.Pool.relax

    def relax(self, *arguments, **options):
        relaxed = true(self, *arguments, **options)
        risk, multiplier = np.array([relaxed.risk, relaxed.multiplier]) * rng.uniform(0.5, 1.5, 2)
        self.paths[self.rays.word(relaxed.points)] = replace(
            relaxed, risk=risk, multiplier=multiplier
        )
        self.risk = min(self.risk, risk) if relaxed.converged else self.risk
        return relaxed

    monkeypatch.setattr(pool.Pool, "relax", relax)


def trespassing(monkeypatch, rng, least):
    """Splines slip between shapes that touch, and the list is closed without being run."""
    monkeypatch.setattr(entry, "passes_through", lambda *_: False)
    monkeypatch.setattr(proving.Prover, "_list", lambda self, *at: self._proof.listing(*at[:2]))
    true = stages.grid_start
    monkeypatch.setattr(
        stages, "grid_start", lambda field, *a, **k: true(replace(field, region=None), *a, **k)
    )


@pytest.mark.parametrize("fault", [infeasible_start, wrong_routes, false_risks, trespassing])
@pytest.mark.parametrize("row", KNOWN, ids=lambda row: row["name"])
@pytest.mark.long
def test_no_claim_is_false(row, fault, monkeypatch):
    problem, least, bounds = problem_of(row), row["risk"], []
    fault(monkeypatch, np.random.default_rng(list(row["name"].encode())), least)
    monkeypatch.setattr("variational.budget.SEARCH_WORK", 1e9)
    monkeypatch.setattr(pool.Pool, "report", lambda _, bound=0.0: bounds.append(bound))
    best = choice.Chooser.best

    def recorded(self, lower_bound=0.0):
        bounds.append(lower_bound)
        units.add(self._pool.field.frame.risk_unit)
        return best(self, lower_bound)

    units = set()
    monkeypatch.setattr(choice.Chooser, "best", recorded)
    try:
        with warnings.catch_warnings(action="ignore", category=SearchWarning):
            path = solve(problem, effort=0.2)
    except ConvergenceError:  # a search that is wrong on purpose may find nothing
        path = None
    assert 0 < max(bounds) * units.pop() <= least * (1 + 1e-7)
    if path is not None:
        assert path.risk >= least * (1 - 1e-7)
        assert not path.proved or path.risk == pytest.approx(least, rel=1e-7)
        assert worst_trespass(problem, path._polyline(5000), 1e-6) is None
