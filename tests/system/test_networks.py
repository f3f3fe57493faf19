"""Slow is not dead: long computations, narrow and distant links, and tunnels."""

import contextlib
import os
import signal
import subprocess
import sys

import pytest
from deployment import PLAYERS, bits, undisturbed, write_game
from links import Link
from support import agents_at, free_port, result_of, settings, wait_until


@pytest.fixture
def run(tmp_path):
    return tmp_path / "run"


def recoveries(run):
    return [line for line in (run / "events.jsonl").read_text().splitlines() if "recovery" in line]


def test_agents_stay_while_the_coordinator_is_held_up(nashnet, tmp_path, run):
    """A pipe in place of a file holds it up, as a long computation or a slow disk does."""
    game, port = write_game(tmp_path), free_port()
    options = settings(runtime__timeout=2, runtime__restarts=0)
    coordinator = nashnet.start(
        "coordinator", game, *options, "--listen", port, "--wait=60", "--out", run
    )
    wait_until((run / "trace.csv").exists)
    os.mkfifo(run / "agents.json.partial")
    agents = [nashnet.start("agent", "--coordinator", port) for _ in range(PLAYERS)]
    wait_until(lambda: all("joined" in agent.output() for agent in agents))
    with pytest.raises(subprocess.TimeoutExpired):
        agents[0].wait(4)
    assert "pid" in (run / "agents.json.partial").read_text()
    coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game)


@pytest.mark.parametrize("plane", ["control", "data"])
def test_a_message_that_takes_longer_than_the_timeout_is_no_fault(nashnet, tmp_path, run, plane):
    """Each state and report is 24 kB, and takes 2.4 s. The Welcome takes longer."""
    game, port = write_game(tmp_path), free_port()
    cost = "sum((x[i][k] - k)^2 for k in 1..1000)"
    options = settings(game__size=1000, game__cost=cost, stop__rounds=1)
    nashnet("keygen", "key")
    listen = ["--listen", port, "--key=key", "--wait=60", "--out", run]
    strict = settings(runtime__timeout=2, runtime__restarts=0)
    coordinator = nashnet.start("coordinator", game, *options, *strict, *listen)
    own = free_port()
    with Link(port if plane == "control" else own, rate=10_000) as link:
        if plane == "control":
            slow = ["--coordinator", link.address]
        else:
            slow = [
                "--coordinator",
                port,
                "--bind",
                f"127.0.0.1:{own}",
                "--advertise",
                link.address,
            ]
        nashnet.start("agent", "--key=key", *slow)
        for _ in range(PLAYERS - 1):
            nashnet.start("agent", "--key=key", "--coordinator", port)
        coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game, *options)
    assert recoveries(run) == []


def test_a_distant_coordinator_grants_far_ahead_and_changes_no_bit(nashnet, tmp_path, run):
    game, port = write_game(tmp_path), free_port()
    options = ["--alpha=auto", "--step=auto", "--rounds=1500"]
    options += settings(game__cost="x[i]^4 - x[i]*(900*i - sum(x))")
    coordinator = nashnet.start("coordinator", game, *options, "--listen", port, "--out", run)
    with Link(port, delay=0.05) as link:
        for _ in range(PLAYERS):
            nashnet.start("agent", "--coordinator", link.address)
        coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game, *options)
    assert recoveries(run) == []


def test_a_tunnel_that_opens_late_is_no_wrong_key(nashnet, tmp_path, run):
    game, port = write_game(tmp_path), free_port()
    nashnet("keygen", "key")
    nashnet("keygen", "wrong")
    with Link(port) as tunnel:
        agent = ["agent", "--coordinator", tunnel.address, "--wait=120", "--key"]
        for _ in range(PLAYERS - 1):
            nashnet.start(*agent, "key")
        stranger = nashnet.start(*agent, "wrong")
        wait_until(lambda: tunnel.accepted > 15 * PLAYERS)
        assert stranger.poll() is None
        listen = ["--listen", port, "--key=key", "--wait=60", "--out", run]
        coordinator = nashnet.start("coordinator", game, *listen)
        assert "wrong key" in stranger.finish(expect=2)
        nashnet.start(*agent, "key")
        coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game)


def test_a_signal_to_the_process_and_then_its_group_is_one_request(nashnet, tmp_path, run):
    options = settings(stop__rounds=10**9, runtime__checkpoint_every=10**8)
    process = nashnet.start("run", write_game(tmp_path), *options, "--out", run)
    agents = agents_at(run, 100).values()
    # With its agents stopped, the run cannot have its checkpoint before the second signal.
    for agent in agents:
        os.kill(agent, signal.SIGSTOP)
    process.terminate()
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(0.05)
    os.killpg(process.pid, signal.SIGTERM)
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(0.1)
    os.killpg(process.pid, signal.SIGCONT)
    process.finish(expect=143)
    result = result_of(run)
    assert result["message"].endswith(f"from round {result['rounds']}") and result["rounds"] >= 100


def test_signals_end_a_run_that_is_stuck_in_a_computation(nashnet, tmp_path, run):
    game, port = write_game(tmp_path), free_port()
    coordinator = nashnet.start("coordinator", game, "--listen", port, "--out", run)
    wait_until((run / "trace.csv").exists)
    os.mkfifo(run / "agents.json.partial")
    agents = [nashnet.start("agent", "--coordinator", port) for _ in range(PLAYERS)]
    wait_until(lambda: all("joined" in agent.output() for agent in agents))
    coordinator.terminate()
    wait_until(lambda: "another signal" in coordinator.output())
    coordinator.terminate()
    assert "last checkpoint" in coordinator.finish(expect=143)


@pytest.fixture
def stuck(nashnet, tmp_path, run):
    """Starts a run whose player 2 never returns: its cost is a pipe that nobody writes to."""

    def start(**keys):
        port = free_port()
        os.mkfifo(tmp_path / "cost.yaml")
        options = settings(game__players="{2: {private: true}}", runtime__timeout=3, **keys)
        listen = ["--listen", port, "--wait=60", "--out", run]
        coordinator = nashnet.start("coordinator", write_game(tmp_path), *options, *listen)
        nashnet.start("agent", "--coordinator", port, "--player=1")
        nashnet.start("agent", "--coordinator", port, "--player=3")
        return coordinator, nashnet.start(
            "agent", "--coordinator", port, "--player=2", "--cost=cost.yaml"
        )

    return start


def test_a_player_that_never_returns_is_named_and_a_signal_ends_it(stuck):
    coordinator, agent = stuck()
    wait_until(lambda: f"waiting for player 2 (process {agent.pid}" in coordinator.output())
    agent.terminate()
    assert "unfinished" in agent.finish(expect=143)


def test_a_limit_on_one_round_ends_the_run_and_the_stuck_agent(stuck, run):
    coordinator, agent = stuck(runtime__round_timeout=1, runtime__restarts=0)
    coordinator.finish(expect=3)
    assert result_of(run)["message"].startswith("player 2 has been computing round 0")
    agent.wait(30)


@pytest.mark.parametrize("workers", [PLAYERS, 2])
def test_agents_that_leave_in_good_order_use_up_no_restarts(nashnet, tmp_path, run, workers):
    game, options = write_game(tmp_path), ["--rounds=400", "--step=0.01"]
    strict = settings(runtime__pace=200, runtime__restarts=0, runtime__workers=workers)
    process = nashnet.start("run", game, *options, *strict, "--out", run)
    agents = [None]
    for _ in range(3):
        wait_until(lambda: agents_at(run, 1)["2"] != agents[-1])
        agents.append(agents_at(run, 1)["2"])
        os.kill(agents[-1], signal.SIGTERM)
    process.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game, *options)
    assert result_of(run)["restarts"] == 3


def test_agents_that_round_differently_are_warned_of(nashnet, tmp_path, run):
    """The C library picks its exp and pow by the processor's features, which this hides."""
    older = os.environ | {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA"}
    powers = [sys.executable, "-c", "print([(k / 7) ** 1.3 for k in range(50_000)])"]
    if subprocess.check_output(powers) == subprocess.check_output(powers, env=older):
        pytest.skip("this processor has one version of pow")
    port = free_port()
    coordinator = nashnet.start("coordinator", write_game(tmp_path), "--listen", port, "--out", run)
    for player, environment in enumerate((os.environ, older, os.environ), start=1):
        nashnet.start("agent", "--coordinator", port, "--player", player, env=environment)
    (warning,) = [line for line in coordinator.finish().splitlines() if "warning" in line]
    assert "player 2" in warning and "rounds pow, exp" in warning
