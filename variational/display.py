"""HTML for Jupyter. Every piece of text is escaped here, so callers pass plain text."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from variational.digits import rounded_down

if TYPE_CHECKING:
    from variational.problem import Problem
    from variational.shapes import Contact, Shape
    from variational.trajectory import Trajectory

# A longer table would push the rest of a notebook off the screen.
MAX_RADAR_ROWS = 12
# The most contacts with shapes that are listed.
MAX_CONTACTS = 20


def table_html(
    rows: Iterable[Sequence[object]],
    *,
    header: Sequence[str] = (),
    caption: str | None = None,
) -> str:
    """Make an HTML table for Jupyter, with all text escaped.

    Parameters
    ----------
    rows : iterable of sequences
        Each cell is shown as `str(cell)`. The first cell of a row names it.
    header : sequence of str
        The columns' headings.
    caption : str, optional
        A title above the table.

    Returns
    -------
    str
        The HTML.

    Examples
    --------
    >>> table_html([("l <", 2)]).count("l &lt;")
    1
    """
    parts = ["<table>"]
    if caption is not None:
        style = "caption-side:top;text-align:left;font-weight:bold"
        parts.append(f'<caption style="{style}">{escape(caption)}</caption>')
    if header:
        parts.append(f"<thead><tr>{''.join(_cell('th', name) for name in header)}</tr></thead>")
    parts.append("<tbody>")
    for name, *cells in rows:
        parts.append(f"<tr>{_cell('th', name)}{''.join(_cell('td', c) for c in cells)}</tr>")
    return "".join([*parts, "</tbody></table>"])


def _cell(tag: str, value: object) -> str:
    # The classes keep MathJax from reading dollar signs in the text as mathematics.
    attributes = 'class="tex2jax_ignore mathjax_ignore" style="text-align:left"'
    return f"<{tag} {attributes}>{escape(str(value))}</{tag}>"


def problem_html(problem: Problem) -> str:
    """The ends and the limit, and a table of the first radars."""
    limit = "none" if problem.max_length is None else _given(problem.max_length)
    rows = [
        ("start", "({}, {})".format(*map(_given, problem.start))),
        ("end", "({}, {})".format(*map(_given, problem.end))),
        ("distance", _given(problem.chord)),
        ("length limit", limit),
    ]
    if problem.density is not None:
        rows.append(("density", str(problem.density)))
    for name in ("keep_in", "keep_out"):
        if shapes := getattr(problem, name):
            rows.append((name.replace("_", " "), _shapes(shapes)))
    summary = table_html(rows, caption="Problem")
    count = len(problem.radars)
    if not count:
        return summary
    listed = problem.radar_table[:MAX_RADAR_ROWS]
    caption = "Radars" if len(listed) == count else f"Radars: the first {len(listed)} of {count:,}"
    return summary + table_html(
        ((index, *map(_given, radar)) for index, radar in enumerate(listed)),
        header=("", "x", "y", "σ", "exponent"),
        caption=caption,
    )


def trajectory_html(trajectory: Trajectory) -> str:
    """The risk to the digits that can be trusted, the length, and what kind of optimum it is."""
    digits = _trusted_digits(trajectory.error)
    rows = [
        ("risk", f"{trajectory.risk:.{digits}g}"),
        ("relative error", f"about {trajectory.error:.0e}"),
        ("length", f"{trajectory.length:.7g}"),
        ("length limit", _limit(trajectory)),
        ("multiplier λ", f"{trajectory.multiplier:.6g}"),
    ]
    rows += [("touches", touching(contact)) for contact in trajectory.contacts[:MAX_CONTACTS]]
    rows.append(("lower bound", rounded_down(trajectory.lower_bound, digits)))
    rows.append(("optimum", standing(trajectory, "raise effort")))
    if trajectory.stationary_only and not trajectory.proved:
        rows.append(("note", "stationary: with a density of your own, a better path may exist"))
    if trajectory.sampled_only:
        rows.append(("note", "the density was only sampled, so a narrow feature may be unseen"))
    if not trajectory.search_complete:
        rows.append(("warning", "the search was cut short, so a better route may exist"))
    return table_html(rows, caption="Trajectory")


def standing(trajectory: Trajectory, remedy: str) -> str:
    """Either "proved optimal", or how far above the optimum the risk could be, and the `remedy`."""
    if trajectory.proved:
        return "proved optimal"
    advice = "" if trajectory.sampled_only else f"; to narrow that, {remedy}"
    if not trajectory.lower_bound:
        return f"not proved: nothing but 0 bounds the optimum{advice}"
    return f"not proved: the risk may be above the optimum by {gap(trajectory)}{advice}"


def gap(trajectory: Trajectory) -> str:
    """How far an unproved risk is above its bound: rounded up, so that the claim stays true."""
    share = trajectory.risk / trajectory.lower_bound - 1
    digit = 10.0 ** (math.floor(math.log10(share)) - 1)
    share = math.ceil(share / digit) * digit
    return f"{share:.1e} of it" if share < 1e-4 else f"{100 * share:g}%"


def touching(contact: Contact) -> str:
    """Where a trajectory lies on a shape."""
    if contact.start == contact.end:
        return f"{contact.name} at s = {contact.start:.6g}"
    return f"{contact.name} from s = {contact.start:.6g} to {contact.end:.6g}"


def _shapes(shapes: Sequence[Shape]) -> str:
    kinds = Counter(type(shape).__name__.lower() for shape in shapes)
    return ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in kinds.items())


def _limit(trajectory: Trajectory) -> str:
    limit = trajectory.problem.max_length
    if limit is None:
        return "none"
    return f"{_given(limit)}, {'active' if trajectory.active else 'slack'}"


def _given(number: float) -> str:
    """An input, with all the digits that a user would have typed."""
    return f"{number:.15g}"


def _trusted_digits(error: float) -> int:
    return int(min(max(-math.log10(error), 1), 12)) if error > 0 else 12
