"""Exports that load on first use, so that `--help` need not import SciPy and SymPy."""

import sys
import threading
from collections.abc import Callable, Mapping
from importlib import import_module

# NumPy and SciPy import themselves in cycles, and two threads that enter one at different modules
# can leave it broken. So exports load one at a time. No module of ours may use one while it is
# being imported: it would wait here holding its own import lock.
_LOADING = threading.RLock()


def lazy_exports(
    package: str, homes: Mapping[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return a package's `__getattr__` and `__dir__`; `homes` maps each name to its module."""

    def load(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        with _LOADING:
            import_module("numpy")  # whole, in case a thread outside this lock is loading it
            value = getattr(import_module(f"{package}.{homes[name]}"), name)
        setattr(sys.modules[package], name, value)
        return value

    return load, lambda: sorted({*homes, *vars(sys.modules[package])})
