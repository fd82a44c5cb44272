import numpy as np
from numpy.typing import NDArray

def trace(
    vertices: NDArray[np.float64],
    radars: NDArray[np.float64],
    spacing: float,
    per_edge: float,
    fewest: int,
    smallest: float,
) -> NDArray[np.float64] | None: ...
def respace(old: NDArray[np.float64], rate: NDArray[np.float64], m: int) -> NDArray[np.float64]: ...
