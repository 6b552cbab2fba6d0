"""Measures the figures in the manual's pages on Python. It needs a release build of the package, on Linux."""

import argparse
import heapq
import resource
import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

import numpy as np
import tdtsp


def timed(work: Callable[..., Any], *arguments: Any, **keywords: Any) -> tuple[Any, str]:
    wall, cpu = time.perf_counter(), time.process_time()
    outcome = work(*arguments, **keywords)
    return outcome, f"{time.perf_counter() - wall:.2f} s, {time.process_time() - cpu:.2f} s of CPU"


def array() -> None:
    values = np.random.default_rng(0).uniform(60, 3600, (1000, 1000, 24))
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    for axes, view in (("from,to,time", values), ("time,from,to", values.reshape(24, 1000, 1000))):
        seconds = timed(tdtsp.from_array, view, axes=axes, times=range(24))[1]
        copies = 1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / values.nbytes
        print(f"{axes}: {seconds}, {copies:.2f} copies")


def many() -> None:
    kinds: list[tuple[Any, bool]] = [("city", False), ("city", True), ("q2", False)]
    for family, windows in kinds:
        instances = [tdtsp.generate(family, 10, seed=seed, windows=windows) for seed in range(1000)]
        results, seconds = timed(tdtsp.solve_many, instances)
        print(f"{family}, windows={windows}: {seconds}, {sum(it.status == 'optimal' for it in results)} proved")


class Stopwatch(Executor):
    """Runs each part at once, and notes its CPU time."""

    def __init__(self) -> None:
        self.seconds: list[float] = []

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        future: Future[Any] = Future()
        began = time.process_time()
        future.set_result(function(*arguments))
        self.seconds.append(time.process_time() - began)
        return future


def makespan(seconds: list[float], workers: int) -> float:
    """When the last part ends, if each goes to the next free worker."""
    free = [0.0] * workers
    for each in seconds:
        heapq.heapreplace(free, free[0] + each)
    return max(free)


def split(file: str, warm_up: float) -> None:
    instance, began = tdtsp.read(file), time.process_time()
    whole = tdtsp.solve(instance, threads=1, time_limit=None)
    print(f"whole: {whole.status} {whole.value}, {time.process_time() - began:.1f} s of CPU")
    # All parts are sent at once, so each knows only the warm-up's tour.
    stopwatch, began = Stopwatch(), time.process_time()
    result = tdtsp.solve(
        instance, executor=stopwatch, workers=256, parts=64, warm_up=warm_up, threads=1, time_limit=None
    )
    total, parts = time.process_time() - began, stopwatch.seconds
    print(f"split: {result.status} {result.value}, {total:.1f} s of CPU, of which {total - sum(parts):.1f} s before")
    print(f"{len(parts)} parts, the longest {max(parts, default=0):.1f} s")
    for workers in (16, 256):
        print(f"estimate for {workers} workers: {total - sum(parts) + makespan(parts, workers):.1f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["array", "many", "split"])
    parser.add_argument("files", nargs="*", help="for split: the instances")
    parser.add_argument("--warm-up", type=float, default=0.5, help="for split: seconds")
    given = parser.parse_args()
    if given.what == "split":
        for name in given.files:
            split(name, given.warm_up)
    else:
        {"array": array, "many": many}[given.what]()
