"""Slow, distant and half-open links on loopback."""

import contextlib
import queue
import socket
import threading
import time


def in_background(work, *arguments):
    threading.Thread(target=work, args=arguments, daemon=True).start()


class Link(contextlib.AbstractContextManager):
    """Forwards `address` to a port, like ssh -L: it hangs up while nothing listens there.

    Each connection is `delay` seconds late each way. It carries `rate` bytes a second towards the
    port, and four times that back.
    """

    def __init__(self, port, delay=0, rate=float("inf")):
        self.port, self.delay, self.rate = port, delay, rate
        self.server = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.server.getsockname()[1]}"
        self.accepted = 0
        in_background(self.serve)

    def __exit__(self, *_):
        self.server.shutdown(socket.SHUT_RDWR)
        self.server.close()

    def serve(self):
        with contextlib.suppress(OSError):
            while True:
                in_background(self.forward, self.server.accept()[0])
                self.accepted += 1

    def forward(self, near):
        with (
            near,
            contextlib.suppress(OSError),
            socket.create_connection(("127.0.0.1", self.port)) as far,
        ):
            in_background(self.carry, far, near, 4 * self.rate)
            self.carry(near, far, self.rate)

    def carry(self, source, target, rate):
        def read():
            with contextlib.suppress(OSError):
                while piece := source.recv(int(min(rate / 50, 1 << 16))):
                    pieces.put((time.monotonic() + self.delay, piece))
            pieces.put(None)

        pieces = queue.SimpleQueue()
        in_background(read)
        with contextlib.suppress(OSError):
            target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for due, piece in iter(pieces.get, None):
                if (pause := max(due - time.monotonic(), len(piece) / rate)) > 0:
                    time.sleep(pause)
                target.sendall(piece)
            target.shutdown(socket.SHUT_RDWR)
