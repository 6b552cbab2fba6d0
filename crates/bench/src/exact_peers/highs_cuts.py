"""Solve a circuit by a loop of HiGHS and subtour cuts.

Arguments: a JSON file of the circuit, seconds, and threads. Prints the result as JSON.

The program has the degree equations, with one variable for both directions where
the costs allow that. Each optimum that is no tour gets a cut for each of its cycles.
A tour that breaks the order gets the predecessor and successor inequalities of
Balas, Fischetti and Pulleyblank (1995). The loop runs on the linear program first.
"""

import json
import sys
import time
from collections.abc import Iterable
from pathlib import Path

import highspy


class Program:
    """The integer program, with the cuts so far."""

    def __init__(self, file: str, threads: int) -> None:
        circuit = json.loads(Path(file).read_text())
        self.count: int = circuit["vertices"]
        self.before = [set(earlier) for earlier in circuit["before"]]
        self.after = [{then for then in range(self.count) if first in self.before[then]} for first in range(self.count)]
        self.costs = {(tail, head): cost for tail, head, cost in circuit["arcs"]}
        is_symmetric = all(self.costs.get((head, tail)) == cost for (tail, head), cost in self.costs.items())
        self.is_directed = any(self.before) or not is_symmetric or self.count < 3
        self.arcs = [arc for arc in self.costs if self.is_directed or arc[0] < arc[1]]
        self.columns = {arc: column for column, arc in enumerate(self.arcs)}
        self.highs = highspy.Highs()
        for option, value in [("output_flag", False), ("threads", threads), ("mip_rel_gap", 0.0)]:
            self.highs.setOptionValue(option, value)
        for arc in self.arcs:
            self.highs.addCol(self.costs[arc], 0, 1, 0, [], [])
        every = range(self.count)
        for vertex in every:
            if self.is_directed:
                self.add_row(self.between([vertex], every), 1, 1)
                self.add_row(self.between(every, [vertex]), 1, 1)
            else:
                self.add_row(self.between([vertex], every) + self.between(every, [vertex]), 2, 2)

    def between(self, tails: Iterable[int], heads: Iterable[int]) -> list[int]:
        """Return the columns of the arcs from one set to another."""
        return [self.columns[tail, head] for tail in tails for head in heads if (tail, head) in self.columns]

    def add_row(self, columns: list[int], least: float, most: float) -> None:
        self.highs.addRow(least, most, len(columns), columns, [1.0] * len(columns))

    def components(self) -> list[list[int]]:
        """Return the components of the solution. Those of an integral one are in the order of their cycles."""
        neighbours: list[list[int]] = [[] for _ in range(self.count)]
        for (tail, head), value in zip(self.arcs, self.highs.getSolution().col_value, strict=True):
            if value > 1e-4:
                neighbours[tail].append(head)
                if not self.is_directed:
                    neighbours[head].append(tail)
        seen, components = set(), []
        for root in range(self.count):
            stack, component = [root], []
            while stack:
                vertex = stack.pop()
                if vertex not in seen:
                    seen.add(vertex)
                    component.append(vertex)
                    stack.extend(neighbours[vertex])
            if component:
                components.append(component)
        return components

    def cut_subtours(self, components: list[list[int]]) -> None:
        for component in components:
            side = min(set(component), set(range(self.count)).difference(component), key=len)
            self.add_row(self.between(side, side), 0, len(side) - 1)

    def cut_order(self, tour: list[int]) -> bool:
        """Cut off a tour if it breaks the order, and return whether it does."""
        rows, every = self.highs.getNumRow(), set(range(self.count))
        for walk, later, is_forward in [(tour, self.after, True), ([0, *tour[:0:-1]], self.before, False)]:
            for place, vertex in enumerate(walk):
                early = next((index for index in range(place) if walk[index] in later[vertex]), None)
                if early is not None:
                    # The way to the vertex leaves this side, and passes none of those that must follow it.
                    side = set(walk[:early])
                    rest = every - side - later[vertex]
                    self.add_row(self.between(side, rest) if is_forward else self.between(rest, side), 1, self.count)
        return bool(self.highs.getNumRow() > rows)


def solve(program: Program, deadline: float) -> tuple[list[int] | None, bool]:
    """Return the best tour, and whether that is proved."""
    highs, is_integer = program.highs, False
    while time.perf_counter() < deadline:
        # A linear program counts its time over all runs, and an integer one from the start of each.
        spent = 0.0 if is_integer else highs.getRunTime()
        highs.setOptionValue("time_limit", spent + max(deadline - time.perf_counter(), 0.0))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None, highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        components = program.components()
        if len(components) > 1:
            program.cut_subtours(components)
        elif not is_integer:
            highs.setInteger(list(range(len(program.arcs))))
            is_integer = True
        elif not program.cut_order(components[0]):
            return components[0], True
    return None, False


def main(file: str, seconds: str, threads: str) -> None:
    program = Program(file, int(threads))
    began = time.perf_counter()
    order, is_proved = solve(program, began + float(seconds))
    taken = time.perf_counter() - began
    tour = order and (order, round(program.highs.getInfo().objective_function_value))
    print(json.dumps({"tour": tour, "is_proved": is_proved, "seconds": taken}))


if __name__ == "__main__":
    main(*sys.argv[1:])
