"""Bianchi and Grammatico's rule for directed graphs; docs/tutorial.md explains it.

nashnet run ../paper/scenario.yaml --plugin row_stochastic.py --method row-stochastic
"""

import numpy as np

import nashnet


class RowStochastic(nashnet.Method):
    name = "row-stochastic"
    series = ["gain"]

    def __init__(self, player: nashnet.Player, step: float = 0.012) -> None:
        self.player = player
        self.alpha = self.gain = step
        self.estimate = player.start
        self.on_new_graph()

    def on_new_graph(self) -> None:
        self.q = np.eye(self.player.N)[self.player.number]

    def message(self) -> np.ndarray:
        return np.concatenate([self.estimate, self.q])

    def step(self, heard: list[nashnet.Heard]) -> None:
        total = 1 + sum(weight for weight, _ in heard)
        mixed = (self.message() + sum(weight * values for weight, values in heard)) / total
        x, self.q = np.split(mixed, [self.estimate.size])
        own, self.gain = self.player.own, self.alpha / max(self.q[self.player.number], 0.02)
        x[own] = self.player.project(x[own] - self.gain * self.player.gradient(x))
        self.estimate = x
