"""One proof on many workers. The core says what is sent and what is proved; this only carries tasks and answers."""

from __future__ import annotations

import contextlib
import queue
import threading
import uuid
import warnings
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import Any

from . import _core
from ._errors import InputError
from ._executors import capacity, dask_client
from ._instance import Instance
from ._run import Switch

# A worker keeps the instances of so many runs.
_KEPT = 4
_kept: dict[str, _core.Worker] = {}
_keeping = threading.Lock()


@dataclass(frozen=True)
class Workers:
    """What the core needs of a cluster."""

    carrier: Carrier
    workers: int
    branches: int
    warm_up: float


def workers_of(
    executor: Executor,
    instance: Instance,
    settings: dict[str, Any],
    workers: int | None,
    parts: int | None,
    warm_up: float | None,
) -> Workers:
    for name, count in (("workers", workers), ("parts", parts)):
        if count is not None and count < 1:
            raise InputError(f"{name}: {count} is too few; give 1 or more")
    if settings.get("method") == "heuristic":
        raise InputError("the method heuristic has no proof to split; use solve_many with several seeds")
    workers = workers or capacity(executor)
    limits = {key: settings.get(key) for key in ("threads", "memory_limit")}
    seconds = min(settings["time_limit"] / 10, 5) if warm_up is None else warm_up
    return Workers(Carrier(executor, instance, limits, workers), workers, parts or workers, seconds)


class Carrier:
    """Takes tasks to an executor, and brings its answers back. The core calls it from one thread."""

    def __init__(self, executor: Executor, instance: Instance, limits: dict[str, Any], workers: int) -> None:
        self._executor, self._instance, self._limits = executor, instance, limits
        self._run, self._switch = uuid.uuid4().hex, Switch()
        # An executor cannot say which worker takes a task, so the instance goes with this many of the first.
        self._unserved = workers
        self._greetings: list[Any] | None = None
        # Each with its ticket, and with its task if that may have to go again with the instance.
        self._out: dict[Future[bytes | None], tuple[int, bytes | None]] = {}
        self._done: queue.SimpleQueue[Future[bytes | None]] = queue.SimpleQueue()

    def send(self, ticket: int, task: bytes, with_instance: bool = False) -> None:
        future: Future[bytes | None]
        instance = None
        try:
            if self._greetings is None:
                self._greet()
            instance = self._instance if with_instance or self._unserved > 0 else None
            self._unserved -= 1
            future = self._executor.submit(work, self._run, instance, task, self._limits, self._switch)
        except Exception as error:
            future = Future()
            future.set_exception(error)
        self._out[future] = ticket, task if instance is None else None
        future.add_done_callback(self._done.put)

    def _greet(self) -> None:
        """Send the instance to each worker by its address, where they have one."""
        self._greetings = []
        if (client := dask_client(self._executor)) is not None:
            # A branch has many megabytes by nature.
            warnings.filterwarnings("ignore", "Sending large graph", UserWarning, "distributed")
            self._greetings = [
                client.submit(keep, self._run, self._instance, workers=[address], pure=False, priority=1)
                for address in client.nthreads()
            ]
            self._unserved = 0

    def receive(self, seconds: float) -> tuple[int, bytes | None, str] | None:
        """The ticket, and the answer or else the error."""
        try:
            future = self._done.get(timeout=seconds)
            ticket, task = self._out.pop(future)
        except (queue.Empty, KeyError):
            return None
        try:
            answer = future.result()
        except BaseException as error:
            return ticket, None, repr(error)
        if answer is None and task is not None:
            self.send(ticket, task, with_instance=True)
            return None
        return (ticket, answer, "") if isinstance(answer, bytes) else (ticket, None, "the worker gave no answer")

    def recall(self) -> None:
        """Stop the tasks on threads. Those in other processes end with their slices."""
        self._switch.set()

    def close(self) -> None:
        self.recall()
        for future in [*self._out, *(self._greetings or ())]:
            with contextlib.suppress(Exception):
                future.cancel()
        self._out.clear()
        with _keeping:
            _kept.pop(self._run, None)


def keep(run: str, instance: Instance) -> None:
    """Runs on a worker."""
    with _keeping:
        if run not in _kept:
            _kept[run] = _core.Worker(instance._native)
        for old in list(_kept)[:-_KEPT]:
            del _kept[old]


def work(run: str, instance: Instance | None, task: bytes, limits: dict[str, Any], switch: Switch) -> bytes | None:
    """Runs on a worker. `None` asks for the instance."""
    if instance is not None:
        keep(run, instance)
    worker = _kept.get(run)
    return None if worker is None else worker.work(task, limits, switch.is_set)
