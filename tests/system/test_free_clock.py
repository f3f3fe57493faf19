"""`runtime.clock: free`, with real processes and signals."""

import json
import os
import signal
import socket
import time
from pathlib import Path

import pytest
from support import (
    PAPER,
    PAPER_ANSWER,
    ROOT,
    agents_at,
    decisions_of,
    free_port,
    result_of,
    settings,
    traced_rounds,
    wait_until,
)

FREE = ["--method", "relay", *settings(runtime__clock="free", runtime__timeout=60)]
PACED = [*FREE, *settings(runtime__pace=400)]


def assert_solved(run, restarts=0):
    assert result_of(run)["status"] == "converged"
    assert decisions_of(run) == pytest.approx(PAPER_ANSWER, abs=1e-5)
    assert result_of(run)["restarts"] == restarts


def events_of(run):
    return [json.loads(line) for line in (run / "events.jsonl").read_text().splitlines()]


def process_field(pid, name):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name + ":"))


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"runtime__workers": 3},
        {"network__loss": 0.2, "network__activity": 0.7, "game__dynamics": "{order: 2}"},
    ],
)
def test_it_finds_the_equilibrium(nashnet, tmp_path, keys):
    nashnet("run", PAPER, *FREE, *settings(**keys), "--out", "run")
    assert_solved(tmp_path / "run")


def test_it_follows_a_schedule_of_topologies(nashnet, tmp_path):
    nashnet("run", ROOT / "examples/switching/scenario.yaml", *FREE, "--out", "run")
    assert result_of(tmp_path / "run")["status"] == "converged"
    assert any(event["kind"] == "swap" for event in events_of(tmp_path / "run"))


def test_a_frozen_player_stops_nobody_and_catches_up(nashnet, tmp_path):
    run = tmp_path / "run"
    process = nashnet.start("run", PAPER, *PACED, "--out", run)
    frozen = agents_at(run, 30)["5"]
    os.kill(frozen, signal.SIGSTOP)
    agents_at(run, max(traced_rounds(run)) + 300)
    os.kill(frozen, signal.SIGCONT)
    process.finish()
    assert_solved(run)


def test_a_killed_player_is_replaced(nashnet, tmp_path):
    process = nashnet.start("run", PAPER, *PACED, "--out", "run")
    os.kill(agents_at(tmp_path / "run", 100)["5"], signal.SIGKILL)
    process.finish()
    assert_solved(tmp_path / "run", restarts=1)


def test_the_others_play_on_until_a_replacement_comes(nashnet, tmp_path):
    run, address = tmp_path / "run", f"127.0.0.1:{free_port()}"
    nashnet("keygen", "team.key")
    agent = ["agent", "--coordinator", address, "--key", "team.key"]
    process = nashnet.start(
        "coordinator", PAPER, *PACED, "--listen", address, "--key", "team.key", "--out", run
    )
    for _ in range(8):
        nashnet.start(*agent)
    os.kill(agents_at(run, 100)["5"], signal.SIGTERM)
    wait_until(lambda: any("player 5" in event["text"] for event in events_of(run)))
    agents_at(run, max(traced_rounds(run)) + 200)
    nashnet.start(*agent)
    process.finish()
    assert_solved(run, restarts=1)


def test_a_link_that_never_works_is_named(nashnet):
    address = f"127.0.0.1:{free_port()}"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        wrong = ["--advertise", f"127.0.0.1:{deaf.getsockname()[1]}"]
        impatient = settings(runtime__timeout=2, runtime__restarts=100)
        process = nashnet.start(
            "coordinator", PAPER, *FREE, *impatient, "--listen", address, "--wait", 60
        )
        nashnet.start("agent", "--coordinator", address, "--player", 3, *wrong)
        for name in "1245678":
            nashnet.start("agent", "--coordinator", address, "--player", name)
        assert "nothing from player 2 reaches player 3" in process.finish(3)


def test_the_queue_for_a_frozen_listener_is_bounded(nashnet, tmp_path):
    (tmp_path / "pair.dot").write_text("digraph { 1 -> 2 -> 1 }")
    (tmp_path / "big.yaml").write_text(
        "topology: pair.dot\ngame:\n  size: 300\n  cost: sum((x[i][k] - k)^2 for k in 1..300)\n"
    )
    run = tmp_path / "run"
    process = nashnet.start("run", "big.yaml", *PACED, "--rounds", 10**6, "--out", run)
    agents = agents_at(run, 30)
    os.kill(agents["2"], signal.SIGSTOP)
    agents_at(run, max(traced_rounds(run)) + 150)
    before = process_field(agents["1"], "VmRSS")
    agents_at(run, max(traced_rounds(run)) + 500)  # That is 4,800 kB of messages.
    assert process_field(agents["1"], "VmRSS") - before < 1500
    process.send_signal(signal.SIGINT)
    process.finish(130)


def test_a_holding_run_sleeps_and_can_be_resumed(nashnet, tmp_path):
    run = tmp_path / "run"
    process = nashnet.start("run", PAPER, *FREE, "--hold", "--out", run)
    wait_until(lambda: any(event["kind"] == "hold" for event in events_of(run)), 90)
    agent = agents_at(run, 1)["1"]
    time.sleep(1)
    before = process_field(agent, "voluntary_ctxt_switches")
    time.sleep(1)
    assert process_field(agent, "voluntary_ctxt_switches") - before < 50
    assert "State:\tS" in Path(f"/proc/{agent}/status").read_text()
    process.send_signal(signal.SIGINT)
    process.finish(130)
    nashnet("resume", run)
    assert_solved(run)


@pytest.mark.parametrize(
    ("change", "words"),
    [("method.name=consensus", "lockstep"), ("runtime.engine=inline", "processes")],
)
def test_what_needs_lockstep_refuses(nashnet, change, words):
    assert words in nashnet("run", PAPER, *FREE, "--set", change, expect=2).stderr
