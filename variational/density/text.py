"""A density as text, in both directions.

Python's `ast` finds the structure, and a whitelist builds the expression from it. Nothing is
evaluated. SymPy does exact arithmetic as it builds, so each step is first held against the caps.
"""

import ast
import difflib
import math
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Any

import sympy
from sympy import Expr
from sympy.printing.str import StrPrinter

from variational.density import vocabulary
from variational.density.expression import MAX_TERMS
from variational.errors import ProblemError

# Room for a sum of MAX_TERMS hills, written out with all their digits.
MAX_CHARACTERS = 150_000
# Levels of functions, powers and brackets. SymPy's time can double with each.
MAX_DEPTH = 20
# The bits of an exact fraction, which are more than the whole range of a double; and of one that
# can still be worked out at once.
MAX_BITS, QUICK_BITS = 4096, 500_000
# A constant in a special function; and a function's arguments, which SymPy may compare in pairs.
MAX_ORDER, MAX_ARGUMENTS = 100, 100

_SPELLINGS = {"^": "**", "−": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">="}
_FOREIGN = re.compile(rf"[^A-Za-z0-9\s+\-*/%(),.<>=!&|~_{re.escape(''.join(_SPELLINGS))}]")
_COMPARISONS = {
    **{ast.Lt: sympy.Lt, ast.LtE: sympy.Le, ast.Gt: sympy.Gt, ast.GtE: sympy.Ge},
    **{ast.Eq: sympy.Eq, ast.NotEq: sympy.Ne},
}
_ALLOWED = "use numbers, x, y, + - * / ^ and functions such as sqrt (text is never evaluated)"
_TOO_LARGE = "this number is too large, or has too many digits; use one that a double can hold"


def parsed(text: str) -> Expr:
    """Return the expression that `text` spells.

    >>> parsed("1 + x^2/2")
    x**2/2 + 1
    """
    if len(text) > MAX_CHARACTERS:
        raise ProblemError(
            f"density has {len(text):,} characters; use at most {MAX_CHARACTERS:,}, or a raster"
        )
    source = _Source(text)
    return _Reader(source).number(source.tree())


def written(density: Expr) -> str:
    """Return the text of a density, with every digit of its doubles."""
    return str(_Printer().doprint(density))


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Float(self, number: Expr) -> str:
        return repr(float(number))


class _Source:
    """A user's `text`, and the same in Python's spelling."""

    def __init__(self, text: str) -> None:
        self.text, first = text, len(text) - len(text.lstrip())
        if foreign := _FOREIGN.search(text):
            raise self.mistake_at(
                foreign.start(), f"{foreign[0]!r} has no meaning here; {_ALLOWED}"
            )
        pieces = [" " if each.isspace() else _SPELLINGS.get(each, each) for each in text[first:]]
        self._code = "".join(pieces)
        self._places = [first + k for k, piece in enumerate(pieces) for _ in piece] + [len(text)]

    def tree(self) -> ast.expr:
        try:
            return ast.parse(self._code, mode="eval").body
        except SyntaxError as error:
            place = self._places[min((error.offset or len(self._places)), len(self._places)) - 1]
            cause = re.split(r"[.;:] ", error.msg)[0]
            raise self.mistake_at(
                place, f"{cause}; match the brackets, and write a product as 2*x"
            ) from None
        except (RecursionError, MemoryError):  # as the parser reports the end of its stack
            raise self.mistake_at(
                0, f"it is too long or too deep; use at most {MAX_TERMS:,} terms"
            ) from None

    def mistake(self, node: ast.expr, cause: str) -> ProblemError:
        return self.mistake_at(self._places[node.col_offset], cause)

    def mistake_at(self, place: int, cause: str) -> ProblemError:
        shown = self.text[place : place + 20]
        where = f"character {place + 1} ({shown!r})" if shown else "its end"
        return ProblemError(f"density has a mistake at {where}: {cause}")


@dataclass(frozen=True)
class _Reader:
    """Reads at one `depth`, within sums that have `indices` and make so many `copies` of a node.

    `terms` has the number of terms in every sum so far.
    """

    source: _Source
    depth: int = 0
    indices: dict[str, Expr] = field(default_factory=dict)
    copies: int = 1
    terms: list[int] = field(default_factory=list)

    def _inner(self, node: ast.expr) -> "_Reader":
        if self.depth >= MAX_DEPTH:
            raise self.source.mistake(node, f"it is nested over {MAX_DEPTH} deep; use fewer levels")
        return replace(self, depth=self.depth + 1)

    def number(self, node: ast.expr) -> Expr:
        """The value of a node."""
        match node:
            case ast.Constant(value=int(value) | float(value)) if not isinstance(value, bool):
                if not value <= sys.float_info.max:
                    raise self.source.mistake(node, _TOO_LARGE)
                return sympy.Number(value)
            case ast.Name(id=name):
                return self._known(node, name, vocabulary.NAMES | self.indices)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._chain(node, sympy.Add, ast.Add, ast.Sub, lambda term: -term)
            case ast.BinOp(op=ast.Mult() | ast.Div()) | ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                return self._chain(node, sympy.Mul, ast.Mult, ast.Div, lambda factor: 1 / factor)
            case ast.BinOp(op=ast.Pow()):
                return self._power(node, *map(self._inner(node).number, (node.left, node.right)))
            case ast.BinOp(op=ast.Mod()):
                return self._inner(node)._call(node, "Mod", [node.left, node.right])
            case ast.IfExp(body=yes, test=test, orelse=no):
                return self._inner(node)._cases(node, [(yes, test), (no, ast.Constant(True))])
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._inner(node)._call(node, name, arguments)
            case ast.Compare() | ast.BoolOp():
                raise self.source.mistake(node, "a condition is no number; write 2 if x > 0 else 1")
        raise self.source.mistake(node, f"this is not part of a formula; {_ALLOWED}")

    def condition(self, node: ast.expr) -> Any:
        """The truth of a node."""
        match node:
            case ast.Constant(value=bool(value)):
                return sympy.true if value else sympy.false
            case ast.Compare():
                sides = pairwise(map(self._inner(node).number, [node.left, *node.comparators]))
                relations = [_COMPARISONS.get(type(op)) for op in node.ops]
                if all(relations):
                    pairs = zip(relations, sides, strict=True)
                    return sympy.And(*(self._built(node, each, *two) for each, two in pairs))
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr() as op):
                name = "And" if isinstance(op, ast.BitAnd) else "Or"
                return self._joined(node, name, [part for part, _ in _operands(node, type(op))])
            case ast.BoolOp():
                return self._joined(node, type(node.op).__name__, node.values)
            case ast.UnaryOp(op=ast.Not() | ast.Invert()):
                return self._joined(node, "Not", [node.operand])
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in vocabulary.CONNECTIVES:
                return self._joined(node, name, node.args)
            case ast.Call(func=ast.Name(id=name), keywords=[]) if name in vocabulary.RELATIONS:
                both = map(self._inner(node).number, node.args)
                return self._built(node, vocabulary.RELATIONS[name], *both)
        raise self.source.mistake(
            node, "a condition is needed; write one such as 0 < x < 1 and y > 0"
        )

    def _joined(self, node: ast.expr, name: str, parts: list[ast.expr]) -> Any:
        conditions = map(self._inner(node).condition, parts)
        return self._built(node, vocabulary.CONNECTIVES[name], *conditions)

    def _known(self, node: ast.expr, name: str, table: dict[str, Any]) -> Any:
        if name not in table:
            close = difflib.get_close_matches(name[:100].lower(), table, 1)
            advice = f"did you mean {close[0]}?" if close else _ALLOWED
            raise self.source.mistake(node, f"the name {name[:30]!r} is unknown here; {advice}")
        return table[name]

    def _chain(
        self, node: ast.expr, join: Any, plain: type, inverse: type, invert: Callable[[Expr], Expr]
    ) -> Expr:
        """A sum or a product in one step. Taken in pairs, 2*(x + 1)*y would be multiplied out."""
        parts, inner = [], self._inner(node)
        for part, op in _operands(node, plain, inverse):
            signs = []
            while join is sympy.Mul and isinstance(part, ast.UnaryOp):
                if not isinstance(part.op, ast.USub | ast.UAdd):
                    break
                signs.append(-1 if isinstance(part.op, ast.USub) else 1)
                part = part.operand
            value = inner.number(part)
            parts += [math.prod(signs)] * bool(signs) + [invert(value) if op is inverse else value]
        return self._built(node, join, *parts)

    def _power(self, node: ast.expr, base: Expr, exponent: Expr) -> Expr:
        # SymPy may work out a constant factor of the base to a constant term of the exponent.
        factor = base.as_independent(*base.free_symbols, as_Add=False)[0]
        bits = max(map(_bits, factor.atoms(sympy.Rational) - {1, -1}), default=0)
        if bits * abs(exponent.as_coeff_Add(rational=True)[0]) > QUICK_BITS:
            raise self.source.mistake(node, _TOO_LARGE)
        return self._built(node, sympy.Pow, base, exponent)

    def _call(self, node: ast.expr, name: str, arguments: list[ast.expr]) -> Expr:
        if not 0 < len(arguments) <= MAX_ARGUMENTS:
            raise self.source.mistake(node, f"give a function from 1 to {MAX_ARGUMENTS} arguments")
        if name == "Piecewise":
            pairs = [self._tuple(each, 2, "(value, condition)") for each in arguments]
            return self._cases(node, [(value, test) for value, test in pairs])
        if name in vocabulary.SERIES and len(arguments) > 1:
            return self._series(node, vocabulary.SERIES[name], arguments[0], arguments[1:])
        function = self._known(node, name, vocabulary.FUNCTIONS)
        values = [self.number(argument) for argument in arguments]
        constants = [value for value in values if value.is_number]
        if name in vocabulary.SPECIAL and any(abs(each) > MAX_ORDER for each in constants):
            raise self.source.mistake(
                node, f"{name} takes constants up to {MAX_ORDER}; give its value"
            )
        # Otherwise exp(k log 2) would work out 2ᵏ.
        if name == "exp" and len(values) == 1:
            for term in sympy.Add.make_args(values[0]):
                times, rest = term.as_coeff_Mul()
                if isinstance(rest, sympy.log):
                    self._power(node, rest.args[0], times)
        # To simplify these, SymPy would compare every pair or divide polynomials.
        if function in (sympy.Max, sympy.Min, sympy.Mod) and len(constants) < len(values):
            function = partial(function, evaluate=False)
        return self._built(node, function, *values)

    def _cases(self, node: ast.expr, pairs: list[tuple[ast.expr, ast.expr]]) -> Expr:
        cases = [(self.number(value), self.condition(test)) for value, test in pairs]
        return self._built(node, sympy.Piecewise, *cases)

    def _tuple(self, node: ast.expr, size: int, form: str) -> list[ast.expr]:
        if not (isinstance(node, ast.Tuple) and len(node.elts) == size):
            raise self.source.mistake(node, f"this has the wrong form; write {form}")
        return node.elts

    def _series(self, node: ast.expr, join: Any, body: ast.expr, limits: list[ast.expr]) -> Expr:
        """Sum(body, *limits) or the product, written out. The last limit is the outermost."""
        if not limits:
            return self.number(body)
        form = "(k, first, last), with whole numbers"
        index, *ends = self._tuple(limits[-1], 3, form)
        first, last = map(self.number, ends)
        if not (isinstance(index, ast.Name) and first.is_Integer and last.is_Integer):
            raise self.source.mistake(limits[-1], f"this has the wrong form; write {form}")
        if last < first:
            raise self.source.mistake(limits[-1], "the range is empty; put the lower end first")
        count, size = int(last - first) + 1, (body.end_col_offset or 0) - body.col_offset
        self.terms.append(count * size)
        if self.copies * count > MAX_TERMS or sum(self.terms) > MAX_CHARACTERS:
            cause = f"written out, it has over {MAX_TERMS:,} terms or {MAX_CHARACTERS:,} characters"
            raise self.source.mistake(node, f"{cause}; use fewer, or a raster")
        inner = replace(self._inner(node), copies=self.copies * count)
        readers = (
            replace(inner, indices=self.indices | {index.id: first + k}) for k in range(count)
        )
        return self._built(node, join, *(r._series(node, join, body, limits[:-1]) for r in readers))

    def _built(self, node: ast.expr, function: Any, *arguments: Any) -> Any:
        """What a function of SymPy makes of its arguments, if that is real and not too large."""
        try:
            value = function(*arguments)
            parts = [p for p in (value, *value.args) if isinstance(p, Expr) and p.is_number]
            sizes = [part.evalf() for part in parts if part not in (sympy.oo, -sympy.oo)]
        except (TypeError, ValueError, ArithmeticError, NotImplementedError):
            raise self.source.mistake(
                node, "its arguments do not fit it; check their number and range"
            ) from None
        if not all(size.is_extended_real for size in sizes):
            raise self.source.mistake(
                node, "this has no real value; look for a division by 0 or a root"
            )
        too_long = any(part.is_Rational and _bits(part) > MAX_BITS for part in parts)
        if too_long or any(abs(size) > sys.float_info.max for size in sizes):
            raise self.source.mistake(node, _TOO_LARGE)
        return value


def _operands(node: ast.expr, *operators: type) -> list[tuple[ast.expr, type | None]]:
    """The operands of a run such as a + b − c, each with the operator before it."""
    found: list[tuple[ast.expr, type | None]] = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, operators):
        found.append((node.right, type(node.op)))
        node = node.left
    return [(node, None), *reversed(found)]


def _bits(number: Expr) -> int:
    return int(max(abs(number.p), number.q).bit_length())
