"""Write docs/theory.md and its figure from `derive`."""

from pathlib import Path

from variational import derive
from variational.symbolic import angles, documents

DOCS = Path(__file__).parents[1]
OPENING = """\
# Theory

This page derives the equations of the best path, shows why each way of winding among the radars has
just one solution, and solves the case of one radar exactly. It assumes calculus in several
variables. The [explorer](explorer.md) lets you try each idea with the mouse.

Each equation is marked as a *definition*, as *derived* from those before it, or as *quoted*. Beside
our number stands that of the same equation, if any, in M. Zabarankin, *Optimal Risk Path
Algorithms*, Research Report 2001-4, University of Florida.

## Notation
"""
CLOSING = """\
## How this page is checked

`derive` computes the equations, and `verify()` proves each derived one from those before it, by
another calculation. It holds the definitions against the problem, and the two quoted formulas
against the curvature tensor and Jacobi's equation. It checks signs, and that each branch meets its
own condition. The theorems of Jacobi, Gauss–Bonnet and Cartan–Hadamard are quoted without proof.

```python
from variational import derive

derivation = derive()  # any N and n; derive(radars=1) goes on to the exact solutions
assert derivation.verify()
```

`python docs/figures/theory.py` writes this page, so make changes in `variational/symbolic/steps/`.
"""
PARTS = {
    "density": "Necessary conditions",
    "geodesics": "When a solution is the best",
    "polar": "One radar",
}


def page() -> str:
    general = derive().steps
    steps = [*general, *derive(radars=1).steps[len(general) :]]
    parts = [OPENING, documents.notation_markdown(steps, "images/angles.svg")]
    for number, step in enumerate(steps, 1):
        parts += [f"## {PARTS[step.name]}\n"] if step.name in PARTS else []
        parts.append("#" + documents.step_markdown(step, f"{number}. "))
    return "\n".join([*parts, CLOSING])


if __name__ == "__main__":
    (DOCS / "theory.md").write_text(page(), encoding="utf-8")
    (DOCS / "images" / "angles.svg").write_text(angles.svg() + "\n", encoding="utf-8")
