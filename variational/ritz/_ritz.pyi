from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

class Spline:
    control: NDArray[np.float64]
    points: NDArray[np.float64]
    rate: NDArray[np.float64]
    risk: float
    extra_length: float
    span: float
    widest: float
    least_density: float
    least_scale: float
    def __init__(
        self,
        control: NDArray[np.float64],
        radars: NDArray[np.float64],
        extra: Callable[[NDArray[np.float64]], NDArray[np.float64]] | None,
    ) -> None: ...
    def newton_step(self, multiplier: float) -> tuple[float, float, float] | None: ...
    def constrained_step(
        self, multiplier: float, extra_length: float
    ) -> tuple[float, float] | None: ...
    def step_size(self, multiplier: float, faint: float) -> tuple[float, float]: ...
    def moved(self, part: float) -> NDArray[np.float64]: ...
    def pushes(self, multiplier: float) -> tuple[NDArray[np.intp], NDArray[np.float64]]: ...
