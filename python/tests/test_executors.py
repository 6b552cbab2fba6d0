"""`solve_many` and split proofs, on threads, on processes, and on a Dask cluster of processes on loopback."""

import functools
import itertools
import multiprocessing
import os
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import dask
import numpy as np
import pytest
import tdtsp
from distributed import Client, KilledWorker, LocalCluster
from tdtsp._split import branch

SPLIT = {"warm_up": 0, "parts": 12}


class Inline(Executor):
    """Runs each part at once, through `meddle(number, run, settings)`."""

    def __init__(self, meddle=lambda number, run, settings: run()):
        self.meddle, self.sent = meddle, []

    def submit(self, function, *arguments):
        future, settings = Future(), arguments[2]
        self.sent.append(settings)
        try:
            outcome = self.meddle(len(self.sent), lambda: function(*arguments), settings)
        except RuntimeError as error:
            future.set_exception(error)
        else:
            if outcome is not None:
                future.set_result(outcome)
        return future


def tangled(seed):
    """Closed legs, windows, overtaking and costs of either sign."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 8))
    travel = np.where(rng.random((count, count, 3)) < 0.15, np.nan, rng.integers(0, 20, (count, count, 3)))
    return tdtsp.from_array(
        travel,
        axes="from,to,time",
        times=[0, 15, 40],
        between="steps",
        cost=rng.integers(-20, 40, (count, count, 3)) / 4,
        stops=[{"window": (0, int(rng.integers(20, 120)))} for _ in range(count)],
        objective=["cost", "duration", "travel", "latency"][seed % 4],
        end=[None, "anywhere", 1][seed % 3],
        waiting="anywhere" if seed % 5 == 0 else "windows",
        start_time=(0, 6 * (seed % 2)),
    )


@pytest.fixture(scope="module")
def instance():
    return tdtsp.generate("q2", 11, seed=4)


@pytest.fixture(scope="module")
def optimum(instance):
    return tdtsp.solve(instance, method="dp").value


@pytest.mark.parametrize("count", [1, 2, 7, 30, 1000])
def test_every_tour_is_in_exactly_one_part(count):
    parts = branch(tdtsp.generate("q1", 5)._native, [3, 1, 2, 5, 4, 0], count)
    assert len(parts) >= min(count, 120)
    for tour in itertools.permutations(range(1, 6)):
        assert sum(tour[: len(first)] == first for first in parts) == 1


def test_a_split_proof_agrees_with_dynamic_programming():
    statuses = set()
    for seed in range(120):
        whole, split = tdtsp.solve(tangled(seed), method="dp"), tdtsp.solve(tangled(seed), executor=Inline(), **SPLIT)
        assert (split.status, split.value, split.lower_bound) == (whole.status, whole.value, whole.lower_bound), seed
        statuses.add((split.status, bool(split.parts)))
    assert {("optimal", True), ("infeasible", True)} <= statuses


@pytest.mark.parametrize("method", ["auto", "dp", "lagrangian"])
def test_each_part_gets_the_best_tour_so_far(instance, optimum, method):
    found = []

    def meddle(number, run, settings):
        (cutoff,), part = settings["part"], run()
        assert not found or cutoff == found[-1]
        if part["plan"]:
            assert cutoff is None or part["plan"]["value"] < cutoff
            found.append(part["plan"]["value"])
        return part

    result = tdtsp.solve(instance, executor=Inline(meddle), workers=1, method=method, **SPLIT)
    assert (result.status, result.value, found[-1]) == ("optimal", optimum, optimum)


@pytest.mark.parametrize("fate", ["fails", "times out"])
def test_losing_any_part_leaves_a_valid_bound_and_no_proof(instance, optimum, fate):
    def meddle(lost, number, run, settings):
        if number == lost and fate == "fails":
            raise RuntimeError("the disk is full")
        if number == lost:
            settings["time_limit"] = 0
        return run()

    values = set()
    for lost in range(1, 12):
        result = tdtsp.solve(instance, executor=Inline(functools.partial(meddle, lost)), warm_up=0, parts=2)
        values.add(result.value)
        assert result.lower_bound is None or result.lower_bound <= optimum <= result.value
        if result.parts[lost - 1].stopped != "proof" or fate == "fails":
            assert (result.status, result.stopped) == (
                "feasible",
                "worker-failure" if fate == "fails" else "time-limit",
            )
    assert max(values) > optimum


def test_a_part_that_never_answers_does_not_hold_up_the_end(instance):
    silent = Inline(lambda number, run, settings: None if number == 1 else run())
    result = tdtsp.solve(instance, executor=silent, workers=2, time_limit=0.5, **SPLIT)
    assert (result.status, result.stopped, result.parts[0].stopped) == ("feasible", "time-limit", "time-limit")


def test_cancelling_stops_the_parts_on_threads():
    cancel = threading.Event()
    with ThreadPoolExecutor(2) as pool:
        threading.Timer(0.5, cancel.set).start()
        result = tdtsp.solve(tdtsp.generate("q2", 120), executor=pool, cancel=cancel, time_limit=None, **SPLIT)
    assert result.stopped == "cancelled"


def check_many(executor, examples):
    good = tdtsp.generate("city", 6)
    jobs = [
        good,
        {"travel_time": [[0]]},
        examples / "queues.json",
        "none.json",
        7,
        functools.partial(tdtsp.generate, "d1", 4),
    ]
    first, bad, file, missing, number, made = tdtsp.solve_many(jobs, executor=executor)
    assert (first.value, file.value, made.status) == (tdtsp.solve(good).value, 8570, "optimal")
    assert (type(bad), type(missing), type(number)) == (tdtsp.InputError, tdtsp.FileError, TypeError)


def test_one_bad_instance_fails_alone_on_threads(examples):
    check_many(None, examples)


def test_both_work_on_a_pool_of_processes(examples, instance, optimum):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_many(pool, examples)
        result = tdtsp.solve(instance, executor=pool, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)


@pytest.fixture(scope="module")
def client():
    """A task may lose one worker, and fails when it loses a second."""
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1}),
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        yield client


def deadly(function, marker=None):
    """Like `function`, but it kills its worker's process: the first time if there is a `marker`, and else always."""

    def run(*arguments):
        if marker is None or not marker.exists():
            if marker is not None:
                marker.touch()
            os._exit(9)
        return function(*arguments)

    return run


class Saboteur(Executor):
    def __init__(self, client, marker):
        self.executor, self.marker, self.count = client.get_executor(pure=False), marker, itertools.count()

    def submit(self, function, *arguments):
        return self.executor.submit(deadly(function, self.marker) if next(self.count) == 3 else function, *arguments)


def test_both_work_on_dask(client, examples, instance, optimum):
    check_many(client.get_executor(), examples)
    result = tdtsp.solve(instance, executor=client, **SPLIT)
    assert (result.status, result.value, result.lower_bound) == ("optimal", optimum, optimum)


def test_dask_makes_up_for_a_killed_worker(client, instance, optimum, tmp_path):
    result = tdtsp.solve(instance, executor=Saboteur(client, tmp_path / "split"), workers=2, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)
    client.wait_for_workers(2, timeout=120)
    results = tdtsp.solve_many([instance] * 6, executor=Saboteur(client, tmp_path / "many"))
    assert [result.value for result in results] == [optimum] * 6
    assert (tmp_path / "split").exists() and (tmp_path / "many").exists()


def test_work_that_dask_gives_up_on_is_lost_alone(client, instance, optimum):
    client.wait_for_workers(2, timeout=120)
    result = tdtsp.solve(instance, executor=Saboteur(client, None), workers=1, **SPLIT)
    assert (result.status, result.stopped) == ("feasible", "worker-failure")
    assert result.lower_bound is None or result.lower_bound <= optimum <= result.value
    assert ["KilledWorker" in part.error for part in result.parts if part.error] == [True]
    client.wait_for_workers(2, timeout=120)
    results = tdtsp.solve_many([instance, deadly(None), instance], executor=client)
    assert isinstance(results[1], KilledWorker)
    assert results[0].value == optimum
