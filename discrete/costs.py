"""The risk of straight edges."""

import numpy as np
from numpy.typing import ArrayLike

from discrete import _kernels, checks
from discrete.arrays import Floats
from discrete.checks import MAX_ARCS

# The series in the kernel keep ten digits up to here, and lose them to cancellation later.
MAX_EXPONENT = 32.0


def edge_risks(points: ArrayLike, tails: ArrayLike, heads: ArrayLike, radars: ArrayLike) -> Floats:
    """Integrate Σ σ/dⁿ along straight edges, to 1e-11 relative.

    Parameters
    ----------
    points : array_like, shape (nodes, 2)
        The positions of the nodes.
    tails, heads : array_like of int
        The nodes at the two ends of each edge.
    radars : array_like, shape (N, 4)
        Rows (x, y, sigma, exponent). One with σ = 0 is absent.

    Returns
    -------
    ndarray
        Each edge's risk. It is infinite, whatever the exponent, if the edge meets a radar up to
        the rounding of its coordinates.

    Raises
    ------
    ValueError
        If an array is malformed, or an exponent is not above 0 and at most 32.

    Examples
    --------
    >>> edge_risks([(-1, 1), (1, 1), (1, -1)], [0, 0], [1, 2], [(0, 0, 1, 2)])
    array([1.57079633,        inf])
    """
    points = checks.table("points", points, ("x", "y"))
    radars = checks.table("radars", radars, ("x", "y", "sigma", "exponent"))
    tails, heads = checks.columns(MAX_ARCS, tails=tails, heads=heads)
    tails, _ = checks.node_numbers("tails", tails, len(points))
    heads, _ = checks.node_numbers("heads", heads, len(points))
    sigma, exponent = radars[:, 2], radars[:, 3]
    valid = (sigma >= 0) & (exponent > 0) & (exponent <= MAX_EXPONENT)
    if not valid.all():
        bad = np.argmin(valid)
        raise ValueError(
            f"radars[{bad}] has sigma {sigma[bad]:g} and exponent {exponent[bad]:g}; give a sigma "
            f"of 0 or more, and an exponent above 0 and at most {MAX_EXPONENT:g}"
        )
    return _kernels.edge_risks(points, tails, heads, radars[sigma > 0])
