"""Finds the best route, and proves that no other is better. All is in the canonical frame.

`search` is the entry point. It fills a `pool` of splines, beginning from the MLSA's `start`. At
each of its `levels` it splits the `cells` that are left, and prunes them with a `graph` whose arcs
are `understated`. `constrained` and `detours` look for better routes in that graph, and `longer` on
a grid; a `crowd` has its own search. The `proof` takes a `listing` of the words that the graph
cannot rule out, with `dominance` where that is needed, and `closing` gives each a `certificate`.
docs/routes.md has the mathematics.
"""
