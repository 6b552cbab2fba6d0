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

SPLIT = {"warm_up": 0, "parts": 12}
SILENCE = object()


class Inline(Executor):
    """Runs each task at once, through `meddle(number, run)`. If that returns `SILENCE`, there is no answer."""

    def __init__(self, meddle=lambda number, run: run()):
        self.meddle, self.instances = meddle, []

    def submit(self, function, *arguments):
        future = Future()
        self.instances.append(arguments[1])
        try:
            outcome = self.meddle(len(self.instances), lambda: function(*arguments))
        except RuntimeError as error:
            future.set_exception(error)
        else:
            if outcome is not SILENCE:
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
    """Stops near the corners of a lattice. So many tours are nearly as short as the best that its proof branches."""
    points = 100 * np.indices((15, 15)).reshape(2, -1).T + np.random.default_rng(0).integers(0, 25, (225, 2))
    return tdtsp.from_array(np.linalg.norm(points[:, None] - points, axis=2).round())


@pytest.fixture(scope="module")
def optimum(instance):
    result = tdtsp.solve(instance, threads=1)
    assert result.status == "optimal"
    return result.value


def test_a_split_proof_agrees_with_dynamic_programming():
    statuses = set()
    for seed in range(120):
        whole, split = tdtsp.solve(tangled(seed), method="dp"), tdtsp.solve(tangled(seed), executor=Inline(), **SPLIT)
        assert (split.status, split.value, split.lower_bound) == (whole.status, whole.value, whole.lower_bound), seed
        statuses.add((split.status, bool(split.parts)))
    assert {("optimal", True), ("infeasible", True)} <= statuses


@pytest.mark.parametrize("method", ["dp", "lagrangian"])
def test_a_method_without_branches_runs_here(method):
    small, executor = tdtsp.generate("q2", 9), Inline()
    result = tdtsp.solve(small, executor=executor, method=method, **SPLIT)
    assert (result.status, result.value, executor.instances) == ("optimal", tdtsp.solve(small).value, [])


def test_the_instance_goes_only_with_the_first_tasks(instance, optimum):
    executor = Inline()
    result = tdtsp.solve(instance, executor=executor, workers=2, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)
    assert [it is not None for it in executor.instances] == [True, True] + [False] * (len(result.parts) - 2)
    assert len(result.parts) > 2 and {(part.first, part.stopped) for part in result.parts} == {((), "proof")}


def test_a_worker_that_lacks_the_instance_is_sent_it(instance, optimum):
    class Forgetful(Executor):
        def submit(self, function, *arguments):
            future = Future()
            tdtsp._cluster._kept.clear()
            future.set_result(function(*arguments))
            return future

    result = tdtsp.solve(instance, executor=Forgetful(), workers=1, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)
    assert len(result.parts) > 1 and not any(part.error for part in result.parts)


def test_a_failed_task_is_sent_again(instance, optimum):
    def meddle(number, run):
        if number in (2, 3):
            raise RuntimeError("the disk is full")
        return "nonsense" if number == 4 else run()

    result = tdtsp.solve(instance, executor=Inline(meddle), workers=1, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)
    errors = [part.error for part in result.parts if part.error]
    assert errors == ["RuntimeError('the disk is full')"] * 2 + ["the worker gave no answer"]


def test_workers_that_keep_failing_leave_a_valid_bound_and_a_checkpoint(instance, optimum, tmp_path):
    def meddle(number, run):
        if number > 1:
            raise RuntimeError("the disk is full")
        return run()

    result = tdtsp.solve(instance, executor=Inline(meddle), checkpoint=tmp_path / "proof", **SPLIT)
    assert (result.status, result.stopped) == ("feasible", "worker-failure")
    assert result.lower_bound <= optimum <= result.value
    idle = tdtsp.solve(instance, checkpoint=tmp_path / "proof", time_limit=0)
    assert (idle.value, idle.lower_bound) == (result.value, result.lower_bound)
    resumed = tdtsp.solve(instance, checkpoint=str(tmp_path / "proof"))
    assert (resumed.status, resumed.value) == ("optimal", optimum)


def test_a_checkpoint_of_another_instance_is_refused(instance, tmp_path):
    tdtsp.solve(tdtsp.generate("q2", 5), checkpoint=tmp_path / "proof")
    with pytest.raises(tdtsp.InputError, match="proof: cannot go on from this file: it is for another instance"):
        tdtsp.solve(instance, checkpoint=tmp_path / "proof")


def test_a_task_that_never_answers_does_not_hold_up_the_end(instance):
    result = tdtsp.solve(instance, executor=Inline(lambda number, run: SILENCE), workers=2, time_limit=0.5, **SPLIT)
    assert (result.stopped, result.parts[0].stopped) == ("time-limit", "time-limit")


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
    """Its second task kills its worker."""

    def __init__(self, client, marker):
        self.executor, self.marker, self.count = client.get_executor(pure=False), marker, itertools.count()

    def submit(self, function, *arguments):
        return self.executor.submit(deadly(function, self.marker) if next(self.count) == 1 else function, *arguments)


def test_both_work_on_dask(client, examples, instance, optimum):
    check_many(client.get_executor(), examples)
    result = tdtsp.solve(instance, executor=client, **SPLIT)
    assert (result.status, result.value, result.lower_bound) == ("optimal", optimum, optimum)


def test_dask_makes_up_for_a_killed_worker(client, instance, optimum, tmp_path):
    result = tdtsp.solve(instance, executor=Saboteur(client, tmp_path / "split"), workers=2, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)
    client.wait_for_workers(2, timeout=120)
    results = tdtsp.solve_many([instance] * 2, executor=Saboteur(client, tmp_path / "many"))
    assert [result.value for result in results] == [optimum] * 2
    assert (tmp_path / "split").exists() and (tmp_path / "many").exists()


def test_work_that_dask_gives_up_on_is_lost_alone(client, instance, optimum):
    client.wait_for_workers(2, timeout=120)
    result = tdtsp.solve(instance, executor=Saboteur(client, None), workers=1, **SPLIT)
    assert (result.status, result.value) == ("optimal", optimum)
    assert ["KilledWorker" in part.error for part in result.parts if part.error] == [True]
    client.wait_for_workers(2, timeout=120)
    results = tdtsp.solve_many([instance, deadly(None), instance], executor=client)
    assert isinstance(results[1], KilledWorker)
    assert results[0].value == optimum
