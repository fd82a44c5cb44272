"""Workers of a Dask cluster, which is an optional extra."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module

from variational.errors import ProblemError


@contextmanager
def cluster_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """Yield an executor on the scheduler at `address`, and the number of threads it has now."""
    wanted = "give the address that the scheduler printed, such as tcp://HOST:PORT"
    # Dask would take an empty address from its configuration, or start a cluster of its own.
    if not address.strip():
        raise ProblemError(f"the scheduler's address is empty; {wanted}")
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise ProblemError(
            "a scheduler needs Dask, which is not installed; install this package with its "
            "[dask] extra, or run: pip install distributed"
        ) from None
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ProblemError(f"no Dask scheduler at {address!r} ({error}); {wanted}") from None
    with client:
        yield client.get_executor(pure=False), sum(client.nthreads().values())
