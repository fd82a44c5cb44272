"""More effort takes the same steps and then more, and a search that is cut short says so."""

import itertools
import math

import numpy as np
import pytest

from benchmarks import crowds, fences, mixed
from benchmarks.densities import hills_and_valleys
from benchmarks.fields import fine_ends, walls
from tests.reference import problem_of, rows
from variational import (
    ProblemError,
    SearchWarning,
    budget,
    solve,
    solve_many,
    tradeoff,
)
from variational.search import stages
from variational.search.pool import Pool

EIGHT = [problem_of(row) for row in rows("benchmark")]


def test_effort_narrows_the_gap_and_repeats_exactly():
    problem = walls(np.random.default_rng(1071))
    paths = [solve(problem, effort=effort) for effort in (0, 0.1, 0.1, 3)]
    bounds = [path.lower_bound for path in paths]
    assert bounds[1] == bounds[2]
    assert max(bounds[:3]) < bounds[3]
    assert [path.proved for path in paths] == [False, False, False, True]
    assert all(path.search_complete for path in paths)
    # No multiplier's tree shows this route: it lies across a wide duality gap.
    assert [path.risk for path in paths] == pytest.approx([2526.480123] * 4, rel=1e-8)


@pytest.mark.parametrize(
    "problem",
    [
        fine_ends(np.random.default_rng(5)),
        crowds.field_of(16)[1],
        hills_and_valleys(np.random.default_rng(2)),
        pytest.param(fences.field_of(3)[1], marks=pytest.mark.long),
        pytest.param(mixed.field_of(4)[1], marks=pytest.mark.long),
    ],
    ids=["fine ends", "a crowd", "hills", "fences", "mixed"],
)
@pytest.mark.long
def test_more_effort_takes_the_same_steps_and_then_more(problem, monkeypatch):
    paths, steps, relax = [], [], Pool.relax

    def recorded(pool, points, *arguments, **options):
        steps[-1].append(points.tobytes())
        return relax(pool, points, *arguments, **options)

    def search(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(Pool, "relax", recorded)
            return stages.search(*arguments)

    monkeypatch.setattr("variational.solver.search", search)
    for effort in (0, 0.03, 0.2, 0.5):
        steps.append([])
        paths.append(solve(problem, effort=effort))
    for less, more in itertools.pairwise(paths):
        assert more.risk <= less.risk * (1 + 1e-8)
        assert more.lower_bound >= less.lower_bound
    assert paths[-1].lower_bound > paths[0].lower_bound
    assert all(more[: len(less)] == less for less, more in itertools.pairwise(steps))


def test_effort_reaches_every_entry_point():
    for effort in (0, 1):
        (swept,) = tradeoff(EIGHT[0], [2.6], effort=effort)
        (batched,) = solve_many(EIGHT[:1], effort=effort)
        assert swept.proved == batched.proved == bool(effort)


@pytest.mark.parametrize("effort", [-1, math.nan, math.inf, "1", True, None])
def test_a_bad_effort_is_refused(effort):
    with pytest.raises(ProblemError, match="effort is"):
        solve(EIGHT[0], effort=effort)


def test_a_search_that_is_cut_short_says_so_and_more_effort_completes_it(monkeypatch):
    monkeypatch.setattr(budget, "SEARCH_WORK", 2e7)
    monkeypatch.setattr(budget, "RADAR_WORK", 0)
    monkeypatch.setattr(budget, "SHARE", 10)
    problem = problem_of(rows("structured")[2])
    with pytest.warns(SearchWarning, match="another route may be better. Raise the effort"):
        path = solve(problem, effort=0)
    assert not path.search_complete
    assert not path.proved
    longer = solve(problem, effort=0.3)
    assert longer.search_complete
    assert longer.lower_bound > path.lower_bound
