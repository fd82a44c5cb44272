import numpy as np
from numpy.typing import NDArray

def crossings(vertices: NDArray[np.float64], radars: NDArray[np.float64]) -> NDArray[np.int64]: ...
def tree_keys(
    points: NDArray[np.float64],
    parents: NDArray[np.int64],
    nodes: NDArray[np.int64],
    radars: NDArray[np.float64],
    codes: NDArray[np.uint64],
) -> NDArray[np.uint64]: ...
