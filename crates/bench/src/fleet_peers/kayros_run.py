"""Solve a fleet with kayros, on one thread.

Arguments: an instance, seconds, and a seed or the word "exact". The instance is
one of MAMUT-routing, or a tdtsp/1 file with speeds whose last stop is the depot
again. Prints the jobs of each route, whether they are proved, and the seconds
that solving took, as JSON.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import kayros
from kayros.io import load_instance
from kayros.lera import solve_duration
from mamut_routing_lib.td.artifacts import InstanceATFs, LoadedTDInstance
from mamut_routing_lib.td.igp import build_arc_atf
from mamut_routing_lib.td.models import BenchmarkInstanceTDVRPTW


def converted(path: Path) -> LoadedTDInstance:
    """Return the instance of a tdtsp/1 file, with the depot as stop 0 alone."""
    data = json.loads(path.read_text())
    legs, stops, (vehicle,) = data["travel_time"], data["stops"][:-1], data["vehicles"]
    horizon = tuple(map(float, data["start_time"]))
    zones = list(zip(legs["times"], [*legs["times"][1:], horizon[1]], strict=True))

    def arc(tail: int, head: int) -> Any:
        head = head or data["end"]
        speeds = legs["speeds"][legs["class"][tail][head]]
        return build_arc_atf(zones, speeds, legs["distance"][tail][head], horizon)

    count = len(stops)
    common = {
        "instance_name": path.stem,
        "benchmark_name": "Dabia2013",
        "horizon": horizon,
        "num_customers": count - 1,
    }
    instance = BenchmarkInstanceTDVRPTW(
        **common,
        instance_origin="Solomon1987",
        num_vehicles=vehicle["count"],
        vehicle_capacity=vehicle["capacity"],
        coordinates=[(0, 0)] * count,
        demands=[stop.get("delivery", 0) for stop in stops],
        service_times=[stop.get("service", 0) for stop in stops],
        time_windows=[stop["window"] for stop in stops],
        td={"model": "atf-ndcpwlf", "atf_path": "unused.atf.json"},
    )
    arcs = {(i, j): arc(i, j) for i in range(count) for j in range(count) if i != j}
    return LoadedTDInstance(instance, InstanceATFs(**common, arcs=arcs), path, None)


def main() -> None:
    """Read the arguments and print the answer."""
    path, seconds, seed = Path(sys.argv[1]), float(sys.argv[2]), sys.argv[3]
    is_native = path.name.endswith(".vrp.json")
    loaded = load_instance(path) if is_native else converted(path)
    began = time.perf_counter()
    if seed == "exact":
        result = solve_duration(loaded, time_limit_s=seconds)
        routes = [route["path"][1:-1] for route in result.get("routes", [])]
        proved = result["exact_log"]["status"] == "Optimum"
    else:
        solution = kayros.solve(loaded, time_limit=seconds, seed=int(seed))
        routes, proved = [list(route) for route in solution.routes], False
    took = time.perf_counter() - began
    print(json.dumps({"routes": routes, "proved": proved, "seconds": took}))


if __name__ == "__main__":
    main()
