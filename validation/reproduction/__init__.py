"""Reproduces the numbers and figures of Zabarankin's report, as one Markdown page."""

from pathlib import Path

from validation.reproduction.figures import figures
from validation.reproduction.numbers import disagreements
from validation.reproduction.page import image_name, page
from validation.reproduction.results import compute
from variational.files.writing import check_output, save_figure, write_text

__all__ = ["write_report"]

# Sharp on a screen, and small enough to keep in a repository.
DPI = 100


def write_report(folder: str | Path) -> tuple[Path, list[str]]:
    """Write report.md and its images. Return the page, and where we disagree with the report."""
    target = Path(folder, "report.md")
    Path(folder, "images").mkdir(parents=True, exist_ok=True)
    check_output(target)
    results = compute()
    for name, figure in figures(results):
        save_figure(figure, Path(folder, image_name(name)), dpi=DPI)
    write_text(target, page(results))
    return target, disagreements(results)
