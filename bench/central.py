"""nashnet's inline engine beside NashOpt, which solves the whole game in one place."""

import json
import os
import sys
import time

from contestants import BUILT, NASHNET, ROOT, Problem, new_folder, output_of, require_close

SECOND_CALL = """
import json, sys, time, nashnet
for _ in range(2):
    start = time.perf_counter()
    result = nashnet.solve(sys.argv[1], set={"topology.file": sys.argv[2]})
print(json.dumps({"seconds": time.perf_counter() - start, "decisions": result.x.tolist()}))
"""


def nashopt_python() -> str:
    """NashOpt brings JAX, so it gets an environment of its own."""
    if given := os.environ.get("NASHOPT_PYTHON"):
        return given
    folder = BUILT / "nashopt"
    if not folder.exists():
        output_of(sys.executable, "-m", "venv", folder)
    output_of(folder / "bin/pip", "install", "--quiet", "nashopt==1.3.9", "qpsolvers")
    return str(folder / "bin/python")


def checked_seconds(problem: Problem, told: str, who: str) -> float:
    result = json.loads(told.splitlines()[-1])
    numbers = range(1, problem.players + 1)
    answer = [46.0 - 4 * i if problem.game == "paper" else 9 + i / 20 for i in numbers]
    require_close(result["decisions"], answer, who)
    return result["seconds"]


def whole_commands(problem: Problem) -> tuple[float, float]:
    """The seconds that nashnet takes, and NashOpt."""
    options = [*problem.arguments, "--set", "runtime.engine=inline", "--out", new_folder()]
    theirs = [nashopt_python(), "-P", ROOT / "bench/baselines/nashopt_solve.py", problem.game, 1]
    start = time.perf_counter()
    output_of(NASHNET, "run", *options)
    middle = time.perf_counter()
    checked_seconds(problem, output_of(*theirs), "NashOpt")
    return middle - start, time.perf_counter() - middle


def second_calls(problem: Problem) -> tuple[float, float]:
    """The same, within Python. It needs the package that scripts/build-all makes."""
    package = os.environ | {"PYTHONPATH": str(ROOT / "build/python")}
    ours = output_of(
        sys.executable, "-c", SECOND_CALL, problem.scenario, problem.topology, env=package
    )
    theirs = output_of(
        nashopt_python(), "-P", ROOT / "bench/baselines/nashopt_solve.py", problem.game, 2
    )
    return checked_seconds(problem, ours, "nashnet"), checked_seconds(problem, theirs, "NashOpt")
