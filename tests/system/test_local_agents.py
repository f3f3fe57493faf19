"""How `run` starts its agents, and where it lets them run."""

import contextlib
import os
from pathlib import Path

from deployment import bits, undisturbed, write_game
from support import PAPER, agents_at, is_alive, result_of, wait_until

ENDLESS = ["--rounds", 10**9]


def threads_of(pid):
    return [int(thread.name) for thread in Path(f"/proc/{pid}/task").iterdir()]


def children_of(pid):
    children = set()
    for status in Path("/proc").glob("[0-9]*/status"):
        with contextlib.suppress(OSError):
            if f"\nPPid:\t{pid}\n".encode() in status.read_bytes():
                children.add(int(status.parent.name))
    return children


def test_the_agents_are_the_only_children_and_ps_tells_them_apart(nashnet, tmp_path):
    game = write_game(tmp_path)
    names = ["a", "--quiet two words", "Zoë " + 60 * "x"]
    arrows = "".join(f'"{names[k]}" -> "{names[k - 1]}";' for k in range(3))
    (tmp_path / "g.dot").write_text(f"digraph {{{arrows}}}", encoding="utf-8")
    process = nashnet.start("run", game, "--topology", "g.dot", "--hold", "--out", "run")
    agents = agents_at(tmp_path / "run", 1)
    assert sorted(agents) == sorted(names)
    assert children_of(process.pid) == set(agents.values())
    for name, pid in agents.items():
        assert f"--player={name}".encode() in Path(f"/proc/{pid}/cmdline").read_bytes().split(b"\0")


def test_agents_keep_to_the_cores_that_the_run_was_given(nashnet, tmp_path):
    given = {max(os.sched_getaffinity(0))}
    process = nashnet.start(
        "run", PAPER, *ENDLESS, "--out", "run", preexec_fn=lambda: os.sched_setaffinity(0, given)
    )
    agents = agents_at(tmp_path / "run", 500).values()
    for thread in (thread for pid in agents for thread in threads_of(pid)):
        assert os.sched_getaffinity(thread) == given
    process.kill()
    wait_until(lambda: not any(map(is_alive, agents)))


def test_agents_keep_a_policy_that_the_user_chose(nashnet, tmp_path):
    def be_idle():
        os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))

    nashnet.start("run", write_game(tmp_path), *ENDLESS, "--out", "run", preexec_fn=be_idle)
    agents = agents_at(tmp_path / "run", 20).values()
    policies = {os.sched_getscheduler(thread) for pid in agents for thread in threads_of(pid)}
    assert policies == {os.SCHED_IDLE}


def test_two_runs_at_once_both_come_out_right(nashnet, tmp_path):
    processes = {run: nashnet.start("run", PAPER, "--out", run) for run in ("one", "two")}
    for run, process in processes.items():
        process.finish()
        assert bits(result_of(tmp_path / run)) == undisturbed(nashnet, PAPER)
