"""Grid paths: a lattice fitted to a problem, the risks of its edges, and the MLSA on them."""
