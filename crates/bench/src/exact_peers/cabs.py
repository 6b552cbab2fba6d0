"""Solve a time-dependent round trip from stop 0 by didppy's CABS.

Arguments: a JSON file of tables, seconds, and threads. Prints the result as JSON.

A state is the stops left, the last stop and the time. Where that is valid, an
earlier state dominates a later one. The dual bounds are the cheapest legs into
and out of the stops left from now on, and then the cheapest walk of the right
length for costs, or a spanning tree for durations.
"""

import json
import sys
import time
from pathlib import Path
from typing import TypedDict

import didppy as dp


class Tables(TypedDict):
    """The instance, at each tick up to a time by which an optimal tour ends."""

    closed: int  # the value of a closed leg
    earlier_is_better: bool
    functions: list[list[int]]  # function, time
    travel: list[list[int]]  # from, to: a function
    cost: list[list[int]]  # from, to: a function
    least: list[list[int]]  # from, to: the least cost at any time
    least_in: list[list[int]]  # time, to: the least cost from then on
    least_out: list[list[int]]  # time, from: the least cost from then on
    walks: list[list[list[int]]]  # stops left, from, time; empty for durations


def build(tables: Tables) -> dp.Model:
    """Return the model, in which each transition is named by its stop."""
    stops, horizon = len(tables["travel"]), len(tables["least_in"]) - 1
    model = dp.Model()
    stop = model.add_object_type(number=stops)
    tick = model.add_object_type(number=horizon + 1)
    left = model.add_set_var(object_type=stop, target=list(range(1, stops)))
    here = model.add_element_var(object_type=stop, target=0)
    count = model.add_element_var(object_type=stop, target=stops - 1)
    if tables["earlier_is_better"]:
        now = model.add_element_resource_var(tick, target=0, less_is_better=True)
    else:
        now = model.add_element_var(object_type=tick, target=0)
    ticks = model.add_element_table(tables["functions"])
    values = model.add_int_table(tables["functions"])
    travel = model.add_element_table(tables["travel"])
    cost = model.add_element_table(tables["cost"])

    for to in range(1, stops):
        arrival = now + ticks[travel[here, to], now]
        visit = dp.Transition(
            name=str(to),
            cost=values[cost[here, to], now] + dp.IntExpr.state_cost(),
            preconditions=[left.contains(to), arrival <= horizon],
            effects=[
                (left, left.remove(to)),
                (here, to),
                (count, count - 1),
                (now, arrival),
            ],
        )
        model.add_transition(visit)
    home = values[cost[here, 0], now]
    model.add_base_case([left.is_empty(), home < tables["closed"]], cost=home)

    least_in = model.add_int_table(tables["least_in"])
    least_out = model.add_int_table(tables["least_out"])
    model.add_dual_bound(least_in[now, left] + least_in[now, 0])
    model.add_dual_bound(least_out[now, left] + least_out[now, here])
    if tables["walks"]:
        model.add_dual_bound(model.add_int_table(tables["walks"])[count, here, now])
    else:
        least = tables["least"]
        pairs = zip(least, zip(*least, strict=True), strict=True)
        edges = model.add_int_table([list(map(min, *pair)) for pair in pairs])
        legs = model.add_int_table(least)
        tree = edges.minimum_spanning_tree(left)
        tree += legs.min(here, left) + legs.min(left, 0)
        model.add_dual_bound(left.is_empty().if_then_else(home, tree))
    return model


def main() -> None:
    """Read the arguments and print the result."""
    path, seconds, threads = sys.argv[1:]
    model = build(json.loads(Path(path).read_text()))
    solver = dp.CABS(model, time_limit=int(seconds), threads=int(threads), quiet=True)
    began = time.perf_counter()
    solution = solver.search()
    order = [0, *(int(visit.name) for visit in solution.transitions), 0]
    result = {
        "seconds": time.perf_counter() - began,
        "tour": None if solution.cost is None else (order, solution.cost),
        "is_proved": solution.is_optimal or solution.is_infeasible,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
