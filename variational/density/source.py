"""A problem's density in the user's coordinates, whichever way it was given."""

from typing import TYPE_CHECKING, Protocol

from variational.density._kernels import Interpolant, Machine
from variational.density.tape import tape_of
from variational.raster import Raster

if TYPE_CHECKING:
    from sympy import Expr


class Source(Protocol):
    """A formula's `Tape`, or a raster's `Surface`."""

    @property
    def machine(self) -> Machine | Interpolant:
        """What gives its derivatives at points, and its bounds in regions."""


def source_of(density: "Expr | Raster") -> Source:
    """That of a checked density."""
    if isinstance(density, Raster):
        from variational.density.surface import surface_of  # and with it scipy.ndimage

        return surface_of(density)
    return tape_of(density)
