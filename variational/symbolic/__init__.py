"""The derivation of the equations of an optimal path: computed, proved and printed."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from variational.symbolic.derivation import Derivation, derive
    from variational.symbolic.errors import ProofError
    from variational.symbolic.step import Step
else:
    # `generate` needs `core` alone, and not the steps and their printers.
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "Derivation": "derivation",
            "ProofError": "errors",
            "Step": "step",
            "derive": "derivation",
        },
    )

__all__ = ["Derivation", "ProofError", "Step", "derive"]
