"""Graphs, lattices, arc costs and the Modified Label Setting Algorithm, on plain arrays."""

from importlib.util import find_spec

if not find_spec("discrete._kernels"):
    raise ImportError(
        f"the compiled kernels are missing from {__path__[0]}. If that is a source checkout, "
        "Python found it before any installed copy: run from another folder, or build the "
        "kernels in place with `pip install -e .`"
    )

from discrete.errors import Infeasible, SearchLimit
from discrete.graph import Graph
from discrete.grid import Grid
from discrete.mlsa.search import ConstrainedPath, SearchStats, constrained_shortest_path

__all__ = [
    "ConstrainedPath",
    "Graph",
    "Grid",
    "Infeasible",
    "SearchLimit",
    "SearchStats",
    "constrained_shortest_path",
]
