"""Work that is counted and not timed, so that a result repeats exactly."""

from dataclasses import dataclass

# What the search may take at any effort: this much, and more for each radar. Ordinary fields use a
# hundredth of it.
SEARCH_WORK, RADAR_WORK = 2.5e9, 4e6
# One relaxation may take this share of that, so that a poor start cannot starve the rest.
SHARE = 0.05


class OutOfWork(Exception):
    """The next step is more than the budget allows."""


@dataclass
class Budget:
    """A unit is about a nanosecond on a fast core.

    A search only asks it whether to stop. So one with more work allowed takes the same steps as one
    with less, and then some more.
    """

    allowed: float
    spent: float = 0.0

    def __post_init__(self) -> None:
        self.share = SHARE * self.allowed

    @classmethod
    def for_search(cls, radars: int) -> "Budget":
        """The budget of a search among that many radars."""
        return cls(SEARCH_WORK + RADAR_WORK * radars)

    @property
    def left(self) -> float:
        """The work that may still be done."""
        return self.allowed - self.spent

    def require(self, work: float = 0.0) -> None:
        """Raise `OutOfWork` unless more than this is left."""
        if self.left <= work:
            raise OutOfWork
