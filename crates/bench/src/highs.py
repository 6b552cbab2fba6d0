"""Solves a model file with HiGHS on one thread, saves the solution, and prints the result as JSON."""

import json
import math
import sys

import highspy


def main(model: str, solution: str, seconds: str) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("time_limit", float(seconds))
    if highs.readModel(model) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {model}")
    highs.run()
    info, ending = highs.getInfo(), highs.getModelStatus()
    value = info.objective_function_value if info.primal_solution_status == highspy.kSolutionStatusFeasible else None
    bound = info.mip_dual_bound if info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound) else None
    if ending == highspy.HighsModelStatus.kOptimal:
        status, bound = "optimal", value
    elif ending == highspy.HighsModelStatus.kInfeasible:
        status, bound = "infeasible", None
    else:
        status = "unknown" if value is None else "feasible"
    highs.writeSolution(solution, 0)
    size = {"rows": highs.getNumRow(), "columns": highs.getNumCol(), "nonzeros": highs.getNumNz()}
    print(json.dumps({"status": status, "value": value, "lower_bound": bound, **size}))


if __name__ == "__main__":
    main(*sys.argv[1:])
