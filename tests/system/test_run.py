"""A user's everyday commands, on real processes."""

import csv
import json
import os
import random
import re
import time

import pytest
from deployment import PLAYERS, bits, undisturbed, write_game
from support import (
    PAPER,
    PAPER_ANSWER,
    decisions_of,
    free_port,
    is_alive,
    result_of,
    settings,
    traced_rounds,
)


@pytest.mark.parametrize("method", ["consensus", "flood"])
def test_the_paper_has_the_same_bits_on_both_engines_and_leaves_nothing(nashnet, tmp_path, method):
    sockets = tmp_path / "t"
    sockets.mkdir()
    environment = os.environ | {"TMPDIR": str(sockets), "XDG_RUNTIME_DIR": str(sockets)}
    nashnet("run", PAPER, "--method", method, "--out", "run", env=environment)
    run = tmp_path / "run"
    assert decisions_of(run) == pytest.approx(PAPER_ANSWER, abs=1e-5)
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER, "--method", method)
    rounds = traced_rounds(run)
    assert rounds == sorted(set(rounds)) and rounds[-1] == result_of(run)["rounds"]
    pids = {agent["pid"] for agent in json.loads((run / "agents.json").read_text())}
    assert len(pids) == 8 and not any(map(is_alive, pids))
    assert not list(sockets.iterdir())


@pytest.mark.parametrize("seed", range(4))
def test_processes_may_start_in_any_order(nashnet, tmp_path, seed):
    game, address = write_game(tmp_path), f"127.0.0.1:{free_port()}"
    commands = [("coordinator", game, "--listen", address, "--out", "run")]
    commands += [("agent", "--coordinator", address, "--player", 2)]
    commands += [("agent", "--coordinator", address)] * (PLAYERS - 1)
    chance = random.Random(seed)
    chance.shuffle(commands)
    processes = []
    for command in commands:
        processes.append(nashnet.start(*command))
        time.sleep(chance.uniform(0, 0.2))
    for process in processes:
        process.finish()
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, game)


def test_the_copy_of_the_inputs_repeats_the_run(nashnet, tmp_path):
    nashnet("run", PAPER, "--alpha", 9, "--set", "game.parameters.D=300", "--out", "run")
    copy = tmp_path / "run/inputs/scenario.yaml"
    assert undisturbed(nashnet, copy) == bits(result_of(tmp_path / "run"))


def test_an_earlier_run_is_never_overwritten(nashnet, tmp_path):
    nashnet("run", PAPER, "--rounds", 5, "--out", "run")
    nashnet("run", PAPER, "--rounds", 7, "--out", "run", expect=2)
    assert result_of(tmp_path / "run")["rounds"] == 5


def test_a_missing_agent_is_named_with_the_mend(nashnet, tmp_path):
    address = f"127.0.0.1:{free_port()}"
    agents = [nashnet.start("agent", "--coordinator", address, "--player", name) for name in (1, 3)]
    options = ["--listen", address, "--wait", 2]
    done = nashnet("coordinator", write_game(tmp_path), *options, expect=3)
    assert re.search(r"1 of 3 .*\b2\b.*agent", done.stderr)
    for agent in agents:
        agent.finish()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "method.alpah=2"], "alpha"),
        (["--set", "game.cost=x[i]*prise"], "prise"),
        (["--topology", "absent.dot"], "absent.dot"),
        (["--topology", "chain.edges"], "largest_component"),
        (["--method", "gradient-play"], "complete"),
        (["--method", "consensus", "--set", "game.shared=[sum(x) <= 9]"], "flood"),
        (["--monitor", "nowhere:x"], "--monitor"),
    ],
)
def test_bad_input_starts_and_writes_nothing(nashnet, tmp_path, options, words):
    (tmp_path / "chain.edges").write_text("1 2\n2 3\n")
    done = nashnet("run", PAPER, *options, "--out", "run", expect=2)
    assert words in done.stderr and not done.stdout
    assert not (tmp_path / "run").exists()


def test_divergence_advises_on_the_step_and_still_reports(nashnet, tmp_path):
    done = nashnet("run", PAPER, "--alpha", 10, "--step", 2, "--out", "run", expect=1)
    assert result_of(tmp_path / "run")["status"] == "diverged"
    assert "step" in done.stdout and (tmp_path / "run/report.html").exists()


def test_check_foresees_the_run(nashnet):
    foreseen = json.loads(nashnet("check", PAPER, "--json").stdout)
    played = json.loads(nashnet("run", PAPER, "--json", *settings(runtime__engine="inline")).stdout)
    assert foreseen["alpha_bound"] == pytest.approx(2943.7, abs=0.1)
    assert [foreseen[gain] for gain in ("alpha", "step")] == [
        played["method"][gain] for gain in ("alpha", "step")
    ]


def test_json_logs_are_json_and_quiet_is_quiet(nashnet):
    log = nashnet("run", PAPER, "--log-format", "json", "--verbose").stderr
    assert len([json.loads(line) for line in log.splitlines()]) > 10
    assert nashnet("run", PAPER, "--quiet").stderr == ""


def test_a_graph_that_is_made_can_be_converted_described_and_played(nashnet, tmp_path):
    (tmp_path / "g.dot").write_text(nashnet("graph", "make", "unbalanced", "--nodes", 5).stdout)
    (tmp_path / "g").write_text(nashnet("graph", "convert", "g.dot", "--to", "edges").stdout)
    xi = json.loads(nashnet("graph", "info", "g", "--json").stdout)["xi"]
    nashnet("run", PAPER, "--topology", "g", "--out", "run")
    with (tmp_path / "run/players.csv").open(newline="") as file:
        assert len(list(csv.DictReader(file))) > 10
    learnt = {player["name"]: player["xi"] for player in result_of(tmp_path / "run")["players"]}
    assert learnt == pytest.approx(xi)
