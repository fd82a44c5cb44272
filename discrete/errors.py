"""What a search raises."""


class Infeasible(Exception):
    """No path from the source to the target is within the weight limit."""


class SearchLimit(RuntimeError):
    """The search needed more labels than it was allowed."""
