"""Many instances at once."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any, TypeAlias, Unpack

from ._executors import DaskClient, as_executor, cores
from ._instance import Instance, Path
from ._read import from_dict, read
from ._result import Result
from ._run import SolveOptions, Switch, run, settings_of

Job: TypeAlias = Instance | Path | Mapping[str, Any] | Callable[[], Instance]


def solve_many(
    instances: Iterable[Job], *, executor: Executor | DaskClient | None = None, **options: Unpack[SolveOptions]
) -> list[Result | Exception]:
    """Solve each instance by itself, and return the results in the same order.

    An item may also be a path, a dict in `tdtsp/1`, or a function that makes an instance; the worker then reads or
    calls it. Where an item fails, the list holds its exception. The limits apply to each item, and `threads` defaults
    to 1. Without an `executor`, a thread per core does the work.
    """
    if isinstance(instances, str | bytes | os.PathLike | Mapping):
        raise TypeError("solve_many takes a list of instances; for one, use solve")
    settings, switch = {"threads": 1, **settings_of(options)}, Switch()
    futures: list[Future[Result]] = []
    with contextlib.ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(cores())) if executor is None else as_executor(executor)
        try:
            for job in instances:
                futures.append(_submit(pool, job, settings, switch))
            return [_outcome(future) for future in futures]
        finally:
            for future in futures:
                future.cancel()
            switch.set()


def _submit(pool: Executor, job: Job, settings: dict[str, Any], switch: Switch) -> Future[Result]:
    try:
        return pool.submit(_solve_one, job, settings, switch)
    except Exception as error:
        failed: Future[Result] = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future[Result]) -> Result | Exception:
    try:
        return future.result()
    except Exception as error:
        return error


def _solve_one(job: Job, settings: dict[str, Any], switch: Switch) -> Result:
    if isinstance(job, Mapping):
        instance = from_dict(job)
    elif isinstance(job, str | os.PathLike):
        instance = read(job)
    else:
        instance = job() if callable(job) else job
    result, interruption = run(instance, settings, switch)
    if interruption is not None:
        raise interruption
    return result
