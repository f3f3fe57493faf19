"""Usage: python3 tests/system/kill_campaign.py [KILLS] [SEED]

Kills agents and coordinators at random moments, start-up and checkpointing included, until so many
have died. Every run must end with the bits of an undisturbed one.
"""

import contextlib
import os
import random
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
RUNTIME = settings(runtime__checkpoint_every=2, runtime__restarts=1000, runtime__pace=400)


def children_of(pid):
    return [int(word) for word in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


def disturb(nashnet, run, options, chance, kills):
    start = ["run", PAPER, *options, *RUNTIME, "--out", run]
    process = nashnet.start(*start)
    for _ in range(chance.randint(3, 12)):
        time.sleep(chance.choice([0.03, 0.3]) * chance.random())
        if process.poll() is not None:
            break
        agents = [pid for pid in children_of(process.pid) if is_alive(pid)]
        if agents and chance.random() < 0.7:
            with contextlib.suppress(ProcessLookupError):
                os.kill(chance.choice(agents), signal.SIGKILL)
                kills["agents"] += 1
        else:
            process.kill()
            process.wait(30)
            kills["coordinators"] += 1
            process = nashnet.start(*(["resume", run] if (run / "inputs").exists() else start))
    process.finish()


def main(wanted=200, seed=1):
    chance, kills, runs = random.Random(seed), Counter(), 0
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as cleanup:
        nashnet = Nashnet(Path(folder))
        cleanup.callback(nashnet.stop_all)
        while kills.total() < wanted:
            options = ["--method", chance.choice(["consensus", "flood"]), "--rounds", 400]
            options += settings(network__loss=chance.choice([0, 0.2]))
            runs += 1
            run = Path(folder, f"run-{runs}")
            disturb(nashnet, run, options, chance, kills)
            assert bits(result_of(run)) == undisturbed(nashnet, PAPER, *options), options
    print(f"{runs} runs kept their bits through the deaths of {dict(kills)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
