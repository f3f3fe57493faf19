"""Runs a large aggregative game once, and checks its answer."""

import contextlib
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from contestants import NASHNET, PATIENCE_SECONDS, ROOT, new_folder, output_of, words


@dataclass
class CrowdRun:
    seconds: float
    rounds: int
    megabytes: float
    sent_bytes: int


def note_peaks(pid: int, peaks: dict[int, float]) -> None:
    """The peak resident megabytes of a process and of its children."""
    with contextlib.suppress(OSError, IndexError):
        status = Path(f"/proc/{pid}/status").read_text()
        peaks[pid] = int(status.split("VmHWM:")[1].split()[0]) / 1000
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            note_peaks(int(child), peaks)


def is_equilibrium(game: str, x: np.ndarray) -> bool:
    i = np.arange(1, len(x) + 1)[:, None]
    if game == "market":
        return bool(np.abs(x - 10 - i / len(x)).max() < 1e-5)
    # No slot in which a car charges is dearer than one in which it could charge more.
    base = 7 + 2 * np.cos(2 * np.pi * (np.arange(1, 25) - 5) / 24)
    slopes = (base + x.mean(0) + x / len(x)) / 10 + 2 * (0.02 + 0.005 * np.cos(2 * i)) * x
    dearest = np.where(x > 1e-7, slopes, -np.inf).max(1)
    cheapest = np.where(x < 4 - 1e-7, slopes, np.inf).min(1)
    is_charged = np.allclose(x.sum(1, keepdims=True), 14 + 5 * np.sin(i))
    return bool(is_charged and (dearest < cheapest + 1e-6).all())


def play_crowd(game: str, players: int) -> CrowdRun:
    folder = new_folder()
    graph = folder / "network.dot"
    graph.write_text(output_of(NASHNET, "graph", "make", "random", "--nodes", players))
    options = ["--topology", graph, "--method", "aggregate", "--set", "runtime.workers=2"]
    command = words(NASHNET, "run", ROOT / f"bench/games/{game}.yaml", *options, "--quiet")
    peaks: dict[int, float] = {}
    start = time.perf_counter()
    with subprocess.Popen([*command, "--out", folder / "run"], stdout=subprocess.DEVNULL) as run:
        while run.poll() is None:
            note_peaks(run.pid, peaks)
            if time.perf_counter() - start > PATIENCE_SECONDS:
                run.kill()
            time.sleep(0.02)
    seconds = time.perf_counter() - start
    if run.returncode != 0:
        sys.exit(f"{' '.join(command)} failed")
    result = json.loads((folder / "run/result.json").read_text())
    if not is_equilibrium(game, np.array([player["decision"] for player in result["players"]])):
        sys.exit(f"nashnet gave a wrong answer to {game}")
    return CrowdRun(seconds, result["rounds"], sum(peaks.values()), result["bytes"])


if __name__ == "__main__":
    print(play_crowd(sys.argv[1], int(sys.argv[2])))
