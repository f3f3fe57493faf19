"""What the tests of the built executable have in common."""

import contextlib
import csv
import json
import os
import socket
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXECUTABLE = Path(os.environ.get("NASHNET", ROOT / "build/nashnet")).resolve()
PAPER = ROOT / "examples/paper/scenario.yaml"
PAPER_ANSWER = [46 - 4 * i for i in range(1, 9)]


def wait_until(condition, seconds=30, what=None):
    """Returns the first true value of `condition`, which may read files that are not there yet."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with contextlib.suppress(OSError, ValueError):
            if value := condition():
                return value
        time.sleep(0.02)
    raise AssertionError(f"waited {seconds} s for {what or condition}")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def settings(**keys):
    """settings(stop__rounds=5) is ["--set", "stop.rounds=5"]."""
    return [
        word
        for key, value in keys.items()
        for word in ("--set", f"{key.replace('__', '.')}={value}")
    ]


def result_of(run):
    return json.loads((Path(run) / "result.json").read_text())


def decisions_of(run):
    return [value for player in result_of(run)["players"] for value in player["decision"]]


def traced_rounds(run):
    with (Path(run) / "trace.csv").open(newline="") as file:
        return [int(row["round"]) for row in csv.DictReader(file)]


def agents_at(run, round_):
    """The agents' process ids by player name, once the run has passed this round."""
    wait_until(lambda: max(traced_rounds(run)) >= round_, what=f"round {round_}")
    agents = json.loads((Path(run) / "agents.json").read_text())
    return {agent["name"]: agent["pid"] for agent in agents}


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
