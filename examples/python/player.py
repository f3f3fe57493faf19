#!/usr/bin/env python3
"""A consensus player in Python, written from docs/protocol.md. It is firm 3 of ../private.

    protoc --python_out=. -I ../.. ../../proto/wire.proto
    nashnet coordinator ../private/scenario.yaml --listen 5555 &
    for k in 1 2 3 4 5 6 7; do nashnet agent --coordinator 5555 & done
    python3 player.py 127.0.0.1:5555 3

If the coordinator has a --key, name that file as a third argument. To stay short it takes states on
loopback only, and plays one coordinate with no bounds, under `balance: estimated`, on links with no
simulated faults.
"""

import os
import secrets
import socket
import sys
import time
from collections import deque
from collections.abc import Sequence
from pathlib import Path

import proto.wire_pb2 as wire
import zmq
import zmq.utils.z85

VERSION = 1


def cost(x: Sequence[float], own: int) -> float:
    return 12 * x[own] - x[own] * (270 - sum(x))


def gradient(x: Sequence[float], own: int) -> float:
    return 12 - 270 + sum(x) + x[own]


def describe_cost(x: Sequence[float], own: int) -> wire.CostReport:
    return wire.CostReport(
        value=cost(x, own), gradient=[gradient(x, own)], curvature=[2], coupling=[len(x) - 1]
    )


def mix(own: list[float], heard: list[tuple[float, list[float]]], size: float) -> list[float]:
    return [
        mine - size * sum(weight * (mine - theirs[k]) for weight, theirs in heard)
        for k, mine in enumerate(own)
    ]


class Consensus:
    """The paper's rule."""

    def __init__(self, share: wire.Share) -> None:
        self.own, self.start = share.self, list(share.start)
        self.z = self.start
        self.movement = 0.0

    def apply(self, setup: wire.Setup) -> None:
        size = len(self.z)
        self.gains = setup.gains
        if setup.is_restore or setup.start_over:
            self.z = self.start
        if setup.new_graph:
            self.weights = {each.sender: each.weight for each in setup.in_neighbours}
            self.xi = [float(k == self.own) for k in range(size)]
            self.their_xi: dict[int, list[float]] = {}
        if setup.HasField("state"):
            self.z, self.xi = setup.state.own[:size], setup.state.own[size:]

    def step(self, heard: dict[int, list[float]]) -> None:
        size, gains, weights = len(self.z), self.gains, self.weights.items()
        self.their_xi |= {j: values[size:] for j, values in heard.items() if len(values) > size}
        mixing, degree = gains.step * gains.alpha * self.xi[self.own], sum(self.weights.values())
        if mixing * degree > gains.mixing_cap:
            mixing = min(gains.mixing_cap, 0.7) / degree
        slope = gradient(self.z, self.own)
        self.z = mix(self.z, [(weight, heard[j]) for j, weight in weights], mixing)
        self.z[self.own] -= gains.step * slope
        xi = mix(self.xi, [(weight, self.their_xi[j]) for j, weight in weights], gains.xi_step)
        self.movement = max(abs(new - old) for new, old in zip(xi, self.xi))
        self.xi = xi


def use_curve(client: zmq.Socket, secret_key: bytes, server_key: bytes) -> None:
    client.curve_secretkey, client.curve_publickey = secret_key, zmq.curve_public(secret_key)
    client.curve_serverkey = server_key


class Agent:
    def __init__(self, coordinator: str, player: str, key_file: str = "") -> None:
        self.context = zmq.Context()
        self.context.linger = 300
        self.control = self.context.socket(zmq.DEALER)
        self.incoming = self.context.socket(zmq.PULL)
        self.authenticator = self.context.socket(zmq.REP)
        self.public_key = self.secret_key = b""  # This agent's own pair, for states.
        self.sender_keys: dict[int, str] = {}
        if key_file:
            shared = Path(key_file).read_bytes().strip()
            use_curve(self.control, shared, zmq.curve_public(shared))
            self.authenticator.bind("inproc://zeromq.zap.01")
            self.public_key, self.secret_key = zmq.curve_keypair()
            self.incoming.curve_server, self.incoming.curve_secretkey = True, self.secret_key
        self.control.connect(f"tcp://{coordinator}")
        self.endpoint = f"tcp://127.0.0.1:{self.incoming.bind_to_random_port('tcp://127.0.0.1')}"
        self.listeners: list[zmq.Socket] = []
        self.player, self.ticket = player, secrets.randbits(64)
        self.run = self.epoch = self.round = self.batches_finished = 0
        self.timeout, self.heartbeat = 30.0, 0.2
        self.batches: deque[wire.Leg] = deque()
        self.inbox: dict[int, dict[int, list[float]]] = {}  # By round, then by sender.
        self.has_sent = False

    def send(self, **body: object) -> None:
        envelope = {"version": VERSION, "run": self.run, "epoch": self.epoch, "ticket": self.ticket}
        self.control.send(wire.ToCoordinator(**envelope, **body).SerializeToString())

    def play(self) -> None:
        last_contact = next_heartbeat = time.monotonic()
        while time.monotonic() < last_contact + self.timeout:
            if time.monotonic() >= next_heartbeat:
                self.send_heartbeat()
                next_heartbeat = time.monotonic() + self.heartbeat
            sockets = [self.control, self.incoming, self.authenticator]
            readable, _, _ = zmq.select(sockets, [], [], 0.02)
            # Until its first Setup it does not know who may connect, so they have to wait.
            if self.authenticator in readable and self.sender_keys:
                self.authenticate()
            if self.incoming in readable:
                frame = self.incoming.recv(copy=False)
                key = str(frame.get("User-Id")) if self.secret_key else ""
                self.handle_state(wire.State.FromString(frame.bytes), key)
            if self.control in readable:
                last_contact, command = (
                    time.monotonic(),
                    wire.ToAgent.FromString(self.control.recv()),
                )
                if command.HasField("goodbye"):
                    return self.send(farewell={})
                self.handle_command(command)
            self.advance()
        sys.exit("The coordinator is silent.")

    def authenticate(self) -> None:
        """Answers a ZAP request, admitting only in-neighbours. Their key becomes their User-Id."""
        version, request, *_, credentials = self.authenticator.recv_multipart()
        key = zmq.utils.z85.encode(credentials)
        status = b"200" if key.decode() in self.sender_keys.values() else b"400"
        self.authenticator.send_multipart([version, request, status, b"", key, b""])

    def send_heartbeat(self) -> None:
        presence = wire.Presence(player=self.player, brings_cost=True, round=self.round)
        presence.pid, presence.host = os.getpid(), socket.gethostname()
        presence.contact.endpoint, presence.contact.key = self.endpoint, self.public_key.decode()
        self.send(presence=presence)

    def handle_command(self, command: wire.ToAgent) -> None:
        next_grant = (self.run, self.epoch, self.batches_finished + len(self.batches))
        if command.HasField("refusal"):
            sys.exit(f"The coordinator refused: {command.refusal.reason}")
        elif command.HasField("echo"):
            self.timeout, self.heartbeat = command.echo.timeout, command.echo.heartbeat
        elif command.HasField("welcome") and command.run != self.run:
            share = command.welcome.share
            if (share.method, share.balance, share.loss, share.delay) != ("consensus", 0, 0, 0):
                sys.exit("This player knows only plain consensus.")
            self.run, self.epoch = command.run, 0
            self.rule = Consensus(share)
            self.batches.clear()
        elif command.HasField("setup") and command.run == self.run and command.epoch > self.epoch:
            self.set_up(command.epoch, command.setup)
        elif (
            command.HasField("grant")
            and (command.run, command.epoch, command.grant.first) == next_grant
        ):
            self.batches.extend(command.grant.legs)

    def set_up(self, epoch: int, setup: wire.Setup) -> None:
        self.rule.apply(setup)
        if setup.new_graph:
            self.sender_keys = {each.sender: each.key for each in setup.in_neighbours}
            for listener in self.listeners:
                listener.close(linger=0)
            self.listeners = [self.context.socket(zmq.PUSH) for _ in setup.listeners]
            for listener, contact in zip(self.listeners, setup.listeners):
                if self.secret_key:
                    use_curve(listener, self.secret_key, contact.key.encode())
                listener.connect(contact.endpoint)
        self.epoch, self.round, self.batches_finished, self.has_sent = epoch, setup.round, 0, False
        self.batches.clear()
        self.inbox.clear()
        self.send(ready={})

    def handle_state(self, state: wire.State, key: str) -> None:
        is_ours = self.epoch > 0 and (state.run, state.epoch) == (self.run, self.epoch)
        if is_ours and state.round >= self.round and self.sender_keys.get(state.sender) == key:
            self.inbox.setdefault(state.round, {})[state.sender] = list(state.values)

    def advance(self) -> None:
        while self.batches:
            if self.round == self.batches[0].until:
                self.report(self.batches.popleft())
            elif not self.has_sent:
                self.send_state()
            elif len(self.inbox.get(self.round, {})) == len(self.rule.weights):
                self.rule.step(self.inbox.pop(self.round, {}))
                self.round, self.has_sent = self.round + 1, False
            else:
                return

    def send_state(self) -> None:
        state = wire.State(version=VERSION, run=self.run, epoch=self.epoch, round=self.round)
        state.sender = self.rule.own
        state.values.extend(self.rule.z + self.rule.xi)
        for listener in self.listeners:
            listener.send(state.SerializeToString())
        self.has_sent = True

    def report(self, batch: wire.Leg) -> None:
        rule, report = self.rule, wire.Report(leg=self.batches_finished)
        if batch.wants_standing:
            report.standing.estimate.extend(rule.z)
            report.standing.xi, report.standing.xi_movement = rule.xi[rule.own], rule.movement
            report.cost.CopyFrom(describe_cost(rule.z, rule.own))
        if batch.wants_state:
            report.state.own.extend(rule.z + rule.xi)
        self.batches_finished += 1
        self.send(report=report)


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit("Usage: player.py HOST:PORT PLAYER [KEY_FILE]")
    agent = Agent(*sys.argv[1:])
    try:
        agent.play()
    finally:
        agent.context.destroy()
