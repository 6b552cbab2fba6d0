"""Measures the figures in the manual's pages on Python. It needs a release build of the package, on Linux."""

import argparse
import importlib
import resource
import time
from collections.abc import Callable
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


def dask(file: str) -> None:
    distributed = importlib.import_module("distributed")
    instance, seconds = tdtsp.read(file), []
    for workers in (1, 2):
        with (
            distributed.LocalCluster(
                n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
            ) as cluster,
            distributed.Client(cluster) as client,
        ):
            result = tdtsp.solve(instance, executor=client, warm_up=0, time_limit=None)
        seconds.append(result.seconds or 0)
        work = sum(part.seconds or 0 for part in result.parts)
        print(f"{file}, {workers}: {result.status} {result.value}, {seconds[-1]:.1f} s, {work:.1f} s on the workers")
    print(f"{file}: two workers are {seconds[0] / seconds[1]:.2f} times as fast as one")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["array", "many", "dask"])
    parser.add_argument("files", nargs="*", help="for dask: the instances")
    given = parser.parse_args()
    if given.what == "dask":
        for name in given.files:
            dask(name)
    else:
        {"array": array, "many": many}[given.what]()
