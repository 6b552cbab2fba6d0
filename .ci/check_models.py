"""HiGHS reads every formulation as LP and as MPS, and must find what trying every order finds.

Usage: check_models.py TDTSP
"""

import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import highspy

STOPS = 5
BY_POSITION = ["had", "hvpq", "fox", "fgg", "qap", "qapl1", "qapl2", "qapl2-continuous", "md", "time-expanded"]
LATENCY = [*BY_POSITION, "hmdl", "flm", "hmd", "cap"]
KINDS = {"positions": BY_POSITION, "latency": LATENCY, "clock": ["md", "time-expanded"]}
ORDERS = list(itertools.permutations(range(1, STOPS)))


def tdtsp(*words):
    done = subprocess.run([sys.argv[1], *map(str, words)], check=False, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def draw(kind, rng):
    def legs(leg):
        return [[leg() for _ in range(STOPS)] for _ in range(STOPS)]

    def steps(times, values):
        return lambda: {"steps": [[time, rng.choice(values)] for time in times]}

    prices = [None, *(quarter / 4 for quarter in range(-3, 16))]
    if kind == "latency":
        objective = rng.choice(["latency", "latency-with-return"])
        return {"objective": objective, "travel_time": legs(lambda: rng.randrange(20) / 2)}
    if kind == "positions":
        return {"objective": "cost", "travel_time": legs(lambda: 1), "cost": legs(steps(range(STOPS), prices))}
    return {"objective": "cost", "travel_time": legs(steps([0, 3, 7], range(5))), "cost": legs(steps([0, 5], prices))}


def at(leg, time):
    return [value for since, value in leg["steps"] if since <= time][-1] if isinstance(leg, dict) else leg


def value_of(instance, order):
    time = total = 0
    for tail, head in itertools.pairwise([0, *order, 0]):
        leave, time = time, time + at(instance["travel_time"][tail][head], time)
        if instance["objective"] == "cost":
            cost = at(instance["cost"][tail][head], leave)
            total += math.inf if cost is None else cost
        elif head != 0 or instance["objective"] == "latency-with-return":
            total += time
    return total


def quadratic_value(highs, order):
    """The objective that HiGHS read, at a permutation; infinite if a row or a bound forbids that."""
    model = highs.getModel()
    lp, ones = model.lp_, {f"y_{stop}_{position}" for position, stop in enumerate(order, 1)}
    ones |= {f"x_{tail}_{head}" for tail, head in itertools.pairwise([0, *order, 0])}
    chosen = [column for column, name in enumerate(lp.col_names_) if name in ones]

    def entries(matrix):
        start, index, value = matrix.start_, matrix.index_, matrix.value_
        return [(index[k], column, value[k]) for column in chosen for k in range(start[column], start[column + 1])]

    sums = [0.0] * lp.num_row_
    for row, _, value in entries(lp.a_matrix_):
        sums[row] += value
    fits = all(low <= total <= high for low, total, high in zip(lp.row_lower_, sums, lp.row_upper_, strict=True))
    if not fits or any(lp.col_upper_[column] < 1 for column in chosen):
        return math.inf
    # HiGHS keeps the lower triangle of Q, in an objective of x'Qx / 2.
    products = sum(value for row, _, value in entries(model.hessian_) if row in chosen)
    return sum(lp.col_cost_[column] for column in chosen) + products


def cumulative_assignment(instance):
    """The least sum over all ways to give each stop another as its successor, with the shortest leg counting most."""
    first = STOPS if instance["objective"] == "latency-with-return" else STOPS - 1
    ways = (list(enumerate(successors)) for successors in itertools.permutations(range(STOPS)))
    lengths = (sorted(instance["travel_time"][i][j] for i, j in legs) for legs in ways if all(i != j for i, j in legs))
    return min(sum((first - t) * length for t, length in enumerate(legs)) for legs in lengths)


def check(instance, file, formulation, model):
    tdtsp("export", file, "--formulation", formulation, "-o", model, *(["--cuts", 3] if formulation == "md" else []))
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(model)) == highspy.HighsStatus.kOk
    values = [value_of(instance, order) for order in ORDERS]
    if formulation in ("qap", "hmd"):
        assert [quadratic_value(highs, order) for order in ORDERS] == values
        return
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    if formulation == "cap":
        assert abs(highs.getObjectiveValue() - cumulative_assignment(instance)) < 1e-4
        return
    assert abs(highs.getObjectiveValue() - min(values)) < 1e-4, (highs.getObjectiveValue(), min(values))
    solution = model.with_suffix(".sol")
    highs.writeSolution(str(solution), 0)
    assert json.loads(tdtsp("evaluate", file, "--tour", solution, "--json"))["value"] == min(values)


def main():
    passed = 0
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "instance.json")
        for kind, seed in itertools.product(KINDS, range(4)):
            instance = draw(kind, random.Random(seed))
            file.write_text(json.dumps({"format": "tdtsp/1", **instance}))
            for formulation, ending in itertools.product(KINDS[kind], ["lp", "mps"]):
                try:
                    check(instance, file, formulation, Path(folder, f"model.{ending}"))
                except AssertionError:
                    print(f"FAILED: {formulation} as {ending}, on the {kind} instance of seed {seed}")
                    raise
                passed += 1
    print(f"models: {passed} passed, 0 failed")


if __name__ == "__main__":
    main()
