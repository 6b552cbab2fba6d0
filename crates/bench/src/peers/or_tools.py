"""Solve a static round trip from stop 0 by OR-Tools' guided local search.

Arguments: a file of matrix rows, seconds, and perhaps the other stops in an
order to start from. Prints the tour, or nothing if none was found in time.
"""

import sys
from pathlib import Path

from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def solve(matrix: list[list[int]], seconds: float, initial: list[int]) -> list[int]:
    """Return the stops from 0 back to 0."""
    manager = pywrapcp.RoutingIndexManager(len(matrix), 1, 0)
    model = pywrapcp.RoutingModel(manager)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(matrix))
    search = pywrapcp.DefaultRoutingSearchParameters()
    strategies = routing_enums_pb2.FirstSolutionStrategy
    search.first_solution_strategy = strategies.PATH_CHEAPEST_ARC
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    search.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    model.CloseModelWithParameters(search)
    if initial:
        route = [manager.NodeToIndex(stop) for stop in initial]
        start = model.ReadAssignmentFromRoutes([route], True)
        solution = model.SolveFromAssignmentWithParameters(start, search)
    else:
        solution = model.SolveWithParameters(search)
    if solution is None:
        return []
    indices = [model.Start(0)]
    while not model.IsEnd(indices[-1]):
        indices.append(solution.Value(model.NextVar(indices[-1])))
    return [manager.IndexToNode(index) for index in indices]


def main() -> None:
    """Read the arguments and print the tour."""
    path, seconds, *initial = sys.argv[1:]
    rows = Path(path).read_text().splitlines()
    matrix = [[int(entry) for entry in row.split()] for row in rows]
    print(*solve(matrix, float(seconds), [int(stop) for stop in initial]))


if __name__ == "__main__":
    main()
