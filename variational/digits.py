"""Writes a number to a few digits without making it claim more than it did."""

from decimal import ROUND_FLOOR, Context


def rounded_down(bound: float, digits: int) -> str:
    """A lower bound to so many significant digits, as a figure that is still one.

    >>> rounded_down(3.3256, 3), rounded_down(0.0, 3)
    ('3.32', '0')
    """
    return f"{float(Context(digits, ROUND_FLOOR).create_decimal_from_float(bound)):.{digits}g}"
