"""Answers one JSON request a line, as ../protocol.ts describes.

    python serve.py ipopt | ipopt-map | ipopt-radau | ipopt-best | fatrop | openscvx | check | clarabel
"""
import json
import math
import os
import resource
import sys
import time
from typing import Any, Callable

import numpy as np

from models import MODELS

Handler = Callable[[dict], Any]


def peak_megabytes() -> float:
    """Linux carries a parent's peak into `ru_maxrss`, so there the process's own is read."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


def solving(build: Callable[[dict], Any]) -> Handler:
    def finished(outcome: dict, began: float) -> dict:
        seconds = time.perf_counter() - began - outcome.pop("untimed", 0)
        return outcome | {"ms": 1000 * seconds}

    def handle(job: dict) -> dict:
        idle, began = peak_megabytes(), time.perf_counter()
        solver = build(job)
        runs = [finished(solver.solve(job.get("parameter")), began)]
        peak = peak_megabytes()
        if job["moves"] and runs[0]["solved"]:
            solver.prepare_warm()
            for parameter in job["moves"]:
                began = time.perf_counter()
                runs.append(finished(solver.solve(parameter, runs[-1 if job["chained"] else 0]), began))
        return {"runs": [run | {"start": None} for run in runs], "idleMb": idle, "peakMb": peak}

    return handle


def handler(role: str) -> Handler:
    """Imports only what the role needs, and loads now whatever it would load at first use."""
    if role == "check":
        from check import check

        return lambda job: check(job["problem"], job["parameter"], job["answer"])
    if role == "clarabel":
        from with_clarabel import replay

        return replay
    if role == "openscvx":
        import jax
        import qoco  # noqa: F401
        from with_openscvx import Solver

        jax.jit(lambda x: x + 1)(1.0).block_until_ready()
        return solving(lambda job: Solver(job["problem"], MODELS[job["problem"]], job["parameter"]))

    import casadi

    casadi.load_nlpsol(role.split("-")[0])
    if role == "ipopt-best":
        from published import Solver
        from tuning import TUNINGS

        return solving(lambda job: Solver(job["exported"], TUNINGS[job["problem"]], job.get("form")))
    if role == "ipopt-radau":
        from with_radau import Solver
    else:
        from with_casadi import Solver
    return solving(lambda job: Solver(job["problem"], MODELS[job["problem"]], role))


def plain(value: Any) -> Any:
    """JSON has no arrays of NumPy's and no NaN."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (list, np.ndarray)):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def main() -> None:
    # The peers print from Python and from C, so replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    handle = handler(sys.argv[1])
    print("{}", file=replies, flush=True)
    for line in sys.stdin:
        print(json.dumps(plain(handle(json.loads(line)))), file=replies, flush=True)


main()
