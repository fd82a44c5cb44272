"""Verifies two ordinary grid planners on the suite of obstacles. It needs scikit-image."""

import heapq
import math

import numpy as np
from skimage.graph import route_through_array

from validation import check_planner, suite
from variational import risk_density

CELLS = 80


def lattice(problem):
    """Points over the problem's fence, L at each, the step, and the nodes nearest to the ends."""
    fence = np.array(problem.keep_in[0].vertices)
    low, size = fence.min(axis=0), np.ptp(fence, axis=0)
    step = size.max() / CELLS
    points = low + step * np.moveaxis(np.indices((size / step + 1.5).astype(int)), 0, -1)
    ends = ((np.array([problem.start, problem.end]) - low) / step).round().astype(int)
    return points, risk_density(problem, points), step, *map(tuple, ends.tolist())


def a_star(problem):
    """A* with eight neighbours. It looks at the nodes alone, and knows nothing of a limit."""
    points, costs, step, start, goal = lattice(problem)
    cheapest, queue, parents = costs.min() * step, [(0.0, 0.0, start, None)], {}
    while queue and goal not in parents:
        _, risk, node, parent = heapq.heappop(queue)
        if node in parents:
            continue
        parents[node] = parent
        for other in ((node[0] + i, node[1] + j) for i in (-1, 0, 1) for j in (-1, 0, 1)):
            inside = 0 <= other[0] < len(costs) and 0 <= other[1] < len(costs[0])
            if inside and other not in parents and costs[other] < math.inf:
                more = risk + step * math.dist(node, other) * (costs[node] + costs[other]) / 2
                heapq.heappush(queue, (more + cheapest * math.dist(other, goal), more, other, node))
    if goal not in parents:
        return None
    nodes = [goal]
    while parents[nodes[-1]] is not None:
        nodes.append(parents[nodes[-1]])
    return [problem.start, *(points[node] for node in nodes[-2:0:-1]), problem.end]


def scikit_image(problem):
    points, costs, _, start, goal = lattice(problem)
    nodes, _ = route_through_array(costs, start, goal)
    return [problem.start, *(points[node] for node in nodes[1:-1]), problem.end]


if __name__ == "__main__":
    for planner in (a_star, scikit_image):
        # Eight neighbours lengthen a straight line by up to 8.3%.
        report = check_planner(planner, suite("obstacles"), tolerance=0.09)
        print(f"\n{planner.__name__}\n\n{report}")
        # Both do well in the open, and step through what lies between their nodes.
        assert report["empty"].passed
        assert "thin-wall" in report.causes["corner cut or wall crossed"]
