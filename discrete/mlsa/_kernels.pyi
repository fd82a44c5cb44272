import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from discrete.graph import Star
from discrete.mlsa.rounding import Rounding

def cheapest(one: Floats, two: Floats, limit: float, upper: float) -> tuple[int, float]: ...

class Bracket:
    def __init__(
        self, light: tuple[float, float], heavy: tuple[float, float], limit: float
    ) -> None: ...
    @property
    def multiplier(self) -> float: ...
    @property
    def cost(self) -> float: ...
    def tighten(self, one: Floats, two: Floats) -> None: ...

class LabelSearch:
    def __init__(
        self,
        star: Star,
        source: int,
        target: int,
        rounding: Rounding,
        upper: float,
        multipliers: Floats,
        ahead: Floats,
        sums: Floats,
    ) -> None: ...
    @property
    def made(self) -> int: ...
    @property
    def best_tree(self) -> int: ...
    @property
    def upper(self) -> float: ...
    def run(self, most: int) -> bool: ...
    def best_arcs(self) -> NDArray[np.int32] | None: ...
