"""Runs every example."""

import json
import os
import sys

import pytest
from deployment import bits
from support import PAPER_ANSWER, ROOT, decisions_of, free_port, result_of

EXAMPLES = ROOT / "examples"
NEED_AN_AGENT_OF_THEIR_OWN = {"library", "private"}
SCENARIOS = {path.parent.name: path for path in EXAMPLES.glob("*/scenario.yaml")}


@pytest.mark.parametrize("name", sorted(SCENARIOS.keys() - NEED_AN_AGENT_OF_THEIR_OWN))
def test_an_example_converges_unwarned_to_where_flood_does(nashnet, tmp_path, name):
    done = nashnet("run", SCENARIOS[name], "--quiet", "--out", "run")
    assert done.stderr == ""
    nashnet("run", SCENARIOS[name], "--method", "flood", "--out", "flood")
    assert decisions_of(tmp_path / "run") == pytest.approx(
        decisions_of(tmp_path / "flood"), abs=1e-4
    )
    assert all(player["deviation_gain"] < 1e-6 for player in result_of(tmp_path / "run")["players"])


def test_the_river_keeps_its_limits_at_a_price(nashnet):
    result = json.loads(nashnet("run", SCENARIOS["river"], "--json").stdout)
    dairy, mill, tannery = (player["decision"][0] for player in result["players"])
    slack = [120 - dairy - 3 * mill - 2.5 * tannery, 150 - 2 * dairy - 1.5 * mill - 2 * tannery]
    assert min(slack) == pytest.approx(0, abs=1e-6)
    for room, price in zip(slack, result["multipliers"]):
        assert price >= 0 and room * price == pytest.approx(0, abs=1e-6)


def test_init_writes_a_scenario_that_runs(nashnet):
    nashnet("init", "game")
    assert (
        json.loads(nashnet("run", "game/scenario.yaml", "--json").stdout)["status"] == "converged"
    )
    nashnet("init", "game", expect=2)


@pytest.mark.parametrize("name", sorted(SCENARIOS))
def test_init_copies_an_example_that_stands_alone(nashnet, name):
    nashnet("init", "game", "--example", name)
    nashnet("check", "game/scenario.yaml")
    assert "charging" in nashnet("init", "other", "--example", "chargng", expect=2).stderr


def test_the_result_and_check_name_the_constraints(nashnet):
    result = json.loads(nashnet("run", SCENARIOS["traffic"], "--json").stdout)
    assert [len(player["binding"]) for player in result["players"]] == [1, 1]
    assert result["players"][0]["binding"][0]["constraint"] == "sum(x[i]) == demand[i]"
    structure = json.loads(nashnet("check", SCENARIOS["traffic"], "--json").stdout)["structure"]
    assert (structure["own_constraints"], structure["gradients"]) == (2, 2)


@pytest.mark.parametrize("method", ["consensus", "flood"])
def test_private_constraints_and_kinks_stay_with_their_agent(nashnet, tmp_path, method):
    (tmp_path / "pair.edges").write_text("1 2\n2 1\n")
    (tmp_path / "game.yaml").write_text(
        "topology: pair.edges\n"
        "game: {size: 3, cost: 'sumsq(x[1] - x[2]/2)', players: {2: {private: true}}}\n"
    )
    (tmp_path / "secret.yaml").write_text(
        "define: {heard: 'sum(x[j] for j in neighbours)'}\n"
        "cost: sumsq(x[i] - heard - [4.5, 6, 1]) + 9*abs(x[i][3] - 0.25)\n"
        "constraints: ['norm([x[i][1], x[i][2]]) <= 5', 'sum(x[i]) <= 777']\n"
    )
    address = f"127.0.0.1:{free_port()}"
    agents = [
        nashnet.start("agent", "--coordinator", address, "--player", 1),
        nashnet.start("agent", "--coordinator", address, "--player", 2, "--cost", "secret.yaml"),
    ]
    nashnet("coordinator", "game.yaml", "--listen", address, "--out", "run", "--method", method)
    for agent in agents:
        agent.finish()
    players = result_of(tmp_path / "run")["players"]
    assert players[1]["decision"] == pytest.approx([3, 4, 0.25], abs=1e-7)
    assert "binding" not in players[1]


def play_private(nashnet, start_firm_3, *options, key=()):
    address, run = f"127.0.0.1:{free_port()}", nashnet.folder / f"run-{len(nashnet.started)}"
    others = [nashnet.start("agent", "--coordinator", address, *key) for _ in range(7)]
    firm = start_firm_3(address)
    options += key
    nashnet("coordinator", SCENARIOS["private"], "--listen", address, "--out", run, *options)
    for process in [firm, *others]:
        process.finish()
    assert decisions_of(run) == pytest.approx(PAPER_ANSWER, abs=1e-5)
    return run


def start_cpp_firm(nashnet):
    cost = EXAMPLES / "private/firm-3.yaml"
    return lambda at: nashnet.start("agent", "--coordinator", at, "--player", 3, "--cost", cost)


@pytest.mark.parametrize("method", ["consensus", "flood"])
def test_a_private_cost_stays_with_its_agent(nashnet, method):
    run = play_private(nashnet, start_cpp_firm(nashnet), "--method", method)
    files = [path for path in run.rglob("*") if path.is_file()]
    assert not any(b"unit_cost" in path.read_bytes() for path in files)
    assert "--cost" in nashnet("run", SCENARIOS["private"], expect=2).stderr


def test_a_python_player_keeps_step_with_seven_cpp_agents(nashnet, tmp_path):
    nashnet.start_other("protoc", "--python_out=.", "-I", ROOT, ROOT / "proto/wire.proto").finish()
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    player = [sys.executable, EXAMPLES / "python/player.py"]
    python = play_private(nashnet, lambda at: nashnet.start_other(*player, at, 3, env=environment))
    cpp = play_private(nashnet, start_cpp_firm(nashnet))
    assert bits(result_of(python))[:2] == bits(result_of(cpp))[:2]

    nashnet("keygen", "run.key")
    keyed = play_private(
        nashnet,
        lambda at: nashnet.start_other(*player, at, 3, "run.key", env=environment),
        key=("--key", "run.key"),
    )
    assert bits(result_of(keyed))[:2] == bits(result_of(cpp))[:2]
