"""Write docs/theory.md from `derive`."""

from pathlib import Path

from variational import derive

OPENING = """\
# Theory

`derive` computes every equation on this page, and `verify()` proves each from those before it.
`python docs/figures/theory.py` writes the page, so make changes in `variational/symbolic/steps/`.

```python
from variational import derive

derivation = derive()  # any N and n; derive(radars=1) goes on to the exact solutions
assert derivation.verify()
```

The proofs cover the equations. The theorems that the text names, such as Cartan–Hadamard, are
quoted. Numbers in parentheses are those of the equations in M. Zabarankin, *Optimal Risk Path
Algorithms*, Research Report 2001-4, University of Florida.
"""


def page() -> str:
    general = derive().steps
    names = {step.name for step in general}
    single = [step for step in derive(radars=1).steps if step.name not in names]
    parts = [OPENING]
    for heading, steps in (("Any number of radars", general), ("One radar", single)):
        parts += [f"## {heading}\n", *("#" + step._repr_markdown_() for step in steps)]
    return "\n".join(parts)


if __name__ == "__main__":
    (Path(__file__).parents[1] / "theory.md").write_text(page(), encoding="utf-8")
