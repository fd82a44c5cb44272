"""Finds the best route, and the evidence that the proof needs. It may guess, and may be wrong.

`stages` is the entry point. It fills a `pool` of polylines, beginning from the MLSA's `start`, and
shows the proof the best as a `witness`. At each of its `levels` it chooses the `splitting` of the
cells that are left. `constrained` and `detours` look for better routes among them, and `longer` on
a grid; a `crowd` has its own search, and a density its `descents`. `proving` has the proof list the
routes that are left, and `closing` finds it a curve in each. docs/search.md has the method.
"""
