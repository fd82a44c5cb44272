import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from discrete.graph import Star

def grow(
    star: Star, root: int, cost_factor: float, weight_factor: float, distance: Floats, stop: int
) -> tuple[NDArray[np.int32], Floats, int]: ...
def branch(links: NDArray[np.int32], node: int) -> NDArray[np.int32]: ...
