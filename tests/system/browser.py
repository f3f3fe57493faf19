"""Drives headless Chromium over its DevTools pipe, which needs no port and no driver."""

import base64
import fcntl
import itertools
import json
import os
import select
import signal
import subprocess
import time

FLAGS = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",  # It cannot start as root or in a container with one.
    "--disable-gpu",
    "--disable-dev-shm-usage",
    "--hide-scrollbars",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PATIENCE_SECONDS = 90


class Browser:
    """One tab. `errors` holds what the present page threw or logged as an error."""

    def __init__(self, profile):
        their_input, self.commands = os.pipe()
        self.replies, their_output = os.pipe()

        def as_descriptors_3_and_4():
            ends = [fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (their_input, their_output)]
            for descriptor, end in enumerate(ends, start=3):
                os.dup2(end, descriptor)

        self.process = subprocess.Popen(
            ["chromium", *FLAGS, f"--user-data-dir={profile}", "about:blank"],
            preexec_fn=as_descriptors_3_and_4,
            close_fds=False,
            start_new_session=True,
            stderr=subprocess.DEVNULL,
        )
        os.close(their_input)
        os.close(their_output)
        self.ids, self.unread, self.session = itertools.count(1), bytearray(), {}
        self.errors, self.is_loaded = [], False
        tab = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **tab)
        for domain in ("Page", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def close(self):
        """Chromium ends by itself when its pipe closes."""
        os.close(self.commands)
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        os.close(self.replies)

    def receive(self):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while b"\0" not in self.unread:
            seconds_left = max(0, deadline - time.monotonic())
            assert select.select([self.replies], [], [], seconds_left)[0], "Chromium is silent"
            piece = os.read(self.replies, 1 << 20)
            assert piece, "Chromium has gone"
            self.unread += piece
        text, _, self.unread = self.unread.partition(b"\0")
        message = json.loads(text)
        event, details = message.get("method"), message.get("params", {})
        self.is_loaded |= event == "Page.loadEventFired"
        level = details.get("entry", {}).get("level") or details.get("type")
        if event == "Runtime.exceptionThrown" or level == "error":
            self.errors.append(details)
        return message

    def call(self, method, **params):
        command = {"id": next(self.ids), "method": method, "params": params, **self.session}
        os.write(self.commands, json.dumps(command).encode() + b"\0")
        while (message := self.receive()).get("id") != command["id"]:
            pass
        assert "error" not in message, message
        return message["result"]

    def open(self, url, theme="light", width=1400):
        self.call(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=1100,
            deviceScaleFactor=1,
            mobile=False,
        )
        self.call(
            "Emulation.setEmulatedMedia",
            features=[{"name": "prefers-color-scheme", "value": theme}],
        )
        self.errors, self.is_loaded = [], False
        self.call("Page.navigate", url=url)
        while not self.is_loaded:
            self.receive()

    def evaluate(self, expression):
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def each(self, selector, expression="node.textContent"):
        """The value of `expression` for each `node` that matches `selector`."""
        return self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map((node) => {expression})"
        )

    def point(self, selector, across=0.5, down=0.5, action="mouseMoved"):
        """Acts with the mouse at these shares of an element's box."""
        box = self.each(
            selector,
            "(node.scrollIntoView({block: 'nearest'}), node.getBoundingClientRect().toJSON())",
        )[0]
        button = {} if action == "mouseMoved" else {"button": "left", "clickCount": 1}
        x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
        self.call("Input.dispatchMouseEvent", type=action, x=x, y=y, **button)

    def click(self, selector):
        for action in ("mouseMoved", "mousePressed", "mouseReleased"):
            self.point(selector, action=action)

    def screenshot(self, selector="html", scale=1):
        """A PNG of one element."""
        box = self.each(selector, "node.getBoundingClientRect().toJSON()")[0]
        box["y"] += self.evaluate("scrollY")
        clip = {key: box[key] for key in ("x", "y", "width", "height")} | {"scale": scale}
        reply = self.call("Page.captureScreenshot", clip=clip, captureBeyondViewport=True)
        return base64.b64decode(reply["data"])
