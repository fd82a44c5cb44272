"""Work that is counted and not timed, so that a result repeats exactly."""

from dataclasses import dataclass

# The search's own budget, which the effort does not scale: this much, and more for each radar.
# Ordinary fields use a hundredth of it.
SEARCH_WORK, RADAR_WORK = 2.5e9, 4e6
# One relaxation may take this share of a budget, so that a poor start cannot starve the rest.
SHARE = 0.05


@dataclass
class Budget:
    """A unit is about a nanosecond on a fast core."""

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

    def switch(self, left: float) -> float:
        """Go on with that much work left. Returns what was left before, to switch back to."""
        before, self.allowed = self.left, self.spent + left
        return before
