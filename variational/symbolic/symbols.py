"""The quantities that the steps speak of, beyond the few that the solver shares with them."""

import sympy
from sympy import Derivative, Eq, Expr, Function, IndexedBase, Symbol

from variational.symbolic.core import radar_term, s, x, y

length = Symbol("l", positive=True)
limit = Symbol("l*", positive=True)
R = Function("R", real=True)(length)
G = Function("G", real=True)(s)
F = Function("F", positive=True)(x, y)
K = Function("K", real=True)(x, y)

# A variation moves the path by (ξ, η), which is ν to the left, and turns it by ω.
xi, eta, offset, omega = (Function(name, real=True)(s) for name in ("xi", "eta", "nu", "omega"))
delta_R, delta_l, second_variation = sympy.symbols("δR δl δ²", real=True)
rival_risk, rival_length = sympy.symbols("R~ l~", positive=True)
corner, slide = Symbol("gamma", real=True), Symbol("varepsilon", positive=True)
J = Function("J", real=True)(s)

# Radar i stands at (aᵢ, bᵢ). Its term of L is fᵢ, and (uᵢ, vᵢ) is the gradient of log fᵢ.
i, j = sympy.symbols("i j", integer=True)
radar_x, radar_y = IndexedBase("a", real=True), IndexedBase("b", real=True)
sigma = IndexedBase("sigma", positive=True)
f, u, v = Function("f", positive=True), Function("u", real=True), Function("v", real=True)

# One radar: polar coordinates along the path, then the radius as a function of the angle.
rho = Function("rho", positive=True)(s)
psi = Function("Psi", real=True)(s)
angle, first_angle, last_angle, C = sympy.symbols("Psi Psi_1 Psi_2 C", real=True)
radius = Function("rho", positive=True)(angle)
a, kappa, k = sympy.symbols("a kappa k", positive=True)
argument, t = sympy.symbols("w t", real=True)
# A trial solution is ρ = α S, where S is a function of βΨ + C.
scale, rate = sympy.symbols("alpha beta", positive=True)
shape = Function("S", positive=True)(angle)
amplitude = Symbol("phi", real=True)
chord, opening, first_radius, last_radius = sympy.symbols("c vartheta rho_1 rho_2", positive=True)

# A symbol of the user's own for N or n may take none of these names, with or without an index.
TAKEN = frozenset(
    [
        *"CFGKLRabcdfijklstuvwxy",
        *("Psi", "kappa", "lambda", "mu", "phi", "rho", "sigma", "theta", "vartheta"),
    ]
)
# Nor may a density's parameters and functions take these.
SHOWN_WITH_DENSITY = frozenset(
    [*"FGJKLRlsxy", "lambda", "mu", "theta", "p_x", "p_y", "xi", "eta", "nu", "omega", "gamma"]
)
# What stands for a user's function named L: if it is the whole density, and if it is only a part.
WHOLE_L, PART_L = Function("L", real=True), Function("L_0", real=True)
# The constants of the first integrals, where L does not depend on x or on y.
momentum = {x: Symbol("p_x", real=True), y: Symbol("p_y", real=True)}


def squared_distance(index: Expr, east: Expr = x, north: Expr = y) -> Expr:
    """(x − aᵢ)² + (y − bᵢ)²."""
    return (east - radar_x[index]) ** 2 + (north - radar_y[index]) ** 2


class d(Function):  # type: ignore[misc]
    """d(i, x, y), the distance from radar i. Its derivatives are again written in d."""

    nargs = 3
    is_positive = True

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex == 1:
            return super().fdiff(argindex)
        place = (radar_x, radar_y)[argindex - 2][self.args[0]]
        return (self.args[argindex - 1] - place) / self


class Laplacian(Function):  # type: ignore[misc]
    """Δ = ∂²/∂x² + ∂²/∂y², left standing until `doit`."""

    nargs = 1

    def doit(self, **hints: object) -> Expr:
        return partial(self.args[0], x, 2) + partial(self.args[0], y, 2)


def partial(expr: Expr, coordinate: Expr, order: int = 1) -> Expr:
    """A derivative by x(s) or y(s). SymPy's own forgets that they are real, and fails on |x|."""
    real = sympy.Dummy(real=True)
    return expr.xreplace({coordinate: real}).diff(real, order).xreplace({real: coordinate})


def radar_density(index: Expr, exponent: Expr) -> Expr:
    """σᵢ/dᵢⁿ: the very term that the solver sums, written in dᵢ."""
    term = radar_term()
    square = term.dx**2 + term.dy**2
    return term.expr.xreplace(
        {square: d(index, x, y) ** 2, term.sigma: sigma[index], term.n: exponent}
    )


def unfold(expr: Expr, definition: Eq) -> Expr:
    """Apply a definition such as dᵢ = … to `expr`, for every index that occurs there."""
    index = definition.lhs.args[0]
    calls = expr.atoms(definition.lhs.func)
    return expr.xreplace({call: definition.rhs.xreplace({index: call.args[0]}) for call in calls})


def differentiate(expr: Expr) -> Expr:
    """Carry out the derivatives left standing. `doit` would also try to sum over a symbolic N."""
    expr = expr.replace(Laplacian, lambda inside: Laplacian(inside).doit())
    return expr.replace(Derivative, lambda inside, *by: inside.diff(*by))
