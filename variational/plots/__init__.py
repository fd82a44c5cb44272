"""Figures. They need no display and leave pyplot alone; save one with `figure.savefig(name)`."""

from variational.plots.canvas import new_figure
from variational.plots.paths import plot_paths
from variational.plots.tradeoff import plot_tradeoff

__all__ = ["new_figure", "plot_paths", "plot_tradeoff"]
