"""Searches for OpenSCvx's weights, and writes them to openscvx-weights.json.

    python tune.py PROBLEM PARAMETER OPTIMUM [CPU_SECONDS]

The best weights pass the common check within 0.1% of OPTIMUM in the fewest iterations. Failing that they
pass it nearest to OPTIMUM, and failing that they miss it by least. The search starts from the file's weights.
"""
import contextlib
import json
import math
import random
import sys
import time

from check import MOST_DEFECT, MOST_VIOLATION, check
from models import MODELS
from with_openscvx import WEIGHTS_FILE, Solver

FIRST = {"ramp": 1.05, "lam_prox": 0.7, "lam_cost": 5, "lam_vc": 100, "gain": 100, "ep_tr": 1e-4}
# Tried in this order on a new problem, before random moves from the best.
OPENINGS = [{}, {"lam_prox": 0.1}, {"ramp": 0}, {"lam_cost": 0.3, "lam_vc": 10}]
RAMPS = [0, 1, 1.05, 1.1, 1.2, 1.4]
STEP_TOLERANCES = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7]
MOST_ITERATIONS = 80
Score = tuple[int, float]


def trial(solver: Solver, weights: dict, most_iterations: int) -> tuple[Score, dict]:
    """One run tries every stopping tolerance, as a tighter one only goes further along the same iterates."""
    solver.tune(weights)
    solver.problem.reset()
    best, tolerances = ((4, 0.0), weights), list(STEP_TOLERANCES)
    for k in range(1, most_iterations + 1):
        try:
            step = solver.problem.step()
        except Exception:  # a subproblem or an integration that fails is a property of these weights
            break
        feasible = step["scp_J_vc"] < solver.problem.algorithm.ep_vc
        while tolerances and feasible and step["scp_J_tr"] < tolerances[0]:
            best = min(best, (score(solver, k), weights | {"ep_tr": tolerances.pop(0)}), key=lambda pair: pair[0])
        if not tolerances or best[0][0] == 0 or not feasible and step["scp_J_tr"] < STEP_TOLERANCES[-1] ** 2:
            break
    if best[0][0] == 4 and k > 1:
        return (3, step["scp_J_vc"] + step["scp_J_tr"]), weights
    return best


def score(solver: Solver, iterations: int) -> Score:
    verdict = check(name, parameter, solver.answer())
    gap = abs(verdict["objective"] / optimum - 1)
    if not verdict["passed"]:
        return 2, max(verdict["defect"] / MOST_DEFECT, verdict["violation"] / MOST_VIOLATION) * (1 + 100 * gap)
    return (0, iterations) if gap <= 1e-3 else (1, gap)


def neighbour(weights: dict) -> dict:
    keys = ["lam_prox", "lam_cost", "lam_vc"] + ["gain"] * ("gain" in solver.problem.parameters)
    moved = {key: float(f"{weights[key] * math.exp(random.gauss(0, 1.1)):.2g}") for key in random.sample(keys, 2)}
    return weights | moved | ({"ramp": random.choice(RAMPS)} if random.random() < 0.4 else {})


def stored() -> dict:
    return json.loads(WEIGHTS_FILE.read_text()) if WEIGHTS_FILE.exists() else {}


name, parameter, optimum = sys.argv[1], json.loads(sys.argv[2]), float(sys.argv[3])
weights = stored().get(name, FIRST | {"trials": 0})
with contextlib.redirect_stdout(None):
    solver = Solver(name, MODELS[name], parameter, weights)
deadline, trials = time.process_time() + float(sys.argv[4] if len(sys.argv) > 4 else 120), weights["trials"]
best_score, candidate = (5, 0.0), weights
while time.process_time() < deadline:
    found, candidate = trial(solver, candidate, int(best_score[1]) if best_score[0] == 0 else MOST_ITERATIONS)
    print(name, found, solver.problem.state.k - 1, candidate, flush=True)
    if found < best_score:
        best_score, weights = found, candidate
    trials += 1
    WEIGHTS_FILE.write_text(json.dumps(stored() | {name: weights | {"trials": trials}}, indent=2) + "\n")
    candidate = FIRST | OPENINGS[trials] if trials < len(OPENINGS) else neighbour(weights)
print(name, "best", best_score, weights)
