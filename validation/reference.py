"""The risk that a path is judged against, and how sure it is to be the least."""

from typing import NamedTuple, Self

from validation.findings import Attempt, excess, percent
from variational.digits import rounded_down
from variational.errors import NoOptimum
from variational.trajectory import Trajectory


class Reference(NamedTuple):
    """The optimum lies from `lower_bound` to `risk`. More length saves `multiplier` a unit."""

    risk: float
    lower_bound: float
    proved: bool
    multiplier: float = 0.0

    @classmethod
    def of(cls, run: Attempt[Trajectory]) -> Self | None:
        """What a solve gave: its path's risk, or the infimum if no path is the best."""
        if isinstance(run.error, NoOptimum):
            return cls(run.error.infimum, run.error.lower_bound, run.error.proved)
        path = run.result
        if path is None:
            return None
        return cls(path.risk, path.lower_bound, path.proved, path.multiplier)

    def excess_range(self, risk: float) -> tuple[float, float]:
        """The least and the most by which a risk can exceed the optimum."""
        least = excess(risk, self.risk)
        return least, least if self.proved else excess(risk, self.lower_bound)

    def describe(self, risk: float) -> str:
        """A risk's excess, as one figure or as a range, in words that a verdict can follow."""
        least, most = map(percent, self.excess_range(risk))
        if self.proved:
            return f"excess {least},"
        above = f"to {most}" if self.lower_bound else "or more"
        return f"excess {least} {above} (the reference is not proved); the least is"


def caveats(optimum: Trajectory | None, reference: Reference | None) -> list[str]:
    """Say whether the reference is the optimum, and if not, why it might not be."""
    notes = []
    if reference is not None and reference.proved:
        notes.append("The reference is proved optimal.")
    elif optimum is not None and optimum.sampled_only:
        notes.append(
            "The density has a function without bounds, and was only sampled: the smooth path is "
            "stationary, and a narrow feature may be unseen in every figure."
        )
    elif reference is not None:
        kind = "stationary, but " * (optimum is not None and optimum.stationary_only)
        notes.append(
            f"The reference is {kind}not proved optimal: the optimum may be as low as "
            f"{rounded_down(reference.lower_bound, 9)}. A higher effort narrows that."
        )
    if optimum is not None and not optimum.search_complete:
        notes.append("A cap cut the search over routes short, so a better route may exist.")
    return notes
