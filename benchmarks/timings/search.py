"""`constrained_shortest_path`: against one Dijkstra, against peers, and as its input grows."""

from statistics import median

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from benchmarks.timings import graphs
from benchmarks.timings.graphs import FIELD_OPTIMA, REPORT_OPTIMA
from benchmarks.timings.measure import (
    GB,
    Row,
    best_of,
    isolated,
    peak_memory,
    require,
    require_close,
    timed,
)
from benchmarks.timings.problems import EXAMPLE, EXAMPLE_RISK, polyline_totals, random_field
from discrete.costs import edge_risks
from tests.reference import problem_of, rows

# The searches take milliseconds, so they can afford more repeats than the other rows.
SHORT = 3
# The second takes ten times the labels of the first.
SUBSET_ITEMS = (18, 22)


def _search(instance, optimum, *, count_graph=False):
    """Seconds for one search on a graph that no search has seen."""
    building, graph = timed(instance.graph)
    searching, best = timed(instance.search, graph)
    require_close("the search", best.cost, optimum, 1e-10)
    require(best.weight <= instance.limit * (1 + 1e-12), f"the path weighs {best.weight}")
    return searching + count_graph * building


def _against_dijkstra(settings, name, instance, optimum, at_most):
    ends = instance.tails.astype(np.int32), instance.heads.astype(np.int32)
    matrix = csr_array((instance.costs, ends))
    search, whole, yardstick = best_of(
        SHORT * settings.repeats,
        lambda: _search(instance, optimum),
        lambda: _search(instance, optimum, count_graph=True),
        lambda: timed(dijkstra, matrix, indices=instance.source)[0],
    )
    yield Row(f"Search, {name}", search, "One SciPy Dijkstra", yardstick, at_most=at_most)
    yield Row("… with building the Graph", whole, "One SciPy Dijkstra", yardstick)


def report(settings):
    for cells in (84, 168):
        instance, name = graphs.report_instance(cells), f"report's example, {cells} cells"
        yield from _against_dijkstra(settings, name, instance, REPORT_OPTIMA[cells], 1.5)


def gap(settings):
    problems = {row["name"]: problem_of(row) for row in rows("benchmark")}
    for name, optimum in FIELD_OPTIMA.items():
        instance = graphs.field_instance(problems[name], 130)
        yield from _against_dijkstra(settings, f"{name}, 130 cells", instance, optimum, 2.5)


def peers(settings):
    for cells in (42, 84):
        instance, optimum = graphs.report_instance(cells), REPORT_OPTIMA[cells]
        ours = min(_search(instance, optimum) for _ in range(SHORT * settings.repeats))
        for name, function in (("cspy", "with_cspy"), ("scipy.optimize.milp", "with_milp")):
            seconds, cost = isolated(f"search_peers.{function}", instance, settings.cap)
            if cost is not None:
                require_close(name, cost, optimum, 1e-6)
            work = f"Search, report's example, {cells} cells"
            yield Row(work, ours, name, seconds, faster=0, capped=cost is None)


def radars(settings):
    """The report says that search time does not depend on the number of radars. Costing does."""
    cells, first = 78, None  # 78 cells put nodes on the ends
    grid = graphs.field_grid(cells)
    lattice = grid.points(), *grid.edges()
    for count in (1, 10, 100, 1000):
        searches, costings = [], []
        for seed in range(9):
            problem = random_field(count, seed)
            instance = graphs.field_instance(problem, cells)
            other = instance.search(instance.graph(), bounds="report")
            optimum, _ = polyline_totals(problem, lattice[0][other.nodes])
            searches.append(min(_search(instance, optimum) for _ in range(settings.repeats)))
            costings.append(timed(edge_risks, *lattice, problem.radar_table)[0])
        search, costing = median(searches), median(costings)
        first = first or (search, costing)
        where = f"{count:,} radar{'s' * (count > 1)}, {cells} cells, median of 9 fields"
        yield Row(f"Search, {where}", search, "With 1 radar", first[0])
        yield Row("… its arc costs", costing, "With 1 radar", first[1])


def subset_sum(settings):
    """Every partial sum is a label that no other dominates."""
    runs = []
    for items in SUBSET_ITEMS:
        instance, optimum = graphs.subset_sum(items)
        labels = instance.search(instance.graph()).stats.labels
        runs.append((labels, min(_search(instance, optimum) for _ in range(settings.repeats))))
    (few, short), (many, long) = runs
    require(9.5 <= many / few <= 10.5, f"{many} labels are not ten times {few}")
    yield Row(f"Search, subset sum, {many:,} labels", long, f"{few:,} labels", short, at_most=15)


def one_size(cells, repeats):
    """Arcs, seconds, and the process's peak memory before and after, for the report's example."""
    before, instance, seconds = peak_memory(), graphs.report_instance(cells), []
    for _ in range(repeats):
        elapsed, best = timed(instance.search, instance.graph())
        seconds.append(elapsed)
        risk, length = polyline_totals(EXAMPLE, graphs.report_grid(cells).points()[best.nodes])
        require_close("the search", best.cost, risk, 1e-10)
        # The grid holds every path of the 42-cell one, and no path beats the smooth optimum.
        require(EXAMPLE_RISK < risk < REPORT_OPTIMA[42], f"{cells} cells gave a risk of {risk}")
        require(length <= instance.limit * (1 + 1e-12), f"{cells} cells gave a length of {length}")
    return len(instance.tails), min(seconds), before, peak_memory()


def scaling(settings):
    """252 and 798 cells give 1.0 and 10.2 million arcs. Memory includes the caller's arrays."""
    few, short, start, low = isolated("search.one_size", 252, settings.repeats)
    many, long, restart, high = isolated("search.one_size", 798, settings.repeats)
    work, yardstick = f"Search, {many:,} arcs", f"{few:,} arcs"
    yield Row(work, long, yardstick, short, at_most=15, memory=high, memory_under=GB)
    grown = high - restart, low - start
    yield Row("… its memory", grown[0], yardstick, grown[1], at_most=11, unit="bytes", memory=high)
