"""The Modified Label Setting Algorithm (MLSA): the cheapest path within a limit on its weight.

`search` is the entry point, and runs two stages on one state, a `reduction.Reduction`:

1. Prune the graph with shortest-path trees, by `report_bounds` or `lagrangian_bounds`.
2. Extend (weight, cost) `labels` under dominance through what is left.

`rounding` says what "within the limit" means in floating point.
"""
