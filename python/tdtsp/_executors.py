"""What is needed of an executor."""

from __future__ import annotations

import os
from concurrent.futures import Executor
from typing import Any, Protocol


class DaskClient(Protocol):
    """A `dask.distributed.Client`."""

    def get_executor(self, **kwargs: Any) -> Any: ...


def as_executor(executor: Executor | DaskClient) -> Executor:
    # Dask would otherwise take two calls with the same arguments for one.
    found = executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
    if not callable(getattr(found, "submit", None)):
        raise TypeError(f"executor: expected a concurrent.futures executor or a Dask client, not {executor!r}")
    return found


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def dask_client(executor: Executor) -> Any:
    """The client behind Dask's executor, or else `None`."""
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "nthreads") else None


def capacity(executor: Executor) -> int:
    """How many tasks the executor runs at once, as far as it shows."""
    if (client := dask_client(executor)) is not None:
        return max(sum(client.nthreads().values()), 1)
    return getattr(executor, "_max_workers", None) or cores()
