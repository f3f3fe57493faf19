"""Users' methods for the tests, as classes and as a plug-in."""

import collections
import os
import signal

import numpy as np

import nashnet


class Mix(nashnet.Method):
    name = "mix"

    def __init__(self, player, rate=0.1):
        super().__init__(player)
        self.rate, self.round = rate, 0

    def message(self):
        return self.estimate

    def step(self, heard):
        x = np.mean([self.estimate, *(values for _, values in heard)], axis=0)
        own = self.player.own
        x[own] = self.player.project(x[own] - self.rate * self.player.gradient(x))
        self.estimate = x
        self.round += 1


class Restless(Mix):
    """Has state of many kinds, all of which reaches the bits. It may kill its own process once."""

    name = "restless"
    series = ["path_length"]
    needs_out_degree = True

    def __init__(self, player, crash_marker=""):
        super().__init__(player)
        self.crash_marker = crash_marker
        self.random = np.random.default_rng(player.number)
        self.recent = collections.deque(maxlen=3)
        self.path_length = 0.0
        self.swaps = 0

    def on_new_graph(self):
        self.swaps += 1

    def step(self, heard):
        self.recent.append(self.random.uniform(0.05, 0.1))
        self.rate = np.mean(self.recent) / (1 + 0.1 * self.swaps + 0.1 * self.player.out_degree)
        before = self.estimate[self.player.own]
        super().step(heard)
        self.path_length += np.abs(self.estimate[self.player.own] - before).sum()
        is_due = self.crash_marker and (self.player.number, self.round) == (1, 75)
        if is_due and not os.path.exists(self.crash_marker):
            open(self.crash_marker, "w").close()
            os.kill(os.getpid(), signal.SIGKILL)


class Faulty(Mix):
    name = "faulty"

    def __init__(self, player, fault):
        super().__init__(player)
        self.fault = fault

    def step(self, heard):
        super().step(heard)
        if (self.player.name, self.round) != ("b", 30):
            return
        if self.fault == "exception":
            raise KeyError("no such thing")
        self.estimate = self.estimate[:2] if self.fault == "shape" else self.estimate * np.nan
