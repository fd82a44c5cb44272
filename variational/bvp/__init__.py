"""From a relaxed spline to a checked solution of the Euler–Lagrange system, in one route.

`route` is the entry point. It tries the `strategies` in turn; each calls `refinement`, which
alternates `collocation` (that is, `solve_bvp`) with the `error_estimate` until `tol` is met.
"""
