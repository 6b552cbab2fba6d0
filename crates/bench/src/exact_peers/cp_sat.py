"""Solve a circuit with OR-Tools' CP-SAT.

Arguments: a JSON file of the circuit, seconds, and threads. Prints the result as JSON.

The model is the circuit constraint, whose subtour cuts need the higher level of
linearisation. An order adds a position for each vertex.
"""

import json
import sys
import time
from pathlib import Path

from ortools.sat.python import cp_model


def main(file: str, seconds: str, threads: str) -> None:
    circuit = json.loads(Path(file).read_text())
    count, before = circuit["vertices"], circuit["before"]
    model = cp_model.CpModel()
    arcs = [(tail, head, model.new_bool_var("")) for tail, head, _ in circuit["arcs"]]
    model.add_circuit(arcs)
    costs = [cost for _, _, cost in circuit["arcs"]]
    model.minimize(cp_model.LinearExpr.weighted_sum([used for _, _, used in arcs], costs))
    if any(before):
        positions = [model.new_int_var(0, count - 1 if vertex else 0, "") for vertex in range(count)]
        for tail, head, used in arcs:
            if head != 0:
                model.add(positions[head] == positions[tail] + 1).only_enforce_if(used)
        for then, earlier in enumerate(before):
            for first in set(earlier).difference(*(before[other] for other in earlier)):
                model.add(positions[first] < positions[then])

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_workers = int(threads)
    solver.parameters.linearization_level = 2
    # With few workers, the only complete search would otherwise do without the cuts.
    solver.parameters.extra_subsolvers.append("max_lp")
    began = time.perf_counter()
    status = solver.solve(model)
    taken = time.perf_counter() - began
    tour = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        heads = {tail: head for tail, head, used in arcs if solver.boolean_value(used)}
        order = [0]
        while heads[order[-1]] != 0:
            order.append(heads[order[-1]])
        tour = (order, round(solver.objective_value))
    is_proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    print(json.dumps({"tour": tour, "is_proved": is_proved, "seconds": taken}))


if __name__ == "__main__":
    main(*sys.argv[1:])
