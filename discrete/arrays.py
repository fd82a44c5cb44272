"""The names of the kinds of array that every package passes round."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Points = NDArray[np.complex128]  # of the plane, as x + iy
