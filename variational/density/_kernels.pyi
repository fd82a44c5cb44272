from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats

class Function:
    def jet(self, x: Floats, y: Floats, order: int) -> Floats: ...

class Machine(Function):
    def __init__(
        self,
        rows: Sequence[tuple[float, ...]],
        factors: Sequence[float],
        terms: Sequence[int],
        callbacks: dict[int, Callable[[Floats], Floats]],
    ) -> None: ...
    def tests(self, x: float, y: float) -> list[float]: ...
    def switch_distances(
        self, x: Floats, y: Floats, places: Sequence[int], width: float
    ) -> Floats: ...
    def enclose(self, shapes: Floats, planes: bool = ...) -> Floats: ...

class Interpolant(Function):
    def __init__(
        self,
        logs: Floats,
        known: NDArray[np.uint8],
        weights: Floats,
        shares: Floats,
        pyramid: list[Floats],
        origin: tuple[float, float],
        step: float,
    ) -> None: ...
    def enclose(self, shapes: Floats, planes: bool = ...) -> Floats: ...
    def along(self, segments: Floats) -> Floats: ...

def survey(logs: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]: ...
def round_down(values: Floats) -> Floats: ...
