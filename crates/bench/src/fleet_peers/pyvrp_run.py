"""Find short routes for equal vehicles with PyVRP.

Arguments: a JSON file in whole ticks with the depot as stop 0, seconds, and a
seed. Prints the jobs of each route and the seconds that solving took, as JSON.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime


def main() -> None:
    """Read the arguments and print the answer."""
    given = json.loads(Path(sys.argv[1]).read_text())
    depot, *jobs = given["stops"]
    hours = {"tw_early": depot["open"], "tw_late": depot["close"]}
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in given["stops"]],
        clients=[
            pyvrp.Client(
                location=index,
                delivery=[job["delivery"]],
                service_duration=job["service"],
                tw_early=job["open"],
                tw_late=job["close"],
            )
            for index, job in enumerate(jobs, start=1)
        ],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[pyvrp.VehicleType(given["count"], [given["capacity"]], **hours)],
        distance_matrices=[np.array(given["distance"])],
        duration_matrices=[np.array(given["travel_time"])],
    )
    began = time.perf_counter()
    best = pyvrp.solve(data, MaxRuntime(float(sys.argv[2])), int(sys.argv[3])).best
    took = time.perf_counter() - began
    routes = [[activity.idx + 1 for activity in route if activity.is_client()] for route in best.routes()]
    print(json.dumps({"routes": routes, "proved": False, "seconds": took}))


if __name__ == "__main__":
    main()
