"""How hard the search over routes looks."""

import math
from dataclasses import dataclass, replace

from variational.field.risk import Field

# Beyond this many steps along the chord, the arc costs of thousands of radars take too long.
MOST_CELLS = 200


@dataclass(frozen=True)
class Effort:
    """The values for a few radars with n ≤ 2; `benchmarks/campaign.py` tries far larger ones."""

    # Steps along the chord: at least `cells`, and this many times √N, to resolve gaps among radars.
    cells: int = 32
    cells_per_root: int = 4
    reach: int = 3
    # A grid overstates R + λe by less than `risk_margin`·R + `length_margin`·λe.
    risk_margin: float = 0.04
    length_margin: float = 0.15
    # Routes that each node passes on. Relaxing one costs more with more radars, so their product
    # is held to `breadth`.
    routes_per_node: int = 6
    breadth: int = 300
    # The best routes whose neighbours, and whose own λ, are tried.
    leaders: int = 3
    # Caps, far above what 50 radars need. Reaching one is reported.
    most_labels: int = 2_000_000
    most_routes: int = 5_000

    def fitted_to(self, field: Field) -> "Effort":
        """The values for this many radars, of this exponent.

        Missing the middle of a gap by δ costs n(n + 1)δ²/2 of the risk there, with δ in half-gaps.
        Finer cells take back one factor of n, and a wider margin allows for the other.
        """
        count = len(field.radars)
        steep = float(field.radars[:, 3].max(initial=2.0)) / 2
        cells = max(self.cells, self.cells_per_root * math.isqrt(count)) * math.sqrt(steep)
        return replace(
            self,
            cells=min(round(cells), MOST_CELLS),
            risk_margin=self.risk_margin * steep,
            routes_per_node=max(1, min(self.routes_per_node, self.breadth // max(count, 1))),
        )
