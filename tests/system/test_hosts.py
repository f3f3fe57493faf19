"""Players started by mpirun, and players on hosts of their own."""

import os
import shutil
import subprocess
import uuid
from contextlib import ExitStack

import pytest
from deployment import PLAYERS, bits, undisturbed, write_game
from support import PAPER, ROOT, free_port, result_of, settings

AGENTS = range(1, PLAYERS + 1)


@pytest.mark.skipif(not shutil.which("mpirun"), reason="mpirun is not installed")
def test_mpirun_starts_a_coordinator_and_its_agents(nashnet, tmp_path):
    scenario, key, run = write_game(tmp_path / "game"), tmp_path / "key", tmp_path / "run"
    nashnet("keygen", key)
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(PLAYERS + 1)]
    rank = [ROOT / "deploy/rank", f"127.0.0.1:{free_port()}", key, scenario, "--out", run]
    subprocess.run(
        mpirun + rank, env=os.environ | {"NASHNET": nashnet.path}, check=True, timeout=120
    )
    assert bits(result_of(run)) == undisturbed(nashnet, scenario)


class Hosts:
    """Network namespaces: host 0 for the coordinator, and one for each agent.

    Agent i has a private line to the coordinator, 10.77.i.0/24, over which no other agent can
    reach it, and the address 10.78.0.i on a switch that the agents share.
    """

    def __init__(self, cleanup):
        self.cleanup = cleanup
        self.prefix = f"nashnet-{uuid.uuid4().hex[:8]}-"
        for host in ["switch", 0, *AGENTS]:
            subprocess.run(["ip", "netns", "add", self.name(host)], check=True)
            cleanup.callback(subprocess.run, ["ip", "netns", "delete", self.name(host)])
            self.ip(host, "link set lo up")
        self.ip("switch", "link add switch up type bridge")
        for i in AGENTS:
            self.ip(i, f"link add control up type veth peer name line{i} netns {self.name(0)}")
            self.ip(i, f"link add data up type veth peer name port{i} netns {self.name('switch')}")
            self.ip(
                i, f"address add 10.77.{i}.2/24 dev control", f"address add 10.78.0.{i}/24 dev data"
            )
            self.ip(0, f"address add 10.77.{i}.1/24 dev line{i}", f"link set line{i} up")
            self.ip("switch", f"link set port{i} master switch up")

    def name(self, host):
        return f"{self.prefix}{host}"

    def ip(self, host, *commands):
        for command in commands:
            subprocess.run(["ip", "-netns", self.name(host), *command.split()], check=True)

    def start(self, host, *command):
        process = subprocess.Popen(["ip", "netns", "exec", self.name(host), *command])
        self.cleanup.callback(process.wait)
        self.cleanup.callback(process.kill)
        return process


@pytest.fixture
def hosts():
    if subprocess.run(["unshare", "--net", "true"], capture_output=True).returncode != 0:
        pytest.skip("making network namespaces needs root")
    with ExitStack() as cleanup:
        yield Hosts(cleanup)


@pytest.fixture
def play(hosts, nashnet, tmp_path):
    """Plays the game on separate hosts, and gives the coordinator's exit code."""
    scenario, key = write_game(tmp_path), ["--key", tmp_path / "key"]
    nashnet("keygen", key[1])

    def play(agent_options, *options):
        listen = ["--listen", "0.0.0.0:5555", "--out", tmp_path / "run", *key, *options]
        coordinator = hosts.start(0, nashnet.path, "coordinator", scenario, *listen)
        for i in AGENTS:
            join = ["--coordinator", f"10.77.{i}.1:5555", "--player", str(i), *key]
            hosts.start(i, nashnet.path, "agent", *join, *agent_options(i))
        return coordinator.wait(timeout=120)

    return play


def test_agents_are_reached_at_the_address_that_they_advertise(play, nashnet, tmp_path):
    assert play(lambda i: ["--bind", "0.0.0.0", "--advertise", f"10.78.0.{i}"]) == 0
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, tmp_path / "game.yaml")


def test_agents_that_cannot_reach_each_other_fail_the_run(play, tmp_path):
    assert play(lambda i: [], "--set", "runtime.timeout=2", "--set", "runtime.restarts=0") == 3
    assert result_of(tmp_path / "run")["status"] == "failed"


@pytest.mark.parametrize("flag", [None, "--advertise", "--bind"])
def test_a_name_that_means_loopback_at_home_is_reached_from_other_hosts(
    hosts, nashnet, tmp_path, flag
):
    """Each host knows itself as Debian does, and no other can reach its first address."""
    scenario, key = write_game(tmp_path), ["--key", tmp_path / "key"]
    nashnet("keygen", key[1])

    def start(host, *words):
        names = tmp_path / f"hosts-{host}"
        addresses = {i: "127.0.1.1" if i == host else f"10.78.0.{i}" for i in AGENTS}
        names.write_text("".join(f"{ip} host{i}\n" for i, ip in addresses.items()))
        # `ip netns exec` gives the command mounts of its own.
        script = 'mount --bind "$0" /etc/hosts && exec "$@"'
        return hosts.start(host, "sh", "-c", script, names, nashnet.path, *words, *key)

    coordinator = start(
        1, "coordinator", scenario, "--listen=host1:5555", "--out", tmp_path / "run"
    )
    for host in (1, 1, 2):
        start(host, "agent", "--coordinator=host1:5555", *([flag, f"host{host}"] if flag else []))
    assert coordinator.wait(timeout=120) == 0
    assert bits(result_of(tmp_path / "run")) == undisturbed(nashnet, scenario)


def test_players_meet_over_ipv6_with_or_without_brackets(hosts, nashnet, tmp_path):
    scenario, run = write_game(tmp_path), tmp_path / "run"
    listen = ["--listen=[::]:5555", "--insecure", "--out", run]
    coordinator = hosts.start(0, nashnet.path, "coordinator", scenario, *listen)
    for own in ("::1", "[::1]", "[127.0.0.1]"):
        hosts.start(0, nashnet.path, "agent", "--coordinator=[::1]:5555", "--advertise", own)
    assert coordinator.wait(timeout=120) == 0
    assert bits(result_of(run)) == undisturbed(nashnet, scenario)


@pytest.mark.skipif(not os.environ.get("NASHNET_TEST_SLOW"), reason="it takes minutes")
@pytest.mark.parametrize("rate", ["1mbit", "400kbit"])
def test_all_traffic_shares_one_narrow_link_that_drops_packets(hosts, nashnet, tmp_path, rate):
    hosts.ip(0, "link set lo mtu 1500")
    queue = f"qdisc add dev lo root tbf rate {rate} burst 8k latency 400ms"
    subprocess.run(["tc", "-netns", hosts.name(0), *queue.split()], check=True)
    cost = "sum((x[i][k] - k)^2 for k in 1..1000)"
    options, run = settings(game__size=1000, game__cost=cost, stop__rounds=2), tmp_path / "run"
    listen = ["--listen=5555", "--out", run]
    coordinator = hosts.start(0, nashnet.path, "coordinator", PAPER, *options, *listen)
    for _ in range(8):
        hosts.start(0, nashnet.path, "agent", "--coordinator=5555")
    assert coordinator.wait(timeout=600) == 0
    assert bits(result_of(run)) == undisturbed(nashnet, PAPER, *options)
