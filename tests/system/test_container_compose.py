"""docker-compose and deploy/up, as users start them."""

import json
import re
import shutil
import urllib.request

import pytest
from compose import OWNER, TIMEOUT, Compose, inspect
from deployment import PLAYERS, bits, undisturbed, write_game
from images import IS_PREBUILT, docker, needs_engine
from support import PAPER, wait_until

pytestmark = needs_engine

OTHER_RING = "2 1\n3 2\n1 3\n1 2\n"


@pytest.fixture
def compose(tmp_path):
    with Compose(tmp_path / "project") as compose:
        yield compose


def test_plain_up_plays_the_paper_and_leaves_the_run_to_the_user(compose, nashnet):
    if IS_PREBUILT:
        log = compose("up")
    else:
        docker("rmi", compose.name)
        log = compose("up", "--build", timeout=1500)

    assert "residual" in log
    assert bits(compose.result()) == undisturbed(nashnet, PAPER)
    assert [inspect(one)["State"]["ExitCode"] for one in compose.containers()] == [0] * 9
    runs = compose.folder / "runs"
    assert {path.stat().st_uid for path in [runs, *runs.rglob("*")]} == {OWNER}


def test_files_outside_the_project_play_and_spare_agents_leave(compose, nashnet, tmp_path):
    scenario = write_game(tmp_path / "my games")
    topology = tmp_path / "other.edges"
    topology.write_text(OTHER_RING)
    compose.set(SCENARIO=scenario, TOPOLOGY="../other.edges", PLAYERS=PLAYERS + 2)
    compose("up")

    assert bits(compose.result()) == undisturbed(nashnet, scenario, "--topology", topology)
    agents = [inspect(agent) for agent in compose.containers("agent")]
    assert {(agent["State"]["ExitCode"], agent["RestartCount"]) for agent in agents} == {(0, 0)}


def test_too_few_agents_are_counted_and_can_be_added(compose, nashnet):
    scenario = write_game(compose.folder / "mine")
    compose.set("--wait=120", SCENARIO="mine/game.yaml", PLAYERS=PLAYERS - 1)
    compose("up", "--detach")
    wait_until(lambda: f"PLAYERS={PLAYERS}" in docker("logs", compose.coordinator), TIMEOUT)

    compose.set("--wait=120", PLAYERS=PLAYERS)
    compose("up", "--detach")
    assert compose.exit_code() == 0
    assert bits(compose.result()) == undisturbed(nashnet, scenario)


def test_bad_input_is_refused_once_and_the_advice_mends_it(compose, tmp_path):
    compose.set(SCENARIO=write_game(tmp_path / "elsewhere"), PLAYERS=PLAYERS)
    log = compose("up")
    assert log.count(f"INPUTS={tmp_path}/elsewhere") == 1
    assert "ring.edges" in log
    assert compose.exit_code() == 2
    assert compose.runs == []

    compose.set(INPUTS=tmp_path / "elsewhere")
    compose("up")
    assert compose.result()["status"] == "converged"


def test_up_counts_the_players_and_exits_with_the_verdict(compose, tmp_path):
    scenario = write_game(tmp_path / "study" / "games")
    shutil.move(scenario.with_name("ring.edges"), tmp_path / "study")
    scenario.write_text(scenario.read_text().replace("ring.edges", "../ring.edges"))

    compose.shell("deploy/up", scenario, "--set", "stop.max_rounds=5", expect=1)
    assert compose.result()["status"] == "max_rounds"
    assert "stop.typo" in compose.shell("deploy/up", scenario, "--set", "stop.typo=1", expect=2)
    assert compose.containers() == []


def test_workers_share_the_players(compose, nashnet):
    compose.set(WORKERS=3)
    log = compose.shell("deploy/up", "examples/paper/scenario.yaml")
    assert bits(compose.result()) == undisturbed(nashnet, PAPER)
    agents = json.loads((compose.runs[0] / "agents.json").read_text())
    assert len({agent["host"] for agent in agents}) == 3
    assert not re.search("agent[-_]4", log)


def test_a_held_run_is_watched_and_takes_another_topology(compose):
    write_game(compose.folder)
    (compose.folder / "chain.edges").write_text("1 2\n2 3\n")
    compose.set("--hold", SCENARIO="game.yaml", PLAYERS=PLAYERS)
    compose("up", "--detach")
    compose.await_round(1)

    port = compose.environment["MONITOR_PORT"]
    published = inspect(compose.coordinator)["NetworkSettings"]["Ports"]
    assert published == {f"{port}/tcp": [{"HostIp": "127.0.0.1", "HostPort": port}]}
    for container in compose.containers():
        processes = docker("top", container, "-o", "pid,uid,comm").splitlines()
        (user,) = [line.split()[1] for line in processes if line.endswith(" nashnet")]
        assert user != "0"

    def xi():
        with urllib.request.urlopen(f"http://127.0.0.1:{port}/status", timeout=30) as reply:
            return sorted(player["xi"] for player in json.load(reply)["players"])

    inject = ["exec", "-T", "coordinator", "inject"]
    assert "strongly connected" in compose(*inject, "chain.edges", expect=2)
    compose(*inject, "-", input=OTHER_RING)
    wait_until(lambda: xi() == pytest.approx([0.25, 0.25, 0.5], abs=1e-6), TIMEOUT)
