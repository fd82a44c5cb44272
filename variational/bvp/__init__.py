"""From a relaxed polyline to a checked solution of the Euler–Lagrange system, in one route.

`route` is the entry point. It makes `attempts` from ever finer polylines. Each reads the polyline
as a `chain` of links, and `refinement` then alternates `collocation` (that is, `solve_bvp`) with
the `error_estimate` until `tol` is met.
"""
