"""What all figures share: a canvas without pyplot, the colours, and text that is never markup."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# Characters of a title that fit above the axes.
TITLE_WIDTH = 56


class _NotebookFigure(Figure):
    """Jupyter shows a plain `Figure` only once pyplot has chosen a backend."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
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


def _printable(text: object) -> str:
    # Control characters have no glyph and make an SVG file invalid.
    return "".join(c if c.isprintable() or c == "\n" else " " for c in str(text))


def set_title(ax: Axes, title: str) -> None:
    """Show `title` as typed: dollar signs start no formula."""
    # Matplotlib's own wrapping measures the text as a formula, whatever `parse_math` says.
    lines = (textwrap.fill(line, TITLE_WIDTH) for line in _printable(title).splitlines())
    ax.set_title("\n".join(lines), parse_math=False, usetex=False)


def add_legend(ax: Axes, entries: Sequence[tuple[Artist, object]], **placement: Any) -> None:
    """Show each label as typed, even one that Matplotlib would hide for its leading underscore."""
    handles = [handle for handle, _ in entries]
    legend = ax.legend(handles, ["?"] * len(entries), fontsize="small", **placement)
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=_printable(label), parse_math=False, usetex=False)
