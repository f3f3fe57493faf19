"""Real signals to real processes. tests/runtime has hundreds more schedules, simulated."""

import json
import os
import shutil
import signal

import pytest
from deployment import bits, undisturbed, write_game
from support import ROOT, agents_at, is_alive, result_of, settings, traced_rounds, wait_until

ROUNDS = ["--rounds", 300]
SLOWLY = settings(runtime__pace=150, runtime__checkpoint_every=20, runtime__timeout=4)
both_methods = pytest.mark.parametrize("method", ["consensus", "flood"])


@pytest.fixture
def game(tmp_path):
    game = write_game(tmp_path)
    game.write_text(game.read_text().replace("method: {alpha: 2, step: 0.1}\n", ""))
    (tmp_path / "other.edges").write_text("1 3\n3 2\n2 1\n1 2\n")
    return game


@pytest.fixture
def run(tmp_path):
    return tmp_path / "run"


@both_methods
@pytest.mark.parametrize("stop_signal", [signal.SIGKILL, signal.SIGSTOP, signal.SIGTERM])
def test_a_lost_agent_is_replaced_and_changes_no_bit(nashnet, game, run, method, stop_signal):
    options = ["--method", method, *ROUNDS]
    process = nashnet.start("run", game, *options, *SLOWLY, "--out", run)
    victim = agents_at(run, 50)["2"]
    os.kill(victim, stop_signal)
    process.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game, *options)
    assert result_of(run)["restarts"] == 1 and not is_alive(victim)


def test_with_no_restart_left_the_silent_player_is_named(nashnet, game, run):
    process = nashnet.start("run", game, *SLOWLY, *ROUNDS, "--set=runtime.restarts=0", "--out", run)
    agents = agents_at(run, 10)
    os.kill(agents["3"], signal.SIGSTOP)
    process.finish(expect=3)
    assert result_of(run)["message"].startswith("player 3 has been silent")
    assert not any(map(is_alive, agents.values()))


@both_methods
@pytest.mark.parametrize(
    ("stop_signal", "code"), [(signal.SIGKILL, -9), (signal.SIGINT, 130), (signal.SIGTERM, 143)]
)
def test_a_stopped_coordinator_resumes_to_the_same_bits(
    nashnet, game, run, method, stop_signal, code
):
    options = ["--method", method, *ROUNDS, *settings(network__loss=0.1, network__delay=1)]
    process = nashnet.start("run", game, *options, *SLOWLY, "--out", run)
    agents = agents_at(run, 100)
    process.send_signal(stop_signal)
    process.finish(expect=code)
    wait_until(lambda: not any(map(is_alive, agents.values())))
    nashnet("resume", run)
    assert bits(result_of(run)) == undisturbed(nashnet, game, *options)
    assert result_of(run)["resumed_from"] >= 80
    assert traced_rounds(run) == sorted(set(traced_rounds(run)))


def test_two_processes_cannot_write_one_folder(nashnet, game, run):
    nashnet.start("run", game, "--hold", "--out", run)
    agents_at(run, 1)
    assert "another" in nashnet("resume", run, expect=2).stderr


def test_a_held_run_takes_a_fitting_topology_and_refuses_others(nashnet, tmp_path, game, run):
    def holds():
        return (run / "events.jsonl").read_text().count('"hold"')

    process = nashnet.start("run", game, "--hold", "--out", run)
    wait_until(lambda: holds() == 1)
    for unfit in ("1 2\n2 1\n", "1 2\n2 3\n"):
        (tmp_path / "unfit.edges").write_text(unfit)
        nashnet("inject", "unfit.edges", "--run", run, expect=2)
    nashnet("inject", "other.edges", "--run", run)
    wait_until(lambda: holds() == 2)
    process.kill()
    process.finish(expect=-9)

    nashnet("resume", run)
    xi = json.loads(nashnet("graph", "info", "other.edges", "--json").stdout)["xi"]
    learnt = {player["name"]: player["xi"] for player in result_of(run)["players"]}
    assert learnt == pytest.approx(xi, abs=1e-4)


@pytest.mark.parametrize(
    "stored", sorted(ROOT.glob("tests/system/format-*/*")), ids=lambda run: "-".join(run.parts[-2:])
)
def test_a_checkpoint_of_every_format_still_resumes(nashnet, run, stored):
    shutil.copytree(stored, run)
    nashnet("resume", run)
    result = result_of(run)
    assert result["status"] == "converged" and result["resumed_from"] > 0
    decisions = [player["decision"][0] for player in result["players"]]
    # 2*(x - i) + 0.1*(x + sum(x)) = 0 gives sum(x) = 5.
    assert decisions == pytest.approx([(2 * i - 0.5) / 2.1 for i in (1, 2, 3)], abs=1e-6)
    assert traced_rounds(run)[0] == 0
