"""One step of a derivation."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Rel

from variational.symbolic import documents

# The equations of the steps so far, by the name of their step.
Shown = Mapping[str, tuple[Rel, ...]]


@dataclass(frozen=True, repr=False)
class Step:
    """One step of a derivation. Formulas in its text stand between dollar signs.

    Attributes
    ----------
    name : str
        A short key that does not depend on the wording.
    title, reasoning : str
        A heading, and a few sentences.
    equations : tuple of sympy.Rel
        What follows from them.
    report : str or None
        The matching equation numbers in Zabarankin's report.

    Examples
    --------
    >>> from variational import derive
    >>> derive().step("system").report
    '(9)'
    """

    name: str
    title: str
    reasoning: str
    equations: tuple[Rel, ...]
    report: str | None = None

    def __str__(self) -> str:
        return documents.step_text(self)

    def __repr__(self) -> str:
        return f"<Step {self.name!r}: {self.title.replace('$', '')}>"

    def _repr_markdown_(self) -> str:
        return documents.step_markdown(self)
