"""The options that describe a problem and its outputs, which several commands share."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from variational.files.problems import ProblemFile

Function = TypeVar("Function", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)  # the readers and writers explain what is wrong


class Numbers(click.ParamType):  # type: ignore[type-arg]
    """From `least` to `most` finite numbers with commas between them."""

    def __init__(self, form: str, least: int, most: int) -> None:
        self.name, self.least, self.most = form, least, most

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[float, ...]:
        try:
            numbers = tuple(float(part) for part in value.strip("()[] ").split(","))
        except ValueError:
            numbers = ()
        if len(numbers) > self.most:
            count = f"{len(numbers):,} numbers, of at most {self.most:,}"
            self.fail(f"got {reprlib.repr(value)}: {count}; give {self.name}, with decimal points")
        if len(numbers) < self.least or not all(map(math.isfinite, numbers)):
            wanted = f"{self.name}, in finite numbers with decimal points"
            self.fail(f"got {reprlib.repr(value)}; give {wanted}")
        return numbers


def _limit(_ctx: click.Context, _param: click.Parameter, value: str | None) -> float | None:
    if value is None:
        return None
    try:
        return math.inf if value.casefold() == "none" else float(value)
    except ValueError:
        raise click.BadParameter(f"got {value!r}; give a number such as 3.2, or none") from None


def _together(*decorators: Callable[[Any], Any]) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


field_options = _together(
    click.argument("file", type=FILE, required=False),
    click.option("--start", type=Numbers("X,Y", 2, 2), help="Where the path starts."),
    click.option("--end", type=Numbers("X,Y", 2, 2), help="Where the path ends."),
    click.option(
        "--radar",
        "radars",
        type=Numbers("X,Y[,SIGMA[,N]]", 2, 4),
        multiple=True,
        help="A radar, with its weight (1) and its own exponent. Repeat for more.",
    ),
    click.option("--radars", "table", type=FILE, metavar="FILE", help="A table of radars."),
    click.option(
        "--exponent", type=float, metavar="N", help="Risk falls as 1/distance^N; 2 if not given."
    ),
)
density_option = click.option(
    "--density",
    metavar="FORMULA",
    help="A risk per unit length to add, such as '1/sqrt(-y)'; or an .asc or .npy raster of it.",
)
limit_option = click.option(
    "--max-length", callback=_limit, metavar="L", help="The limit on the length, or none."
)
tol_option = click.option(
    "--tol", type=float, default=1e-8, show_default=True, help="Relative accuracy of the risk."
)
effort_option = click.option(
    "--effort",
    type=float,
    default=1,
    show_default=True,
    metavar="TIMES",
    help="Multiplies the work allowed for proving the route best; 0 for the search alone.",
)
points_option = click.option(
    "--points", default=1001, show_default=True, help="Samples in the output file."
)
plot_option = click.option(
    "--plot", type=FILE, metavar="FILE", help="Save a figure as .png, .svg or .pdf."
)


def more_effort(effort: float) -> str:
    """The advice for a path that this effort did not prove."""
    return f"use --effort {max(10 * effort, 1):g}"


def output_option(description: str) -> Callable[[Function], Function]:
    return click.option("-o", "--output", type=FILE, metavar="FILE", help=description)


def problem_given(
    file: Path | None, table: Path | None, radars: tuple[tuple[float, ...], ...], **flags: Any
) -> ProblemFile:
    """Return the problem in `file`, with what the flags give in place of its own values."""
    changes = {key: value for key, value in flags.items() if value is not None}
    if file is None and not {"start", "end"} <= set(changes):
        raise click.UsageError("give a problem FILE, or both --start and --end")

    from variational.files.problems import ProblemFile, read_problem_file
    from variational.files.radars import read_radars
    from variational.files.rasters import read_raster
    from variational.problem import Problem

    if table or radars:
        changes["radars"] = [*(read_radars(table) if table else ()), *radars]
    named = [table] if table else []
    if changes.get("density", "").lower().endswith((".asc", ".npy")):
        named.append(Path(changes["density"]))
        changes["density"] = read_raster(named[-1])
    given = read_problem_file(file, **changes) if file else ProblemFile(Problem(**changes), "", ())
    return given._replace(sources=(*given.sources, *named))
