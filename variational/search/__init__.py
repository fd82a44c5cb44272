"""Finds the best route, and the evidence that the proof needs. It may guess, and may be wrong.

`stages` is the one loop. It fills a `pool` of polylines, beginning from the MLSA's `start`, and
shows the proof the best as a `witness`. At each of its `levels` it chooses the `splitting` of the
cells that are left. `proving` has the proof list the routes through them, and `closing` finds it a
curve in each. Where they are too many, `detours` relaxes those that look best in an `estimate` of
the graph. docs/internals/search.md has the method.
"""
