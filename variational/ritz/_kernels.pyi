from discrete.arrays import Floats
from variational.field._kernels import Sums

class Spline:
    control: Floats
    points: Floats
    rate: Floats
    risk: float
    extra_length: float
    span: float
    widest: float
    least_density: float
    least_scale: float
    def __init__(self, control: Floats, radars: Sums) -> None: ...
    def newton_step(self, multiplier: float) -> tuple[float, float, float] | None: ...
    def constrained_step(
        self, multiplier: float, extra_length: float
    ) -> tuple[float, float] | None: ...
    def step_size(self, multiplier: float, faint: float) -> tuple[float, float]: ...
    def by_interval(self) -> Floats: ...
    def moved(self, part: float) -> Floats: ...

def trace(
    vertices: Floats,
    radars: Sums,
    spacing: float,
    fewest: int,
    smallest: float,
) -> Floats | None: ...
def respace(old: Floats, rate: Floats, m: int) -> Floats: ...
def shorten(
    vertices: Floats, radars: Sums, multiplier: float, spacing: float, smallest: float
) -> tuple[Floats, float, float] | None: ...
def solve_band(band: Floats, loads: Floats) -> int: ...
