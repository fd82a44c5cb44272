"""A page on which the best path follows the mouse. It needs the extra `explore`."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from validation.explorer.server import Explorer, explore
else:
    __getattr__, __dir__ = lazy_exports(__name__, {"Explorer": "server", "explore": "server"})

__all__ = ["Explorer", "explore"]
