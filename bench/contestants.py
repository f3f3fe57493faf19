"""Runs nashnet or one baseline once, checks its answer, and gives its times."""

import csv
import json
import os
import random
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from baselines.plan import Game, Plan

ROOT = Path(__file__).resolve().parent.parent
NASHNET = Path(os.environ.get("NASHNET", ROOT / "build/nashnet"))
BUILT = ROOT / "build-bench"
PATIENCE_SECONDS = 900
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "mpi_yield_when_idle", "1", "-n"]
# A State's fields beside its values.
FRAMING_BYTES = 20

scratch = tempfile.TemporaryDirectory(prefix="nashnet-bench-")


def new_folder() -> Path:
    return Path(tempfile.mkdtemp(dir=scratch.name))


def words(*command: object) -> list[str]:
    return [str(word) for word in command]


def output_of(*command: object, **options: Any) -> str:
    options |= {"capture_output": True, "text": True, "timeout": PATIENCE_SECONDS}
    done = subprocess.run(words(*command), **options)
    if done.returncode != 0:
        sys.exit(f"{' '.join(words(*command))} failed:\n{done.stderr}")
    return done.stdout


@dataclass
class Timing:
    seconds: float  # From launch to exit.
    rounds: int
    rate: float  # Rounds a second, once all have started.
    decisions: Sequence[float] = ()
    message_bytes: int = 0


@dataclass
class Problem:
    game: str
    players: int

    @property
    def scenario(self) -> Path:
        is_paper = self.game == "paper"
        return ROOT / (
            "examples/paper/scenario.yaml" if is_paper else f"bench/games/{self.game}.yaml"
        )

    @cached_property
    def arrows(self) -> list[tuple[int, int]]:
        """The paper's stand-in, or a one-way ring with twice as many random chords."""
        arrows = {(k, (k + 1) % self.players) for k in range(self.players)}
        if self.game == "paper":
            return sorted(arrows | {(1, 7), (2, 7), (4, 7)})
        chance = random.Random(1)
        while len(arrows) < 3 * self.players:
            sender, listener = chance.sample(range(self.players), 2)
            arrows.add((sender, listener))
        return sorted(arrows)

    @cached_property
    def topology(self) -> Path:
        file = new_folder() / "network.edges"
        file.write_text("".join(f"{a + 1} {b + 1}\n" for a, b in self.arrows))
        return file

    @property
    def arguments(self) -> list[str]:
        return words(self.scenario, "--topology", self.topology)

    @cached_property
    def plan(self) -> Plan:
        """With the gains that nashnet would choose."""
        gains = json.loads(output_of(NASHNET, "check", *self.arguments, "--json"))
        xi = json.loads(output_of(NASHNET, "graph", "info", self.topology, "--json"))["xi"]
        busiest = np.bincount([listener for _, listener in self.arrows]).max()
        in_order = [xi[str(player + 1)] for player in range(self.players)]
        return Plan(
            self.game, gains["alpha"], gains["step"], 0.9 / busiest, 0, in_order, self.arrows
        )

    def require_answer(self, decisions: Sequence[float], who: str) -> None:
        require_close(decisions, Game(self.game, self.players).answer.tolist(), who)


def require_close(got: Sequence[float], wanted: Sequence[float], who: str) -> None:
    if not np.allclose(got, wanted, rtol=0, atol=1e-4):
        sys.exit(f"{who} gave a wrong answer: {got}")


def timing_of(run: Path, problem: Problem, seconds: float) -> Timing:
    result = json.loads((run / "result.json").read_text())
    decisions = [player["decision"][0] for player in result["players"]]
    if result["status"] != "completed":
        problem.require_answer(decisions, "nashnet")
    with (run / "trace.csv").open(newline="") as file:
        rows = [(int(row["round"]), float(row["seconds"])) for row in csv.DictReader(file)]
    # As in the bare loop, the first tenth of the rounds is for connecting.
    first = next(row for row in rows if row[0] >= result["rounds"] // 10)
    rate = (rows[-1][0] - first[0]) / max(rows[-1][1] - first[1], 1e-9)
    size = result["bytes"] // max(result["messages"], 1) + FRAMING_BYTES
    return Timing(seconds, result["rounds"], rate, decisions, size)


def nashnet(problem: Problem, *options: object) -> Timing:
    arguments, run = problem.arguments, new_folder()
    start = time.perf_counter()
    output_of(NASHNET, "run", *arguments, "--out", run, *options)
    timing = timing_of(run, problem, time.perf_counter() - start)
    if "--rounds" in options and "runtime.engine=inline" not in options:
        inline = nashnet(problem, *options, "--set", "runtime.engine=inline")
        require_close(timing.decisions, inline.decisions, "nashnet's process engine")
    return timing


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def nashnet_over_tcp(problem: Problem, rounds: int, has_key: bool) -> Timing:
    folder, address = new_folder(), f"127.0.0.1:{free_port()}"
    output_of(NASHNET, "keygen", folder / "key")
    key = ["--key", folder / "key"] if has_key else []
    agent = words(NASHNET, "agent", "--coordinator", address, "--quiet", *key)
    agents = [subprocess.Popen(agent) for _ in range(problem.players)]
    try:
        options = ["--listen", address, "--rounds", rounds, "--out", folder / "run", *key]
        output_of(NASHNET, "coordinator", *problem.arguments, *options)
    finally:
        for process in agents:
            process.kill()
            process.wait()
    timing = timing_of(folder / "run", problem, 0)
    problem.require_answer(timing.decisions, "nashnet over TCP")
    return timing


def nashnet_in_containers(problem: Problem, rounds: int) -> Timing:
    earlier = set(ROOT.glob("runs/*"))
    start = time.perf_counter()
    output_of(ROOT / "deploy/up", *problem.arguments, "--rounds", rounds, cwd=ROOT)
    (run,) = set(ROOT.glob("runs/*")) - earlier
    timing = timing_of(run, problem, time.perf_counter() - start)
    problem.require_answer(timing.decisions, "nashnet in containers")
    return timing


def workers_of(problem: Problem, *options: object) -> list[int]:
    """The number of the process in which nashnet plays each player."""
    run = new_folder()
    output_of(NASHNET, "run", *problem.arguments, "--out", run, "--rounds", 0, *options)
    pids = [agent["pid"] for agent in json.loads((run / "agents.json").read_text())]
    return [sorted(set(pids)).index(pid) for pid in pids]


def baseline(name: str, problem: Problem, plan: Plan, ranks: Sequence[int] = ()) -> Timing:
    """A stretch of rounds is checked against NumPy's, and a whole run against the answer."""
    file = new_folder() / "plan"
    plan.write(file)
    python = [sys.executable, "-B"]
    command: dict[str, list[object]] = {
        "numpy": [*python, ROOT / "bench/baselines/numpy_rule.py"],
        "disropt": [*MPIRUN, problem.players, *python, ROOT / "bench/baselines/disropt_rule.py"],
        "mpi": [*MPIRUN, len(set(ranks)) or problem.players, BUILT / "mpi_rule"],
    }
    start = time.perf_counter()
    one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
    told = json.loads(output_of(*command[name], file, *ranks, env=one_thread))
    seconds = time.perf_counter() - start
    if plan.rounds == 0:
        problem.require_answer(told["decisions"], name)
    elif name != "numpy":
        require_close(told["decisions"], baseline("numpy", problem, plan).decisions, name)
    return Timing(seconds, told["rounds"], told["rounds"] / told["seconds"], told["decisions"])


def bare_loop(problem: Problem, rounds: int, message_bytes: int) -> float:
    """Its rounds a second."""
    folder = new_folder()
    replace(problem.plan, rounds=rounds).write(folder / "plan")
    told = json.loads(output_of(BUILT / "zmq_loop", folder / "plan", message_bytes, folder))
    return told["rounds"] / told["seconds"]
