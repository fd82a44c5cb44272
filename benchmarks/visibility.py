"""A visibility graph by brute force, in shapely and NetworkX, which shares nothing with `solve`.

Each wall is grown a little, so that shapes which touch overlap. A disc is a polygon round it, or
for a fence within it. So every path of the graph is feasible.
"""

import itertools
import math

import networkx as nx
import numpy as np
import shapely
from scipy.integrate import quad

from variational import Disc

GROWTH = 1e-7
# The sides of a disc's polygon, which lengthens an arc by 0.6%.
SIDES = 24


def _polygon(shape, inside):
    if not isinstance(shape, Disc):
        return shapely.Polygon(shape.vertices)
    radius = shape.radius / (1 if inside else math.cos(math.pi / SIDES))
    angles = 2 * np.pi * (np.arange(SIDES) + 0.5 * (not inside)) / SIDES
    return shapely.Polygon((shape.x, shape.y) + radius * np.c_[np.cos(angles), np.sin(angles)])


class Visibility:
    """Each node stands for the `true` vertex beside it, and lengths are taken between those."""

    def __init__(self, problem):
        self.problem = problem
        fences = [_polygon(shape, True) for shape in problem.keep_in]
        obstacles = [_polygon(shape, False) for shape in problem.keep_out]
        ends = shapely.points([problem.start, problem.end])
        room = shapely.box(-1e3, -1e3, 1e3, 1e3)
        for fence in fences:
            room &= fence.buffer(-GROWTH, join_style="mitre", mitre_limit=20)
        for obstacle in obstacles:
            room -= obstacle.buffer(GROWTH, join_style="mitre", mitre_limit=20)
        # An end may lie on a wall, and be left on any side.
        room |= shapely.union_all(shapely.buffer(ends, 30 * GROWTH, quad_segs=2))
        vertices = np.vstack([shapely.get_coordinates([*ends, *fences, *obstacles])])
        places = np.unique(shapely.get_coordinates(room), axis=0)
        gaps = np.linalg.norm(places[:, None] - vertices, axis=2)
        kept = gaps.min(axis=1) < 40 * GROWTH
        places = np.vstack([vertices[:2], places[kept]])
        self.true = np.vstack([vertices[:2], vertices[gaps.argmin(axis=1)[kept]]])
        room = room.buffer(GROWTH / 100, join_style="mitre")
        shapely.prepare(room)
        pairs = np.array(list(itertools.combinations(range(len(places)), 2)))
        self.graph = nx.Graph()
        self.graph.add_nodes_from([0, 1])
        for one, two in pairs[shapely.covers(room, shapely.linestrings(places[pairs]))].tolist():
            self.graph.add_edge(one, two, length=math.dist(self.true[one], self.true[two]))

    def shortest(self):
        """The least length; infinite if the polygons round the discs leave no way."""
        return nx.single_source_dijkstra_path_length(self.graph, 0, weight="length").get(
            1, math.inf
        )

    def least_risk(self, limit):
        """The least risk of the shortest paths, if those are within the limit, up to rounding."""
        if (shortest := self.shortest()) > limit * (1 + 1e-15) or shortest == math.inf:
            return math.inf
        behind, ahead = (
            nx.single_source_dijkstra_path_length(self.graph, end, weight="length")
            for end in (0, 1)
        )
        tied = nx.DiGraph()
        for one, two, length in self.graph.to_directed().edges(data="length"):
            if one in behind and behind[one] + length + ahead[two] <= shortest * (1 + 1e-14):
                tied.add_edge(one, two, risk=self._risk(self.true[one], self.true[two]))
        return nx.shortest_path_length(tied, 0, 1, "risk")

    def _risk(self, a, b):
        if not (length := math.dist(a, b)):
            return 0.0
        risk = float(self.problem.density or 0) * length
        for x, y, sigma, n in self.problem.radar_table:
            w = complex(x - a[0], y - a[1]) / complex(*(b - a)) * length
            if abs(w - np.clip(w.real, 0, length)) < 1e-12:
                return math.inf
            foot = [w.real] if 0 < w.real < length else None
            term = quad(
                lambda s, w=w, n=n: abs(s - w) ** -n, 0, length, points=foot, epsabs=0, epsrel=1e-12
            )
            risk += sigma * term[0]
        return risk
