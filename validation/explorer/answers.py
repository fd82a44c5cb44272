"""Solves a scene, and puts the result into lines for the map and words for the panel."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from html import escape
from typing import TypeVar

from discrete.arrays import Floats
from validation.explorer.scene import Scene
from validation.findings import attempt, excess, percent
from variational.display import standing
from variational.exact import applies, solve_exact
from variational.grid.search import solve_discrete
from variational.plots.paths import vertices_of
from variational.solver import solve
from variational.trajectory import Trajectory

T = TypeVar("T")
OVERLAYS = ("grid path", "exact path", "other routes")
# Far more than a screen can show.
EXACT_DIGITS = 12
MOST_ROUTES = 4
# During a drag the path need only be right to a pixel, and fewer digits are shown.
ROUGH_TOL = 1e-4
Row = tuple[str, str]


def table(rows: Iterable[Row], message: str = "") -> str:
    """HTML in which each value's cell has its name as `data-name`. All text is escaped."""
    cells = (
        f'<tr><th>{escape(name)}</th><td data-name="{escape(name)}">{escape(value)}</td></tr>'
        for name, value in rows
    )
    alert = f'<p role="alert">{escape(message)}</p>' if message else ""
    return f"<table>{''.join(cells)}</table>{alert}"


@dataclass
class Answer:
    """The best path of a scene, or a `message` on why there is none."""

    scene: Scene
    path: Trajectory | None = None
    message: str = ""
    lines: dict[str, list[Floats]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    final: bool = False


def answer(scene: Scene, *, final: bool) -> Answer:
    """Solve a scene. Only a `final` answer has all its digits, and spends effort on the proof."""
    options = {} if final else {"effort": 0, "tol": ROUGH_TOL}
    run = attempt(lambda: solve(scene.problem(), **options))
    if (path := run.result) is None:
        return Answer(scene, message=str(run.error), final=final)
    limit = "no limit" if scene.max_length is None else "at the limit" if path.active else "slack"
    rows = [
        ("risk", f"{path.risk:.{8 if final else 4}g}"),
        ("length", f"{path.length:.{6 if final else 3}g} ({limit})"),
        ("λ", f"{path.multiplier:.{5 if final else 2}g}"),
        ("optimum", standing(path, "use solve with more effort") if final else "proving…"),
    ]
    return Answer(scene, path, "", {"best path": [vertices_of(path)]}, rows, final)


def overlay(name: str, path: Trajectory) -> tuple[list[Floats], str]:
    """The lines of one of the `OVERLAYS`, and what to say about it."""
    if name == "other routes":
        others = path.alternatives[:MOST_ROUTES]
        risks = ", ".join(f"{other.risk:.5g}" for other in others)
        return [vertices_of(other) for other in others], risks or "none came near"
    if name == "exact path" and not applies(path.problem):
        return [], "only for one radar alone"
    solvers: dict[str, Callable[[], object]] = {
        "grid path": lambda: solve_discrete(path.problem),
        "exact path": lambda: solve_exact(path.problem, digits=EXACT_DIGITS),
    }
    if (run := attempt(solvers[name])).result is None:
        return [], str(run.error)
    risk = float(run.result.risk)  # type: ignore[attr-defined]
    above = f" ({percent(excess(risk, path.risk))} above)" if name == "grid path" else ""
    return [vertices_of(run.result)], f"{risk:.8g}{above}"
