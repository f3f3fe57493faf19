"""deploy/stack.yml on a swarm of this one machine."""

import os
import uuid

import pytest
from deployment import PLAYERS, bits, undisturbed, write_game
from images import docker, needs_engine, runtime_image
from support import ROOT, free_port, result_of, wait_until

pytestmark = [
    needs_engine,
    pytest.mark.skipif(not os.environ.get("CI"), reason="makes the engine a swarm, so only in CI"),
]


@pytest.fixture
def stack():
    """The name for a stack, on a swarm that lasts for one test."""
    if docker("info", "--format={{.Swarm.LocalNodeState}}") != "inactive":
        pytest.skip("this engine belongs to a swarm already")
    name = f"nashnettest{uuid.uuid4().hex[:8]}"
    gateways = docker("network", "ls", "--quiet", "--filter=name=docker_gwbridge")
    address = f"127.0.0.1:{free_port()}"
    docker("swarm", "init", f"--listen-addr={address}", f"--advertise-addr={address}")
    try:
        yield name
    finally:
        print(docker("stack", "ps", "--no-trunc", name, expect=None))
        for container in containers(name):
            print(docker("logs", container, expect=None))
        docker("stack", "rm", name, expect=None)
        docker("swarm", "leave", "--force")
        docker("rm", "--force", *containers(name), expect=None)
        docker("volume", "rm", "--force", f"{name}_runs")
        if not gateways:
            docker("network", "rm", "docker_gwbridge", expect=None)


def containers(prefix, *filters):
    return docker("ps", "--all", "--quiet", f"--filter=name={prefix}", *filters).split()


def test_the_stack_plays_a_game_to_its_end(stack, nashnet, tmp_path):
    scenario = write_game(tmp_path / "game")
    nashnet("keygen", tmp_path / "key")
    variables = {
        # By its id, which Swarm does not look up in a registry.
        "NASHNET_IMAGE": docker("inspect", "--format={{.Id}}", runtime_image()),
        "KEY_FILE": str(tmp_path / "key"),
        "SCENARIO": str(scenario),
        "TOPOLOGY": str(scenario.with_name("ring.edges")),
        "TOPOLOGY_EXTENSION": "edges",
        "PLAYERS": str(PLAYERS),
    }
    deploy = ["stack", "deploy", "--resolve-image=never", "-c", ROOT / "deploy/stack.yml", stack]
    docker(*deploy, env=os.environ | variables)

    succeeded = ["--filter=status=exited", "--filter=exited=0"]
    wait_until(lambda: len(containers(stack, *succeeded)) == PLAYERS + 1, 180)
    (coordinator,) = containers(f"{stack}_coordinator", *succeeded)
    docker("cp", f"{coordinator}:/runs/run", tmp_path)
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, scenario)
