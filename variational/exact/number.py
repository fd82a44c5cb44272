"""The numbers handed to callers."""

from decimal import Decimal
from typing import Any

import mpmath

from variational.exact.precision import Real


class Number(mpmath.mpf):  # type: ignore[misc]
    """An `mpmath.mpf` that prints its confirmed digits whatever the global precision is.

    Arithmetic reads all its bits and, as for any mpf, rounds the result to the global precision.
    """

    _digits = 15

    def __str__(self) -> str:
        return str(mpmath.nstr(self, self._digits))

    def __repr__(self) -> str:
        return f"mpf('{self}')"

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        if not mpmath.isnormal(self):  # Decimal spells zero and infinity oddly
            return format(float(self), spec)
        # At least a double's digits are always confirmed.
        return format(Decimal(mpmath.nstr(self, max(self._digits, 17))), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        sign, mantissa, exponent, size = self._mpf_
        return _restore, ((sign, int(mantissa), exponent, size), self._digits)


def _restore(raw: tuple[int, int, int, int], digits: int) -> Number:
    # The constructor would round to the global precision.
    number: Number = object.__new__(Number)
    number._mpf_ = (raw[0], mpmath.libmp.MPZ(raw[1]), *raw[2:])
    number._digits = digits
    return number


def published(value: Real, digits: int) -> Number:
    """Return a number of the private context, with all its bits, as a `Number`."""
    return _restore(value._mpf_, digits)
