"""One step of a derivation."""

from collections.abc import Mapping
from dataclasses import dataclass

from sympy import Rel

from variational.symbolic import documents

# The equations of the steps so far, by the name of their step.
Shown = Mapping[str, tuple[Rel, ...]]


@dataclass(frozen=True, repr=False)
class Step:
    """A `title`, a few sentences of `reasoning` and the SymPy `equations` that follow.

    `name` is a short key that does not depend on the wording. Formulas in `title` and `reasoning`
    stand between dollar signs. `report` gives the matching equation numbers in Zabarankin's
    report, or is `None`.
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
