"""A page of lessons, on which the best path follows the mouse.

The browser only draws, and reports the mouse. A `session` turns each event into a new `state`, and
has one of the `activities` write a `sheet`: all that the page is to show next.
"""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from validation.explorer.server import Explorer, explore
else:
    __getattr__, __dir__ = lazy_exports(__name__, {"Explorer": "server", "explore": "server"})

__all__ = ["Explorer", "explore"]
