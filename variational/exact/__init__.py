"""Exact solutions for one radar, to any number of digits. docs/one-radar.md derives them."""

from variational.exact.geometry import applies
from variational.exact.solution import ExactSolution
from variational.exact.solver import MAX_DIGITS, solve_exact

__all__ = ["MAX_DIGITS", "ExactSolution", "applies", "solve_exact"]
