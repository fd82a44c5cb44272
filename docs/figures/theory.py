"""Writes docs/theory.md and its first figure from `derive`. theory_figures.py draws the others."""

from pathlib import Path

from variational import derive
from variational.symbolic import angles, documents

DOCS = Path(__file__).parents[1]
PARTS = {
    "density": "Necessary conditions",
    "geodesics": "When a solution is the best",
    "polar": "One radar",
}
# The figure that follows a step, and what it shows.
FIGURES = {
    "variation": ("theory-variation", "A varied path is still short of B at the old length"),
    "free-end": ("theory-price", "The least risk against the length: its slope is −λ"),
    "contact": (
        "theory-corners",
        "A path meets an obstacle along its tangent, and bends at a jump",
    ),
    "neighbours": ("theory-fans", "Extremals converge over a hill, and part among radars"),
    "uniqueness": ("routes", "One solution in each of four routes"),
    "outer": ("branches", "The three branches, and the limits at which they meet"),
}


def page() -> str:
    general = derive().steps
    steps = [*general, *derive(radars=1).steps[len(general) :]]
    parts = [documents.notation_markdown(steps, "images/angles.svg")]
    for number, step in enumerate(steps, 1):
        parts += [f"## {PARTS[step.name]}\n"] if step.name in PARTS else []
        parts.append("#" + documents.step_markdown(step, f"{number}. "))
        if step.name in FIGURES:
            parts.append("![{1}](images/{0}.png)\n".format(*FIGURES[step.name]))
    template = Path(__file__).with_suffix(".template").read_text(encoding="utf-8")
    return template.replace("@STEPS", "\n".join(parts))


if __name__ == "__main__":
    (DOCS / "theory.md").write_text(page(), encoding="utf-8")
    (DOCS / "images" / "angles.svg").write_text(angles.svg() + "\n", encoding="utf-8")
