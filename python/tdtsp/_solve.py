"""Solving one instance, and evaluating one order."""

from __future__ import annotations

import contextlib
import threading
import warnings
from concurrent.futures import Executor
from typing import Unpack

from . import _core
from ._cluster import workers_of
from ._errors import InputError, Interrupted
from ._executors import DaskClient, as_executor
from ._instance import Instance, Path, native_of
from ._result import Result
from ._run import Observer, Routes, SolveOptions, Tour, run, settings_of, tour_source


def solve(
    instance: Instance,
    *,
    progress: Observer | None = None,
    cancel: threading.Event | None = None,
    checkpoint: Path | None = None,
    executor: Executor | DaskClient | None = None,
    workers: int | None = None,
    parts: int | None = None,
    warm_up: float | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Find the best tour, until it is proved best or a limit is reached: by default 60 seconds.

    `progress` is called in this thread whenever the tour or the bound improves, and stops the run by returning `True`.
    Setting `cancel` stops it too. Ctrl-C raises `Interrupted`, which has the result so far.

    With a `checkpoint`, the run goes on from that file if there is one, and saves its tour and its open branches there.

    With an `executor`, the open branches that `warm_up` seconds here leave go to its workers, `workers` at a time. They
    branch sooner than one thread would while fewer than `parts` branches are open.
    """
    settings = {**settings_of(options), "checkpoint": checkpoint}
    if executor is not None:
        cluster = workers_of(as_executor(executor), instance, settings, workers, parts, warm_up)
        with contextlib.closing(cluster.carrier):
            result, interruption = run(instance, settings, cancel, progress, cluster)
    elif (workers, parts, warm_up) != (None, None, None):
        raise InputError("workers, parts and warm_up are for a split proof; give an executor, or use threads")
    else:
        result, interruption = run(instance, settings, cancel, progress)
    if (unsaved := result._native.checkpoint_error()) is not None:
        warnings.warn(unsaved, stacklevel=2)
    if interruption is not None:
        raise Interrupted(result) from None
    return result


def evaluate(instance: Instance, tour: Tour | Routes) -> Result:
    """Drive an order of indices or names, or one in a file, choosing the start time and the waits where they are free.

    If the order breaks a rule, the status is `infeasible`, `violations` lists all that it breaks, and `violation` is
    the first.

    A fleet takes routes: a dict of each vehicle's label and its stops, a list of stops per vehicle, the `routes` or the
    frame of a result, or a file.
    """
    native, source = native_of(instance), tour_source(tour)
    if (routes := _core.read_routes(native, source)) is not None:
        return Result(instance, _core.evaluate_plan(native, routes), given=routes)
    order = native.read_tour(source)
    return Result(instance, native.evaluate(order), order)
