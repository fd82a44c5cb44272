"""Writes a SymPy expression onto a `Tape`."""

import math
from collections.abc import Callable
from typing import Literal

import sympy
from sympy import Expr

from variational.density.expression import X, Y
from variational.density.sampled import U, derivatives_of
from variational.density.tape import (
    FUNCTIONS,
    Call,
    Choice,
    Linear,
    Operation,
    Product,
    Sum,
    Tape,
)
from variational.errors import ProblemError

# Functions that are others in disguise.
_REWRITTEN: dict[object, Callable[..., tuple[Expr, ...]]] = {
    sympy.tan: lambda u: (sympy.sin(u), 1 / sympy.cos(u)),
    sympy.cot: lambda u: (sympy.cos(u), 1 / sympy.sin(u)),
    sympy.sec: lambda u: (1 / sympy.cos(u),),
    sympy.csc: lambda u: (1 / sympy.sin(u),),
    sympy.sech: lambda u: (1 / sympy.cosh(u),),
    sympy.csch: lambda u: (1 / sympy.sinh(u),),
    sympy.coth: lambda u: (1 / sympy.tanh(u),),
    sympy.ceiling: lambda u: (-sympy.floor(-u, evaluate=False),),
    sympy.frac: lambda u: (u - sympy.floor(u),),
    sympy.Mod: lambda u, m: (u - m * sympy.floor(u / m),),
    sympy.re: lambda u: (u,),
    sympy.im: lambda u: (sympy.S.Zero,),
    sympy.conjugate: lambda u: (u,),
    sympy.UnevaluatedExpr: lambda u: (u,),
    sympy.atan2: lambda v, u: (2 * sympy.atan(v / (sympy.sqrt(u**2 + v**2) + u)),),
}


def compiled(density: Expr) -> Tape:
    """Compile a checked density. Each number becomes the nearest double, with all its digits."""
    writer = _Writer()
    try:
        last = writer.place(density)
    except (NameError, NotImplementedError, TypeError, ValueError, AttributeError) as error:
        raise ProblemError(
            f"density {density} cannot be evaluated on arrays ({error}); write it with functions "
            "of one variable that NumPy or SciPy has"
        ) from None
    writer.add(Sum(0.0, ((1.0, last),)))
    return Tape(tuple(writer.operations), tuple(sorted(writer.sampled)))


def _number(value: Expr) -> float:
    return math.nan if value is sympy.nan else float(value.evalf(20))


class _Writer:
    def __init__(self) -> None:
        self.operations: list[Operation] = []
        self.sampled: set[str] = set()
        self._places: dict[Expr, int] = {}

    def add(self, operation: Operation) -> int:
        self.operations.append(operation)
        return len(self.operations) - 1

    def place(self, expr: Expr) -> int:
        """The operation that gives `expr`."""
        if expr not in self._places:
            self._places[expr] = self._write(expr)
        return self._places[expr]

    def _write(self, expr: Expr) -> int:
        parts = [term.as_independent(X, Y, as_Add=False) for term in sympy.Add.make_args(expr)]
        if len(parts) > 1 or parts[0][0] != 1 or expr in (X, Y) or not expr.has(X, Y):
            return self._sum(parts)
        if expr.is_Mul:
            return self._product(*_with_sinc(expr).args)
        if expr.is_Pow:
            base, n = expr.args
            if n.has(X, Y):
                return self._call(sympy.exp(n * sympy.log(base), evaluate=False))
            steep = base.has(sympy.exp, sympy.cosh, sympy.sinh)
            function = "power of exponential" if steep else "power"
            return self.add(Call(function, self.place(base), _number(n)))
        if expr.func in _REWRITTEN:
            return self._product(*_REWRITTEN[expr.func](*expr.args))
        if isinstance(expr, sympy.log) and (exponents := _exponents(expr.args[0])):
            return self._log_sum_exp(*exponents)
        return self._switch(expr)

    def _log_sum_exp(self, first: Expr, *rest: Expr) -> int:
        """log Σ exp uᵢ, which is modest where its terms are beyond the range of a double.

        log(eᵘ + eᵛ) = u + softplus(v − u).
        """
        if not rest:
            return self.place(first)
        # The first exponent is taken off the others here, so that what they share cancels exactly.
        others = self._log_sum_exp(*(u - first for u in rest))
        return self.add(
            Sum(0.0, ((1.0, self.place(first)), (1.0, self.add(Call("softplus", others)))))
        )

    def _sum(self, parts: list[tuple[Expr, Expr]]) -> int:
        plain = {X: sympy.S.Zero, Y: sympy.S.Zero, None: sympy.S.Zero}
        terms = []
        for factor, rest in parts:
            if not rest.has(X, Y):
                plain[None] += factor * rest
            elif rest in plain:
                plain[rest] += factor
            else:
                terms.append((_number(factor), self.place(rest)))
        a, b, c = map(_number, plain.values())
        if not terms:
            return self.add(Linear(a, b, c))
        if a or b:
            return self.add(Sum(0.0, (*terms, (1.0, self.add(Linear(a, b, c))))))
        return self.add(Sum(c, tuple(terms)))

    def _product(self, first: Expr, *rest: Expr) -> int:
        place = self.place(first)
        for factor in rest:
            place = self.add(Product(place, self.place(factor)))
        return place

    def _switch(self, expr: Expr) -> int:
        u, *rest = expr.args
        if isinstance(expr, sympy.Abs):
            return self.add(Choice(self.place(u), False, self.place(u), self.place(-u), "abs"))
        if isinstance(expr, sympy.Max | sympy.Min):
            v = expr.func(*rest, evaluate=False)
            kind: Literal["max", "min"] = "max" if isinstance(expr, sympy.Max) else "min"
            test = self.place(u - v if kind == "max" else v - u)
            return self.add(Choice(test, False, self.place(u), self.place(v), kind))
        if isinstance(expr, sympy.sign | sympy.Heaviside):
            below, at = (-1, 0) if isinstance(expr, sympy.sign) else (0, rest[0])
            one, level, less = (self.place(sympy.S(value)) for value in (1, at, below))
            rest_of = self.add(Choice(self.place(u), False, level, less))
            return self.add(Choice(self.place(u), True, one, rest_of))
        if isinstance(expr, sympy.Piecewise):
            place = self.place(sympy.nan)
            for value, condition in reversed(expr.args):
                place = self._choice(condition, self.place(value), place)
            return place
        return self._call(expr)

    def _choice(self, condition: sympy.Basic, yes: int, no: int) -> int:
        if condition in (sympy.true, sympy.false):
            return yes if condition else no
        if isinstance(condition, sympy.Eq | sympy.Ne):
            yes, no = (yes, no) if isinstance(condition, sympy.Eq) else (no, yes)
            test = self.place(-((condition.lhs - condition.rhs) ** 2))
            return self.add(Choice(test, False, yes, no, "equal"))
        if isinstance(condition, sympy.Rel):
            strict = condition.rel_op in "<>"
            return self.add(Choice(self.place(condition.gts - condition.lts), strict, yes, no))
        condition = condition.to_nnf()
        place = yes if isinstance(condition, sympy.And) else no
        for part in condition.args:
            pair = (place, no) if isinstance(condition, sympy.And) else (yes, place)
            place = self._choice(part, *pair)
        return place

    def _call(self, expr: Expr) -> int:
        varying = {argument for argument in expr.args if argument.has(X, Y)}
        if len(varying) != 1 or not isinstance(expr, sympy.Function):
            raise NotImplementedError(f"{expr.func.__name__} is not such a function")
        (argument,) = varying
        if (name := expr.func.__name__) in FUNCTIONS and expr.func is getattr(sympy, name, None):
            return self.add(Call(name, self.place(argument)))
        self.sampled.add(name)
        call = expr.func(*(U if given == argument else given for given in expr.args))
        derivatives_of(call)  # which fails now, if it is going to
        return self.add(Call("sampled", self.place(argument), form=call))


def _exponents(total: Expr) -> list[Expr]:
    """The uᵢ if `total` is Σ exp uᵢ, with any positive constants among its terms; else nothing."""
    found = []
    for term in sympy.Add.make_args(
        total.replace(sympy.cosh, lambda u: sympy.cosh(u).rewrite("exp"))
    ):
        factor, rest = term.as_independent(X, Y, as_Add=False)
        parts = [] if rest == 1 else sympy.Mul.make_args(rest)
        if not (factor.is_positive and all(isinstance(part, sympy.exp) for part in parts)):
            return []
        found.append(sympy.log(factor) + sum(part.args[0] for part in parts))
    return sorted(found, key=lambda u: u.has(X, Y))


def _with_sinc(product: Expr) -> Expr:
    """Write sin(cu)ᵏ/uᵏ as cᵏ sinc(cu)ᵏ, which has a value at 0."""
    powers = dict(product.as_powers_dict())
    for sine in [
        base for base, k in powers.items() if isinstance(base, sympy.sin) and k.is_positive
    ]:
        k, (c, u) = powers[sine], sine.args[0].as_independent(X, Y, as_Add=False)
        base, n = u.as_base_exp()
        if (powers.get(base, sympy.S.Zero) + k * n).is_nonpositive and n.is_positive:
            powers[base] += k * n
            powers[c * sympy.sinc(sine.args[0])] = powers.pop(sine)
    return sympy.Tuple(*(base**k for base, k in powers.items()))
