"""Jacobi's elliptic functions of (argument, modulus), which SymPy lacks."""

import mpmath
from sympy import Expr, Float, Function


class Jacobi(Function):  # type: ignore[misc]
    """Differentiates by its argument, and evaluates numerically."""

    nargs = 2

    def slope(self, w: Expr, k: Expr) -> Expr:
        raise NotImplementedError

    def fdiff(self, argindex: int = 1) -> Expr:
        return self.slope(*self.args) if argindex == 1 else super().fdiff(argindex)

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not all(arg.is_number and arg.is_real for arg in self.args):
            return None
        mp = mpmath.mp.clone()
        mp.prec = prec + 20  # guard bits
        w, k = (mp.mpf(arg._to_mpmath(mp.prec)) for arg in self.args)
        return Float(mp.ellipfun(type(self).__name__, w, m=k**2).real._mpf_, precision=prec)


class sn(Jacobi):
    def slope(self, w: Expr, k: Expr) -> Expr:
        return cn(w, k) * dn(w, k)


class cn(Jacobi):
    def slope(self, w: Expr, k: Expr) -> Expr:
        return -sn(w, k) * dn(w, k)


class dn(Jacobi):
    def slope(self, w: Expr, k: Expr) -> Expr:
        return -(k**2) * sn(w, k) * cn(w, k)


class sc(Jacobi):
    def slope(self, w: Expr, k: Expr) -> Expr:
        return dn(w, k) / cn(w, k) ** 2
