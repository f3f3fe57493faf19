"""Processes that play several players each."""

import os
import signal

import pytest
from deployment import bits, undisturbed
from support import PAPER, ROOT, agents_at, free_port, result_of, settings

SLOWLY = settings(runtime__pace=150, runtime__checkpoint_every=20)


@pytest.mark.parametrize("workers", [1, 3, 7, 20])
@pytest.mark.parametrize("method", ["consensus", "flood"])
def test_any_number_of_workers_gives_the_same_bits(nashnet, tmp_path, method, workers):
    options = ["--method", method, *settings(network__loss=0.2, network__delay=1)]
    nashnet("run", PAPER, *options, *settings(runtime__workers=workers), "--out", "run")
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, PAPER, *options)
    assert len(set(agents_at(tmp_path / "run", 0).values())) == min(workers, 8)


def test_workers_follow_a_swap(nashnet, tmp_path):
    scenario = ROOT / "examples/switching/scenario.yaml"
    nashnet("run", scenario, *settings(runtime__workers=2), "--out", "run")
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, scenario)


def test_a_killed_worker_and_a_killed_coordinator_change_no_bit(nashnet, tmp_path):
    run, options = tmp_path / "run", ["--rounds", 400, *settings(runtime__workers=3)]
    process = nashnet.start("run", PAPER, *options, *SLOWLY, "--out", run)
    os.kill(agents_at(run, 50)["8"], signal.SIGKILL)
    agents_at(run, 200)
    process.kill()
    assert "(a worker with 2 more) was killed" in process.finish(expect=-9)
    nashnet("resume", run)
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER, *options)


def test_agents_of_any_size_play_together_and_are_replaced(nashnet, tmp_path):
    run, address = tmp_path / "run", f"127.0.0.1:{free_port()}"
    nashnet("keygen", "key")
    serve = ["--listen", address, "--key", "key", "--out", run, "--wait", 60, "--rounds", 300]
    coordinator = nashnet.start("coordinator", PAPER, *serve, *SLOWLY)
    join = ["agent", "--coordinator", address, "--key", "key"]
    agents = [nashnet.start(*join, *count) for count in (["--players", 4], ["--players", 3], [])]
    assert set(agents_at(run, 50).values()) == {agent.pid for agent in agents}
    agents[0].terminate()
    agents[0].wait(30)
    for _ in range(2):
        nashnet.start(*join, "--players", 2)
    coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER, "--rounds", 300)


def test_a_worker_cannot_bring_a_cost(nashnet):
    words = ["--coordinator", "127.0.0.1:1", "--player", 1, "--cost", "c.yaml", "--players", 2]
    assert "--players" in nashnet("agent", *words, expect=2).stderr
