"""Many problems at once: in memory, or from one JSON Lines file to another."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from variational.batch.many import solve_many
else:
    # A worker imports this package first, and must set its thread count before NumPy loads.
    __getattr__, __dir__ = lazy_exports(__name__, {"solve_many": "many"})

__all__ = ["solve_many"]
