"""Other solvers of the constrained shortest path problem. Building their models is not timed.

Each returns the seconds taken and the least cost, or None for the cost if it ran out of time.
"""

import networkx as nx
import numpy as np
from cspy import BiDirectional
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from benchmarks.timings.measure import require, timed


def with_cspy(instance, cap):
    """Labelling from both ends. Costs are positive, so paths need no check for cycles."""
    names = {instance.source: "Source", instance.target: "Sink"}
    graph = nx.DiGraph(n_res=1)
    for tail, head, cost, weight in zip(*(array.tolist() for array in instance[:4]), strict=True):
        if head != instance.source and tail != instance.target:
            ends = names.get(tail, tail), names.get(head, head)
            graph.add_edge(*ends, weight=cost, res_cost=np.array([weight]))
    solver = BiDirectional(graph, [instance.limit], [0.0], elementary=False, time_limit=cap)
    seconds, _ = timed(solver.run)
    return seconds, solver.total_cost if seconds < cap else None


def with_milp(instance, cap):
    """One unit of flow along binary arcs, with one more row for the weight."""
    arcs = np.arange(len(instance.tails))
    places = np.r_[instance.tails, instance.heads], np.r_[arcs, arcs]
    incidence = csr_array((np.repeat([1.0, -1.0], len(arcs)), places))
    supply = np.zeros(instance.nodes)
    supply[[instance.source, instance.target]] = 1, -1
    seconds, result = timed(
        milp,
        instance.costs,
        constraints=[
            LinearConstraint(incidence, supply, supply),
            LinearConstraint(csr_array(instance.weights[None]), ub=instance.limit),
        ],
        integrality=np.ones(len(arcs)),
        bounds=Bounds(0, 1),
        options={"time_limit": cap, "mip_rel_gap": 1e-7},  # the default gap, 1e-4, is not exact
    )
    require(result.status in (0, 1), f"milp failed: {result.message}")
    return seconds, result.fun if result.status == 0 else None
