"""The problems of Zabarankin's "Optimal Risk Path Algorithms" (2001), and its square grids."""

from discrete import Grid
from validation.comparison import Comparison, compare
from validation.findings import TOLERANCE
from validation.outcome import Table
from validation.trials import MAX_ARCS
from variational.problem import Problem, Radar

EXAMPLE = Problem(start=(-0.25, 0.25), end=(1.75, 0.25), radars=[Radar(0, 0)], max_length=3.2)

# The report gives no coordinates for Figures 1, 2, 5 and 9–12, so these are ours.
TWO_RADARS = Problem((-0.5, -0.6), (0.4, 0.5), [(-0.45, 0), (0.45, 0, 2)], max_length=1.5)
COARSE = Problem((0, 0.2), (1, 0.3), [(0.3, 0.15), (0.7, 0.05)], max_length=1.45)
FIELDS = {
    figure: Problem((-1, 0.5), (1, 0.5), radars, max_length=2.8)
    for figure, radars in {
        9: [(0.2, 0.3)],
        10: [(-0.4, 0.15), (0.4, 0.75)],
        11: [(-0.5, 0.3), (0, 1.4), (0.5, 0.3)],
        12: [(-0.55, 0.3), (0, 1.1), (0.6, 0.25)],
    }.items()
}

# The risk and length that the report prints: for the smooth path, and by (cells, reach).
PRINTED_SMOOTH = ("3.326", "3.2")
PRINTED_GRIDS = {(42, 2): ("3.360", "3.196"), (84, 2): ("3.357", "3.199")}


def square_grid(cells: int, reach: int = 2) -> Grid:
    """The report's square of side 2.1. It gives no corner; this one reproduces its numbers."""
    return Grid(origin=(-0.3, 0.05), step=2.1 / cells, cells=(cells, cells), reach=reach)


def compare_example(
    *, tolerance: float = TOLERANCE, max_arcs: int = MAX_ARCS, effort: float = 1
) -> Comparison:
    """Compare on the report's own grid, and then with wider stencils and finer steps."""
    sizes = ((42, 2), (42, 3), (84, 5), (168, 7))
    grids = [square_grid(cells, reach) for cells, reach in sizes]
    return compare(EXAMPLE, tolerance=tolerance, grids=grids, max_arcs=max_arcs, effort=effort)


def with_printed_risks(comparison: Comparison) -> Table:
    """The comparison's table, with the report's value beside each row that it has one for."""
    printed = {"exact": PRINTED_SMOOTH[0]}
    for trial in comparison.trials:
        if found := PRINTED_GRIDS.get((trial.grid.cells[0], trial.grid.reach)):
            printed[trial.label] = found[0]
    headings, rows = comparison.table()
    return Table(
        (*headings[:-1], "report", headings[-1]),
        [(*row[:-1], printed.get(row[0], ""), row[-1]) for row in rows],
    )


# Not the report's: a field with many routes that nearly tie, and a wide duality gap.
EIGHT_RADARS = Problem(
    (-1, 0),
    (1, 0),
    [
        *((-0.65, 0.12), (-0.45, -0.4), (-0.3, 0.6), (-0.05, -0.05)),
        *((0.15, -0.65), (0.3, 0.45), (0.55, -0.2), (0.75, 0.3)),
    ],
    max_length=2.7,
)
