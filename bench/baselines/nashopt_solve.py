"""Solves `paper` or `capped` by NashOpt's general solver, CALLS times. Usage: GAME CALLS"""

import json
import sys
import time
from functools import partial
from typing import Any

import numpy as np
from nashopt import GNEP


def cost(slopes: np.ndarray, i: int, x: Any) -> Any:
    return x[i] * (x.sum() - slopes[i])


def make(game: str) -> Any:
    if game == "paper":
        costs = [partial(cost, 270.0 - 4 * np.arange(1, 9), i) for i in range(8)]
        return GNEP([1] * 8, f=costs)
    best = 10 + np.arange(1, 21) / 20
    return GNEP(
        [1] * 20,
        f=[partial(cost, best.sum() + best, i) for i in range(20)],
        g=lambda x: x.sum(keepdims=True) - (best.sum() - 20),
        ng=1,
        lb=np.zeros(20),
        ub=np.full(20, 20.0),
        variational=True,
    )


problem = make(sys.argv[1])
for _ in range(int(sys.argv[2])):
    start = time.perf_counter()
    decisions = problem.solve(verbose=0).x
print(
    json.dumps({"seconds": time.perf_counter() - start, "decisions": list(map(float, decisions))})
)
