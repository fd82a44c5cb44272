"""From a relaxed polyline to a checked solution of the Euler–Lagrange system, in one route.

`route` is the entry point. It makes `attempts` from ever finer polylines. Each reads the polyline
as a `chain` of links. Then `refinement` alternates the `chain_solver`, whose `collocation` is
`solve_bvp`, with the `error_estimate` until `tol` is met. If all fail, `diagnosis` says why.
"""
