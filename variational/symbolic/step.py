"""One step of a derivation."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from sympy import Rel

from variational.symbolic import documents

# The equations of the steps so far, by the name of their step.
Shown = Mapping[str, tuple[Rel, ...]]
Kind = Literal["definition", "derived", "quoted"]


class Label(NamedTuple):
    """What stands beside an equation: our number, where it comes from, and the report's number."""

    number: str
    kind: Kind
    report: str | None


@dataclass(frozen=True, repr=False)
class Step:
    """One step of a derivation. Formulas in its text stand between dollar signs.

    Attributes
    ----------
    name : str
        A short key that does not depend on the wording.
    title, reasoning : str
        A heading, and the text. Where an equation is set in it, a line holds just its number.
    equations : tuple of sympy.Rel
        The equations, in order.
    report : str or None
        The matching equation numbers in Zabarankin's report.
    labels : tuple
        For each equation its `number`, its `kind` ("definition", "derived" or "quoted") and its
        number in the `report`.

    Examples
    --------
    >>> from variational import derive
    >>> derive().step("system").labels[0]
    Label(number='(7.1)', kind='derived', report='(9)')
    """

    name: str
    title: str
    reasoning: str
    equations: tuple[Rel, ...]
    report: str | None = None
    labels: tuple[Label, ...] = ()

    def __str__(self) -> str:
        return documents.step_text(self)

    def __repr__(self) -> str:
        return f"<Step {self.name!r}: {self.title.replace('$', '')}>"

    def _repr_markdown_(self) -> str:
        return documents.step_markdown(self)
