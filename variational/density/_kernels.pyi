from collections.abc import Callable, Sequence

from discrete.arrays import Floats

class Machine:
    def __init__(
        self,
        rows: Sequence[tuple[float, ...]],
        factors: Sequence[float],
        terms: Sequence[int],
        callbacks: dict[int, Callable[[Floats], Floats]],
    ) -> None: ...
    def jet(self, x: Floats, y: Floats, order: int) -> Floats: ...
    def tests(self, x: float, y: float) -> list[float]: ...
    def switch_distances(
        self, x: Floats, y: Floats, places: Sequence[int], width: float
    ) -> Floats: ...
    def enclose(self, shapes: Floats, planes: bool = ...) -> Floats: ...

def round_down(values: Floats) -> Floats: ...
