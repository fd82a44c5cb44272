"""A density as a list of simple operations, which a kernel carries out on points or intervals."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Literal, NamedTuple

from discrete.arrays import Floats
from variational.density._kernels import Machine

if TYPE_CHECKING:
    from sympy import Expr

# What the kernel knows, in its order. Any other function is "sampled", and has no bounds.
FUNCTIONS = (
    *("power", "power of exponential", "exp", "log", "softplus", "sin", "cos", "sinc", "sinh"),
    *("cosh", "tanh", "asin", "acos", "atan", "asinh", "acosh", "atanh", "erf", "erfc", "floor"),
    "sampled",
)
CHOICES = ("abs", "max", "min", "any", "equal")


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
    """One of the FUNCTIONS. A sampled one has its `form`, a SymPy function of `sampled.U`."""

    function: str
    argument: int
    exponent: float = 0.0
    form: "Expr | None" = None


class Choice(NamedTuple):
    """`yes` where `test` is positive, or is 0 and not `strict`; otherwise `no`.

    The `kind` "any" may jump, and "equal" is `yes` only on a line. The others are those functions.
    """

    test: int
    strict: bool
    yes: int
    no: int
    kind: Literal["abs", "max", "min", "any", "equal"] = "any"


Operation = Linear | Sum | Product | Call | Choice


@dataclass(frozen=True)
class Tape:
    """The last operation gives the density. `sampled` names the functions that have no bounds."""

    operations: tuple[Operation, ...]
    sampled: tuple[str, ...] = ()

    @cached_property
    def machine(self) -> Machine:
        """The tape in the kernel."""
        rows: list[tuple[float, ...]] = []
        terms, callbacks = list[tuple[float, int]](), {}
        for place, op in enumerate(self.operations):
            if isinstance(op, Linear):
                rows.append((0, 0, 0, 0, 0, *op, 0))
            elif isinstance(op, Sum):
                rows.append((1, 0, len(terms), len(op.terms), 0, 0, 0, op.constant, 0))
                terms += op.terms
            elif isinstance(op, Product):
                rows.append((2, 0, *op, 0, 0, 0, 0, 0))
            elif isinstance(op, Call):
                kind = FUNCTIONS.index(op.function)
                rows.append((3, kind, op.argument, 0, 0, op.exponent, 0, 0, 0))
                if op.form is not None:
                    from variational.density.sampled import derivatives_of

                    callbacks[place] = derivatives_of(op.form)
            else:
                kind = len(FUNCTIONS) + CHOICES.index(op.kind)
                rows.append((4, kind, op.test, op.yes, op.no, 0, 0, 0, op.strict))
        return Machine(rows, [f for f, _ in terms], [place for _, place in terms], callbacks)

    def __getstate__(self) -> dict[str, object]:
        return {"operations": self.operations, "sampled": self.sampled}

    def jet(self, x: Floats, y: Floats, order: int) -> Floats:
        """Rows f, then f_x, f_y and f_xx, f_xy, f_yy up to `order`. f is NaN where undefined."""
        return self.machine.jet(x, y, order)

    @cached_property
    def switches(self) -> list[int]:
        """The operations at which the density passes from one formula to another."""
        return [
            place
            for place, op in enumerate(self.operations)
            if (isinstance(op, Choice) and op.kind != "equal")
            or (isinstance(op, Call) and op.function == "floor")
        ]

    def branch_at(self, x: float, y: float) -> "Tape":
        """The formula that holds at a point, with no switch. It goes on past their lines."""
        values, operations = self.machine.tests(x, y), list(self.operations)
        for place in self.switches:
            if isinstance(op := operations[place], Choice):
                taken = values[op.test] > 0 or (values[op.test] == 0 and not op.strict)
                operations[place] = Sum(0.0, ((1.0, op.yes if taken else op.no),))
            else:
                operations[place] = Linear(0.0, 0.0, values[place])
        return Tape(tuple(operations), self.sampled)

    def line_at(self, place: int, x: float, y: float) -> "Tape":
        """A smooth function that is 0 on the line of a switch near a point."""
        op, values = self.operations[place], self.machine.tests(x, y)
        assert isinstance(op, Choice | Call)
        test = op.test if isinstance(op, Choice) else op.argument
        level = 0 if isinstance(op, Choice) else math.floor(values[test] + 0.5)
        before = self.branch_at(x, y).operations[: test + 1]
        return Tape((*before, Sum(-level, ((1.0, test),))), self.sampled)


@lru_cache(maxsize=32)
def tape_of(density: "Expr") -> Tape:
    """The tape of a checked density."""
    from variational.density.compiler import compiled  # only a density needs SymPy

    return compiled(density)
