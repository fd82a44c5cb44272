"""Workers of a Dask cluster, which is an optional extra."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from variational.errors import ProblemError


class DaskExecutor(Executor):
    """Submits to a Dask client, with the `options` of its `submit`.

    Dask's own executor never settles a future whose result was lost with a worker and then failed.
    """

    def __init__(self, client: Any, **options: Any) -> None:
        self._client, self._options = client, {**options, "pure": False}

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        remote = self._client.submit(fn, *args, **kwargs, **self._options)
        return asyncio.run_coroutine_threadsafe(_fetch(remote), self._client.loop.asyncio_loop)


async def _fetch(remote: Any) -> Any:
    try:
        return await remote
    finally:
        remote.release()  # the cluster need not keep the result


def adapted(executor: Executor) -> Executor:
    """Return a `DaskExecutor` for a Dask client or its executor, and anything else as it is."""
    if hasattr(executor, "get_executor"):
        return DaskExecutor(executor)
    if type(executor).__module__.startswith("distributed.") and hasattr(executor, "_client"):
        return DaskExecutor(executor._client, **getattr(executor, "_kwargs", {}))
    return executor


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
        yield DaskExecutor(client), sum(client.nthreads().values())
