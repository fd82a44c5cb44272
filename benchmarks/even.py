"""Solves seeded fields of 400 and of 2,000 radars that fill the feasible ellipse, for their gaps.

    python -m benchmarks.even [COUNT [FIRST_SEED]]

The one rival is the same problem turned round.
"""

import sys

from benchmarks import crowds
from benchmarks.timings.problems import crowd

# The published figures start here. Lower seeds were used in designing the search.
FRESH = 620_000
FAMILIES = {"400 radars": 400, "2,000 radars": 2000}


def field_of(seed):
    """The name of a seed's family, and its problem."""
    family = list(FAMILIES)[seed % len(FAMILIES)]
    return family, crowd(FAMILIES[family], seed)


def main(count=60, first=FRESH):
    """Run the campaign on every core."""
    return crowds.main(count, first, field_of, FAMILIES, commits=())


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
