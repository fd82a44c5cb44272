"""The text of the page. It has no timings, so that it is the same on every machine."""

import math
from collections.abc import Iterable, Sequence

from discrete.grid import stencil
from validation.example import EXAMPLE, square_grid
from validation.findings import excess, percent
from validation.reproduction.numbers import (
    PRINTED_C,
    Number,
    constant,
    is_convex,
    numbers,
    start_radius,
)
from validation.reproduction.results import STUDY_CELLS, STUDY_REACHES, Results
from variational.problem import Problem

PAGE = """\
# The report, reproduced

This page recomputes the results of M. Zabarankin, *Optimal Risk Path Algorithms*, Research Report
2001-4, University of Florida. `riskpath validate --report DIR` writes it, with its images.

The report's example runs from A = (−0.25, 0.25) to B = (1.75, 0.25), past one radar at the origin
with $\\sigma = 1$ and exponent 2. Its grids are squares of side 2.1 with 16 neighbours to a node.
It does not place the square; the corner (−0.3, 0.05) gives its numbers.

## Printed numbers

A number agrees if ours rounds to the digits printed.

{numbers}

The printed $C$ does not fit the report's own equation (15). At A, where
$\\rho = {true_radius:.6f}$, it gives ${printed_radius:.6f}$; our $C$ gives
${our_radius:.6f}$.

The report also times its two searches, at about 6 s and 200 s on an 800 MHz PC.
`riskpath validate` prints the time of the first on your machine.

## The smooth paths: Figures 3 and 4

Figure 3 has the closed forms: a circle through the radar when there is no limit, the elliptic sine
at the limit 3.2, and the straight line.

{3}

Figure 4 has the least risk at {limits} limits, from the boundary value problem (BVP). The report
calls this curve concave; the computed curve is {convex}.

{4}

## The grid paths: Figures 6, 7 and 8

Figure 6 has the arcs that leave a node.

{6}

Figure 7 sets the optimum on 42 cells beside the exact path, and Figure 8 adds that on 84 cells.

{7}

{8}

## Error against step and reach

Each entry is the excess of the grid's optimum over the exact risk, on the report's square. The
reach is the longest step along either axis; the report uses 2.

{study}

{study_image}

A finer step does not take the error to zero. A grid path has only the stencil's directions, and
zigzags between them however small the cells are. Going from 42 to 168 cells, with 16 times the
arcs, leaves {finer}; going from 16 to 32 neighbours, with twice the arcs, leaves {wider}.

## The likes of Figures 1, 2, 5 and 9–12

The report gives no coordinates for these figures, so the problems below are ours. The exponent is
2, and radars are (x, y), or (x, y, σ) where σ is not 1.

{likes}

Figures 1 and 2 have two radars, without and with a limit.

{1}

{2}

Figure 5 has a path on a coarse grid. By equation (22), a radar adds the cost
$\\sigma s \\vartheta / (r_1 r_2 \\sin\\vartheta)$ to an arc of length $s$.

{5}

Figures 9 to 12 have one, two and three radars on the report's grid for them: side 2, step 0.02 and
16 neighbours. The report draws a smooth path for one radar only; the BVP gives one for each.

{9}

{10}

{11}

{12}
"""

CAPTIONS = {
    1: "Two radars and no limit",
    2: "Two radars and a limit",
    3: "The exact paths with no limit, the limit 3.2 and the limit 2",
    4: "The least risk against the limit",
    5: "A path on a coarse grid, with the radii to one arc",
    6: "The 16 arcs from a node",
    7: "The exact path and the path on 42 cells",
    8: "The exact path and the paths on 42 and 84 cells",
    9: "Grid and smooth paths past one radar",
    10: "Grid and smooth paths past two radars",
    11: "Grid and smooth paths past three radars placed symmetrically",
    12: "Grid and smooth paths past three radars placed asymmetrically",
}


def image_name(name: object) -> str:
    return f"images/report-{name}.png"


def page(results: Results) -> str:
    # The template's numbered fields are the report's figures.
    images = [f"![Figure {n}: {text}]({image_name(n)})" for n, text in CAPTIONS.items()]
    return PAGE.format(
        None,
        *images,
        numbers=_table(
            ("Quantity", "Report", "Ours", "Agrees"), map(_number_row, numbers(results))
        ),
        printed_radius=start_radius(results, float(PRINTED_C)),
        our_radius=start_radius(results, constant(results, "C")),
        true_radius=math.hypot(*EXAMPLE.start),
        limits=len(results.curve),
        convex="convex" if is_convex(results) else "not convex",
        study=_study(results),
        study_image=f"![Grid error against step, for each stencil]({image_name('study')})",
        finer=_error(results, 168, 2),
        wider=_error(results, 42, 3),
        likes=_likes(results),
    )


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _number_row(number: Number) -> tuple[str, ...]:
    ours = str(number.ours) if isinstance(number.ours, int) else f"{number.ours:.6f}"
    verdict = "yes" if number.agrees else "no: a misprint" if number.misprint else "**NO**"
    return number.name, number.printed, ours, verdict


def _error(results: Results, cells: int, reach: int) -> str:
    return f"{excess(results.grids[cells, reach].risk, float(results.exact.risk)):.2%}"


def _study(results: Results) -> str:
    headings = [f"{cells} cells (step {square_grid(cells).step:.3g})" for cells in STUDY_CELLS]
    rows = (
        [str(reach), str(2 * len(stencil(reach)))]
        + [_error(results, cells, reach) for cells in STUDY_CELLS]
        for reach in STUDY_REACHES
    )
    return _table(["Reach", "Neighbours", *headings], rows)


def _likes(results: Results) -> str:
    rows = [
        ["1", *_setting(results.two_free.problem), f"{results.two_free.risk:.4f}", "", ""],
        ["2", *_setting(results.two_limited.problem), f"{results.two_limited.risk:.4f}", "", ""],
        ["5", *_setting(results.coarse.problem), "", f"{results.coarse.risk:.4f}", ""],
    ]
    for number, (smooth, rough) in results.fields.items():
        risks = f"{smooth.risk:.4f}", f"{rough.risk:.4f}", percent(excess(rough.risk, smooth.risk))
        rows.append([str(number), *_setting(smooth.problem), *risks])
    return _table(("Figure", "A, B", "Radars", "Limit", "BVP risk", "Grid risk", "Excess"), rows)


def _setting(problem: Problem) -> tuple[str, str, str]:
    radars = [(r.x, r.y) if r.sigma == 1 else (r.x, r.y, r.sigma) for r in problem.radars]
    limit = "none" if problem.max_length is None else f"{problem.max_length:g}"
    return _points([problem.start, problem.end]), _points(radars), limit


def _points(rows: Iterable[Sequence[float]]) -> str:
    return ", ".join(f"({', '.join(f'{v:g}' for v in row)})" for row in rows).replace("-", "−")
