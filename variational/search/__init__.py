"""Finds the best route, and the evidence that the proof needs. It may guess, and may be wrong.

docs/internals/search.md has the method. `stages` is the one loop, and calls the rest:

    start      the MLSA's path on a coarse grid
    pool       a relaxed polyline in each route examined; `witness` shows the proof the best
    levels     ever finer cells: their `splitting`, and the `multipliers` at which they are pruned
    proving    has the proof list the routes that are left, and `closing` finds it a curve in each
    detours    where those are too many, relaxes what looks best in an `estimate` of the graph
    choice     solves the best route, and any that tie with it

`drawing` turns the graph's paths into polylines. Beside the loop, `strings` solves the problems
whose best path is taut, and `alternatives` finds the runners-up.
"""
