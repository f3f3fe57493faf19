"""Keys and outsiders, on loopback."""

import contextlib
import re
import socket
import stat
from pathlib import Path

import pytest
import zmq
from deployment import PLAYERS, bits, undisturbed, write_game
from support import agents_at, free_port, result_of, settings, wait_until


@pytest.fixture
def address():
    return f"127.0.0.1:{free_port()}"


def test_a_key_is_private_and_never_overwritten(nashnet, tmp_path):
    nashnet("keygen", "key")
    made = (tmp_path / "key").read_text()
    nashnet("keygen", "key", expect=2)
    nashnet("keygen", "other")
    assert (tmp_path / "key").read_text() == made != (tmp_path / "other").read_text()
    assert stat.S_IMODE((tmp_path / "key").stat().st_mode) == 0o600


def test_listening_beyond_loopback_needs_a_key(nashnet, tmp_path, address):
    everywhere = f"0.0.0.0:{free_port()}"
    for command in (
        ["coordinator", write_game(tmp_path), "--listen", everywhere],
        ["agent", "--coordinator", address, "--bind", everywhere],
    ):
        error = nashnet(*command, expect=2).stderr
        assert "--key" in error and "--insecure" in error


def test_strangers_are_turned_away_and_the_run_goes_on(nashnet, tmp_path, address):
    game, run = write_game(tmp_path), tmp_path / "run"
    nashnet("keygen", "key")
    nashnet("keygen", "wrong")
    (tmp_path / "other.edges").write_text("1 3\n3 2\n2 1\n")
    coordinator = nashnet.start(
        "coordinator", game, "--listen", address, "--key", "key", "--hold", "--out", run
    )
    agent = ["agent", "--coordinator", address]
    data_port = free_port()
    nashnet.start(*agent, "--key", "key", "--bind", f"127.0.0.1:{data_port}")
    for _ in range(PLAYERS - 1):
        nashnet.start(*agent, "--key", "key")
    agents_at(run, 1)

    assert "key" in nashnet(*agent, "--key", "wrong", expect=2).stderr
    assert "key" in nashnet(*agent, expect=2).stderr
    assert "already" in nashnet(*agent, "--key", "key", "--player", 1, expect=2).stderr
    inject = ["inject", "other.edges", "--coordinator", address]
    assert "key" in nashnet(*inject, "--key", "wrong", expect=2).stderr
    with zmq.Context() as context, context.socket(zmq.PUSH) as outsider:
        outsider.linger = 0
        with outsider.get_monitor_socket(zmq.EVENT_DISCONNECTED) as cut_off:
            outsider.connect(f"tcp://127.0.0.1:{data_port}")
            assert cut_off.poll(30_000)

    wait_until(lambda: '"hold"' in (run / "events.jsonl").read_text())
    coordinator.terminate()
    coordinator.finish(expect=143)
    result = result_of(run)
    assert result["dropped_messages"] >= 3 and result["restarts"] == 0
    assert bits(result)[2] == undisturbed(nashnet, game, "--rounds", result["rounds"])[2]


def test_garbage_on_an_open_port_is_counted_and_changes_nothing(nashnet, tmp_path, address):
    game, run = write_game(tmp_path), tmp_path / "run"
    coordinator = nashnet.start("coordinator", game, "--listen", address, "--out", run)
    with zmq.Context() as context, context.socket(zmq.DEALER) as outsider:
        outsider.linger = 0
        outsider.connect(f"tcp://{address}")
        outsider.send(b"\xff" * 1_000_000)
        outsider.send_multipart([b"two", b"frames"])
        outsider.send(b"\x08\x63")  # Version 99, which is answered.
        assert outsider.poll(30_000) and b"version" in outsider.recv()
    for _ in range(PLAYERS):
        nashnet.start("agent", "--coordinator", address)
    coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game)
    assert result_of(run)["dropped_messages"] == 3


def peak_megabytes(process):
    return (
        int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) / 1024
    )


def begin_handshake(port):
    """Greets as a CURVE client, and announces a first command of 100 MB."""
    peer = socket.create_connection(("127.0.0.1", port), timeout=30)
    greeting = b"\xff" + bytes(8) + b"\x7f\x03\x00" + b"CURVE".ljust(52, b"\0")
    peer.sendall(greeting + b"\x06" + (100 << 20).to_bytes(8, "big"))
    return peer


def is_closed(peer):
    try:
        while peer.recv(4096, socket.MSG_DONTWAIT):
            pass
    except (BlockingIOError, TimeoutError):
        return False
    except ConnectionError:
        pass
    return True


def test_unfinished_handshakes_are_cut_off_by_coordinator_and_agent(nashnet, tmp_path):
    game, run, port, data_port = write_game(tmp_path), tmp_path / "run", free_port(), free_port()
    nashnet("keygen", "key")
    listen = ["--listen", port, "--key=key", "--wait=120", "--out", run]
    coordinator = nashnet.start("coordinator", game, *listen)
    join = ["agent", "--coordinator", port, "--key=key"]
    agent = nashnet.start(*join, "--player=1", "--bind", f"127.0.0.1:{data_port}")
    wait_until(lambda: "joined" in agent.output())

    with contextlib.ExitStack() as peers:
        for process, its_port in ((coordinator, port), (agent, data_port)):
            before = peak_megabytes(process)
            for _ in range(4):
                peer = peers.enter_context(begin_handshake(its_port))
                peer.sendall(bytes(10_000))
                peer.setblocking(False)
                wait_until(lambda peer=peer: is_closed(peer), 20)
            idle = [peers.enter_context(begin_handshake(its_port)) for _ in range(400)]
            for peer in idle:
                peer.setblocking(False)
            wait_until(lambda idle=idle: sum(map(is_closed, idle)) >= 400 - 256 - PLAYERS, 20)
            assert peak_megabytes(process) < before + 50
        for _ in range(PLAYERS - 1):
            nashnet.start(*join)
        coordinator.finish()
    assert bits(result_of(run)) == undisturbed(nashnet, game)


@pytest.mark.parametrize(
    "text", ["cost: 987.654*x[i]^2 - rebate*x[i]", "cost: [987.654, rebate", "rebate: 987.654"]
)
def test_a_mistake_in_a_private_cost_is_told_only_to_its_owner(nashnet, tmp_path, address, text):
    (tmp_path / "rebate.yaml").write_text(text)
    options = settings(game__players="{2: {private: true}}", runtime__restarts=0)
    coordinator = nashnet.start(
        "coordinator", write_game(tmp_path), *options, "--listen", address, "--out", "run", "-v"
    )
    agent = ["agent", "--coordinator", address, "--player=2", "--cost=rebate.yaml"]
    assert "rebate.yaml" in nashnet(*agent, expect=2).stderr
    assert "player 2 gave up" in coordinator.finish(expect=3)
    for file in (coordinator.log, *(tmp_path / "run").rglob("*.*")):
        assert not re.search(rb"987\.654|rebate", file.read_bytes()), file
