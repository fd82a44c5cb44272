import numpy as np
from numpy.typing import NDArray

from discrete.graph import Star

def crossings(vertices: NDArray[np.float64], radars: NDArray[np.float64]) -> NDArray[np.int64]: ...

class Keys:
    def __init__(
        self, points: NDArray[np.float64], radars: NDArray[np.float64], codes: NDArray[np.uint64]
    ) -> None: ...
    def to_root(self, parents: NDArray[np.int64]) -> NDArray[np.uint64]: ...
    def spread(
        self,
        star: Star,
        source: int,
        multiplier: float,
        ahead: NDArray[np.float64],
        ceiling: float,
        most: int,
    ) -> tuple[list[int], list[int], NDArray[np.uint64], list[float]]: ...
