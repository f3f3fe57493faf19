"""Usage: python3 tests/system/kill_campaign.py [KILLS] [SEED]

Kills agents, workers and coordinators at random moments, start-up and checkpointing included, until
so many have died. Every run, by any built-in method, must end with the bits of an undisturbed one.
"""

import contextlib
import itertools
import os
import random
import re
import signal
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from conftest import Nashnet
from deployment import bits, undisturbed
from support import PAPER, is_alive, result_of, settings

# A checkpoint every other round, so that many kills land inside one.
RUNTIME = settings(runtime__checkpoint_every=2, runtime__restarts=1000, runtime__pace=100)
ROUNDS = 120


def children_of(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def methods_of(nashnet):
    refusal = nashnet("check", PAPER, "--method=none", expect=2).stderr
    return re.search("one of (.*?), or a method", refusal)[1].split(", ")


def disturb(nashnet, run, options, workers, chance, kills):
    start = ["run", PAPER, *options, *RUNTIME, "--out", run]
    start += settings(runtime__workers=workers) if workers else []
    process = nashnet.start(*start)
    for _ in range(chance.randint(5, 25)):
        time.sleep(chance.choice([0.03, 0.3]) * chance.random())
        if process.poll() is not None or (run / "result.json").exists():
            break
        agents = [pid for pid in children_of(process.pid) if is_alive(pid)]
        if agents and chance.random() < 0.7:
            with contextlib.suppress(ProcessLookupError):
                os.kill(chance.choice(agents), signal.SIGKILL)
                kills["workers" if workers else "agents"] += 1
        else:
            process.kill()
            kills["coordinators"] += process.wait(30) == -signal.SIGKILL
            process = nashnet.start(*(["resume", run] if (run / "inputs").exists() else start))
    process.finish()


def main(wanted=200, seed=1):
    chance, kills, runs = random.Random(seed), Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as cleanup:
        nashnet = Nashnet(Path(folder))
        cleanup.callback(nashnet.stop_all)
        complete = Path(folder, "complete.dot")
        complete.write_text(nashnet("graph", "make", "complete", "--nodes=8").stdout)
        methods = itertools.cycle(methods_of(nashnet))
        while kills.total() < wanted:
            method = next(methods)
            options = ["--method", method, "--rounds", ROUNDS]
            options += ["--topology", complete] if method == "gradient-play" else []
            options += settings(network__loss=chance.choice([0, 0.2]))
            runs[method] += 1
            run = Path(folder, f"run-{runs.total()}")
            disturb(nashnet, run, options, chance.choice([None, None, 1, 2, 3]), chance, kills)
            assert bits(result_of(run)) == undisturbed(nashnet, PAPER, *options), options
            nashnet.started.clear()
            print(f"{kills.total()} kills", end="\r", file=sys.stderr)
    print(f"{runs.total()} runs {dict(runs)} kept their bits")
    print(f"through {kills.total()} kills {dict(kills)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
