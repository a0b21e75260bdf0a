"""Native Clarabel on captured subproblems, with the linear solver and the single thread of our build."""
import clarabel
import numpy as np
from scipy.sparse import csc_matrix

CONES = {
    "zero": lambda cone: clarabel.ZeroConeT(cone["size"]),
    "nonnegative": lambda cone: clarabel.NonnegativeConeT(cone["size"]),
    "secondOrder": lambda cone: clarabel.SecondOrderConeT(cone["size"]),
    "exponential": lambda cone: clarabel.ExponentialConeT(),
    "power": lambda cone: clarabel.PowerConeT(cone["exponent"]),
}


def matrix(m: dict) -> csc_matrix:
    return csc_matrix((np.array(m["values"], float), m["rowIndices"], m["columnStarts"]), (m["rows"], m["columns"]))


def replay(job: dict) -> dict:
    """The time is Clarabel's own, for setting up and solving; it leaves out the conversion from Python."""
    seconds, iterations = 0.0, 0
    for subproblem in job["subproblems"]:
        problem, settings = subproblem["problem"], clarabel.DefaultSettings()
        settings.verbose, settings.max_threads, settings.direct_solve_method = False, 1, "qdldl"
        if tolerance := subproblem["options"].get("tolerance"):
            settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        b = np.array([np.inf if value is None else value for value in problem["b"]], float)
        cones = [CONES[cone["kind"]](cone) for cone in problem["cones"]]
        data = matrix(problem["P"]), np.array(problem["q"], float), matrix(problem["A"]), b, cones
        solution = clarabel.DefaultSolver(*data, settings).solve()
        seconds += solution.solve_time
        iterations += solution.iterations
    return {"ms": 1000 * seconds, "iterations": iterations}
