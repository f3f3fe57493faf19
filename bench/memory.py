"""Watches the memory of a run's processes from outside."""

import contextlib
import json
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from contestants import NASHNET, PATIENCE_SECONDS, Problem, Timing, new_folder, timing_of, words

AGENTS_WATCHED = 5


@dataclass
class Footprint:
    timing: Timing
    coordinator: float  # Peak resident megabytes.
    agent: float  # Peak private megabytes, of the largest of those watched.


def megabytes(pid: int, file: str, fields: str) -> float:
    text = Path(f"/proc/{pid}/{file}").read_text()
    return sum(map(int, re.findall(rf"^(?:{fields}):\s+(\d+)", text, re.MULTILINE))) / 1000


def footprint(problem: Problem, *options: object) -> Footprint:
    run, coordinator, agent = new_folder(), 0.0, 0.0
    command = words(NASHNET, "run", *problem.arguments, "--out", run, *options)
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            if time.perf_counter() > start + PATIENCE_SECONDS:
                process.terminate()
            with contextlib.suppress(OSError):
                coordinator = max(coordinator, megabytes(process.pid, "status", "VmHWM"))
                for each in json.loads((run / "agents.json").read_text())[:AGENTS_WATCHED]:
                    private = megabytes(each["pid"], "smaps_rollup", "Private_Clean|Private_Dirty")
                    agent = max(agent, private)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
    if process.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{(run / 'run.log').read_text()}")
    return Footprint(timing_of(run, problem, time.perf_counter() - start), coordinator, agent)
