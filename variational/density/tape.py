"""A density as a list of simple operations, which `jets` and `intervals` each carry out."""

from functools import lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple

from variational.density.functions import Function

if TYPE_CHECKING:
    from sympy import Expr


class Linear(NamedTuple):
    """a·x + b·y + c."""

    a: float
    b: float
    c: float


class Sum(NamedTuple):
    """A constant plus multiples of earlier results."""

    constant: float
    terms: tuple[tuple[float, int], ...]


class Product(NamedTuple):
    left: int
    right: int


class Call(NamedTuple):
    function: Function
    argument: int


class Choice(NamedTuple):
    """`yes` where `test` is positive, or is 0 and not `strict`; otherwise `no`.

    Unless its `kind` is "any", it is that function of the two, and so does not jump.
    """

    test: int
    strict: bool
    yes: int
    no: int
    kind: Literal["abs", "max", "min", "any"] = "any"


Operation = Linear | Sum | Product | Call | Choice


class Tape(NamedTuple):
    """The last operation gives the density. `sampled` names the functions that have no bounds."""

    operations: tuple[Operation, ...]
    sampled: tuple[str, ...]

    @property
    def may_jump(self) -> bool:
        return any(
            (isinstance(op, Choice) and op.kind == "any")
            or (isinstance(op, Call) and op.function.jumps)
            for op in self.operations
        )


@lru_cache(maxsize=32)
def tape_of(density: "Expr") -> Tape:
    """The tape of a checked density."""
    from variational.density.compiler import compiled  # only a density needs SymPy

    return compiled(density)
