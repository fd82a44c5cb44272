"""Draws docs/images/comparison.png and docs/images/verdict.png."""

from pathlib import Path

from validation import check_path
from validation.example import compare_example
from variational import Problem
from variational.files import save_figure

IMAGES = Path(__file__).parents[1] / "images"

save_figure(
    compare_example().plot(title="The report's example"), IMAGES / "comparison.png", dpi=110
)

problem = Problem(start=(-1, 0), end=(1, 0), radars=[(-0.3, -0.1), (0.4, 0.05)], max_length=2.8)
mine = [(-1, 0), (-0.5, -0.7), (0.5, -0.6), (1, 0)]
save_figure(check_path(problem, mine).plot(), IMAGES / "verdict.png", dpi=110)
