"""Every lower bound, and the word "proved". All is in the canonical frame.

Nothing here trusts the search. `checker.Proof` keeps the account: it takes curves, multipliers and
choices of cells, and its bound stays true whatever those are. `strings` has the exact arguments for
a uniform L and a limit that pulls the path taut. docs/internals/proof.md states and proves each
lemma.

    curves       which curves are paths, keep to the region, and are within the limit
    cells        squares that cover every path, with a lower bound on L in each
    graph        their graph, whose `understated` arcs match every path at no more cost
    listing      the words of its paths below the ceiling, round the `punctures`
    dominance    caps that shorten that list
    certificate  a bound on a whole route from any one curve in it
"""
