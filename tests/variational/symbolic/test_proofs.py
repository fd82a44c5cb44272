"""`verify` accepts the derivation, and nothing that has been tampered with."""

from dataclasses import replace
from functools import cache
from itertools import permutations

import pytest
import sympy

from variational import derive
from variational.symbolic import ProofError, core
from variational.symbolic.algebra import vanishes
from variational.symbolic.jacobi import cn, sn
from variational.symbolic.proofs import PROOFS, prove_step
from variational.symbolic.symbols import angle, f, i, j

X, Y = sympy.symbols("x y")
CASES = {
    "general": (None, None, None),
    "one": (1, None, None),
    "one, n = 1": (1, 1, None),
    "one, n = 5/2": (1, 2.5, None),
    "two": (2, 4, None),
    "empty": (0, 2, None),
    "half-plane": (0, None, 1 / Y),
    "falling": (0, None, 1 / sympy.sqrt(2 * sympy.Symbol("g") * Y)),
    "layers": (0, None, sympy.Function("n")(X)),
    "lens": (0, None, 1 / sympy.Function("v")(X**2 + Y**2)),
    "hill and radars": (None, 2, 1 + 0.3 * sympy.exp(-(X**2) - Y**2)),
}


@cache
def derived(case):
    radars, exponent, density = CASES[case]
    return derive(radars, exponent, density=density)


def with_equations(derivation, name, equations):
    steps = (replace(s, equations=equations) if s.name == name else s for s in derivation.steps)
    return replace(derivation, steps=tuple(steps))


@pytest.mark.parametrize("case", CASES)
@pytest.mark.long
def test_every_step_is_proved(case):
    assert derived(case).verify() is True


def forgeries(relation):
    """The relation with a side shifted, negated or doubled, a term's sign changed, and trivial."""
    left, right = relation.args
    yield relation.func(left, right + 1, evaluate=False)
    yield relation.func(left, left, evaluate=False)
    if right != 0:
        yield from (relation.func(left, factor * right, evaluate=False) for factor in (-1, 2))
    term = sympy.Add.make_args(left if right == 0 else right)[-1]
    if sympy.Add.make_args(left) != (term,):
        yield relation.func(left, right - 2 * term, evaluate=False)
    if isinstance(relation, sympy.LessThan):
        yield sympy.Le(right, left, evaluate=False)


@pytest.mark.parametrize("name", PROOFS)
@pytest.mark.long
def test_no_equation_of_a_step_can_be_forged(name):
    derivation = next(
        candidate
        for candidate in map(derived, ["general", "one", "half-plane"])
        if any(step.name == name for step in candidate.steps)
    )
    shown = {step.name: step.equations for step in derivation.steps}
    accepted = []
    for place, relation in enumerate(shown[name]):
        for forged in forgeries(relation):
            equations = (*shown[name][:place], forged, *shown[name][place + 1 :])
            try:
                prove_step(derivation._model, name, shown | {name: equations})
            except ProofError:
                continue
            accepted.append(forged)
    assert accepted == []


def test_a_wrong_sign_in_the_system_is_reported_at_its_step():
    first, second = derived("general").step("system").equations
    forged = with_equations(
        derived("general"), "system", (first, sympy.Eq(second.lhs, -second.rhs))
    )
    with pytest.raises(ProofError, match=r"step 7 \(system\) is not proved"):
        forged.verify()


@pytest.mark.parametrize(
    "forge",
    [
        lambda expr: expr.replace(sn, cn),
        lambda expr: expr.replace(sn, lambda w, k: sn(w, k**2)),
        lambda expr: expr.replace(sn, lambda w, k: sn(2 * w, k)),
        lambda expr: expr.replace(sn, lambda w, k: 1),  # a root of the quartic, but no path
    ],
)
def test_a_wrong_elliptic_solution_fails(forge):
    derivation = derived("one")
    shown = {step.name: step.equations for step in derivation.steps}
    shown["inner"] = tuple(core.equation(eq.lhs, forge(eq.rhs)) for eq in shown["inner"])
    with pytest.raises(ProofError):
        prove_step(derivation._model, "inner", shown)


BRANCHES = ("inner", "crossing", "outer", "circle")


@pytest.mark.parametrize(("name", "other"), list(permutations(BRANCHES, 2)))
def test_no_branch_passes_for_another(name, other):
    derivation = derived("one")
    shown = {step.name: step.equations for step in derivation.steps}
    solution, price = shown[other][:2]
    price = core.equation(core.multiplier, 0) if other == "circle" else price
    values = {eq.lhs: eq.rhs for eq in (solution, price)}
    totals = [
        core.equation(eq.lhs, eq.rhs.xreplace(values | {derivation.exponent: 2}))
        for eq in shown["orbit"][1:]
    ]
    forged = {"inner": (solution, price, *totals), "circle": (solution, shown["circle"][1])}
    with pytest.raises(ProofError, match="does not follow" if name == "circle" else "be positive"):
        prove_step(derivation._model, name, shown | {name: forged.get(name, (solution, price))})


def test_a_crossing_path_that_runs_inwards_fails():
    solution, price = derived("one").step("crossing").equations
    inwards = core.equation(solution.lhs, solution.rhs.xreplace({angle: -angle}))
    shown = {step.name: step.equations for step in derived("one").steps}
    with pytest.raises(ProofError, match="dρ/dΨ must be positive"):
        prove_step(derived("one")._model, "crossing", shown | {"crossing": (inwards, price)})


def test_a_circle_of_negative_size_fails():
    shown = {step.name: step.equations for step in derived("one").steps}
    shown["circle-values"] = tuple(core.equation(eq.lhs, -eq.rhs) for eq in shown["circle-values"])
    with pytest.raises(ProofError, match="distance between the ends must be positive"):
        prove_step(derived("one")._model, "circle-values", shown)


@pytest.mark.parametrize(("count", "missing"), [(0, "density"), (3, "variation")])
def test_a_derivation_that_stops_early_fails(count, missing):
    with pytest.raises(ProofError, match=f"incomplete: it lacks the step '{missing}'"):
        replace(derived("general"), steps=derived("general").steps[:count]).verify()


def test_the_steps_of_another_problem_fail():
    with pytest.raises(ProofError, match="step 1"):
        replace(derived("two"), steps=derive(2, 2).steps).verify()


def test_a_gap_in_the_argument_fails():
    derivation = derived("general")
    with pytest.raises(ProofError, match="rests on the step 'functional'"):
        replace(derivation, steps=derivation.steps[2:]).verify()
    with pytest.raises(ProofError, match="number and form"):
        with_equations(derivation, "functional", ()).verify()
    with pytest.raises(ProofError, match="no proof is known"):
        replace(derivation, steps=(replace(derivation.steps[0], name="lemma"),)).verify()


def test_sums_are_equal_only_when_they_are():
    count = sympy.Symbol("N")
    p, q = (f(index, core.x, core.y) for index in (i, j))
    total, squares = sympy.Sum(p, (i, 1, count)), sympy.Sum(p**2, (i, 1, count))
    pairs = (i, 1, j - 1), (j, 2, count)
    assert vanishes(total**2 - squares - 2 * sympy.Sum(p * q, *pairs))
    assert not vanishes(total**2 - squares)
    assert not vanishes(total - sympy.Sum(p, (i, 2, count)))
    assert not vanishes(sympy.Sum(p - q, *pairs))
