"""What a search raises."""


class Infeasible(Exception):
    """No path from the source to the target is within the weight limit.

    Examples
    --------
    >>> from discrete import Graph, constrained_shortest_path
    >>> graph = Graph([0, 1, 0], [1, 2, 2], costs=[1, 1, 5], weights=[2, 2, 1])
    >>> constrained_shortest_path(graph, 0, 2, max_weight=0.5)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    discrete.errors.Infeasible: the lightest path from node 0 to node 2 weighs 1.0, ...
    """


class SearchLimit(RuntimeError):
    """The search needed more labels than it was allowed. A `RuntimeError`.

    Examples
    --------
    >>> from discrete import Graph, constrained_shortest_path
    >>> steps = [0, 0, 1, 1, 2, 2], [1, 1, 2, 2, 3, 3]
    >>> graph = Graph(*steps, costs=[3, 0, 5, 0, 7, 0], weights=[0, 3, 0, 5, 0, 7])
    >>> constrained_shortest_path(graph, 0, 3, 9, max_labels=1)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    discrete.errors.SearchLimit: the search reached max_labels, 1, ...
    """
