from discrete.arrays import Floats
from variational.field._kernels import Term
from variational.region._kernels import Edges
from variational.ritz.relax import Settings, Status

class Descent:
    value: float
    least_density: float
    work: float
    results: tuple[float, float, float, float]
    def __init__(self, points: Floats, field: Term, walls: Edges, settings: Settings) -> None: ...
    def run(
        self,
        max_extra: float,
        multiplier: float,
        lowest: float,
        cutoff: float,
        stop_early: bool,
        vanished: float,
        max_iterations: int,
    ) -> Status: ...
    def table(self) -> Floats: ...
