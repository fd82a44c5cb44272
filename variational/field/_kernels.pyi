from collections.abc import Iterable

from discrete.arrays import Floats, Indices, Points
from variational.density._kernels import Function
from variational.field.frame import Frame

class Term:
    def jet(self, points: Floats, order: int, exact: bool = False, width: float = 0) -> Floats: ...

class Total(Term):
    def __init__(self, terms: Iterable[Term]) -> None: ...

class Barrier(Term):
    def __init__(self, term: Term, level: float) -> None: ...

class Formula(Term):
    def __init__(self, machine: Function, frame: Frame, signed: bool = False) -> None: ...

class Sums(Term):
    radars: Floats
    crowded: bool
    def __init__(self, radars: Floats) -> None: ...
    def nearest(self, points: Floats) -> Floats: ...

def in_squares(
    squares: Floats, radars: Sums, left: float = 0, bottom: float = 0
) -> tuple[Floats, Floats, Floats, Indices]: ...
def crossings(
    vertices: Floats, columns: Indices, radars: Floats, letters: Indices
) -> list[int]: ...
def hermite_pieces(
    nodes: Points, headings: Floats, curvatures: Floats, slopes: Floats, weights: Floats
) -> Points: ...
