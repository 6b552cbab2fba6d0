"""Solve a tour with one kind of rule by didppy's CABS.

Arguments: a JSON file of tables, seconds, and threads. Prints the result as JSON.

There is a model each for due times, for optional stops within a shift, and for
an order. Each transition that visits a stop is named by it.
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import TypedDict

import didppy as dp

# As in tdtsp, a travel time is rounded half up.
HALF = 0.5 + 1e-6


class Speeds(TypedDict):
    """Legs that are driven at the speed of the moment."""

    times: list[int]  # when each zone begins
    distance: list[list[float]]  # from, to: in ticks at a speed of 1
    speeds: list[list[list[float]]]  # zone, from, to


class Tables(TypedDict):
    """The instance. The tour starts at stop 0 at time 0."""

    kind: str
    jobs: list[int]
    end: int | None
    least: list[list[int]]  # from, to: the least travel time, with the service
    due: list[int]  # of the end of the service
    rate: list[int]
    penalty: list[int]
    before: list[list[int]]  # the jobs that come earlier
    shift: int | None
    speeds: Speeds | None


def least_into(tables: Tables) -> list[int]:
    """Return the shortest leg into each stop."""
    least, tails = tables["least"], [0, *tables["jobs"]]
    stops = range(len(least))
    return [min(least[tail][to] for tail in tails if tail != to) for to in stops]


def tardiness(tables: Tables) -> dp.Model:
    """Return a model in which an earlier state dominates.

    The dual bound lets each job come next. Without setups the last job is no
    part of the state, and a job comes before those that Emmons's first rule says.
    """
    jobs, least = tables["jobs"], tables["least"]
    due, rate = tables["due"], tables["rate"]
    shortest = least_into(tables)
    has_setups = any(least[tail][to] != shortest[to] for to in jobs for tail in jobs if tail != to)
    model = dp.Model()
    stop = model.add_object_type(number=len(least))
    left = model.add_set_var(object_type=stop, target=jobs)
    here = model.add_element_var(object_type=stop, target=0)
    now = model.add_int_resource_var(target=0, less_is_better=True)
    legs = model.add_int_table(least)

    def key(job: int) -> tuple[int, int, int]:
        return shortest[job], -rate[job], due[job]

    def goes_first(one: int, other: int) -> bool:
        is_no_worse = all(a <= b for a, b in zip(key(one), key(other), strict=True))
        return is_no_worse and (key(one), one) < (key(other), other)

    for job in jobs:
        done = now + (legs[here, job] if has_setups else shortest[job])
        earlier = [] if has_setups else [one for one in jobs if goes_first(one, job)]
        first = model.create_set_const(object_type=stop, value=earlier)
        visit = dp.Transition(
            name=str(job),
            cost=rate[job] * dp.max(0, done - due[job]) + dp.IntExpr.state_cost(),
            preconditions=[left.contains(job), left.isdisjoint(first)],
            effects=[(left, left.remove(job)), (here, job * has_setups), (now, done)],
        )
        model.add_transition(visit)
    model.add_base_case([left.is_empty()])
    late = (rate[job] * dp.max(0, now + shortest[job] - due[job]) for job in jobs)
    pairs = zip(jobs, late, strict=True)
    model.add_dual_bound(sum(left.contains(j).if_then_else(t, 0) for j, t in pairs))
    return model


def orienteering(tables: Tables) -> dp.Model:
    """Return a model that collects penalties, in which an earlier state dominates.

    The dual bound is a fractional knapsack of the jobs that are still in reach.
    """
    jobs, end, shift = tables["jobs"], tables["end"], tables["shift"]
    speeds, penalty = tables["speeds"], tables["penalty"]
    assert end is not None and shift is not None and speeds is not None
    quickest, stops = [row[:] for row in tables["least"]], range(len(penalty))
    for middle in jobs:
        for row in quickest:
            row[:] = [min(row[to], row[middle] + quickest[middle][to]) for to in stops]

    model = dp.Model(maximize=True)
    stop = model.add_object_type(number=len(stops))
    left = model.add_set_var(object_type=stop, target=jobs)
    here = model.add_element_var(object_type=stop, target=0)
    now = model.add_int_resource_var(target=0, less_is_better=True)
    is_done = model.add_int_var(target=0)
    distance = model.add_float_table(speeds["distance"])
    paces = [model.add_float_table(zone) for zone in speeds["speeds"]]
    changes = [*speeds["times"][1:], 2 * shift]
    edges = zip(speeds["times"], changes, paces, strict=True)
    zones = [(a, min(b, 2 * shift) - a, pace) for a, b, pace in edges if a <= shift]

    def arrival(to: int) -> dp.IntExpr:
        rest, travel = distance[here, to], dp.FloatExpr(HALF)
        for begin, length, pace in zones:
            spare = dp.float(dp.max(0, dp.min(length, begin + length - now)))
            travel += dp.min(spare, dp.max(0.0, rest) / pace[here, to])
            rest -= spare * pace[here, to]
        return now + math.floor(travel)

    for job in jobs:
        visit = dp.Transition(
            name=str(job),
            cost=penalty[job] + dp.IntExpr.state_cost(),
            preconditions=[
                left.contains(job),
                arrival(job) <= shift - quickest[job][end],
            ],
            effects=[(left, left.remove(job)), (here, job), (now, arrival(job))],
        )
        model.add_transition(visit)
    finish = dp.Transition(
        name="",
        cost=dp.IntExpr.state_cost(),
        preconditions=[arrival(end) <= shift],
        effects=[(is_done, 1)],
    )
    model.add_transition(finish)
    model.add_base_case([is_done == 1])

    shortest = least_into(tables)
    detour = model.add_int_table([[min(row[to] + quickest[to][end], shift + 1) for to in stops] for row in quickest])
    prizes = [(now + detour[here, to] <= shift).if_then_else(penalty[to], 0) for to in stops]
    room = dp.max(0, shift - shortest[end] - now)
    bound = dp.fractional_knapsack(left, room, prizes, [max(1, s) for s in shortest])
    model.add_dual_bound(math.floor(bound + 1e-6))
    return model


def ordering(tables: Tables) -> dp.Model:
    """Return a model that is bounded by the cheapest legs and by a spanning tree."""
    jobs, least, end = tables["jobs"], tables["least"], tables["end"]
    assert end is not None
    model = dp.Model()
    stop = model.add_object_type(number=len(least))
    left = model.add_set_var(object_type=stop, target=jobs)
    here = model.add_element_var(object_type=stop, target=0)
    legs = model.add_int_table(least)
    for job in jobs:
        first = model.create_set_const(object_type=stop, value=tables["before"][job])
        visit = dp.Transition(
            name=str(job),
            cost=legs[here, job] + dp.IntExpr.state_cost(),
            preconditions=[left.contains(job), left.isdisjoint(first)],
            effects=[(left, left.remove(job)), (here, job)],
        )
        model.add_transition(visit)
    model.add_base_case([left.is_empty()], cost=legs[here, end])

    heads = [*jobs, end]
    out = [min(row[to] for to in heads if to != at) for at, row in enumerate(least)]
    into, out_of = model.add_int_table(least_into(tables)), model.add_int_table(out)
    model.add_dual_bound(into[left] + into[end])
    model.add_dual_bound(out_of[left] + out_of[here])
    pairs = zip(least, zip(*least, strict=True), strict=True)
    edges = model.add_int_table([list(map(min, *pair)) for pair in pairs])
    tree = edges.minimum_spanning_tree(left)
    tree += legs.min(here, left) + legs.min(left, end)
    model.add_dual_bound(left.is_empty().if_then_else(legs[here, end], tree))
    return model


def main() -> None:
    """Read the arguments and print the result."""
    path, seconds, threads = sys.argv[1:]
    tables: Tables = json.loads(Path(path).read_text())
    models = {"due": tardiness, "penalty": orienteering, "after": ordering}
    model = models[tables["kind"]](tables)
    solver = dp.CABS(model, time_limit=int(seconds), threads=int(threads), quiet=True)
    began = time.perf_counter()
    solution = solver.search()
    tour = None
    if solution.cost is not None:
        jobs = [int(step.name) for step in solution.transitions if step.name]
        end = [] if tables["end"] is None else [tables["end"]]
        uncollected = sum(tables["penalty"]) - solution.cost
        tour = ([0, *jobs, *end], uncollected if model.maximize else solution.cost)
    result = {
        "seconds": time.perf_counter() - began,
        "tour": tour,
        "is_proved": solution.is_optimal or solution.is_infeasible,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
