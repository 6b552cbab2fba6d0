"""Measures the figures in the manual's pages on Python. It needs a release build of the package, on Linux."""

import argparse
import importlib
import resource
import statistics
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


def dask(files: list[str], seeds: list[int]) -> None:
    ratios = []
    for file in files:
        instance = tdtsp.read(file)
        one, two = (on_dask(instance, workers, seeds) for workers in (1, 2))
        ratios.append(one / two)
        print(f"{file}: {one:.1f} s with one worker, and {two:.1f} s with two: {ratios[-1]:.2f} times as fast")
    print(f"{statistics.geometric_mean(ratios):.2f} times as fast in the geometric mean")


def on_dask(instance: tdtsp.Instance, workers: int, seeds: list[int]) -> float:
    """The mean seconds of a proof on so many worker processes."""
    distributed, seconds = importlib.import_module("distributed"), []
    with (
        distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        for seed in seeds:
            result = tdtsp.solve(instance, executor=client, warm_up=0, time_limit=None, seed=seed, explain=False)
            seconds.append(result.seconds or 0)
            work = sum(part.seconds or 0 for part in result.parts)
            print(f"  {workers}, seed {seed}: {result.status} {result.value}, {seconds[-1]:.1f} s, work {work:.1f} s")
    return statistics.mean(seconds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["array", "many", "dask"])
    parser.add_argument("files", nargs="*", help="for dask: the instances")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0], help="for dask: each time is the mean over them")
    given = parser.parse_args()
    if given.what == "dask":
        dask(given.files, given.seeds)
    else:
        {"array": array, "many": many}[given.what]()
