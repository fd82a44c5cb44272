import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices
from discrete.graph import Star

def edge_risks(points: Floats, tails: Indices, heads: Indices, radars: Floats) -> Floats: ...
def sort_arcs(
    nodes: int,
    tails: Indices,
    heads: Indices,
    costs: Floats,
    weights: Floats,
    both_ways: bool,
    places: NDArray[np.int32] | None = None,
) -> tuple[NDArray[np.int32], NDArray[np.int32], Floats]: ...
def surviving_arcs(
    star: Star, kept: Indices, factors: Floats, room: Floats, rest: Floats
) -> tuple[Indices, Indices, Floats, Floats]: ...
def grow(
    star: Star, root: int, cost_factor: float, weight_factor: float, distance: Floats, stop: int
) -> tuple[NDArray[np.int32], Floats, int]: ...
def branch(links: NDArray[np.int32], node: int) -> NDArray[np.int32]: ...
