"""Fits a grid to a region: adds nodes along the boundary, so that a path can hug it."""

import math

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Indices, Points
from variational.field.plane import as_rows
from variational.region.region import Region
from variational.region.tangents import shortest

# Each node on the boundary is joined to this many times as many others as a node of the grid is.
NEIGHBOURS = 1.5
# Nodes on a circle are no more than this angle apart.
MOST_BEND = 0.15


def with_walls(
    region: Region, z: Points, tails: Indices, heads: Indices
) -> tuple[Points, Indices, Indices]:
    """More nodes, after the canonical points z, and the edges with more for them."""
    edges, tree = region.boundary, KDTree(as_rows(z))
    parts = [np.array([], dtype=complex)]
    for edge, (length, curvature) in enumerate(zip(edges.length, edges.curvature, strict=True)):
        along = np.linspace(0, length, 2 + math.floor(abs(curvature) * length / MOST_BEND))
        for _ in range(30):  # until they are about as close as the grid's own nodes there
            middles = (along[1:] + along[:-1]) / 2
            wide = np.diff(along) > np.ravel(
                tree.query(as_rows(edges.point(edge, middles)), k=[4])[0]
            )
            if not wide.any():
                break
            along = np.sort(np.concatenate([along, middles[wide]]))
        # Outside a disc, far enough that the chords between them clear it.
        steps = np.pad(np.diff(along), 1, mode="edge")
        lift = (
            (1 / np.cos(curvature * np.maximum(steps[1:], steps[:-1]) / 2) - 1) / -curvature
            if curvature < 0
            else 0.0
        )
        parts.append(edges.point(edge, along) + 1j * edges.direction(edge, along) * lift)
    # The shortest way keeps the graph connected through a gap that the grid is too coarse for.
    way = shortest(region).string.points(MOST_BEND / 8)[1:-1]
    edge_of, along, _ = edges.nearest(way)
    radii = np.divide(
        -1, edges.curvature[edge_of], out=np.zeros(len(way)), where=edges.curvature[edge_of] < 0
    )
    way = way + 1j * edges.direction(edge_of, along) * radii * (1 / math.cos(MOST_BEND / 16) - 1)
    every = np.concatenate([z, way, *parts])
    new, count = (
        np.arange(len(z), len(every)),
        min(len(every), math.ceil(2 * NEIGHBOURS * len(tails) / len(z))),
    )
    inside = np.flatnonzero(edges.nearest(every).clearance >= -edges.grain)
    near = KDTree(as_rows(every[inside])).query(
        as_rows(every[new]), k=range(1, min(count, len(inside)) + 1)
    )[1]
    along_way = np.concatenate([[0], new[: len(way)], [len(z) - 1]])
    tails = np.concatenate([tails, np.repeat(new, near.shape[1]), along_way[:-1], new[:-1]])
    heads = np.concatenate([heads, inside[near].ravel(), along_way[1:], new[1:]])
    return every, tails[every[tails] != every[heads]], heads[every[tails] != every[heads]]
