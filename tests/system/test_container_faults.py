"""Whatever happens to a container, the run ends with the bits of an undisturbed one."""

import pytest
from compose import Compose, inspect
from deployment import PLAYERS, bits, undisturbed, write_game
from images import base_image, docker, needs_engine

pytestmark = needs_engine

ROUNDS = ["--rounds", "400", "--step", "0.01"]  # Far from converged, so every round shows.
PACED = ["--set", "runtime.pace=50", "--set", "runtime.checkpoint_every=25"]


@pytest.fixture
def compose(tmp_path):
    """A run that is under way."""
    with Compose(tmp_path / "project") as compose:
        write_game(compose.folder)
        compose.set(*ROUNDS, *PACED, SCENARIO="game.yaml", PLAYERS=PLAYERS)
        compose("up", "--detach")
        compose.await_round(50)
        yield compose


@pytest.fixture
def finish(compose, nashnet):
    def finish():
        assert compose.exit_code() == 0
        result = compose.result()
        assert bits(result) == undisturbed(nashnet, compose.folder / "game.yaml", *ROUNDS)
        return result

    return finish


def signal_nashnet(container, name):
    docker("exec", container, "bash", "-c", f"kill -{name} $(pidof nashnet)", expect=None)


def test_an_agent_is_cut_off_and_comes_back_at_another_address(compose, finish):
    agent, network = compose.containers("agent")[0], f"{compose.name}_players"

    def address():
        return inspect(agent)["NetworkSettings"]["Networks"][network]["IPAddress"]

    before = address()
    squatter = docker("create", f"--network={network}", base_image(), "sleep", "300")
    try:
        docker("network", "disconnect", network, agent)
        docker("start", squatter)
        docker("network", "connect", network, agent)
        assert address() != before
        finish()
    finally:
        docker("rm", "--force", squatter)


@pytest.mark.parametrize("name", ["KILL", "STOP"])
def test_the_restart_policy_replaces_an_agent(compose, finish, name):
    agent = compose.containers("agent")[0]
    signal_nashnet(agent, name)
    assert finish()["restarts"] == 1
    assert inspect(agent)["RestartCount"] >= 1


def test_an_agent_and_then_the_coordinator_are_restarted(compose, finish):
    docker("restart", compose.containers("agent")[0])
    compose.await_round(150)
    compose("restart", "coordinator")
    assert finish()["resumed_from"] >= 150


def test_a_killed_coordinator_resumes(compose, finish):
    signal_nashnet(compose.coordinator, "KILL")
    assert finish()["resumed_from"] is not None


def test_stop_takes_a_checkpoint_and_up_goes_on_from_it(compose, finish):
    compose("stop")
    stopped = compose.result()
    assert stopped["status"] == "interrupted"
    assert {inspect(one)["State"]["ExitCode"] for one in compose.containers()} == {143}
    compose("up")
    assert finish()["resumed_from"] == stopped["rounds"]
