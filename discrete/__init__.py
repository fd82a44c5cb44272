"""Graphs, lattices, arc costs and the Modified Label Setting Algorithm, on plain arrays."""
