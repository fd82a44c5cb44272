"""Lobatto's four-point rule on [0, 1] with its seven-point Kronrod extension."""

import math

import numpy as np

_OUTER, _INNER = math.sqrt(2 / 3), math.sqrt(1 / 5)
NODES = (1 + np.array([-1, -_OUTER, -_INNER, 0, _INNER, _OUTER, 1])) / 2
# Exact to degree 9.
WEIGHTS = np.array([77, 432, 625, 672, 625, 432, 77]) / 2940
# The difference from Lobatto's rule, which is exact to degree 5: a generous error estimate.
ERROR_WEIGHTS = WEIGHTS - np.array([1, 0, 5, 0, 5, 0, 1]) / 12
