"""The three formats read like a textbook, and fit their page."""

import re
import runpy
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest
import sympy
from sympy.core.function import AppliedUndef

from variational import derive
from variational.symbolic import Step, core, legend
from variational.symbolic.notation import LATEX, UNICODE
from variational.symbolic.typeset import typeset

X, Y = sympy.symbols("x y")
HILLS = sum(sympy.exp(-((X - k) ** 2) - (Y + k) ** 2 / 3) for k in range(1, 5))
CASES = {
    "general": (None, None, None),
    "one": (1, None, None),
    "two": (2, 2.5, None),
    "fifty": (50, 4, None),
    "named": (sympy.Symbol("M_1"), sympy.Symbol("nu"), None),
    "given": (0, 2, sympy.Symbol("n_0") * sympy.Function("f")(Y) + sympy.Function("v")(Y**2)),
    "density": (2, 2, HILLS + sympy.atan(X) ** 2 + sympy.Abs(Y) + sympy.erf(X) * 2**Y),
}


@cache
def derived(case):
    radars, exponent, density = CASES[case]
    return derive(radars, exponent, density=density)


@pytest.mark.parametrize(
    "line",
    [
        "L = Σ[i=1…N] σᵢ/dᵢⁿ",
        "L_x − (L x′)′ = λ x″",
        "L_y = −n Σ[i=1…N] σᵢ (y − bᵢ)/dᵢⁿ⁺²",
        "θ′ = (L_y cos θ − L_x sin θ)/(L + λ)",
        "F = λ + Σ[i=1…N] fᵢ",
    ],
)
@pytest.mark.sweep
def test_terminal_lines(line):
    assert re.search(
        rf"\n    {re.escape(line)}[,.] +\w+.* \(\d+\.\d\)\n", derived("general").text()
    )


def test_latex_has_sums_distances_and_primes():
    document = derived("fifty").latex()
    assert r"L = \sum_{i=1}^{50} \frac{\sigma_{i}}{d_{i}^{4}}" in document
    assert r"L_{x} - (L x')' = \lambda x''" in document


@pytest.mark.parametrize("case", CASES)
@pytest.mark.sweep
def test_every_format_shows_every_step_within_its_margins(case):
    derivation = derived(case)
    text, markdown, latex = derivation.text(), derivation.markdown(), derivation.latex()
    assert max(map(len, text.splitlines())) <= 79
    assert "$" not in text
    assert latex.isascii()
    count = sum(len(step.equations) for step in derivation.steps)
    assert markdown.count("$$") == 2 * count
    assert markdown.count("\n## ") == latex.count(r"\subsection{") == len(derivation.steps)
    for document in (text, markdown, latex):
        assert not re.search(r"Derivative|Subs\b|Dummy|x\(s\)[^,]", document)


@pytest.mark.parametrize("case", CASES)
def test_each_equation_is_numbered_in_its_sentence_and_each_reference_leads_back(case):
    numbers = []
    for section, step in enumerate(derived(case).steps, 1):
        own = [f"({section}.{place})" for place in range(1, len(step.equations) + 1)]
        assert [label.number for label in step.labels] == own
        assert re.findall(r"(?m)^(\(\d+\.\d\))[,.]$", step.reasoning) == own
        numbers += own
        assert set(re.findall(r"\(\d+\.\d\)", step.reasoning)) <= set(numbers)
        assert "[" not in step.reasoning


def test_only_what_is_taken_from_the_literature_is_marked_as_quoted():
    marks = {
        str(equation.lhs): label.kind
        for step in derived("one").steps
        for equation, label in zip(step.equations, step.labels, strict=True)
    }
    assert [left for left, kind in marks.items() if kind == "quoted"] == ["K(x(s), y(s))", "δ²"]


def test_the_table_gives_each_symbol_once_and_lacks_none():
    steps = derived("one").steps
    listed = [name.strip("$") for row, _ in legend.rows(steps) for name in row.split(", ")]
    assert len(listed) == len(set(listed))
    atoms = {
        atom
        for step in steps
        for equation in step.equations
        for atom in equation.atoms(sympy.Symbol, AppliedUndef)
    }
    letters = {typeset(atom, UNICODE)[0] for atom in atoms}
    assert letters - {name[0] for name in listed} == set("xyt")


def test_a_step_of_the_users_own_shows_its_equations_after_its_text():
    step = Step("lemma", "Lemma", "Since $x$ is real:", (sympy.Le(0, x**2, evaluate=False),))
    assert str(step) == "Lemma\n-----\nSince x is real:\n\n    0 ≤ x²\n"


def test_jupyter_shows_markdown():
    derivation = derived("general")
    assert derivation._repr_markdown_() == derivation.markdown()
    assert derivation.step("heading")._repr_markdown_().startswith("## The heading form")
    assert "x′ = cos θ" in str(derivation.step("heading"))


x, y = core.x, core.y


@pytest.mark.parametrize(
    ("expr", "unicode", "latex"),
    [
        (1 / (x * y), "1/(x y)", r"\frac{1}{x y}"),
        (x / (1 + y), "x/(1 + y)", r"\frac{x}{1 + y}"),
        (sympy.sin(x) / y, "(sin x)/y", r"\frac{\sin x}{y}"),
        (1 / sympy.sqrt(y), "1/√y", r"\frac{1}{\sqrt{y}}"),
        (2 * 3**x, "2 · 3^x", r"2 \cdot 3^{x}"),
        (sympy.Rational(3, 2) ** x, "(3/2)^x", r"\left(\frac{3}{2}\right)^{x}"),
        ((x**2) ** y, "|x|^(2 y)", r"|x|^{2 y}"),
        (x ** sympy.Rational(-3, 2), "1/x^(3/2)", r"\frac{1}{x^{3/2}}"),
        (-x - 1, "−x − 1", "-x - 1"),
    ],
)
def test_brackets_keep_the_meaning(expr, unicode, latex):
    assert (typeset(expr, UNICODE), typeset(expr, LATEX)) == (unicode, latex)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("case", CASES)
def test_latex_compiles_and_nothing_runs_off_the_page(case, tmp_path):
    (tmp_path / "derivation.tex").write_text(derived(case).latex(), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "derivation.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout


def test_the_theory_page_is_current():
    page = Path(__file__).parents[3] / "docs" / "theory.md"
    script = runpy.run_path(str(page.parent / "figures" / "theory.py"))
    assert page.read_text(encoding="utf-8") == script["page"](), "run docs/figures/theory.py"


@pytest.mark.parametrize("assumed", [{}, {"positive": True}])
@pytest.mark.parametrize(("radars", "shown"), [(0, "L = L(x, y)"), (1, "L₀(x, y)")])
@pytest.mark.long
def test_a_density_may_be_named_l(radars, shown, assumed):
    own = sympy.Function("L", **assumed)
    derivation = derive(radars, 2, density=own(X, Y))
    assert shown in str(derivation.step("density"))
    assert "L_x = L_x." not in derivation.text().replace(",", ".")
    assert derivation.verify()
    plain = derive(radars, 2, density=X * Y)
    for general, particular in zip(derivation.equations, plain.equations, strict=True):
        put_in = general.lhs.replace(own, lambda x, y: x * y).doit()
        assert sympy.expand(put_in - particular.lhs) == 0


def test_the_formulas_in_the_running_text_hold():
    """Those of the theory page's first look, and of the steps "crossing-match" and "neighbours"."""
    y, density = sympy.Function("y")(X), sympy.Function("L")
    slope, speed = y.diff(X), sympy.sqrt(1 + y.diff(X) ** 2)
    own = X**2 * y + y**3
    (equation,) = sympy.euler_equations(own * speed, y, X)
    across = (own.diff(y) - 2 * X * y * slope) / (own * speed)
    assert sympy.simplify(equation.lhs / own + y.diff(X, 2) / speed**3 - across) == 0
    integrand = density(y) * speed
    assert sympy.simplify(integrand - slope * integrand.diff(slope) - density(y) / speed) == 0

    a, price, rho = sympy.symbols("a lambda rho", positive=True)
    quartic, h = 1 + rho**2 * (2 * price - a**2) + price**2 * rho**4, sympy.log(price * rho**2) / 2
    z = sympy.sinh(h).rewrite(sympy.exp)
    assert sympy.simplify(quartic / rho**2 - 4 * price * (1 + z**2) + a**2) == 0
    factors = (1 + z**2) * (4 * price - a**2 + 4 * price * z**2)
    assert sympy.simplify(z.diff(rho) ** 2 * quartic - factors) == 0

    phi, (theta, xi, eta, omega) = sympy.Function("Phi")(X, Y), sympy.symbols("theta xi eta omega")
    turn = phi.diff(Y) * sympy.cos(theta) - phi.diff(X) * sympy.sin(theta)
    change = (turn.diff(X) * xi + turn.diff(Y) * eta + turn.diff(theta) * omega).subs(theta, 0)
    assert change == phi.diff(X, Y) * xi + phi.diff(Y, 2) * eta - phi.diff(X) * omega
