"""What all figures share: a canvas without pyplot, the colours, and text that is never markup."""

import io
import re
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from variational.characters import is_control

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# The characters and lines that fit above the axes, and in an entry of the legend.
TITLE_WIDTH, TITLE_LINES = 56, 3
LABEL_WIDTH, LABEL_LINES = 64, 2
_NO_GLYPH = re.compile(r"Glyph \d+ .* missing from|Matplotlib currently does not support")


class _NotebookFigure(Figure):
    """Jupyter shows a plain `Figure` only once pyplot has chosen a backend."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        with one_glyph_warning():
            self.savefig(buffer, format="png", dpi=100, bbox_inches="tight")
        return buffer.getvalue()


def new_figure(width: float = 6.4, height: float = 4.8) -> Figure:
    """Make an empty figure that shows in Jupyter, needs no display and is unknown to pyplot.

    Parameters
    ----------
    width, height : float
        Its size in inches.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, with no axes.

    Examples
    --------
    >>> new_figure(8, 3).get_size_inches()
    array([8., 3.])
    """
    layout = ConstrainedLayoutEngine(w_pad=0.1, h_pad=0.06)
    figure = _NotebookFigure(figsize=(width, height), layout=layout)
    FigureCanvasAgg(figure)
    return figure


def figure_of(ax: Axes) -> Figure:
    """Return the whole figure, also when `ax` sits in a subfigure."""
    return ax.figure.figure


@contextmanager
def one_glyph_warning() -> Iterator[None]:
    """Draw within this, and Matplotlib's warning for each letter that a font lacks becomes one."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", DeprecationWarning)  # Matplotlib's own use of libraries
        yield
    glyphs = [w for w in caught if _NO_GLYPH.match(str(w.message))]
    for other in (w for w in caught if w not in glyphs):
        warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    if glyphs:
        warnings.warn(
            "the figure's font lacks some letters of its text, which are drawn as boxes; add a "
            "font that has them to font.family in matplotlibrc",
            stacklevel=4,
        )


def _clipped(text: object, width: int, most_lines: int) -> str:
    """Wrap text, and cut what would squeeze the axes."""
    # Control characters have no glyph and make an SVG file invalid.
    plain = "".join(" " if is_control(c) else c for c in str(text)[: 2 * width * most_lines])
    # Matplotlib's own wrapping measures the text as a formula, whatever `parse_math` says.
    parts = plain.splitlines()
    lines = [line for part in parts for line in textwrap.wrap(part, width) or [""]]
    if len(lines) > most_lines or len(str(text)) > len(plain):
        lines = [
            *lines[: most_lines - 1],
            "".join(lines[most_lines - 1 : most_lines])[: width - 1] + "…",
        ]
    return "\n".join(lines)


def set_title(ax: Axes, title: str) -> None:
    """Show `title` as typed: dollar signs start no formula."""
    ax.set_title(_clipped(title, TITLE_WIDTH, TITLE_LINES), parse_math=False, usetex=False)


def add_legend(ax: Axes, entries: Sequence[tuple[Artist, object]], **placement: Any) -> None:
    """Show each label as typed, even one that Matplotlib would hide for its leading underscore."""
    handles = [handle for handle, _ in entries]
    legend = ax.legend(handles, ["?"] * len(entries), fontsize="small", **placement)
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=_clipped(label, LABEL_WIDTH, LABEL_LINES), parse_math=False, usetex=False)
