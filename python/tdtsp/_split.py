"""One proof on many workers.

The tours are shared out by their first stops. A part is the instance with the legs closed that contradict those, and it
looks only for tours below the best that was known when it was sent. Runs travel as the core packs them, in whole ticks,
so that bounds are combined exactly.
"""

from __future__ import annotations

import heapq
import json
import math
import threading
import time
from collections import deque
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, TypeAlias

from . import _core
from ._errors import InputError
from ._executors import capacity
from ._instance import Instance
from ._result import Part, Progress, Result
from ._run import Observer, Switch, run, wants_to_stop

First: TypeAlias = tuple[int, ...]
Packed: TypeAlias = dict[str, Any]

# How long parts may take to report after the time limit, and after a cancellation.
_GRACE = 2.0
_CANCEL_GRACE = 0.3
_GLANCE = 0.05
_PARTS_PER_WORKER = 4
# The reason that the whole gives for stopping is the first of these that a part gives.
_REASONS = ("worker-failure", "time-limit", "memory-limit", "cancelled", "iteration-limit", "stalled")


class Split:
    """The state of one split proof."""

    def __init__(
        self, instance: Instance, settings: dict[str, Any], cancel: threading.Event | None, observer: Observer | None
    ) -> None:
        self._instance, self._settings, self._cancel, self._observer = instance, settings, cancel, observer
        self._began = time.monotonic()
        self._deadline: float = self._began + settings["time_limit"]
        self._switch = Switch()
        self._whole: Packed = {}
        self._parts: dict[First, Part] = {}
        # For each part, no tour in it that is better than the best one is below this.
        self._bounds: dict[First, float] = {}
        self._running: dict[Future[Packed], First] = {}

    def solve(
        self, executor: Executor, workers: int | None, parts: int | None, warm_up: float | None
    ) -> tuple[Result, KeyboardInterrupt | None]:
        for name, count in (("workers", workers), ("parts", parts)):
            if count is not None and count < 1:
                raise InputError(f"{name}: {count} is too few; give 1 or more")
        if self._instance.is_fleet:
            raise InputError(
                "executor: a fleet's proof cannot be split; leave it out, or use solve_many with several seeds"
            )
        if self._settings.get("method") == "heuristic":
            raise InputError("the method heuristic has no proof to split; use solve_many with several seeds")
        limit = self._settings["time_limit"]
        here = {**self._settings, "time_limit": min(limit, min(limit / 10, 5) if warm_up is None else warm_up)}
        outcome, interruption = run(self._instance._native, here, self._cancel, self._observer)
        self._whole = _unpacked(outcome)
        if interruption is not None or self._whole["stopped"] in ("proof", "cancelled"):
            return Result(self._instance, outcome), interruption

        workers = workers or capacity(executor)
        plan, bound = self._whole["plan"], self._whole["lower_bound"]
        for first in branch(
            self._instance._native, plan["order"][1:] if plan else [], parts or _PARTS_PER_WORKER * workers
        ):
            self._parts[first] = Part(first, "not-started")
            self._bounds[first] = -math.inf if bound is None else bound
        try:
            self._share_out(executor, workers)
        except KeyboardInterrupt as error:
            interruption = error
        finally:
            is_cancelled = self._switch.is_set() or interruption is not None
            self._switch.set()
            for future, first in self._running.items():
                future.cancel()
                self._parts[first] = Part(first, "cancelled" if is_cancelled else "time-limit")
        return self._result(is_cancelled), interruption

    def _share_out(self, executor: Executor, workers: int) -> None:
        """Keep `workers` parts running and send no more, so that each gets the best tour as late as can be."""
        waiting, give_up = deque(self._parts), self._deadline + _GRACE
        while True:
            if self._cancel is not None and self._cancel.is_set():
                self._switch.set()
            now = time.monotonic()
            if self._switch.is_set():
                give_up = min(give_up, now + _CANCEL_GRACE)
            if self._switch.is_set() or now >= self._deadline:
                waiting.clear()
            while waiting and len(self._running) < workers:
                self._send(executor, waiting.popleft())
            if not self._running or now >= give_up:
                return
            for future in wait(self._running, _GLANCE, FIRST_COMPLETED).done:
                self._receive(self._running.pop(future), future)

    def _send(self, executor: Executor, first: First) -> None:
        plan = self._whole["plan"]
        settings = {
            "threads": 1,
            **{key: value for key, value in self._settings.items() if key not in ("initial_tour", "compare_static")},
            "time_limit": max(self._deadline - time.monotonic(), 0),
            "part": (plan["value"] if plan else None,),
        }
        try:
            self._running[executor.submit(solve_part, self._instance, first, settings, self._switch)] = first
        except Exception as error:
            self._parts[first] = Part(first, "worker-failure", error=repr(error))

    def _receive(self, first: First, future: Future[Packed]) -> None:
        try:
            found = future.result()
            _core.check_version(found.get("version", 0))
        except Exception as error:
            self._parts[first] = Part(first, "worker-failure", error=repr(error))
            return
        self._parts[first] = Part(first, found["stopped"], found["seconds"])
        if found["stopped"] == "proof":
            self._bounds[first] = math.inf
        elif found["lower_bound"] is not None:
            self._bounds[first] = max(self._bounds[first], found["lower_bound"])
        before = self._figures()
        plans = [plan for plan in (self._whole["plan"], found["plan"]) if plan]
        self._whole["plan"] = min(plans, key=lambda plan: plan["value"], default=None)
        bound = min([*self._bounds.values(), *(plan["value"] for plan in plans)])
        self._whole["lower_bound"] = bound if math.isfinite(bound) else None
        if self._figures() != before:
            seconds, ticks = time.monotonic() - self._began, self._instance._native.value_ticks()
            self._whole["history"].append([seconds, *self._figures()])
            value, lower_bound = (None if figure is None else figure / ticks for figure in self._figures())
            if wants_to_stop(self._observer, Progress(seconds, value, lower_bound)):
                self._switch.set()

    def _figures(self) -> tuple[int | None, int | None]:
        plan = self._whole["plan"]
        return plan["value"] if plan else None, self._whole["lower_bound"]

    def _result(self, is_cancelled: bool) -> Result:
        parts = tuple(self._parts.values())
        endings = {"time-limit" if part.stopped == "not-started" else part.stopped for part in parts}
        if endings == {"proof"}:
            stopped = "proof"
        else:
            stopped = "cancelled" if is_cancelled else next((it for it in _REASONS if it in endings), "stalled")
        packed = {**self._whole, "stopped": stopped, "seconds": time.monotonic() - self._began}
        return Result(self._instance, self._instance._native.unpack_solution(json.dumps(packed)), parts=parts)


def branch(instance: _core.Instance, best: list[int], count: int) -> list[First]:
    """At least `count` beginnings if there are so many, of which every tour has exactly one; the likeliest first.

    Likely beginnings are the hardest to rule out, so those are split further: the ones that follow the tour `best`, or
    go to near stops.
    """
    leaves: list[tuple[int, First]] = [(0, ())]
    complete: list[tuple[int, First]] = []
    while leaves and len(leaves) + len(complete) < count:
        unlikeliness, first = heapq.heappop(leaves)
        following = instance.stops_after(first)
        if len(following) < 2:
            complete.append((unlikeliness, first))
            continue
        for rank, stop in enumerate(following):
            is_best = [*first, stop] == best[: len(first) + 1]
            heapq.heappush(leaves, (unlikeliness + (1 if is_best else rank + 2), (*first, stop)))
    return [first for _, first in sorted(leaves + complete)]


def solve_part(instance: Instance, first: First, settings: dict[str, Any], switch: Switch) -> Packed:
    """Runs on a worker."""
    began = time.monotonic()
    outcome, interruption = run(instance._native.beginning_with(first), settings, switch)
    if interruption is not None:
        raise interruption
    return {**_unpacked(outcome), "history": [], "seconds": time.monotonic() - began}


def _unpacked(outcome: _core.Outcome) -> Packed:
    packed: Packed = json.loads(outcome.pack() or "")
    return packed
