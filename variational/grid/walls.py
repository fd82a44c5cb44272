"""Fits a grid to a region: adds nodes along the boundary, so that a path can hug it."""

import math

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Indices, Points
from variational.field.plane import as_rows
from variational.region.boundary import Boundary
from variational.region.region import Region
from variational.region.tangents import shortest

# Each node on the boundary is joined to this many times as many others as a node of the grid is.
NEIGHBOURS = 1.5
# Nodes on a circle are no more than this angle apart.
MOST_BEND = 0.15
# The finest part of a grid is less than 2 to this power finer than the longest edge.
MAX_HALVINGS = 30


def with_walls(
    region: Region, z: Points, tails: Indices, heads: Indices
) -> tuple[Points, Indices, Indices]:
    """More nodes, after the canonical points z, and the edges with more for them."""
    edges = region.boundary
    beside = _along_walls(edges, z)
    beside = beside[_via(beside) <= _via(z).max()]  # within the grid's own ellipse
    # The shortest way keeps the graph connected through a gap that the grid is too coarse for.
    way = shortest(region).string.points(MOST_BEND / 8)[1:-1]
    edge_of, along, _ = edges.nearest(way)
    radii = np.divide(
        -1, edges.curvature[edge_of], out=np.zeros(len(way)), where=edges.curvature[edge_of] < 0
    )
    way = way + 1j * edges.direction(edge_of, along) * radii * (1 / math.cos(MOST_BEND / 16) - 1)
    every = np.concatenate([z, way, beside])
    new, count = (
        np.arange(len(z), len(every)),
        min(len(every), math.ceil(2 * NEIGHBOURS * len(tails) / len(z))),
    )
    inside = np.flatnonzero(edges.nearest(every).clearance >= -edges.resolution)
    near = KDTree(as_rows(every[inside])).query(
        as_rows(every[new]), k=range(1, min(count, len(inside)) + 1)
    )[1]
    along_way = np.concatenate([[0], new[: len(way)], [len(z) - 1]])
    tails = np.concatenate([tails, np.repeat(new, near.shape[1]), along_way[:-1], new[:-1]])
    heads = np.concatenate([heads, inside[near].ravel(), along_way[1:], new[1:]])
    return every, tails[every[tails] != every[heads]], heads[every[tails] != every[heads]]


def _via(z: Points) -> Floats:
    return np.asarray(abs(z - 1) + abs(z + 1))


def _along_walls(edges: Boundary, z: Points) -> Points:
    """Points from end to end of every edge, about as close as the grid's own nodes z are there."""
    counts = 2 + np.floor(abs(edges.curvature) * edges.length / MOST_BEND).astype(np.int64)
    edge, tree = np.arange(len(counts)).repeat(counts), KDTree(as_rows(z))
    share = (np.arange(len(edge)) - (counts.cumsum() - counts)[edge]) / (counts - 1)[edge]
    along = share * edges.length[edge]
    for _ in range(MAX_HALVINGS):
        steps = np.where(np.diff(edge), 0, np.diff(along))
        middles = along[:-1] + steps / 2
        spacing = np.ravel(tree.query(as_rows(edges.point(edge[:-1], middles)), k=[4])[0])
        if not len(wide := np.flatnonzero(steps > spacing)):
            break
        edge, along = (
            np.insert(edge, wide + 1, edge[wide]),
            np.insert(along, wide + 1, middles[wide]),
        )
    # Outside a disc, far enough that the chords between them clear it.
    steps, bend = np.pad(np.where(np.diff(edge), 0, np.diff(along)), 1), -edges.curvature[edge]
    excess = 1 / np.cos(bend * np.maximum(steps[1:], steps[:-1]) / 2) - 1
    lift = np.divide(excess, bend, out=np.zeros(len(edge)), where=bend > 0)
    return np.asarray(edges.point(edge, along) + 1j * edges.direction(edge, along) * lift)
